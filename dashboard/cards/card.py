"""What a card declares. Derive from `Plot` for curves or an image, and from `Card` for the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import Flag, auto
from typing import Any, NamedTuple

from corrcore.models import Model, PulsedModel
from dashboard.charts.browser import Drawn, plot_data
from dashboard.charts.chart import Chart, Origin, Series, Window
from dashboard.charts.look import HELD_DASHES
from dashboard.charts.plot_options import with_plot_options
from dashboard.compute.bench import DARK, Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import FEW_STAGES, LEVELS, STEADY_LIGHT, Absent, Need, why_not
from dashboard.state.snapshot import HELD, Snapshot
from dashboard.state.teaching import Pointing

# The settings of the model and of the filters, apart from where each filter sits.
OPTICS = (
    "model",
    "filter.",
    *(f"filter{n}.{what}" for n in (1, 2, 3) for what in ("width", "shape", "channel")),
)


class Light(Flag):
    """The kinds of source."""

    STEADY = auto()
    PULSED = auto()


class Script(NamedTuple):
    """A card's lines in the script that "Copy as Python" gives.

    Attributes:
        computing: Lines that may use `solver` or `shot`, `filter1` and the other filters.
        plots: Expressions for its plots that are no curves, which call `corrcore.plots`.
        functions: The definitions that those lines call. Several cards may name the same one.
        curves: An expression for an `hv.Curve` for each live series of its chart, in their order.
    """

    computing: Sequence[str] = ()
    plots: Sequence[str] = ()
    functions: Sequence[str] = ()
    curves: Sequence[str] = ()


class Part:
    """Something that a worker computes for a frame: a card's data, or the readout.

    Attributes:
        name: Its name in lessons and downloads. Two parts may share one if no model suits both.
        light: The models that it suits.
        unsuited: The reason and the remedy that stand in its place, if a lesson shows it for any
            other model.
        settings: The prefixes of the only settings that `compute` sees, with "model" for all the
            parameters. They are also its key in the cache. With None it computes nothing.
        needs: What it needs of a state. In any other, the page shows the reason in its place.
        has_coarse_form: Whether `compute` is faster when it may be coarse.
        is_costly: Whether it is slow enough that a drag or a crowd should get coarse frames.
        comes_first: Whether it is sent ahead of the other cards, when a crowd keeps them waiting.
    """

    name: str
    light = Light.STEADY
    unsuited = STEADY_LIGHT.otherwise
    settings: tuple[str, ...] | None = None
    needs: tuple[Need, ...] = ()
    needs_light = True
    has_coarse_form = is_costly = comes_first = False

    def suits(self, model: type[Model]) -> bool:
        """Return whether it is made for a model's kind of light."""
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
            return self.unsuited
        return why_not([*self.needs, FEW_STAGES] if self.needs_light else self.needs, snapshot)

    def script(self, frame: Frame) -> Script:
        """Return its lines in a copied script, for a frame in which it is not absent."""
        return Script()


class Card(Part):
    """A box on the page.

    Attributes:
        tab: The tab that shows it, or "" if only a lesson can.
        place: Where it stands among the cards, lowest first.
        switch: A setting that must be on for its tab to show it, or "".
        fills_its_tab: Whether the tab's other cards make way while it is switched on.
        takes_the_place_of: The names of the cards that make way while it is switched on.
        controls, menu: The settings that have a control beside its title, and in its menu.
        draws_from: The names of other cards whose data it draws.
        can_be_held: Whether Hold keeps those of its `Plot.curves` that are holdable.
        shows_results: Whether it shows the solver's numbers, so that their cautions apply to it.
        suits_lessons: Whether a lesson may show it.
        pointing: What a lesson must say to point at it.
    """

    tab, place, switch = "", 100, ""
    takes_the_place_of: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    menu: tuple[str, ...] = ()
    draws_from: tuple[str, ...] = ()
    can_be_held = fills_its_tab = False
    suits_lessons = shows_results = True
    pointing = Pointing.NEVER

    def is_offered(self, model: type[Model]) -> bool:
        """Return whether any state of a model could show it."""
        lacks_levels = LEVELS in self.needs and not LEVELS.is_met(Snapshot(model))
        return self.suits(model) and not lacks_levels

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
        drawn = self.shown(frame, frame.snapshot)
        return (drawn[0]["caution"],) if drawn and drawn[0].get("caution") else ()


class Plot(Card):
    """A card of curves or of an image. It need only say what its chart holds."""

    pointing = Pointing.CURVE

    def labelled(self, snapshot: Snapshot) -> Chart:
        """Return the chart with its title, help and axis labels, but no data."""
        raise NotImplementedError

    def curves(self, data: Any, frame: Frame) -> Sequence[Series]:
        """Return the curves of the `data` that `compute` gave.

        Held states pass through here too, so of the frame it may use only the snapshot and the
        plot options.
        """
        return ()

    def filled(self, chart: Chart, data: Any, frame: Frame) -> Chart:
        """Return a chart that has its `curves` with all else: an image, marks, a summary."""
        return chart

    def chart(self, frame: Frame) -> Chart:
        chart, data = self.labelled(frame.snapshot), frame.parts[self.name]
        if isinstance(data, Absent):
            return chart.without_data(data)
        curves = tuple(self.curves(data, frame))
        if not self.can_be_held:
            curves = tuple(replace(one, is_holdable=False) for one in curves)
        chart = self.filled(replace(chart, series=curves), data, frame)
        if not chart.windows:  # the axis then spans the data, and zooming computes nothing
            span = float(chart.series[0].x.min()), float(chart.series[0].x.max())
            chart = replace(chart, windows=(Window(span, ("", ""), span),))
        held = (one for n, x in held_frames(frame).items() for one in self.held_curves(n, x))
        return replace(chart, series=(*held, *chart.series))

    def held_curves(self, number: int, held: Frame) -> list[Series]:
        """Return the grey curves of one of the `held_frames`.

        A single one is called "held 1". Several are told apart, as in "held 1: S2 (lower)".
        """
        data = held.parts.get(self.name)
        if data is None or isinstance(data, Absent):
            return []
        chart = self.labelled(held.snapshot)
        solid = [one for one in self.curves(data, held) if not one.is_guide]
        kept, grey = [one for one in solid if one.is_holdable], []
        for one in kept:
            label = f"held {number}" if len(kept) == 1 else f"held {number}: {one.label}"
            is_whole_quantity = len(kept) == 1 and one is solid[0]
            quantity = chart.y_label if is_whole_quantity else chart.quantity_of(one)
            origin = Origin(number, one.label, one.colour, quantity)
            dash = HELD_DASHES[number - 1]
            grey.append(Series(label, one.x, one.y, "held", dash, is_guide=True, origin=origin))
        return grey

    def draw(self, frame: Frame) -> Drawn:
        return plot_data(with_plot_options(self.chart(frame), frame.plot_options))

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart | Mapping[str, Any]:
        return with_plot_options(self.chart(frame), frame.plot_options)


def held_frames(frame: Frame) -> dict[int, Frame]:
    """Return a frame's held states by number, each with the live settings that it does not hold."""
    now = frame.snapshot
    remembered = dict(now.only(*HELD).overrides)
    followed = Snapshot(now.model_class, tuple(x for x in now.overrides if x[0] not in remembered))
    return {
        n: Frame(held.snapshot.following(followed), held.parts, plot_options=frame.plot_options)
        for n, held in enumerate(frame.held, start=1)
    }
