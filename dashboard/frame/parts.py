"""A frame, and the parts that it is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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

# Each part's function, and the only settings that it gets to see. Those are its cache key,
# so moving a filter can't recompute the map.
_PARTS: dict[str, tuple[Callable[[Bench], Any], tuple[str, ...]]] = {
    "spectrum": (spectrum, (*_OPTICS, "spectrum")),
    "map": (correlation_map, (*_OPTICS, "filter3", "map.x", "map.y", "map.show", "map.delay")),
    "cut": (cut, (*_OPTICS, "filter2", "filter3", "spectrum")),
    "traces": (
        traces,
        (
            "model",
            "filter",
            "trace.from",
            "trace.to",
            "trace.window",
            "trace.jitter",
            "trace.limits",
        ),
    ),
    "readout": (readout, ("model", "filter")),
    "levels": (levels, ("model", "filter")),
}


class Order(NamedTuple):
    part: str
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
    windows = snapshot.only("spectrum", "trace.from", "trace.to", "trace.window")
    wanted = [(part, snapshot) for part in _PARTS]
    wanted += [(p, ghost.merged(windows)) for ghost in held for p in ("spectrum", "cut", "traces")]
    return [Order(part, state.only(*_PARTS[part][1])) for part, state in wanted]


def compute(orders: Sequence[Order]) -> list[Any]:
    return [_PARTS[part][0](Bench(snapshot)) for part, snapshot in orders]


def assemble(snapshot: Snapshot, held: Sequence[Snapshot], parts: Sequence[Any]) -> Frame:
    own, rest = parts[: len(_PARTS)], parts[len(_PARTS) :]
    ghosts = tuple(Curves(ghost, *rest[3 * i : 3 * i + 3]) for i, ghost in enumerate(held))
    return Frame(snapshot, **dict(zip(_PARTS, own, strict=True)), ghosts=ghosts)


def frame_of(snapshot: Snapshot, held: Sequence[Snapshot] = ()) -> Frame:
    """A whole frame, computed here and now."""
    return assemble(snapshot, held, compute(orders_for(snapshot, held)))
