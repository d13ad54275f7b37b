"""Larger pulsed emitters beside `solve_ivp` and QuTiP, and how the cost of a shot grows."""

import math
import resource
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.integrated import pulsed_counts, pulsed_overlap
from benchmarks.solver import medians, recording
from benchmarks.textbook import cavity, lowering
from corrcore import Emitter, Pulse, PulsedSolver, Sensor, Solver

with warnings.catch_warnings(action="ignore"):
    import qutip
    from qutip.solver import heom

_PLAIN, _DELAYS, _END = Sensor(0, math.inf), np.linspace(0, 10, 101), 20
[_SIGMA] = lowering(2)


def shot(emitter: Emitter, *pulses: Pulse) -> PulsedSolver:
    """Return a solver that starts in the ground state."""
    return PulsedSolver(emitter, pulses, np.eye(emitter.dimension)[0], progress=False)


def photon_pairs(levels: int) -> tuple[Emitter, Pulse]:
    """Return two cavities, and a pulse that fills them with pairs."""
    a, b = lowering(levels, levels)
    return Emitter(0 * a, [a, b], a), Pulse(
        a @ b, lambda t: 2 * np.exp(-t * t / 0.005), -0.175, 0.35
    )


def atom_in_a_bath() -> tuple[Emitter, Pulse]:
    """Return an atom in a bath of four exponents at depth 2, and a 9π pulse."""
    s = qutip.destroy(2)
    bath = heom.DrudeLorentzBath(s.dag() * s, lam=0.5, gamma=2, T=3, Nk=3)
    solver = heom.HEOMSolver(qutip.liouvillian(0 * s, [s]), bath, max_depth=2)
    return Emitter.from_heom(solver, s), Pulse.gaussian(s, 9 * math.pi, 0.1)


def on_a_grid(emitter: Emitter, pulse: Pulse, is_overlap: bool, points: int) -> Any:
    """Return M, or the histogram at the `_DELAYS`, by QuTiP on graded Gauss grids."""
    assert emitter.jumps is not None
    a, lower = (qutip.Qobj(x).to("csr") for x in (emitter.channels["a"], pulse.operator))
    jumps = [qutip.Qobj(x).to("csr") for x in emitter.jumps]

    def envelope(t: float) -> float:
        return float(np.real(pulse.envelope(t + pulse.start)))

    energy = qutip.QobjEvo([0 * a, [(lower + lower.dag()) / 2, envelope]])
    nodes, weights = np.polynomial.legendre.leggauss(points)
    depth = math.asinh(120) / 2
    times = np.r_[0, 0.1 * np.sinh(depth * (nodes + 1))]
    weights = np.r_[0, 0.1 * depth * weights * np.cosh(depth * (nodes + 1))]
    ground, options = qutip.basis(emitter.dimension, 0), {"progress_bar": "", "rtol": 1e-5}
    flux = qutip.mesolve(energy, ground, times, jumps, e_ops=[a.dag() * a], options=options)
    arguments = energy, ground, times, times if is_overlap else _DELAYS, jumps, a.dag()
    if is_overlap:
        pairs = 2 * abs(qutip.correlation_2op_2t(*arguments, a, options=options)) ** 2 @ weights
    else:
        pairs = qutip.correlation_3op_2t(*arguments, a.dag() * a, a, options=options).real
    return weights @ pairs / (weights @ flux.expect[0]) ** 2


def coarsest(peer: Callable[[int], Any], truth: Any) -> Callable[[], Any]:
    """Return the peer on the coarsest grid that gives three digits."""
    sizes = (round(12 * 1.25**n) for n in range(12))
    errors = ((n, np.max(abs(peer(n) - truth)) / np.max(truth)) for n in sizes)
    return partial(peer, next(n for n, error in errors if error < 1e-3))


def compare(name: str, own: Callable[[], Any], peers: Mapping[str, Callable[[], Any]]) -> None:
    """Print the time of a result against that of its fastest peer, which must agree with it."""
    values = list[Any]()
    took = medians({k: partial(recording, values, x) for k, x in {"": own, **peers}.items()}, 3)
    for value in values:
        assert_allclose(value, values[0], rtol=0, atol=1e-3 * np.max(values[0]))
    best = min(peers, key=took.__getitem__)
    print(f"{name:<36}{1e3 * took['']:8.0f} ms = {took[''] / took[best]:.2f} of {best}", flush=True)


def counts() -> None:
    sensors, cases = (Sensor(1, 2), Sensor(0, 1)), {"atom in HEOM": atom_in_a_bath()}
    for levels in 2, 8, 9, 30:
        [a] = lowering(levels)
        cases[f"{levels} levels"] = (
            Emitter(0.3 * a.T @ a.T @ a @ a, [a], a),
            Pulse.gaussian(a, 1, 1),
        )
    for name, (emitter, pulse) in cases.items():
        for kind, some in ("photons", sensors[:1]), ("correlation", sensors):
            peer = partial(pulsed_counts, emitter, pulse, some, 2 * _END)
            compare(
                f"{name}: {kind}", partial(ask, kind, emitter, pulse, *some), {"solve_ivp": peer}
            )


def ask(call: str, emitter: Emitter, pulse: Pulse, *sensors: Sensor, **options: Any) -> Any:
    result = getattr(shot(emitter, pulse), call)(*sensors, **options)
    return getattr(result, "total", result)


def two_times(quick: bool) -> None:
    for levels in (4,) if quick else (4, 6):
        case = photon_pairs(levels)
        own = partial(ask, "indistinguishability", *case, _PLAIN)
        peers = {"QuTiP's grid": coarsest(partial(on_a_grid, *case, True), own())}
        if levels == 4:  # with more, it is far slower than the grid
            peers["solve_ivp"] = partial(pulsed_overlap, *case, _END)
        compare(f"{levels**2} states: M", own, peers)
        own = partial(ask, "delayed", *case, _PLAIN, _PLAIN, tau=_DELAYS)
        peers = {"QuTiP's grid": coarsest(partial(on_a_grid, *case, False), own())}
        compare(f"{levels**2} states: 101 delays", own, peers)
    case = atom_in_a_bath()
    own = partial(ask, "indistinguishability", *case, _PLAIN)
    compare("atom in HEOM: M", own, {"solve_ivp": partial(pulsed_overlap, *case, _END)})


def growth() -> None:
    atom, (ground, excited, shelf) = Emitter(0 * _SIGMA, [_SIGMA], _SIGMA), np.eye(3)
    light = np.outer(ground, excited)
    jumps = [light, 0.3 * np.outer(shelf, excited), 1e-3 * np.outer(ground, shelf)]
    shelved, pi = Emitter(0 * light, jumps, light), partial(Pulse.gaussian, area=math.pi, fwhm=0.1)

    def train(count: int) -> object:
        solver = shot(atom, *(pi(_SIGMA, centre=12.5 * n) for n in range(count)))
        return solver.delayed(_PLAIN, _PLAIN, tau=np.linspace(-40, 40, 601))

    def gap(length: float) -> object:
        return shot(shelved, pi(light), pi(light, centre=length)).correlation(_PLAIN, _PLAIN)

    def width(width: float) -> object:
        return shot(atom, pi(_SIGMA)).delayed(*[Sensor(0, width)] * 2, tau=np.linspace(-5, 5, 201))

    def delay(tau: float) -> object:
        solver = Solver(cavity(45, 2, 0.001), progress=False)
        return solver.delayed(Sensor(0, 0.5), Sensor(1, 0.5), tau=tau)

    walks: list[tuple[Callable[[Any], object], list[float]]]
    walks = [(train, [2, 20, 200]), (gap, [1e3, 1e4, 1e5, 1e6]), (width, [100, 1e3, 1e4])]
    for work, sizes in [*walks, (delay, [1, 10, 100, 1e3, 1e4])]:
        took = medians({f"{x:g}": partial(work, x) for x in sizes}, 1)
        times = ", ".join(f"{size}: {seconds:.2f} s" for size, seconds in took.items())
        # The peak of the whole process so far, since tracing each allocation would take minutes.
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        print(f"{work.__name__:<7}{times}; at most {memory:.0f} MB", flush=True)


def run(quick: bool = False) -> None:
    if not quick:
        growth()
    counts()
    two_times(quick)
