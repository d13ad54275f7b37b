"""Hard and large emitters, each checked, beside a plain SciPy solve and beside QuTiP."""

import multiprocessing
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.plain import Plain
from benchmarks.solver import medians, scan, seconds
from benchmarks.textbook import CASES, Case, cavity, chain
from corrcore import Emitter, Sensor, Solver
from corrcore.models import VibronicDimer

_QUTIP_SECONDS = 15
_LARGEST_MAPPED = 128


def solver_of(build: Callable[[], Emitter], rtol: float = 1e-7) -> Solver:
    """A new emitter each time, so that nothing is remembered."""
    return Solver(build(), rtol=rtol, progress=False)


def plain(case: Case) -> Plain:
    return Plain(case.build(), case.sensors, case.suits_lu)


def point(case: Case) -> None:
    assert_allclose(solver_of(case.build).correlation(*case.sensors), case.at_once, rtol=1e-7)


def plain_point(case: Case) -> None:
    assert_allclose(plain(case).correlation(), case.at_once, rtol=1e-7)


def trace(case: Case) -> None:
    tau = np.linspace(-case.delay, case.delay, 401)
    values = solver_of(case.build).delayed(*case.sensors, tau=tau).total
    assert_allclose(values[[200, -1]], [case.at_once, case.delayed], rtol=1e-7)


def plain_trace(case: Case) -> None:
    assert_allclose(plain(case).delayed(case.delay)[1], case.delayed, rtol=1e-7)


def image(case: Case) -> None:
    """The sensors of the case are two of its frequencies."""
    first, second = case.frequencies
    axis = Sensor(first + (second - first) / 5 * np.arange(-32, 32), case.linewidth)
    values = np.asarray(solver_of(case.build).correlation(axis, axis))
    assert_allclose(values[32, 37], case.at_once, rtol=1e-7)


def qutip_point(case: Case) -> str:
    """At a coupling that leaves about three digits."""
    with warnings.catch_warnings(action="ignore"):
        import qutip

    emitter = case.build()
    assert emitter.jumps is not None

    def joint(operator: Any, place: int = 0) -> Any:
        factors = [qutip.qeye(size) for size in (emitter.dimension, 2, 2)]
        factors[place] = qutip.Qobj(operator)
        return qutip.tensor(factors).to("csr")

    a, energy, jumps = (
        joint(emitter.channels["a"]),
        joint(emitter.hamiltonian),
        [*map(joint, emitter.jumps)],
    )
    epsilon = 0.01 * case.linewidth / max(1, case.spectrum * case.linewidth) ** 0.5
    counters = []
    for place, frequency in enumerate(case.frequencies, start=1):
        s = joint(qutip.destroy(2), place)
        energy += frequency * s.dag() * s + epsilon * (a * s.dag() + a.dag() * s)
        jumps.append(case.linewidth**0.5 * s)
        counters.append(s.dag() * s)
    states, liouvillian = list[Any](), qutip.liouvillian(energy, jumps)
    took = seconds(lambda: states.append(qutip.steadystate(liouvillian)))
    one, two, both = qutip.expect([*counters, counters[0] * counters[1]], states[0])
    return f"{took:.1f} s, off by {abs(both / one / two / case.at_once - 1):.0e}"


def largest(build: Callable[[], Emitter]) -> str:
    solver = solver_of(build)
    took = seconds(lambda: solver.correlation(Sensor(0, 1), Sensor(2, 1)))
    scanned = seconds(lambda: solver.spectrum(Sensor(np.linspace(-6, 6, 200), 1)))
    # Not `getrusage`, whose peak starts at that of the parent process.
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1e6
    return f"a point {took:.0f} s, 200 frequencies {scanned:.0f} s, peak {peak:.2f} GB"


def apart(work: Callable[[], str], limit: float | None = None) -> str:
    """In a process of its own, which can be ended and has its own peak of memory."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(work).get(limit)
        except multiprocessing.TimeoutError:
            return f"over {limit} s"
        except MemoryError:
            return "out of memory"


def row(name: str, quick: bool) -> str:
    case = CASES[name]
    assert_allclose(solver_of(case.build).spectrum(case.sensors[0]), case.spectrum, rtol=1e-7)
    works = [point, plain_point, trace, plain_trace] if case.delay else [point, plain_point]
    states = case.build().dimension
    took = medians(
        {x.__name__: partial(x, case) for x in works},
        1 if states > 100 and name != "laser(100)" else 5,
    )
    text = (
        f"{name:<23}point {took['point']:.3f} s = {took['point'] / took['plain_point']:.2f} plain"
    )
    if case.delay:
        text += (
            f"; 401 delays {took['trace']:.3f} s = {took['trace'] / took['plain_trace']:.2f} plain"
        )
    if states <= _LARGEST_MAPPED or name == "laser(100)":
        mapped = seconds(partial(image, case))
        text += f"; 64² map {mapped:.1f} s = {mapped / took['plain_point']:.0f} plain points"
    return text if quick else f"{text}; QuTiP {apart(partial(qutip_point, case), _QUTIP_SECONDS)}"


def many_phonons() -> str:
    model = VibronicDimer(max_phonons=20)
    axis = scan(model, Sensor(0, model.detection.linewidth.default), 192)

    def work(rtol: float) -> None:
        solver_of(model.build, rtol).correlation(axis, axis)

    tight, loose = (seconds(partial(work, rtol)) for rtol in (1e-7, 1e-3))
    return f"20 phonons, 192² map: {tight:.0f} s = {tight / loose:.2f} of its time at rtol=1e-3"


def run(quick: bool = False) -> None:
    for name in ("cavity(40, 2, 0.001)", "chain(6)") if quick else CASES:
        print(row(name, quick), flush=True)
    if not quick:
        print(many_phonons(), flush=True)
        print("chain(9), 512 states:", apart(partial(largest, partial(chain, 9))), flush=True)
        print("cavity(512, 8, 1e-4):", apart(partial(largest, partial(cavity, 512, 8, 1e-4))))
