"""From a state and the cards in view to the parts that a worker computes, and back to a frame."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from dashboard.cards.registry import cards_for, cards_in_tab, part_named
from dashboard.compute.accuracy import Computed, with_accuracy
from dashboard.compute.bench import DARK, Bench
from dashboard.compute.darkness import why_dark
from dashboard.compute.delays import DELAY_WINDOW
from dashboard.compute.frame import Detail, Frame
from dashboard.compute.readout import of_no_emitter
from dashboard.failures import Failed, Failure
from dashboard.jobs import Piece, Plan, Work, run_here
from dashboard.state.needs import Absent
from dashboard.state.optics import most_stages
from dashboard.state.plot_options import NO_PLOT_OPTIONS, PlotOptions
from dashboard.state.schemes import what_it_needs
from dashboard.state.snapshot import Snapshot


class PartKey(NamedTuple):
    """One part to compute, and its key in the cache. The snapshot has only the part's settings."""

    part: str
    snapshot: Snapshot
    is_coarse: bool = False


class Request(NamedTuple):
    """A state, with its held curves, the names of the cards in view, and how a step frames them."""

    snapshot: Snapshot
    held: tuple[Snapshot, ...]
    cards: tuple[str, ...]
    plot_options: PlotOptions = NO_PLOT_OPTIONS

    def part_keys(self, detail: Detail = Detail.FULL) -> list[PartKey]:
        """Return the distinct parts that its frame is made of."""
        return _distinct(self._keys(detail))

    def pieces(self, detail: Detail = Detail.FULL) -> list[Piece]:
        """Return a worker's task for each of the `part_keys`."""
        return [Piece(partial(_computed, key), key) for key in self.part_keys(detail)]

    def frame(self, outcomes: Sequence[Computed | Failure], detail: Detail = Detail.FULL) -> Frame:
        """Return the frame, from the outcome of each of the `part_keys`, or raise `Failed`."""
        keys = self._keys(detail)
        known = dict(zip(_distinct(keys), outcomes, strict=True))
        computed = {key: x for key, x in known.items() if isinstance(x, Computed)}
        accuracy = {name: computed[x].accuracy for name, x in keys[0].items() if x in computed}
        data = known | {key: x.data for key, x in computed.items()}
        own, *held = ({name: data[key] for name, key in x.items()} for x in keys)
        parts, held_frames = self._with_reasons(own), []
        for n, (snapshot, curves) in enumerate(zip(self.held, held, strict=True), start=1):
            if failures := [x for x in curves.values() if isinstance(x, Failure)]:
                lack = f"Held curve {n} can't be computed: {failures[0].text}"
                readout = parts["readout"]
                parts["readout"] = replace(readout, cautions=(*readout.cautions, lack))
            kept = {name: x for name, x in curves.items() if not isinstance(x, Failure)}
            held_frames.append(Frame(snapshot, kept))
        _, detail = self._needed(detail)
        return Frame(self.snapshot, parts, tuple(held_frames), detail, self.plot_options, accuracy)

    def _keys(self, detail: Detail) -> list[dict[str, PartKey]]:
        """Return the keys by their parts' names: of the live state, and then of each held one."""
        (names, detail), cards = self._needed(detail), cards_for(self.snapshot.model_class)
        is_coarse = detail is Detail.COARSE
        own = {x: _key(x, self.snapshot, is_coarse and cards[x].has_coarse_form) for x in names}
        own["readout"] = _key("readout", self.snapshot, detail is Detail.FIRST)
        windows = self.snapshot.only("spectrum", *DELAY_WINDOW)
        can_be_held = [name for name in names if cards[name].can_be_held]
        held = (one.following(windows) for one in self.held)
        return [own, *({x: _key(x, one) for x in can_be_held} for one in held)]

    def _with_reasons(self, outcomes: dict[str, Any]) -> dict[str, Any]:
        """Return the live parts, with a reason in place of each card that the solver has refused.

        A bug, or a refusal of the readout, raises `Failed`, since then the whole state is in doubt.
        """
        parts, cards = dict(outcomes), cards_for(self.snapshot.model_class)
        for name, outcome in outcomes.items():
            if isinstance(outcome, Failure):
                if outcome.details or isinstance(outcomes["readout"], Failure):
                    raise Failed(outcome.text)
                parts[name] = Absent(f"This can't be computed in this state: {outcome.text}")
        for name in parts.keys() & cards.keys():
            lacking = (parts[x] for x in cards[name].draws_from if isinstance(parts.get(x), Absent))
            if not isinstance(parts[name], Absent):
                parts[name] = next(lacking, parts[name])
        return parts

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


def frame_plan(request: Request, detail: Detail, is_slow: bool = False) -> Plan[Frame]:
    """Return the plan of one frame. Its parts are one batch, since they share factorisations."""
    [outcomes] = yield Work(
        request.snapshot.model_class, [request.pieces(detail)], is_slow or _is_enlarged(request)
    )
    return request.frame(outcomes, detail)


def compute_parts(keys: Sequence[PartKey]) -> list[Computed]:
    """Return each part's data, computed here and now. A refusal or a bug is raised."""
    return [_computed(key) for key in keys]


def frame_of(
    snapshot: Snapshot,
    held: Sequence[Snapshot] = (),
    cards: Sequence[str] | None = None,
    plot_options: PlotOptions = NO_PLOT_OPTIONS,
) -> Frame:
    """Return a frame that is computed here and now, by default with all of the Explore tab."""
    names = cards_in_tab(snapshot.model_class, "explore") if cards is None else tuple(cards)
    request = Request(plot_options.applied(snapshot), tuple(held), names, plot_options)
    return run_here(frame_plan(request, Detail.FULL))


def _distinct(keys: list[dict[str, PartKey]]) -> list[PartKey]:
    """Return each key of the live state and of the held ones, once."""
    return list(dict.fromkeys(key for named in keys for key in named.values()))


def _is_enlarged(request: Request) -> bool:
    """Return whether three photons, a raised truncation or many stages make its frame slow."""
    snapshots = request.snapshot.only("model", "filter"), *request.held
    return any(most_stages(x) > 2 for x in snapshots) or any(
        type(value) is int and value > x.options[key].default
        for x in snapshots
        for key, value in x.overrides
    )


def _key(name: str, snapshot: Snapshot, is_coarse: bool = False) -> PartKey:
    settings = part_named(name, snapshot.model_class).settings_in(snapshot)
    return PartKey(name, snapshot.only(*settings), is_coarse)


def _computed(key: PartKey) -> Computed:
    """Return one part's `_data`, with how the solver got them."""
    return with_accuracy(partial(_data, key))


def _data(key: PartKey) -> Any:
    """Return one part's data, or why it has none."""
    part, bench = part_named(key.part, key.snapshot.model_class), Bench(key.snapshot)
    if part.settings and (lack := what_it_needs(key.snapshot.model_class)):
        return of_no_emitter(bench) if key.part == "readout" else Absent(lack)
    absent = part.absence(key.snapshot, part.needs_light and bench.is_dark)
    return why_dark(bench) if absent is DARK else absent or part.compute(bench, key.is_coarse)
