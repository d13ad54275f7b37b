"""Walks each size and parameter in small steps, and finds the largest jump in time between them.

A jump means that a threshold between two routes is misplaced, or that a fast route fails.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from benchmarks.solver import seconds
from benchmarks.textbook import cavity, lowering
from corrcore import Emitter, Pulse, PulsedSolver, Sensor, Solver
from corrcore.models import JaynesCummings, TwoLevelAtom, VibronicDimer

_PLAIN, _WIDTH = Sensor(0, math.inf), VibronicDimer().relaxation
_PERCENTS = 1.01 ** np.arange(-3, 4)


def ask(kind: str, emitter: Emitter, centre: float = 0, reach: float = 3, width: float = 1) -> None:
    """Make one request of steady light, with filters within `reach` of a `centre`."""
    solver = Solver(emitter, progress=False)
    one, two = Sensor(centre, width), Sensor(centre + reach / 3, width)
    scan = Sensor(np.linspace(centre - reach, centre + reach, 48), width)
    requests: dict[str, Callable[[], object]] = {
        "point": partial(solver.correlation, one, two),
        "spectrum": partial(solver.spectrum, scan),
        "map": partial(solver.correlation, scan, scan),
        "g³ map": partial(solver.correlation, scan, scan, two),
        "trace": partial(solver.delayed, one, two, tau=np.linspace(-5, 5, 201) / width),
    }
    requests[kind]()


def dimer(kind: str, width: float = _WIDTH, **values: Any) -> None:
    ask(kind, VibronicDimer(**values).build(), 17650, 2500, width)


def pulsed_cavity(kind: str, levels: int = 6, area: float = 0.1, width: float = 1) -> None:
    [a], sensor = lowering(levels), Sensor(5, width)
    emitter = Emitter(0.3 * a.T @ a.T @ a @ a, [a], a)
    shot = PulsedSolver(emitter, [Pulse.gaussian(a, area, 1)], progress=False)
    requests: dict[str, Callable[[], object]] = {
        "photons": partial(shot.photons, sensor),
        "g²[0]": partial(shot.correlation, sensor, sensor),
        "M": partial(shot.indistinguishability, _PLAIN),
        "delays": partial(shot.delayed, _PLAIN, _PLAIN, tau=np.linspace(-5, 5, 51)),
    }
    requests[kind]()


def walks(quick: bool) -> dict[str, tuple[Callable[[Any], None], Sequence[float]]]:
    """Return, by name, a request as a function of one value, and the values in their order."""
    found: dict[str, tuple[Callable[[Any], None], Sequence[float]]] = {}

    def add(name: str, kinds: Sequence[str], values: Any, work: Callable[[str, Any], None]) -> None:
        for kind in kinds[:2] if quick else kinds:
            found[f"{name}: {kind}"] = partial(work, kind), list(values)

    steady, pulsed = ["point", "trace", "spectrum", "map"], ["photons", "M", "g²[0]", "delays"]
    add("cavity's levels", steady, range(3, 27), lambda k, n: ask(k, cavity(n, 0.5, 0.1)))
    add("faint cavity's levels", steady, range(3, 21), lambda k, n: ask(k, cavity(n, 1e-4, 0.1)))
    add(
        "cavity's drive",
        steady,
        0.5 * 1.25 ** np.arange(7),
        lambda k, x: ask(k, cavity(16, x, 0.1)),
    )
    add("dimer's phonons", steady, range(2, 12), lambda k, n: dimer(k, max_phonons=n))
    add("dimer's Γ", ["g³ map", *steady], _WIDTH * _PERCENTS, lambda k, x: dimer(k, x))
    add("dimer's V", ["g³ map", *steady], 92 * _PERCENTS, lambda k, x: dimer(k, V=x))
    add(
        "Jaynes–Cummings' photons",
        steady,
        range(2, 16),
        lambda k, n: ask(k, JaynesCummings(max_photons=n).build(), 20, 3, 0.1),
    )
    add(
        "atom's drive, across an exceptional point",
        steady,
        0.25 * _PERCENTS,
        lambda k, x: ask(k, TwoLevelAtom(drive=x).build()),
    )
    add("pulsed cavity's levels", pulsed, range(2, 15), lambda k, n: pulsed_cavity(k, levels=n))
    add("pulse's area", pulsed, _PERCENTS, lambda k, x: pulsed_cavity(k, area=x))
    add("pulsed filter's Γ", pulsed[::2], _PERCENTS, lambda k, x: pulsed_cavity(k, width=x))
    return found


def fastest(work: Callable[[], None]) -> float:
    """Return the least time of three runs, or of two that are slow."""
    times = [seconds(work), seconds(work)]
    return min(times) if min(times) > 0.3 else min(*times, seconds(work))


def run(quick: bool = False) -> None:
    worst = 0.0
    for name, (work, values) in walks(quick).items():
        with warnings.catch_warnings(action="ignore"):  # the smallest truncations are too small
            times = [fastest(partial(work, value)) for value in values]
        jumps = [max(a / b, b / a) for a, b in pairwise(times)]
        n, worst = int(np.argmax(jumps)), max(worst, *jumps)
        where = f"{values[n]:.4g} → {values[n + 1]:.4g}"
        took = f"{1e3 * times[n]:.0f} → {1e3 * times[n + 1]:.0f} ms"
        print(f"{name:<52}{jumps[n]:5.1f} times, at {where} ({took})", flush=True)
    print(f"the largest jump: {worst:.1f} times (target: at most 3)")
