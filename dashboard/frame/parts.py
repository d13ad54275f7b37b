"""A frame, and the parts that it is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from dashboard.failures import Failure, attempt
from dashboard.frame.bench import DARK, NO_FILTER, Absent, Bench
from dashboard.frame.clicks import clicks, histogram, sources
from dashboard.frame.levels import levels
from dashboard.frame.map import correlation_map
from dashboard.frame.readout import readout
from dashboard.frame.spectrum import cut, spectrum
from dashboard.frame.trace import traces
from dashboard.state.cards import EXPLORE
from dashboard.state.snapshot import Snapshot

_OPTICS = (
    "model",
    "filter.",
    *(f"filter{n}.{what}" for n in (1, 2, 3) for what in ("width", "channel")),
)

_DELAYS = ("trace.from", "trace.to", "trace.window")

_TRACES = ("model", "filter", *_DELAYS, "trace.jitter")


class _Part(NamedTuple):
    solve: Callable[[Bench], Any]
    keys: tuple[str, ...]  # the only settings that it sees, and so its key in the cache
    needs_light: bool = True
    needs_filters: bool = False


_MAP = (*_OPTICS, "filter3", "map.x", "map.y", "map.show", "map.delay")
_PARTS = {
    "spectrum": _Part(spectrum, (*_OPTICS, "spectrum"), False, True),
    "map": _Part(correlation_map, _MAP, True, True),
    "cut": _Part(cut, (*_OPTICS, "filter2", "filter3", "spectrum"), True, True),
    "traces": _Part(traces, (*_TRACES, "trace.limits")),
    "readout": _Part(readout, ("model", "filter"), False),
    "levels": _Part(levels, ("model", "filter"), False),
    "histogram": _Part(histogram, _TRACES),
    "clicks": _Part(clicks, ("model", "filter.out", "filter1.channel", "filter2.channel")),
    "sources": _Part(sources, (), False),
}
_HOLDABLE = ("spectrum", "cut", "traces")
CLASSIC = (*EXPLORE, "levels")

_UNSOLVED = Absent("It is not in view.")


class Order(NamedTuple):
    part: str
    snapshot: Snapshot
    is_held: bool = False


@dataclass(frozen=True)
class Frame:
    """The parts of one state, by name. Each is its own kind of record, or `Absent`."""

    snapshot: Snapshot
    parts: Mapping[str, Any]
    ghosts: tuple["Frame", ...] = ()

    def __getattr__(self, name: str) -> Any:
        if name not in _PARTS:
            raise AttributeError(name)
        return self.parts.get(name, _UNSOLVED)


def orders_for(
    snapshot: Snapshot, held: Sequence[Snapshot] = (), cards: Sequence[str] = CLASSIC
) -> list[Order]:
    """What `assemble` needs for these cards. The readout is always among it."""
    names = _needed(cards)
    orders = [Order(name, snapshot.only(*_PARTS[name].keys)) for name in names]
    for ghost in held:
        whole = ghost.merged(snapshot.only("spectrum", *_DELAYS))
        orders += [Order(x, whole.only(*_PARTS[x].keys), True) for x in names if x in _HOLDABLE]
    return orders


def compute(orders: Sequence[Order]) -> list[Any]:
    """A ghost that fails gives its `Failure`: it must not take the live plots down with it."""
    return [attempt(partial(_solved, x)) if x.is_held else _solved(x) for x in orders]


def assemble(
    snapshot: Snapshot, held: Sequence[Snapshot], cards: Sequence[str], parts: Sequence[Any]
) -> Frame:
    names, rest, ghosts = _needed(cards), iter(parts), []
    own = {name: next(rest) for name in names}
    for n, ghost in enumerate(held, start=1):
        curves = {name: next(rest) for name in names if name in _HOLDABLE}
        for failure in [x for x in curves.values() if isinstance(x, Failure)][:1]:
            cautions = *own["readout"].cautions, f"Held curve {n} can't be computed: {failure.text}"
            own["readout"], curves = replace(own["readout"], cautions=cautions), {}
        ghosts.append(Frame(ghost, curves))
    return Frame(snapshot, own, tuple(ghosts))


def frame_of(
    snapshot: Snapshot, held: Sequence[Snapshot] = (), cards: Sequence[str] = CLASSIC
) -> Frame:
    """A frame, computed here and now."""
    return assemble(snapshot, held, cards, compute(orders_for(snapshot, held, cards)))


def _needed(cards: Sequence[str]) -> list[str]:
    wanted = {"readout", *cards, *(["traces"] if "histogram" in cards else [])}
    return [name for name in _PARTS if name in wanted]


def _solved(order: Order) -> Any:
    part, bench = _PARTS[order.part], Bench(order.snapshot)
    if part.needs_light and bench.is_dark:
        return DARK
    return NO_FILTER if part.needs_filters and bench.is_out else part.solve(bench)
