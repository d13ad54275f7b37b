"""A shot that repeats: what each leaves for the next, and the clicks of the whole train."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from corrcore._cache import cached
from corrcore._jumps import Drift, Jumps, Trajectory
from corrcore._limits import MAX_OVERLAPPING_SHOTS, require_within
from corrcore._progress import track
from corrcore._pulsed.driven_system import DrivenSystem
from corrcore._pulsed.shot import Shot
from corrcore._pulsed.timeline import Step, Timeline
from corrcore._types import Array

_TOLERATED_MEMORY = 0.01  # of the change that a shot makes


def density_matrices(shot: Shot, count: int, later: Sequence[float] = ()) -> Array:
    """Return ρ at `count` times that follow the pulses from the start, and then at `later` times.

    They have no check, since they serve only for warnings.
    """
    (equations, problem), d = shot.alone(), shot.emitter.generator.dimension
    edges = [step.start for step in shot.steps(0, [problem.system])] + [shot.timeline.length]
    during = np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(edges)), edges)
    states = shot.observe(problem.pruned(), np.append(during, later), 0)
    return np.reshape(states @ equations.to_complex[: d * d].T, (-1, d, d))


def is_prepared(shot: Shot) -> bool:
    """Return whether the initial state would change by itself, so that each shot prepares it."""
    d, liouvillian = shot.emitter.generator.dimension, shot.emitter.generator.matrix
    change = liouvillian @ shot.initial
    return bool((abs(change) > 1e-9 * (abs(liouvillian) @ abs(shot.initial)).max())[: d * d].any())


@cached(keep=4)
def memory_cautions(shot: Shot, period: float) -> tuple[str, ...]:
    """Return a message if a shot has not ended within the period.

    It has ended when the emitter is back at its start. If that `is_prepared`, it has ended when the
    emitter no longer changes. The answer is kept, since each histogram of a train asks for it.
    """
    states, rest = density_matrices(shot, 32, [n * period for n in range(1, 5)]), 0
    if is_prepared(shot):  # compare the populations, since dark coherences may turn for ever
        states, rest = states * np.eye(states.shape[1]), -1
    distances = abs(np.linalg.eigvalsh(states - states[rest])).sum(axis=1) / 2
    *changes, left, second, third, _ = distances
    # What outlasts many periods builds up over as many shots.
    does_last = second > 1e-9 * max(changes) and 2 * period > shot.timeline.length
    built_up = second / max(1 - third / second, 1e-9) if does_last else 0
    message = (
        f"the emitter has not returned to its start within the period: {100 * left:.3g}% of it has "
        "not (the trace distance). The peaks are those of shots that start afresh, so lengthen the "
        "period, or reset the emitter between shots."
    )
    return (message,) if max(left, built_up) > _TOLERATED_MEMORY * max(changes) else ()


class ClickTrain:
    """Quantum jumps through shots that come a `period` apart, whose light lasts for `duration`."""

    def __init__(self, shot: Shot, drift: Drift, period: float, duration: float) -> None:
        self._shot, self._drift, self._period, self._duration = shot, drift, period, duration
        drives = [-1j * x for x in shot.timeline.hamiltonians]
        self._system = DrivenSystem(drift.matrix, drives, np.zeros(len(drift.matrix)))

    def jumps(self, shots: int, rng: np.random.Generator, is_reset: bool) -> Jumps:
        """Yield the time and the index of each jump.

        The state that one shot leaves is where the next starts, unless each `is_reset`.
        """
        d, length = len(self._drift.matrix), self._shot.timeline.length
        initial = self._shot.initial[: d * d].reshape(d, d)
        if is_reset:
            for n in track(range(shots), share=1):
                run = Trajectory(self._drift, initial, rng)
                yield from self._through(run, n * self._period, range(1), length + self._duration)
            return
        # Long pulses reach into later periods, and overlap with those shots' own.
        run = Trajectory(self._drift, initial, rng)
        overlap = max(1, math.ceil(length / self._period))
        require_within("the number of shots that overlap", overlap, MAX_OVERLAPPING_SHOTS)
        for n in track(range(shots + overlap - 1), share=1):
            ages = range(max(0, n - shots + 1), min(n + 1, overlap))
            yield from self._through(run, n * self._period, ages, self._period)
        yield from run.wait((shots + overlap - 1) * self._period, self._duration)

    def _through(self, run: Trajectory, start: float, ages: range, length: float) -> Jumps:
        """Yield a run's jumps over a `length`, under the shots of these `ages` in periods."""
        for step, series in self._propagators(ages, length):
            if series is None:
                yield from run.wait(start + step.start, step.length)
            else:
                yield from run.follow(start + step.start, step.length, series)

    @cached(keep=1)
    def _propagators(self, ages: range, length: float) -> list[tuple[Step, Array | None]]:
        """Return the steps under the pulses of shots that began so many periods ago.

        Each has the Taylor series of its evolution between jumps, or None if it is a gap. They are
        kept, since all the shots but the first and last few share them.
        """
        own, period = self._shot.timeline, Fraction(self._period)
        drives = [replace(x, origin=x.origin - age * period) for age in ages for x in own.drives]
        timeline = Timeline(drives, own.begin, own.begin + Fraction(length))
        system, states, tolerance = self._system, np.eye(self._system.size), self._shot.tolerance(0)
        return [
            (x, system.series(x, states, x.envelopes, tolerance) if x.operators else None)
            for x in timeline.steps(0, system.norms(), tolerance.rtol)
        ]
