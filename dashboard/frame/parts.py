"""A frame, and the parts that it is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial
from typing import Any, NamedTuple

from dashboard.failures import Failure, attempt
from dashboard.frame import shots
from dashboard.frame.bench import DARK, NO_FILTER, Absent, Bench
from dashboard.frame.clicks import clicks, histogram, sources
from dashboard.frame.levels import levels
from dashboard.frame.map import COARSE_PIXELS, correlation_map
from dashboard.frame.readout import readout, without_numbers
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


class Detail(IntEnum):
    """Whatever is computed is exact, at any of these."""

    GLANCE = 0  # the spectrum alone, which needs the fewest eigenvectors
    COARSE = 1  # every card, with fewer points in the map and the cut
    FULL = 2


class _Part(NamedTuple):
    solve: Callable[[Bench], Any]
    keys: tuple[str, ...]  # the only settings that it sees, and so its key in the cache
    needs_light: bool = True
    needs_filters: bool = False


_NO_PULSE = Absent("This source shines steadily, with no pulse.")
_MAP = (*_OPTICS, "filter3", "map.x", "map.y", "map.show", "map.delay")
_PARTS = {
    "spectrum": _Part(spectrum, (*_OPTICS, "spectrum"), False, True),
    "map": _Part(correlation_map, _MAP, True, True),
    "cut": _Part(cut, (*_OPTICS, "filter2", "filter3", "spectrum"), True, True),
    "flux": _Part(lambda _: _NO_PULSE, ("model", "filter.", "filter1"), False),
    "traces": _Part(traces, (*_TRACES, "trace.limits")),
    "readout": _Part(readout, ("model", "filter"), False),
    "levels": _Part(levels, ("model", "filter"), False),
    "histogram": _Part(histogram, _TRACES),
    "clicks": _Part(clicks, ("model", "filter.out", "filter1.channel", "filter2.channel")),
    "sources": _Part(sources, (), False),
}
_STAND_INS: dict[tuple[Detail, str], Callable[[Bench], Any]] = {
    (Detail.GLANCE, "readout"): without_numbers,
    (Detail.COARSE, "map"): partial(correlation_map, pixels=COARSE_PIXELS),
    (Detail.COARSE, "cut"): partial(cut, is_coarse=True),
}
# What solves each part of a pulsed model. It has no other.
_OF_A_SHOT: dict[tuple[Detail, str], Callable[[Bench], Any]] = {
    (Detail.FULL, "flux"): shots.flux,
    (Detail.FULL, "spectrum"): shots.spectrum,
    (Detail.FULL, "traces"): shots.traces,
    (Detail.FULL, "readout"): shots.readout,
    (Detail.FULL, "histogram"): shots.histogram,
    (Detail.FULL, "clicks"): shots.clicks,
    (Detail.FULL, "map"): shots.correlation_map,
    (Detail.FULL, "sources"): sources,
    (Detail.COARSE, "traces"): partial(shots.traces, points=14),
    (Detail.COARSE, "map"): partial(shots.correlation_map, pixels=shots.COARSE_PIXELS),
    (Detail.GLANCE, "readout"): without_numbers,
}
_HOLDABLE = ("spectrum", "cut", "flux", "traces")
CLASSIC = (*EXPLORE, "levels")

_UNSOLVED = Absent("It is not in view.")
_ONLY_STEADY = Absent("This needs a source that shines steadily.")


class Order(NamedTuple):
    part: str
    snapshot: Snapshot
    is_held: bool = False
    detail: Detail = Detail.FULL


@dataclass(frozen=True, eq=False)
class Frame:
    """The parts of one state, by name. Each is its own kind of record, or `Absent`."""

    snapshot: Snapshot
    parts: Mapping[str, Any]
    ghosts: tuple["Frame", ...] = ()
    detail: Detail = Detail.FULL

    def __getattr__(self, name: str) -> Any:
        if name not in _PARTS:
            raise AttributeError(name)
        return self.parts.get(name, _UNSOLVED)


class Request(NamedTuple):
    """A state, with its held curves and the cards that are in view."""

    snapshot: Snapshot
    held: tuple[Snapshot, ...] = ()
    cards: tuple[str, ...] = CLASSIC

    def orders(self, detail: Detail = Detail.FULL) -> list[Order]:
        """The live parts, with the readout always among them, and then each ghost's."""
        names, detail = self._needed(detail)
        orders = [
            Order(name, self.snapshot.only(*_PARTS[name].keys), False, self._own(detail, name))
            for name in names
        ]
        for ghost in self.held:
            whole = ghost.merged(self.snapshot.only("spectrum", *_DELAYS))
            orders += [Order(x, whole.only(*_PARTS[x].keys), True) for x in names if x in _HOLDABLE]
        return orders

    def frame(self, parts: Sequence[Any], detail: Detail = Detail.FULL) -> Frame:
        """From the results of its `orders`."""
        (names, detail), rest, ghosts = self._needed(detail), iter(parts), []
        own = {name: next(rest) for name in names}
        for n, ghost in enumerate(self.held, start=1):
            curves = {name: next(rest) for name in names if name in _HOLDABLE}
            for failure in [x for x in curves.values() if isinstance(x, Failure)][:1]:
                lack = f"Held curve {n} can't be computed: {failure.text}"
                own["readout"] = replace(own["readout"], cautions=(*own["readout"].cautions, lack))
                curves = {}
            ghosts.append(Frame(ghost, curves))
        return Frame(self.snapshot, own, tuple(ghosts), detail)

    def _own(self, detail: Detail, name: str) -> Detail:
        """A part with no stand-in is the same at every detail, and is cached once."""
        stand_ins = _OF_A_SHOT if self.snapshot.is_pulsed else _STAND_INS
        return detail if (detail, name) in stand_ins else Detail.FULL

    def _needed(self, detail: Detail) -> tuple[list[str], Detail]:
        """The parts, and the detail that they come to. Some cards have no cheaper form."""
        wanted = {"readout", *self.cards, *(["traces"] if "histogram" in self.cards else [])}
        if detail is Detail.GLANCE and {"spectrum", "map"} <= wanted:
            return ["spectrum", "readout"], detail
        is_coarse = detail < Detail.FULL and "map" in wanted
        return [x for x in _PARTS if x in wanted], Detail.COARSE if is_coarse else Detail.FULL


def compute(orders: Sequence[Order]) -> list[Any]:
    """A ghost that fails gives its `Failure`: it must not take the live plots down with it."""
    return [attempt(partial(_solved, x)) if x.is_held else _solved(x) for x in orders]


def frame_of(
    snapshot: Snapshot, held: Sequence[Snapshot] = (), cards: Sequence[str] = CLASSIC
) -> Frame:
    """A frame, computed here and now."""
    request = Request(snapshot, tuple(held), tuple(cards))
    return request.frame(compute(request.orders()))


def _solved(order: Order) -> Any:
    part, bench = _PARTS[order.part], Bench(order.snapshot)
    if part.needs_light and bench.is_dark:
        return DARK
    if part.needs_filters and bench.is_out:
        return NO_FILTER
    if order.snapshot.is_pulsed:
        return _OF_A_SHOT.get((order.detail, order.part), lambda _: _ONLY_STEADY)(bench)
    return _STAND_INS.get((order.detail, order.part), part.solve)(bench)
