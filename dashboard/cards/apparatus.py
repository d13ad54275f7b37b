"""The drawing of the experiment, from the source to the counters."""

from dashboard.cards.card import Card, Light
from dashboard.charts.browser import Drawn
from dashboard.charts.drawings.apparatus import apparatus
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import is_light_a_jump
from dashboard.compute.frame import Frame
from dashboard.state.needs import Shortcut
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing

# The button that leads to the card "run". For light that it can't follow, it takes a pumped atom.
_TO_THE_RUN = {"view.run": True, "filter.out": True}
_OWN_RUN = Shortcut("One photon at a time", _TO_THE_RUN)
_ATOMS_RUN = Shortcut(
    "One photon at a time, from an atom", _TO_THE_RUN | {"drive": 0, "pump": 1}, "TwoLevelAtom"
)


class ApparatusCard(Card):
    name, tab, place = "apparatus", "experiment", 70
    light = Light.STEADY | Light.PULSED
    settings = ("model", "filter1.channel", "filter2.channel")
    needs_light = shows_results = False
    pointing = Pointing.PART

    def compute(self, bench: Bench, is_coarse: bool) -> bool:
        """Return whether this source can be followed one photon at a time."""
        return not bench.snapshot.is_pulsed and is_light_a_jump(bench)

    def draw(self, frame: Frame) -> Drawn:
        return self.shown(frame, frame.snapshot)

    def shown(self, frame: Frame | None, now: Snapshot) -> Drawn:
        """Return the drawing for the sliders as they are. Only a frame knows where a line is."""
        if not frame or frame.snapshot.model_class is not now.model_class:
            return apparatus(now, ()), None
        can_run = frame.parts.get(self.name)  # which a half-made scheme leaves open
        shortcut = (_OWN_RUN if can_run else _ATOMS_RUN) if isinstance(can_run, bool) else None
        drawing = apparatus(now, frame.readout.filters)
        return drawing | {"shortcut": shortcut and vars(shortcut)}, None
