"""From a state and the cards in view to the parts that a worker computes, and back to a frame."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from dashboard.cards.registry import cards_for, cards_in_tab, part_named
from dashboard.compute.bench import DARK, Bench
from dashboard.compute.darkness import why_dark
from dashboard.compute.delays import DELAY_WINDOW
from dashboard.compute.frame import Detail, Frame
from dashboard.failures import Failure, attempt
from dashboard.state.plot_options import NO_PLOT_OPTIONS, PlotOptions
from dashboard.state.snapshot import Snapshot


class PartKey(NamedTuple):
    """One part to compute, and its key in the cache. The snapshot has only the part's settings."""

    part: str
    snapshot: Snapshot
    is_held: bool = False
    is_coarse: bool = False


class Request(NamedTuple):
    """A state, with its held curves, the names of the cards in view, and how a step frames them."""

    snapshot: Snapshot
    held: tuple[Snapshot, ...]
    cards: tuple[str, ...]
    plot_options: PlotOptions = NO_PLOT_OPTIONS

    def orders(self, detail: Detail = Detail.FULL) -> list[PartKey]:
        """Return the orders for the live cards, for the readout, and for each held state."""
        (names, detail), cards = self._needed(detail), cards_for(self.snapshot.model_class)
        orders = [
            _order(x, self.snapshot, False, detail is Detail.COARSE and cards[x].has_coarse_form)
            for x in names
        ]
        orders.append(_order("readout", self.snapshot, False, detail is Detail.FIRST))
        for held_state in self.held:
            in_view = held_state.merged(self.snapshot.only("spectrum", *DELAY_WINDOW))
            orders += [_order(x, in_view, True, False) for x in names if cards[x].can_be_held]
        return orders

    def frame(self, parts: Sequence[Any], detail: Detail = Detail.FULL) -> Frame:
        """Return the frame, from the results of its `orders`."""
        (names, detail), rest, held_states = self._needed(detail), iter(parts), []
        own = {name: next(rest) for name in (*names, "readout")}
        cards = cards_for(self.snapshot.model_class)
        for n, held_state in enumerate(self.held, start=1):
            curves = {name: next(rest) for name in names if cards[name].can_be_held}
            if failures := [x for x in curves.values() if isinstance(x, Failure)]:
                lack = f"Held curve {n} can't be computed: {failures[0].text}"
                own["readout"] = replace(own["readout"], cautions=(*own["readout"].cautions, lack))
            held_states.append(Frame(held_state, {} if failures else curves))
        return Frame(self.snapshot, own, tuple(held_states), detail, self.plot_options)

    def _needed(self, detail: Detail) -> tuple[list[str], Detail]:
        """Return the cards to compute, and their detail. Only a costly card makes it lower."""
        cards = cards_for(self.snapshot.model_class)
        wanted = {name for shown in self.cards for name in (shown, *cards[shown].draws_from)}
        names = [name for name, x in cards.items() if name in wanted and x.settings is not None]
        if not any(cards[name].is_costly for name in names):
            return names, Detail.FULL
        if detail is Detail.FIRST and (first := [x for x in names if cards[x].comes_first]):
            return first, detail
        return names, max(detail, Detail.COARSE)


def compute(orders: Sequence[PartKey]) -> list[Any]:
    """Return each order's data. A held one that fails gives its `Failure`, and spares the rest."""
    return [attempt(partial(_computed, x)) if x.is_held else _computed(x) for x in orders]


def frame_of(
    snapshot: Snapshot,
    held: Sequence[Snapshot] = (),
    cards: Sequence[str] | None = None,
    plot_options: PlotOptions = NO_PLOT_OPTIONS,
) -> Frame:
    """Return a frame that is computed here and now, by default with all of the Explore tab."""
    names = cards_in_tab(snapshot.model_class, "explore") if cards is None else tuple(cards)
    request = Request(plot_options.applied(snapshot), tuple(held), names, plot_options)
    return request.frame(compute(request.orders()))


def _order(name: str, snapshot: Snapshot, is_held: bool, is_coarse: bool) -> PartKey:
    settings = part_named(name, snapshot.model_class).settings_in(snapshot)
    return PartKey(name, snapshot.only(*settings), is_held, is_coarse)


def _computed(order: PartKey) -> Any:
    part, bench = part_named(order.part, order.snapshot.model_class), Bench(order.snapshot)
    absent = part.absence(order.snapshot, part.needs_light and bench.is_dark)
    return why_dark(bench) if absent is DARK else absent or part.compute(bench, order.is_coarse)
