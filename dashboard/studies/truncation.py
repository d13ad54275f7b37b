"""Whether the readout would change with one more level of a truncated mode, and what would help."""

from collections.abc import Iterator
from dataclasses import dataclass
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

_LARGEST_CHANGE = 0.01
# The asymmetry is shown to three decimals. The other numbers keep their digits however small.
_SMALLEST_SHOWN = {"asymmetry": 5e-4}


@dataclass(frozen=True)
class Doubt:
    """A number that moves by over 1% when the parameter `key` keeps one level more.

    Attributes:
        now, with_more: Its two values.
        remedy: Another setting under which it has settled, with its value there, if there is one.
    """

    key: str
    now: float
    with_more: float
    remedy: tuple[str, Any, float] | None = None


def doubts(snapshot: Snapshot) -> dict[str, Doubt]:
    """Return a doubt for each number of the readout that has one, by its name."""
    found = {}
    for name in READOUTS:
        for key, now, with_more in _changes(snapshot, name):
            found[name] = Doubt(key, now, with_more, next(_remedies(snapshot, name), None))
    return found


def explained_doubt(doubt: Doubt, name: str, now: Snapshot) -> dict[str, Any]:
    """Return a doubt's text, and the shortcut that mends it if there is one."""
    option, more = now.options[doubt.key], now[doubt.key] + 1
    assert isinstance(option, Number)
    first, second = (words.readout_value(name, x) for x in (doubt.now, doubt.with_more))
    text = (
        f"This number depends on where the basis is cut off. It is {first} with "
        f"{words.setting(now, doubt.key)}, and {second} with {more}. "
    )
    if doubt.remedy:
        key, choice, value = doubt.remedy
        setting = words.setting(now.changed({key: choice}), key)
        text += f"With {setting} it has settled, at {words.readout_value(name, value)}. "
        return {
            "text": text + now.options[key].meaning,
            "remedy": vars(Shortcut(f"Set {setting}", {key: choice})),
        }
    if more > option.span[1]:
        return {"text": text + "The slider goes no further, but the library can.", "remedy": None}
    remedy = vars(Shortcut(f"Set {option.symbol} = {more}", {doubt.key: more}))
    return {"text": text + "Keep more levels, until it no longer moves.", "remedy": remedy}


def _remedies(snapshot: Snapshot, name: str) -> Iterator[tuple[str, Any, float]]:
    """Yield the model's other choices under which a number does not move."""
    for key, declared in snapshot.model_class.parameters.items():
        for choice in (x for x in declared.choices if x != snapshot[key]):
            other = snapshot.changed({key: choice})
            if (readout := _readout(other)) and not any(_changes(other, name)):
                yield key, choice, getattr(readout, name)


def _changes(snapshot: Snapshot, name: str) -> Iterator[tuple[str, float, float]]:
    """Yield each truncation that moves a number, and the number without and with one more level."""
    parameters = snapshot.model_class.parameters
    for key in snapshot.model.emitter().truncations:
        if key in parameters and parameters[key].is_whole:
            # Not by `changed`: the next level may lie beyond the end of the slider.
            more = snapshot.with_value(key, snapshot[key] + 1)
            if (first := _readout(snapshot)) and (second := _readout(more)):
                now, then = getattr(first, name), getattr(second, name)
                if abs(then - now) > max(_LARGEST_CHANGE * abs(now), _SMALLEST_SHOWN.get(name, 0)):
                    yield key, now, then


@lru_cache(maxsize=8)
def _readout(snapshot: Snapshot) -> Readout | None:
    try:
        return readout_for(snapshot.model_class).compute(Bench(snapshot), False)
    except ValueError:
        return None
