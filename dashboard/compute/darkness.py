"""Why a counter gets no light in some state, and a change that gives it some."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from corrcore import PrecisionError
from dashboard.compute.bench import Bench
from dashboard.compute.sources import new_source
from dashboard.state.needs import Absent, Shortcut
from dashboard.state.optics import Channel, channel_name, channel_of
from dashboard.state.options import Number
from dashboard.state.schema import FILTERS
from dashboard.state.snapshot import Snapshot

_ROUNDING = 1e-9  # of an element of the steady state
_CHANNEL_KEYS = tuple(f"filter{n}.channel" for n in FILTERS)


def why_dark(bench: Bench) -> Absent:
    """Return which counters of a dark bench get no light and why, with a remedy if one is found."""
    dark, snapshot = bench.dark_counters, bench.snapshot
    channel, name = bench.channel(dark[0]), channel_name(snapshot, dark[0])
    if len(dark) == bench.photons:
        who = "the counters"
    else:
        who = f"counter{'s' if dark[1:] else ''} {' and '.join(map(str, dark))}"
    where = f" into the channel {name}" if len(bench.model.emitter().channels) > 1 else ""
    if snapshot.is_pulsed:
        cause = f"A shot sends no photon{where}."
    elif _is_interference(bench, channel):
        cause = f"The emitter is in a superposition whose ways to emit{where} cancel."
    else:
        cause = f"Nothing fills the states that emit{where}."
    reason = f"No light reaches {who}, so there is nothing to count. {cause}"
    return Absent(reason, _remedy(snapshot.only("model", "filter.photons", *_CHANNEL_KEYS)))


def _is_interference(bench: Bench, channel: Channel) -> bool:
    """Return whether a dark channel would shine if the steady state lost its coherences.

    It would if the Hamiltonian leads from an occupied state of the basis to one that emits.
    """
    emitter, state = bench.solver.emitter, abs(bench.solver.steady_state())
    if not np.triu(state > _ROUNDING, 1).any():
        return False
    reached = state.diagonal() > _ROUNDING
    if emitter.hamiltonian is not None:
        for _ in range(emitter.dimension):
            reached |= (emitter.hamiltonian != 0) @ reached
    return bool(bench.operator(channel)[:, reached].any())


@lru_cache(maxsize=8)
def _remedy(snapshot: Snapshot) -> Shortcut | None:
    """Return the first change of one setting that lights every counter, or None if none does."""
    for key, value in _changes(snapshot):
        if _is_lit(snapshot.with_value(key, value)):
            option = snapshot.options[key]
            shown = f"{value:.3g} {getattr(option, 'unit', '')}" if type(value) is float else value
            name = (option.name or option.symbol).lower()
            return Shortcut(f"Set {name} to {shown}".strip(), {key: value})
    return None


def _changes(snapshot: Snapshot) -> Iterator[tuple[str, Any]]:
    """Yield the keys and values to try: the settings' defaults, and then other values.

    A parameter at 0 comes first, since it is the likeliest cause.
    """
    for key, _ in sorted(snapshot.overrides, key=lambda pair: pair[1] != 0):
        if key != "filter.photons":
            yield key, snapshot.options[key].default
    for key in snapshot.model_class.parameters:
        option = snapshot.options[key]
        if isinstance(option, Number) and not option.whole:
            yield key, _elsewhere(option, snapshot[key])


def _elsewhere(option: Number, value: float) -> float:
    """Return a round value a quarter of the slider above this one, or else that far below it."""
    low, high = option.span
    if option.log:
        step = math.pow(high / low, 0.25)
        moved = value * step if value * step < high else value / step
    else:
        step = (high - low) / 4
        moved = value + step if value + step < high else value - step
    return float(min(max(float(f"{moved:.3g}"), low), high))


def _is_lit(snapshot: Snapshot) -> bool:
    """Return whether a state can be solved and has light at every counter."""
    channels = {channel_of(snapshot, n) for n in FILTERS[: snapshot["filter.photons"]]}
    try:
        source = new_source(snapshot.model)  # not the shared one, which this would displace
        return all(map(source.light, channels))
    except (ValueError, PrecisionError):
        return False
