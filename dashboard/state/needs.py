"""What a card, a study, a number or a control needs of a state, and why it does not apply.

Each of them declares its needs, and `why_not` gives the reason that the page shows in its place.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.state.inspection import levels_of
from dashboard.state.optics import (
    Shape,
    angle_of,
    channel_of,
    most_stages,
    partner_of,
    shapes_in_use,
)
from dashboard.state.schema import FILTERS, LORENTZIAN, SAME
from dashboard.state.snapshot import Snapshot


@dataclass(frozen=True)
class Shortcut:
    """A button that sets some `values`, after going to another `model` if it names one."""

    label: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    model: str = ""


@dataclass(frozen=True)
class Absent:
    """Stands for something that has nothing to show: why not, and the click that mends that."""

    reason: str
    remedy: Shortcut | None = None


@dataclass(frozen=True)
class Need:
    """A condition on a state, and what the page says `otherwise`."""

    is_met: Callable[[Snapshot], object]
    otherwise: Absent

    def because(self, reason: str) -> "Need":
        """Return the same need and remedy, with a reason that is particular to one use."""
        return Need(self.is_met, Absent(reason, self.otherwise.remedy))


def why_not(needs: Iterable[Need], snapshot: Snapshot) -> Absent | None:
    """Return the reason of the first need that a state does not meet, or None if it meets all."""
    return next((need.otherwise for need in needs if not need.is_met(snapshot)), None)


def polariser_needs(n: int) -> tuple[Need, Need]:
    """Return what polariser n's angle needs to have an effect, and what its phase needs too."""
    has_partner = Need(
        lambda snapshot: partner_of(snapshot, n),
        Absent(
            f"No other channel can interfere with that of filter {n}. Choose one that has a pair."
        ),
    )
    is_mixing = Need(
        lambda snapshot: angle_of(snapshot, n) % 90,
        Absent(
            f"Polariser {n} passes only one channel, so its phase changes nothing.",
            Shortcut("Turn it to 45°", {f"filter{n}.channel_angle": 45}),
        ),
    )
    return has_partner, is_mixing


_NO_OWN_SHAPES = {f"filter{n}.shape": SAME for n in FILTERS}

FILTERS_IN = Need(
    lambda snapshot: not snapshot["filter.out"],
    Absent(
        "With the filters out, the counters can't tell one colour from another.",
        Shortcut("Put the filters back", {"filter.out": False}),
    ),
)
FILTERS_OUT = Need(
    lambda snapshot: snapshot["filter.out"],
    Absent(
        "Single clicks can be drawn only for counters with no filter.",
        Shortcut("Take the filters out", {"filter.out": True}),
    ),
)
LORENTZIANS = Need(
    lambda snapshot: set(shapes_in_use(snapshot)) == {Shape()},
    Absent(
        "This holds only for Lorentzian filters.",
        Shortcut("Make them Lorentzian", {"filter.shape": LORENTZIAN, **_NO_OWN_SHAPES}),
    ),
)
FEW_STAGES = Need(
    lambda snapshot: snapshot["filter.photons"] == 2 or most_stages(snapshot) <= 2,
    Absent(
        "Three photons behind filters of over two stages take too long for this page. The "
        "library computes them.",
        Shortcut("Count two photons", {"filter.photons": 2}),
    ),
)
NO_POLARISERS = Need(
    lambda snapshot: all(isinstance(channel_of(snapshot, n), str) for n in (1, 2)),
    Absent(
        "Single clicks are drawn for the model's own channels, and a polariser mixes two.",
        Shortcut("Turn the polarisers to 0°", {f"filter{n}.channel_angle": 0 for n in (1, 2)}),
    ),
)
TWO_PHOTONS = Need(
    lambda snapshot: snapshot["filter.photons"] == 2,
    Absent(
        "This is about pairs of photons, and three are being counted.",
        Shortcut("Count two photons", {"filter.photons": 2}),
    ),
)
STEADY_LIGHT = Need(
    lambda snapshot: not snapshot.is_pulsed,
    Absent(
        "This needs a source that shines steadily.",
        Shortcut("Take an atom that does", model="TwoLevelAtom"),
    ),
)
LEVELS = Need(
    lambda snapshot: levels_of(snapshot.model_class),
    Absent(
        "This source has no levels to show.",
        Shortcut("Take an atom, which has", model="TwoLevelAtom"),
    ),
)
