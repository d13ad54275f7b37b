"""A slider's preview: one number of the readout along that slider, with all else as it stands."""

from dataclasses import dataclass, field

from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import Point, physics_of, spread
from dashboard.studies.truncation import Doubt

COARSE, FINE = 13, 61  # points; the fine ones include the coarse ones


@dataclass(frozen=True)
class Preview:
    """The `points` of the readout's number of this `name`, at `values` of one slider."""

    snapshot: Snapshot
    name: str
    values: tuple[float, ...]
    points: tuple[Point, ...]

    def holds_for(self, key: str, now: Snapshot) -> bool:
        """Return whether no other setting has changed. The slider's own value does not matter."""
        is_same_model = now.model_class is self.snapshot.model_class
        return (
            is_same_model and physics_of(now).with_value(key, self.snapshot[key]) == self.snapshot
        )


@dataclass
class IdleResults:
    """What idle time has given one page so far. Any of it may be for an earlier state.

    Attributes:
        curves: The latest preview of each slider.
        checked, doubts: The state whose truncation was last checked, and what came of that.
    """

    curves: dict[str, Preview] = field(default_factory=dict)
    checked: Snapshot | None = None
    doubts: dict[str, Doubt] = field(default_factory=dict)

    def has(self, key: str, now: Snapshot, name: str, count: int) -> bool:
        """Return whether a slider's preview is up to date, with at least so many points."""
        one = self.curves.get(key)
        return bool(
            one and one.name == name and len(one.values) >= count and one.holds_for(key, now)
        )


def sliders_with_previews(snapshot: Snapshot) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the keys of the main sliders, and of the others."""
    declared = snapshot.model_class.parameters
    keys = [key for key in declared if isinstance(snapshot.options[key], Number)]
    main = *(key for key in keys if declared[key].main), "filter.width"
    return main, tuple(key for key in keys if not declared[key].main)


def along(snapshot: Snapshot, key: str, count: int) -> dict[float, Snapshot]:
    """Return the states along a slider, by its value."""
    option = snapshot.options[key]
    assert isinstance(option, Number)
    values = spread(option, option.span, FINE)
    chosen = values[:: (FINE - 1) // (count - 1)] if len(values) == FINE else values
    return {x: snapshot.with_value(key, int(x) if option.whole else x) for x in chosen.tolist()}
