"""What the cards of clicks and the histograms share: trains of clicks, and radiative rates."""

import math
from dataclasses import dataclass

import numpy as np

from corrcore import Sensor, Solver
from corrcore.models import Model, VibronicDimer
from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.state.needs import FILTERS_OUT, NO_POLARISERS, Absent, Shortcut, why_not
from dashboard.state.optics import Channel, factors_of

CLICKS = 240  # in one recording
SEED = 7
TO_AN_ATOM = Shortcut(
    "Take a pumped atom", {"drive": 0, "pump": 1, "filter.out": True}, "TwoLevelAtom"
)

_MOST_JUMPS = 100  # for each photon, beyond which a recording would take seconds
_BURSTS = 1.3  # the waits' spread over their mean, which is 1 for random clicks
_LONGEST_START = 10  # mean waits before the first click, since a source may start in a long pause


@dataclass(frozen=True)
class Train:
    """One recording of clicks, with the exact g²(0) for counter 1 just before counter 2."""

    title: str
    times: tuple[Array, ...]  # of each counter
    mean_wait: float  # between the clicks of all of them
    correlation: float
    reversed_correlation: float | None = None  # with counter 2 first, if it has its own channel

    @property
    def manner(self) -> str:
        """The words for how the clicks of one channel are spaced at short delays."""
        if abs(self.correlation - 1) < 0.05:
            return "random"
        if self.correlation > 1:
            return "clumped"
        waits = np.diff(self.times[0])
        blinks = len(waits) > 1 and waits.std() > _BURSTS * waits.mean()
        return "spaced out, but in bursts" if blinks else "spaced out"


def radiative_rate(model: Model, channel: Channel) -> float | None:
    """Return the rate at which a channel radiates, or None if the model does not say.

    The dimer's emitter can't tell, since its decay is spread over many jumps. Behind a polariser,
    two channels have a rate only if they share it.
    """
    if isinstance(model, VibronicDimer):
        return model.decay
    rates = {model.emitter().radiative_rate(name) for name in factors_of(channel)}
    first = rates.pop()
    return first if all(x and first and math.isclose(x, first) for x in rates) else None


def photon_rate(bench: Bench, n: int) -> float:
    """Return the factor from ⟨a†a⟩ to photons. A channel that is no jump is taken to hold it."""
    return radiative_rate(bench.model, bench.channel(n)) or 1.0


def counted_channels(bench: Bench) -> list[str]:
    """Return the names of the two counters' channels, in a state that has `NO_POLARISERS`."""
    return [str(bench.channel(n)) for n in (1, 2)]


def is_light_a_jump(bench: Bench) -> bool:
    """Return whether both counters' channels are among the model's jumps."""
    rates = map(bench.model.emitter().radiative_rate, counted_channels(bench))
    return bool(NO_POLARISERS.is_met(bench.snapshot)) and all(rates)


def why_no_clicks(bench: Bench) -> Absent | None:
    """Return why the clicks can't be drawn: the light is no jump, or there are filters."""
    if absent := why_not([NO_POLARISERS], bench.snapshot):
        return absent
    if not is_light_a_jump(bench):
        return Absent(
            "This light is not one of the model's own jumps, so its single clicks can't be drawn. "
            "The histogram needs only their statistics.",
            TO_AN_ATOM,
        )
    return why_not([FILTERS_OUT], bench.snapshot)


def why_no_run(bench: Bench) -> Absent | None:
    """Return why not, if a steady source makes too many jumps for each photon to record."""
    emitter, state = bench.solver.emitter, bench.solver.steady_state()
    jumping = sum(np.vdot(jump, jump @ state).real for jump in emitter.jumps or ())
    clicking = click_rate(bench.solver, counted_channels(bench)) / emitter.units.radians
    if jumping <= _MOST_JUMPS * clicking:
        return None
    return Absent(
        f"For each photon that is counted, this source makes over {_MOST_JUMPS} quantum jumps. "
        "That is too many to record click by click.",
        TO_AN_ATOM,
    )


def click_rate(solver: Solver, channels: list[str]) -> float:
    """Return the photons that these channels send out together, in a unit of time."""
    emitter = solver.emitter
    rates = (
        (emitter.radiative_rate(x) or 0) * solver.flux(Sensor(0, math.inf, x))
        for x in set(channels)
    )
    return float(sum(rates) * emitter.units.radians)


def by_counter(times: tuple[Array, ...]) -> tuple[Array, ...]:
    """Return the clicks of two counters. Those of a single channel go to either at random."""
    if len(times) == 2:
        return times
    heads = np.random.default_rng(SEED).random(len(times[0])) < 0.5
    return times[0][heads], times[0][~heads]


def recorded_train(title: str, solver: Solver, channels: list[str]) -> Train:
    """Return a seeded recording of steady light, with a counter for each of these channels."""
    times = solver.clicks(*dict.fromkeys(channels), count=CLICKS, seed=SEED)
    times = by_counter(times) if len(channels) == 2 else times
    first, last = (Sensor(0, math.inf, channel) for channel in (channels[0], channels[-1]))
    wait = 1 / click_rate(solver, channels)
    start = max(0, np.concatenate(times).min() - _LONGEST_START * wait)
    forward = float(solver.correlation(first, last))
    backward = None if first == last else float(solver.correlation(last, first))
    return Train(title, tuple(x - start for x in times), wait, forward, backward)
