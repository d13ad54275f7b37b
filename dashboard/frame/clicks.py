"""What the counters record: trains of clicks, and the rates at which a histogram fills."""

import math
from dataclasses import dataclass

import numpy as np

from corrcore import Sensor, Solver
from corrcore.models import IdealLaser, Model, ThermalLamp, TwoLevelAtom, VibronicDimer
from dashboard.arrays import Array
from dashboard.frame.bench import Absent, Bench
from dashboard.frame.trace import GRID_POINTS, jitter_of, orders, sides

BINS = 41  # odd, so that one is centred on τ = 0
CLICKS = 240  # in one recording

SEED = 7

_POINTS_IN_A_BIN = 8
_MOST_JUMPS = 100  # for each photon, beyond which a recording would take seconds

# The same mean rate of 0.5. This drive spaces an atom's photons most evenly.
SOURCES = IdealLaser(), ThermalLamp(flicker=0.1), TwoLevelAtom(drive=math.sqrt(2), decay=2)


@dataclass(frozen=True)
class Histogram:
    edges: Array
    means: Array  # of g² over each bin
    rates: tuple[float, float]  # of each counter at an efficiency of 1, for a unit of time
    is_rate_assumed: bool  # the model does not say how fast a channel radiates


@dataclass(frozen=True)
class Train:
    title: str
    times: tuple[Array, ...]  # of each counter
    mean_wait: float  # between the clicks of all of them
    correlation: float


def histogram(bench: Bench) -> Histogram | Absent:
    if bench.photons == 3:
        return Absent("The histogram counts pairs. Choose two photons to see it.")
    start, stop = bench.snapshot.range("trace")
    edges, jitter = np.linspace(start, stop, BINS + 1), jitter_of(bench.snapshot)
    even, areas = np.linspace(start, stop, _POINTS_IN_A_BIN * BINS + 1), np.zeros(BINS + 1)
    for sign, near, far, _ in sides(start, stop):
        pair = orders(bench)[sign]
        tau = bench.solver.delay_grid(
            *pair, start=near, stop=far, points=GRID_POINTS, jitter=jitter
        )
        tau = np.union1d(tau, np.clip(sign * even, near, far))
        values = bench.solver.delayed(*pair, tau=tau, jitter=jitter).total
        running = np.r_[0, np.cumsum(np.diff(tau) * (values[1:] + values[:-1]) / 2)]
        areas += sign * np.interp(sign * edges, tau, running)
    gammas = [radiative_rate(bench.model, one.channel) for one in bench.filters]
    first, second = (
        (gamma or 1) * float(bench.solver.flux(one.sensor)) * bench.model.units.radians
        for gamma, one in zip(gammas, bench.filters, strict=True)
    )
    return Histogram(edges, np.diff(areas) / np.diff(edges), (first, second), None in gammas)


def radiative_rate(model: Model, channel: str) -> float | None:
    """The dimer's decay is spread over many jumps."""
    return (
        model.decay if isinstance(model, VibronicDimer) else model.emitter().radiative_rate(channel)
    )


def why_no_clicks(bench: Bench) -> Absent | None:
    if not all(bench.model.emitter().radiative_rate(bench.channel(n)) for n in (1, 2)):
        return Absent(
            "This light is not one of the model's own jumps, so its single clicks can't be drawn. "
            "The histogram needs only their statistics."
        )
    if not bench.is_out:
        return Absent(
            "Single clicks can be drawn only for counters with no filter.",
            ("Take the filters out", "filter.out", True),
        )
    return None


def clicks(bench: Bench) -> Train | Absent:
    if absent := why_no_clicks(bench):
        return absent
    channels, emitter = [bench.channel(n) for n in (1, 2)], bench.solver.emitter
    state = bench.solver.steady_state()
    jumping = sum(np.vdot(jump, jump @ state).real for jump in emitter.jumps or ())
    if jumping > _MOST_JUMPS * _rate(bench.solver, channels) / emitter.units.radians:
        return Absent("This light is too faint to record click by click. Turn it up.")
    return _train(bench.model.title, bench.solver, channels)


def sources(_: Bench) -> tuple[Train, ...]:
    titles = "Laser", "Lamp", "One atom"
    solvers = (Solver(model.emitter(), progress=False) for model in SOURCES)
    return tuple(_train(title, x, ["a"]) for title, x in zip(titles, solvers, strict=True))


def _rate(solver: Solver, channels: list[str]) -> float:
    emitter = solver.emitter
    rates = (
        (emitter.radiative_rate(x) or 0) * solver.flux(Sensor(0, math.inf, x))
        for x in set(channels)
    )
    return float(sum(rates) * emitter.units.radians)


def by_counter(times: tuple[Array, ...]) -> tuple[Array, ...]:
    """Where two counters share a channel, the beam splitter tosses a coin for each photon."""
    if len(times) == 2:
        return times
    heads = np.random.default_rng(SEED).random(len(times[0])) < 0.5
    return times[0][heads], times[0][~heads]


def _train(title: str, solver: Solver, channels: list[str]) -> Train:
    times = solver.clicks(*dict.fromkeys(channels), count=CLICKS, seed=SEED)
    times = by_counter(times) if len(channels) == 2 else times
    pair = (Sensor(0, math.inf, channel) for channel in (channels[0], channels[-1]))
    return Train(title, times, 1 / _rate(solver, channels), float(solver.correlation(*pair)))
