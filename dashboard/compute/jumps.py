"""An emitter's jump operators, in the form in which a browser makes a run of quantum jumps.

The run is made there, by web/cards/run/trajectory.js, because it has no end: it goes on for as long
as a visitor watches, and in a lesson's file too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import TO_AN_ATOM
from dashboard.state.needs import Absent

_FINEST = 2.0**-8  # of the shortest time scale; a jump's moment is resolved to this
_MOST_STEPS = 2.0**32  # in a mean wait, since each doubling of the step doubles its rounding
_MOST_ENTRIES = 4096  # of the propagator, beyond which fast-forward would crawl
_MOST_LEVELS = 4  # that the drawing has room for


@dataclass(frozen=True)
class Jump:
    operator: Array
    counters: tuple[int, ...]  # those that its photon may reach, with equal chances


@dataclass(frozen=True)
class JumpProcess:
    """What a browser needs for a run of quantum jumps, in the model's unit of time.

    Attributes:
        propagator: exp(K·step), where K = −iH − Σ c†c/2 evolves the wave function between jumps.
        start: The darkest of the states that the emitter often visits.
        rates: The mean rate of clicks at each counter.
        levels: The states whose populations are drawn, by name, if they are few.
    """

    step: float
    propagator: Array
    jumps: tuple[Jump, ...]
    start: Array
    rates: tuple[float, float]
    levels: dict[str, Array]


def jump_process(bench: Bench) -> JumpProcess | Absent:
    """Return the process of a steady emitter whose channels are among its jumps."""
    emitter, state = bench.solver.emitter, bench.solver.steady_state()
    channels = [bench.operator(bench.channel(n)) for n in (1, 2)]
    operators = [emitter.units.radians**0.5 * c for c in emitter.jumps or () if c.any()]
    jumps = tuple(Jump(c, _counters(c, channels)) for c in operators)
    drift = -1j * emitter.units.radians * np.asarray(emitter.hamiltonian)
    drift = drift - sum(c.conj().T @ c for c in operators) / 2
    step = float(_FINEST / np.linalg.norm(drift, 2))
    propagator = expm(drift * step)
    if np.count_nonzero(propagator) > _MOST_ENTRIES:
        return Absent(
            "This emitter has too many states to follow one photon at a time.", TO_AN_ATOM
        )
    clicking = [_clicking(jumps, n) for n in (1, 2)]
    first, second = (float(np.trace(x @ state).real) for x in clicking)
    if (first + second) * step * _MOST_STEPS < 1:
        return Absent("Its photons are too rare to follow, against its fastest motion.", TO_AN_ATOM)
    chances, vectors = np.linalg.eigh(state)
    usual = vectors.T[chances > 0.01 * chances.max()]
    start = min(usual, key=lambda vector: np.vdot(vector, sum(clicking) @ vector).real)
    levels = dict(bench.model.bare_states() or bench.model.eigenstates())
    is_drawable = 2 <= len(levels) == len(state) <= _MOST_LEVELS
    return JumpProcess(
        step, propagator, jumps, start, (first, second), levels if is_drawable else {}
    )


def _counters(jump: Array, channels: Sequence[Array]) -> tuple[int, ...]:
    """Return the numbers of the counters whose channel is a multiple of this jump."""
    cosines = (abs(np.vdot(a, jump)) / np.linalg.norm(a) / np.linalg.norm(jump) for a in channels)
    return tuple(n for n, cosine in enumerate(cosines, start=1) if cosine**2 > 1 - 1e-10)


def _clicking(jumps: Sequence[Jump], counter: int) -> Array:
    """Return the operator whose mean is a counter's rate of clicks."""
    own = (x for x in jumps if counter in x.counters)
    return np.asarray(sum(x.operator.conj().T @ x.operator / len(x.counters) for x in own))
