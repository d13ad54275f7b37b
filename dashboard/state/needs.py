"""What a card, a study, a number or a control needs of a state, and why it does not apply.

Each of them declares its needs, and `why_not` gives the reason that the page shows in its place.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.state.inspection import levels_of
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
