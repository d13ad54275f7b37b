"""A frame, and the parts that it is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dashboard.failures import Failure, attempt
from dashboard.frame.bench import Bench
from dashboard.frame.levels import Levels, levels
from dashboard.frame.map import Map, correlation_map
from dashboard.frame.readout import Readout, readout
from dashboard.frame.spectrum import Cut, Spectrum, cut, spectrum
from dashboard.frame.trace import Traces, traces
from dashboard.state.snapshot import Snapshot

_OPTICS = (
    "model",
    "filter.",
    *(f"filter{n}.{what}" for n in (1, 2, 3) for what in ("width", "channel")),
)

_DELAYS = ("trace.from", "trace.to", "trace.window")

# Each part's function, and the only settings that it gets to see. Those are its cache key,
# so moving a filter can't recompute the map.
_PARTS: dict[str, tuple[Callable[[Bench], Any], tuple[str, ...]]] = {
    "spectrum": (spectrum, (*_OPTICS, "spectrum")),
    "map": (correlation_map, (*_OPTICS, "filter3", "map.x", "map.y", "map.show", "map.delay")),
    "cut": (cut, (*_OPTICS, "filter2", "filter3", "spectrum")),
    "traces": (traces, ("model", "filter", *_DELAYS, "trace.jitter", "trace.limits")),
    "readout": (readout, ("model", "filter")),
    "levels": (levels, ("model", "filter")),
}

_EMPTY = np.empty(0)
_NO_CURVES = (
    Spectrum(_EMPTY, {1: _EMPTY}, ()),
    Cut(_EMPTY, _EMPTY),
    Traces(_EMPTY, {"total": _EMPTY}),
)


class Order(NamedTuple):
    part: str  # one of a frame's own, or "held" for all the curves of a ghost
    snapshot: Snapshot


@dataclass(frozen=True)
class Curves:
    """The line plots of one state."""

    snapshot: Snapshot
    spectrum: Spectrum
    cut: Cut
    traces: Traces


@dataclass(frozen=True)
class Frame(Curves):
    map: Map
    readout: Readout
    levels: Levels
    ghosts: tuple[Curves, ...] = ()


def orders_for(snapshot: Snapshot, held: Sequence[Snapshot] = ()) -> list[Order]:
    """What `assemble` needs."""
    windows = snapshot.only("spectrum", *_DELAYS)
    own = [Order(part, snapshot.only(*keys)) for part, (_, keys) in _PARTS.items()]
    return own + [Order("held", ghost.merged(windows)) for ghost in held]


def compute(orders: Sequence[Order]) -> list[Any]:
    """A ghost that fails gives its `Failure`: it must not take the live plots down with it."""
    return [
        attempt(partial(_held, snapshot)) if part == "held" else _PARTS[part][0](Bench(snapshot))
        for part, snapshot in orders
    ]


def assemble(snapshot: Snapshot, held: Sequence[Snapshot], parts: Sequence[Any]) -> Frame:
    own, ghosts = dict(zip(_PARTS, parts, strict=False)), []
    for n, (ghost, curves) in enumerate(zip(held, parts[len(_PARTS) :], strict=True), start=1):
        if isinstance(curves, Failure):
            caution = f"Held curve {n} can't be computed: {curves.text}"
            cautions = *own["readout"].cautions, caution
            own["readout"], curves = replace(own["readout"], cautions=cautions), _NO_CURVES
        ghosts.append(Curves(ghost, *curves))
    return Frame(snapshot, **own, ghosts=tuple(ghosts))


def frame_of(snapshot: Snapshot, held: Sequence[Snapshot] = ()) -> Frame:
    """A whole frame, computed here and now."""
    return assemble(snapshot, held, compute(orders_for(snapshot, held)))


def _held(snapshot: Snapshot) -> tuple[Spectrum, Cut, Traces]:
    bench = Bench(snapshot)
    return spectrum(bench), cut(bench), traces(bench)
