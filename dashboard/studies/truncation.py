"""Whether the readout would change with more levels of a truncated mode, and what would help."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from dashboard.cards.registry import readout_for
from dashboard.charts import words
from dashboard.compute.bench import Bench
from dashboard.compute.readout import Readout
from dashboard.state.needs import Shortcut
from dashboard.state.options import Number
from dashboard.state.schema import READOUTS
from dashboard.state.snapshot import Snapshot

_LARGEST_CHANGE = 0.01  # that goes without a mark
_SETTLED = 0.001  # a step that moves a number by less has no more levels tried after it
# The asymmetry is shown to three decimals. The other numbers keep their digits however small.
_SMALLEST_SHOWN = {"asymmetry": 5e-4}
_GROWTH = 1.5  # of the levels kept, from one trial to the next
_MOST_STATES = 50  # of an emitter that is tried after the first. Larger ones take seconds.


@dataclass(frozen=True)
class Doubt:
    """A number that moves by over 1% when the parameter `key` is raised to `more`.

    Attributes:
        now, with_more: Its two values.
        remedy: Another setting under which it has settled, with its value there, if there is one.
    """

    key: str
    more: int
    now: float
    with_more: float
    remedy: tuple[str, Any, float] | None = None


def doubts(snapshot: Snapshot) -> dict[str, Doubt]:
    """Return a doubt for each number of the readout that has one, by its name."""
    physics = snapshot.only("model", "filter")
    return {
        name: replace(doubt, remedy=next(_remedies(physics, name), None))
        for name, doubt in _changes(physics).items()
    }


def doubted_among(names: set[str], snapshot: Snapshot) -> set[str]:
    """Return those of some numbers that `doubts` has. It is quicker, as it stops once all are."""
    present, found = _readout(snapshot), set[str]()
    if present is None:
        return found
    for key in _truncations(snapshot):
        for _, readout in _trials(snapshot, key, present):
            found |= names & _moved(present, readout, _LARGEST_CHANGE)
            if found == names:
                return found
    return found


def explained_doubt(doubt: Doubt, name: str, now: Snapshot) -> dict[str, Any]:
    """Return the "text" of a doubt about a number, and any shortcut that is its "remedy"."""
    option = now.options[doubt.key]
    assert isinstance(option, Number)
    first, second = (words.readout_value(name, x) for x in (doubt.now, doubt.with_more))
    text = (
        f"This number depends on where the basis is cut off. It is {first} with "
        f"{words.setting(now, doubt.key)}, and {second} with {doubt.more}. "
    )
    if doubt.remedy:
        key, choice, value = doubt.remedy
        setting = words.setting(now.changed({key: choice}), key)
        text += f"With {setting} it has settled, at {words.readout_value(name, value)}. "
        return {
            "text": text + now.options[key].meaning,
            "remedy": vars(Shortcut(f"Set {setting}", {key: choice})),
        }
    reachable = min(doubt.more, int(option.span[1]))
    if reachable <= now[doubt.key]:
        return {"text": text + "The slider goes no further, but the library can.", "remedy": None}
    remedy = vars(Shortcut(f"Set {option.symbol} = {reachable}", {doubt.key: reachable}))
    return {"text": text + "Keep more levels, until it no longer moves.", "remedy": remedy}


def _remedies(snapshot: Snapshot, name: str) -> Iterator[tuple[str, Any, float]]:
    """Yield each key and choice of the model under which a number does not move, and its value."""
    for key, declared in snapshot.model_class.parameters.items():
        for choice in (x for x in declared.choices if x != snapshot[key]):
            other = snapshot.changed({key: choice})
            readout = _readout(other)
            if readout and name not in _changes(other) and not math.isnan(getattr(readout, name)):
                yield key, choice, getattr(readout, name)


@lru_cache(maxsize=8)
def _changes(snapshot: Snapshot) -> dict[str, Doubt]:
    """Return a doubt with no remedy for each number that a truncation moves, by its name.

    It quotes the largest basis in which the number differs, since that is nearest to the truth.
    """
    present, found = _readout(snapshot), {}
    if present is None:
        return {}
    for key in _truncations(snapshot):
        for more, readout in _trials(snapshot, key, present):
            for name in _moved(present, readout, _LARGEST_CHANGE):
                found[name] = Doubt(key, more, getattr(present, name), getattr(readout, name))
    return {name: found[name] for name in READOUTS if name in found}


def _truncations(snapshot: Snapshot) -> list[str]:
    """Return the keys of the parameters that say how many levels of a mode are kept."""
    parameters, modes = snapshot.model_class.parameters, snapshot.model.emitter().truncations
    return [key for key in modes if key in parameters and parameters[key].is_whole]


def _trials(snapshot: Snapshot, key: str, present: Readout) -> Iterator[tuple[int, Readout]]:
    """Yield larger and larger values of a truncation with their readouts, until all is clear.

    One level more is not enough: a number may creep by under 1% a level, or stand at a turning
    point while the solver still finds weight in the top level.
    """
    states_a_level = snapshot.model.emitter().dimension / (snapshot[key] + 1)
    more, last, doubted = snapshot[key] + 1, present, set[str]()
    # Not by `changed`: these values may lie beyond the end of the slider.
    while readout := _readout(snapshot.with_value(key, more)):
        yield more, readout
        doubted |= _moved(present, readout, _LARGEST_CHANGE)
        is_clear = not last.cautions and _moved(last, readout, _SETTLED) <= doubted
        more, last = math.ceil(_GROWTH * more), readout
        if is_clear or states_a_level * (more + 1) > _MOST_STATES:
            return


def _moved(first: Readout, second: Readout, share: float) -> set[str]:
    """Return the names of the numbers that differ between two readouts by over this share."""
    names = set()
    for name in READOUTS:
        before, after = getattr(first, name), getattr(second, name)
        unseen = _SMALLEST_SHOWN.get(name, 0) * share / _LARGEST_CHANGE
        if abs(after - before) > max(share * abs(before), unseen):
            names.add(name)
    return names


@lru_cache(maxsize=8)
def _readout(snapshot: Snapshot) -> Readout | None:
    """Return a state's readout, or None if the model or the solver refuses it."""
    try:
        return readout_for(snapshot.model_class).compute(Bench(snapshot), False)
    except ValueError:
        return None
