"""What only building a model can tell: its size, and the names of its channels and its levels."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from corrcore import Emitter
from corrcore.models import Model, Scheme
from dashboard.failures import Failed, Failure, attempt
from dashboard.state.model_versions import results_for

# Runs a task within so many seconds, and gives its result or its `Failure`.
Call = Callable[[Callable[[], Any], float], Any]
Names = tuple[str, ...]

SECONDS_AT_DEFAULTS, SECONDS_AT_LARGEST = 60, 10


def call_here(task: Callable[[], Any], seconds: float) -> Any:
    """Return a task's result or `Failure`, as a `Call` with no worker and so with no limit."""
    return attempt(task)


def inspect_model(model: type[Model], call: Call = call_here) -> None:
    """Build a model through `call` and keep its facts, so that no later question builds it here."""
    if issubclass(model, Scheme):  # which may be half made, and so is read and not built
        table = model.table()
        named = dict.fromkeys(x["channel"] for x in table.get("decay", ()) if "channel" in x)
        own = tuple(table["levels"])
        results_for(model).update(
            channels=tuple(named) or ("none",), levels=own, dimension=len(own)
        )
        return
    found = call(partial(_facts, model, {}), SECONDS_AT_DEFAULTS)
    if isinstance(found, Failure):
        raise Failed(found.text)
    declared = model.parameters.items()
    whole: dict[str, Any] = {
        name: int(min(x.span[1], x.bounds[1])) for name, x in declared if x.is_whole
    }
    forms = [whole | {name: choice} for name, x in declared for choice in x.choices]
    levels: list[str] = []
    for values in [whole, *forms] if whole else forms:
        facts = call(partial(_facts, model, values), SECONDS_AT_LARGEST)
        if isinstance(facts, Failure):  # whoever goes to that state is told why
            facts.log()
        else:
            levels += facts[1]
    carriers, usual_levels, dimension = found
    all_levels = tuple(dict.fromkeys([*levels, *usual_levels]))
    results_for(model).update(channels=tuple(carriers), carriers=carriers)
    results_for(model).update(levels=all_levels, dimension=dimension)


def channels_of(model: type[Model]) -> Names:
    """Return the names of a model's channels at its defaults."""
    known = _known_of(model)
    if "channels" not in known:
        known["channels"] = tuple(model().emitter().channels)
    return tuple(known["channels"])


def partners_of(model: type[Model]) -> dict[str, str]:
    """Return, by a channel's name, the other one that a polariser can mix it with.

    Only channels of one carrier interfere. They are paired in their order, from the last.
    """
    known = _known_of(model)
    if "partners" not in known:
        if "carriers" not in known:
            known["carriers"] = {}
            with suppress(ValueError):  # a scheme that is half made
                known["carriers"] = _carriers(model().emitter())
        partners, waiting = dict[str, str](), dict[float, str]()
        for name, carrier in reversed(known["carriers"].items()):
            if other := waiting.pop(carrier, ""):
                partners |= {name: other, other: name}
            else:
                waiting[carrier] = name
        known["partners"] = partners
    return dict(known["partners"])


def dimension_of(model: type[Model]) -> int:
    """Return the number of its states at its defaults."""
    known = _known_of(model)
    if "dimension" not in known:
        known["dimension"] = model().emitter().dimension
    return int(known["dimension"])


def levels_of(model: type[Model]) -> Names:
    """Return the levels that a filter can name: those of the largest truncation, in every form."""
    while (levels := results_for(model).get("levels")) is None:
        inspect_model(model)
    return tuple(levels)


def _known_of(model: type[Model]) -> dict[Hashable, Any]:
    """Return the store of a model's facts. A scheme's are all there, since they cost nothing."""
    if issubclass(model, Scheme):
        levels_of(model)
    return results_for(model)


def _facts(model: type[Model], values: dict[str, Any]) -> tuple[dict[str, float], Names, int]:
    """Return each channel's carrier, the levels and the number of states, at these values."""
    built = model(**values)
    emitter = built.emitter()
    return _carriers(emitter), tuple(map(str, built.eigenstates())), emitter.dimension


def _carriers(emitter: Emitter) -> dict[str, float]:
    """Return the carrier of every channel, by its name."""
    return {name: emitter.carriers.get(name, 0.0) for name in emitter.channels}
