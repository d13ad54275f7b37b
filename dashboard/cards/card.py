"""What a card declares. Derive from `Plot` for curves or an image, and from `Card` for the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import Flag, auto
from typing import Any, NamedTuple

from corrcore.models import Model, PulsedModel
from dashboard.arrays import Array
from dashboard.charts.browser import Drawn, plot_data
from dashboard.charts.chart import Chart, Series, Window
from dashboard.charts.look import HELD_DASHES
from dashboard.charts.plot_options import with_plot_options
from dashboard.compute.bench import DARK, Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import LEVELS, Absent, Need, why_not
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing

# The settings of the model and of the filters, apart from where each filter sits.
OPTICS = (
    "model",
    "filter.",
    *(f"filter{n}.{what}" for n in (1, 2, 3) for what in ("width", "channel")),
)


class Light(Flag):
    STEADY = auto()
    PULSED = auto()


class Script(NamedTuple):
    """A card's lines in the script that "Copy as Python" gives.

    Attributes:
        computing: Lines that may use `solver` or `shot`, `filter1` and the other filters.
        plots: Expressions for its plots, which call `corrcore.plots`.
        functions: The definitions that those lines call. Several cards may name the same one.
    """

    computing: Sequence[str] = ()
    plots: Sequence[str] = ()
    functions: Sequence[str] = ()


class Part:
    """Something that a worker computes for a frame: a card's data, or the readout.

    Attributes:
        name: Its name in lessons and downloads. Two parts may share one if no model suits both.
        light: The models that it suits.
        unsuited: What stands in its place, if a lesson shows it for any other model.
        settings: The prefixes of the only settings that `compute` sees, with "model" for all the
            parameters. They are also its key in the cache. With None it computes nothing.
        needs: What it needs of a state. In any other, the page shows the reason in its place.
        has_coarse_form: Whether `compute` is faster when it may be coarse.
        is_costly: Whether it is slow enough that a drag or a crowd should get coarse frames.
        comes_first: Whether it is sent ahead of the other cards, when a crowd keeps them waiting.
    """

    name: str
    light = Light.STEADY
    unsuited = "This needs a source that shines steadily."
    settings: tuple[str, ...] | None = None
    needs: tuple[Need, ...] = ()
    needs_light = True
    has_coarse_form = is_costly = comes_first = False

    def suits(self, model: type[Model]) -> bool:
        return (Light.PULSED if issubclass(model, PulsedModel) else Light.STEADY) in self.light

    def settings_in(self, snapshot: Snapshot) -> tuple[str, ...]:
        """Return its `settings`, and any more that it needs in this state."""
        return self.settings or ()

    def compute(self, bench: Bench, is_coarse: bool) -> Any:
        """Return its data, which must pickle, or `Absent`. A coarse one only has fewer points."""
        raise NotImplementedError

    def absence(self, snapshot: Snapshot, is_dark: bool) -> Absent | None:
        """Return the reason why there is nothing to compute in this state, if there is one."""
        if self.needs_light and is_dark:
            return DARK
        if not self.suits(snapshot.model_class):
            return Absent(self.unsuited)
        return why_not(self.needs, snapshot)

    def script(self, frame: Frame) -> Script:
        """Return its lines in a copied script. Of the frame, only the readout is sure to exist."""
        return Script()


class Card(Part):
    """A box on the page.

    Attributes:
        tab: The tab that shows it, or "" if only a lesson can.
        place: Where it stands among the cards, lowest first.
        switch: A setting that must be on for its tab to show it, or "".
        fills_its_tab: Whether the tab's other cards make way while it is switched on.
        controls, menu: The settings that have a control beside its title, and in its menu.
        draws_from: The names of other cards whose data it draws.
        can_be_held: Whether Hold keeps its curve, which `Plot.held_curve` then gives.
        suits_lessons: Whether a lesson may show it.
        pointing: What a lesson must say to point at it.
    """

    tab, place, switch = "", 100, ""
    controls: tuple[str, ...] = ()
    menu: tuple[str, ...] = ()
    draws_from: tuple[str, ...] = ()
    can_be_held = fills_its_tab = False
    suits_lessons = True
    pointing = Pointing.NEVER

    def is_offered(self, model: type[Model]) -> bool:
        return self.suits(model) and (
            LEVELS not in self.needs or bool(LEVELS.is_met(Snapshot(model)))
        )

    def is_switched_on(self, snapshot: Snapshot) -> bool:
        """Return whether its tab shows it in this state."""
        return not self.switch or bool(snapshot[self.switch])

    def draw(self, frame: Frame) -> Drawn:
        """Return what a browser shows of a frame that has this card's data."""
        raise NotImplementedError

    def shown(self, frame: Frame | None, now: Snapshot) -> Drawn | None:
        """Return what is on the page while the sliders are at `now`, which may be a newer state."""
        if frame is None or self.name not in frame.parts:
            return None
        if self.name not in frame.drawn:
            frame.drawn[self.name] = self.draw(frame)
        return frame.drawn[self.name]

    def chart(self, frame: Frame) -> Chart:
        """Return its numbers, for a download."""
        raise ValueError(f"the card {self.name} has no numbers")

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart | Mapping[str, Any]:
        """Return a chart or a drawing to print. The `record` is what only the browser knows."""
        return self.draw(frame)[0]

    def cautions(self, frame: Frame) -> tuple[str, ...]:
        """Return what a file must say against its numbers, beyond the readout's cautions."""
        return ()


class Plot(Card):
    """A card of curves or of an image. It need only say what its chart holds."""

    pointing = Pointing.CURVE

    def labelled(self, snapshot: Snapshot) -> Chart:
        """Return the chart with its title, help and axis labels, but no data."""
        raise NotImplementedError

    def filled(self, chart: Chart, data: Any, frame: Frame) -> Chart:
        """Return that chart with the `data` that `compute` gave, and without any held curve."""
        raise NotImplementedError

    def held_curve(self, data: Any) -> tuple[Array, Array]:
        """Return the x and y of the curve that Hold keeps."""
        raise NotImplementedError

    def held_in(self, frame: Frame, data: Any) -> tuple[Array, Array]:
        """Return the `held_curve`, or another that the frame's lesson holds in its place."""
        return self.held_curve(data)

    def chart(self, frame: Frame) -> Chart:
        chart, data = self.labelled(frame.snapshot), frame.parts[self.name]
        if isinstance(data, Absent):
            return chart.without_data(data)
        chart = self.filled(chart, data, frame)
        if not chart.windows:  # the axis then spans the data, and zooming computes nothing
            span = float(chart.series[0].x.min()), float(chart.series[0].x.max())
            chart = replace(chart, windows=(Window(span, ("", ""), span),))
        held_states = [
            Series(
                f"held {n}", *self.held_in(frame, held), "held", HELD_DASHES[n - 1], is_guide=True
            )
            for n, held_state in enumerate(frame.held, start=1)
            if not isinstance(held := held_state.parts.get(self.name), Absent | None)
        ]
        cautions = (f"Caution: {x}" for x in (*frame.readout.cautions, *self.cautions(frame)))
        return replace(chart, series=(*held_states, *chart.series), notes=(*chart.notes, *cautions))

    def draw(self, frame: Frame) -> Drawn:
        chart, data = (
            with_plot_options(self.chart(frame), frame.plot_options),
            frame.parts[self.name],
        )
        can_hold = self.can_be_held and not chart.absent
        return plot_data(chart, self.held_in(frame, data)[1] if can_hold else None)

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart | Mapping[str, Any]:
        return self.chart(frame)
