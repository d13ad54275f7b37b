"""A slider's preview: one number of the readout along that slider, with all else as it stands."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product
from typing import Any

from dashboard.failures import Failure
from dashboard.jobs import Piece, Plan, Work
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import Point, physics_of, points, spread
from dashboard.studies.truncation import Doubt

COARSE, FINE = 13, 61  # points; the fine ones include the coarse ones
_IN_A_PIECE = 4  # points, so that a piece is soon out of any drag's way


@dataclass(frozen=True)
class Preview:
    """The `points` of the readout's number of this `name`, at `values` of one slider."""

    snapshot: Snapshot
    name: str
    values: tuple[float, ...]
    points: tuple[Point, ...]

    @cached_property
    def as_drawn(self) -> dict[str, list[Any]]:
        """Its numbers for a browser, as `Preview` in web/types.js. They are on every page."""
        values = (point.value for point in self.points)
        return {
            "x": [float(f"{x:.5g}") for x in self.values],
            "y": [float(f"{y:.4g}") if math.isfinite(y) else None for y in values],
            "stray": [n for n, point in enumerate(self.points) if point.has_stray_light],
        }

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

    def take(self, curves: Mapping[str, Preview]) -> None:
        """Keep new previews, but for any that would replace a finer one of the same curve."""
        for key, new in curves.items():
            old = self.curves.get(key)
            is_same = old and old.name == new.name and old.holds_for(key, new.snapshot)
            if not (old and is_same and len(old.values) >= len(new.values)):
                self.curves[key] = new


def previews_plan(
    physics: Snapshot, name: str, groups: Sequence[Sequence[str]]
) -> Plan[dict[str, Preview]]:
    """Return the plan that gives the previews of one of the readout's numbers, by slider.

    Each group of sliders comes together: first all coarse, and then all fine.
    """
    curves, known = dict[str, Preview](), dict[Snapshot, Point]()
    for count, keys in product((COARSE, FINE), groups):
        lines = {key: along(physics, key, count) for key in keys}
        # A piece's key holds its own states, so a slider's curve is found again after it has moved.
        new = ([x for x in line.values() if x not in known] for line in lines.values())
        runs = [tuple(x[n : n + _IN_A_PIECE]) for x in new for n in range(0, len(x), _IN_A_PIECE)]
        batches = [[Piece(partial(points, name, run), (name, run))] for run in runs]
        outcomes = yield Work(physics.model_class, batches, so_far=curves)
        for run, [found] in zip(runs, outcomes, strict=True):
            has_failed = isinstance(found, Failure)  # the model hung, or crashed its worker
            known |= zip(run, [Point()] * len(run) if has_failed else found, strict=True)
        curves = curves | {
            key: Preview(physics, name, tuple(line), tuple(known[x] for x in line.values()))
            for key, line in lines.items()
        }
    return curves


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
