"""The solver's speed and memory beside QuTiP's, in the same run and with default threads."""

import itertools
import statistics
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from threadpoolctl import ThreadpoolController

from corrcore import Emitter, Sensor, Solver
from corrcore.models import Cascade, Diagram, JaynesCummings, Model, TwoLevelAtom, VibronicDimer
from dashboard.cards.registry import cards_in_view
from dashboard.cards.request import Request, compute_parts
from dashboard.compute.frame import Detail
from dashboard.state.snapshot import Snapshot

Work = Callable[[], object]

ROUNDS = 15
MAP_EDGE = 192

_PAGES: dict[str, dict[str, Any]] = {
    "usual": {},
    "box zoom": {"map.x_from": 18200, "map.x_to": 18900, "map.y_from": 17200, "map.y_to": 17700},
    "delayed map": {"map.show": "delayed"},
    "three photons": {"filter.photons": 3},
}


def filters(model: Model) -> list[Sensor]:
    """Three sensors on the transitions that the model declares."""
    detection, diagram = model.detection, Diagram(model)
    channels, width = detection.channels or (None,) * 3, detection.linewidth.default
    return [
        Sensor(diagram.transition(str(name), channel).frequency, width, channel)
        for name, channel in zip(detection.filters, channels, strict=True)
    ]


def scan(model: Model, sensor: Sensor, points: int) -> Sensor:
    return Sensor(np.linspace(*model.detection.window, points), sensor.linewidth, sensor.channel)


def frame(model: Model, solver: Solver, pair: list[Sensor]) -> None:
    """A 2000-point spectrum, a map, and a trace of 2001 delays."""
    reach = model.detection.delays[0]
    solver.spectrum(scan(model, pair[0], 2000))
    solver.correlation(*(scan(model, sensor, MAP_EDGE) for sensor in pair))
    solver.delayed(*pair, tau=np.linspace(-reach, reach, 2001))


def cold_frame(model: Model) -> Work:
    """It builds and factorises a new emitter each time."""
    pair = filters(model)[:2]
    return lambda: frame(model, Solver(model.build()), pair)


def cold_point() -> Work:
    """Each time it makes a new dimer, finds its lines in its `Diagram`, and solves one g²(0)."""
    couplings = itertools.count(92, 1e-3)

    def work() -> None:
        model = VibronicDimer(V=next(couplings))
        Solver(model.emitter()).correlation(*filters(model)[:2])

    return work


def change_of_linewidth(model: Model) -> Work:
    solver, pair, factors = Solver(model.emitter()), filters(model)[:2], itertools.count(1, 0.01)

    def work() -> None:
        width = pair[0].linewidth * next(factors)
        frame(model, solver, [Sensor(x.frequency, width, x.channel) for x in pair])

    return work


def eigendecompositions(model: Model) -> Work:
    """Those of a cold frame alone, on the very same matrices."""
    work, matrices, eig = cold_frame(model), list[Any](), np.linalg.eig

    def record(matrix: Any) -> Any:
        matrices.append(matrix)
        return eig(matrix)

    with mock.patch("numpy.linalg.eig", record):
        work()
    return lambda: [eig(matrix) for matrix in matrices]


def qutip_point(model: Model, epsilon: float = 1e-2) -> Work:
    """One point of the map at a finite coupling, with its Liouvillian already built."""
    with warnings.catch_warnings(action="ignore"):  # QuTiP misses Matplotlib
        import qutip

    def joint(operator: Any, place: int = 0) -> Any:
        factors = [qutip.qeye(size) for size in (emitter.dimension, 2, 2)]
        factors[place] = qutip.Qobj(operator)
        return qutip.tensor(factors).to("csr")

    emitter = model.emitter()
    energy, a = joint(emitter.hamiltonian), joint(next(iter(emitter.channels.values())))
    jumps = [joint(jump) for jump in emitter.jumps or ()]
    for place, sensor in enumerate(filters(model)[:2], start=1):
        s = joint(qutip.destroy(2), place)
        energy += sensor.frequency * s.dag() * s + epsilon * (a * s.dag() + a.dag() * s)
        jumps.append(sensor.linewidth**0.5 * s)
    return partial(qutip.steadystate, qutip.liouvillian(energy, jumps))


def on_one_thread(work: Work) -> Work:
    controller = ThreadpoolController()

    def limited() -> None:
        with controller.limit(limits=1):
            work()

    return limited


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def recording(results: list[Any], work: Work) -> None:
    """Do the work and keep its result, so that what is timed can be checked too."""
    results.append(work())


def medians(works: Mapping[str, Work], rounds: int, repeats: int = 1) -> dict[str, float]:
    """The works take turns, so that a busy moment slows them all alike.

    Of a turn's `repeats` the last counts, since the first pays for its predecessor's threads.
    """
    times = [
        [[seconds(work) for _ in range(repeats)][-1] for work in works.values()]
        for _ in range(rounds)
    ]
    return dict(zip(works, map(statistics.median, zip(*times, strict=True)), strict=True))


def peak_megabytes(work: Work) -> float:
    """Of Python's and NumPy's allocations, in a run of its own, since tracing slows it."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def frames() -> Iterator[tuple[str, float, str]]:
    dimer, others = VibronicDimer(), (TwoLevelAtom(), JaynesCummings(), Cascade())
    works = {"qutip": (peer := qutip_point(dimer)), "single": on_one_thread(peer)}
    works |= {"cold": cold_frame(dimer), "width": change_of_linewidth(dimer), "point": cold_point()}
    works |= {"eig": on_one_thread(eigendecompositions(dimer))}
    works |= {model.title: cold_frame(model) for model in others}
    took = medians(works, ROUNDS, repeats=2)
    cold = took["cold"]
    yield "Dimer, cold frame", cold, ""
    for label, key, aim in (
        ("QuTiP's steadystate, one point", "qutip", " (target: at most 0.25)"),
        ("  held to one thread", "single", ""),
        ("The frame's eigendecompositions", "eig", ""),
    ):
        yield label, took[key], f"the cold frame takes {cold / took[key]:.2f} of it{aim}"
    share = took["point"] / took["qutip"]
    yield "Dimer, cold point", took["point"], f"{share:.3f} of QuTiP's (target: at most 0.08)"
    share = took["width"] / cold
    yield "Dimer, change of Γ", took["width"], f"{share:.2f} of a cold frame"
    for model in others:
        share = took[model.title] / cold
        yield f"{model.title}, cold frame", took[model.title], f"{share:.2f} of the dimer's"


def larger_requests() -> Iterator[tuple[str, float, str]]:
    dimer = VibronicDimer()
    solver, (first, _, third) = Solver(dimer.emitter()), filters(dimer)

    def map_of(edge: int, *fixed: Sensor) -> Work:
        return partial(solver.correlation, *[scan(dimer, first, edge)] * 2, *fixed)

    def row(label: str, work: Work, rounds: int, pixels: int = 0) -> tuple[str, float, str]:
        memory, took = peak_megabytes(work), medians({label: work}, rounds)[label]
        pace = f", {took / pixels * 1e6:.2f} µs a pixel" if pixels else ""
        return label, took, f"{memory:.0f} MB{pace}"

    yield row(f"Dimer, g³ map of {MAP_EDGE}²", map_of(MAP_EDGE, third), 3, MAP_EDGE**2)
    for edge in 500, 1000, 2000:
        yield row(f"Dimer, map of {edge}²", map_of(edge), 3, edge**2)
    yield row("Cold frame, 10 phonons", cold_frame(VibronicDimer(max_phonons=10)), 3)


def trapped_atom() -> Iterator[tuple[str, float, str]]:
    """A map of a Λ atom that is all but dark, whose pixels need extended precision."""
    a, b = (np.outer(np.eye(3)[lower], np.eye(3)[2]) for lower in (0, 1))
    energy, w = 38 * (a + a.T) + 0.001 * (b + b.T) + 0.00065 * b @ b.T, np.linspace(-30, 30, 40)

    def work(delay: float) -> None:
        solver = Solver(Emitter(energy, [a, b], a))
        solver.correlation(Sensor(w + 12, 0.015), Sensor(w + 38, 0.01), delay=delay)

    at_once, later = medians({"0": partial(work, 0), "1": partial(work, 1)}, 5).values()
    yield "Λ atom, 40² map at a delay", later, f"{later / at_once:.1f} of that at zero delay"


def page_frames() -> Iterator[tuple[str, float, str]]:
    """What a worker computes for a new value of V."""
    values = itertools.count(100, 0.5)

    def work(detail: Detail, settings: dict[str, Any]) -> None:
        state = Snapshot(VibronicDimer).changed(settings | {"V": next(values)})
        compute_parts(Request(state, (), cards_in_view(state)).part_keys(detail))

    works: dict[str, Work] = {"usual, spectrum alone": partial(work, Detail.FIRST, {})}
    for name, settings in _PAGES.items():
        works[f"{name}, coarse"] = partial(work, Detail.COARSE, settings)
        works[f"{name}, full"] = partial(work, Detail.FULL, settings)
    took = medians(works, 7)
    for name, time_taken in took.items():
        yield f"Page: {name}", time_taken, f"{time_taken / took['usual, full']:.2f} of the usual"


def run(quick: bool = False) -> None:
    for label, took, remark in itertools.chain(
        frames(), () if quick else larger_requests(), trapped_atom(), page_frames()
    ):
        print(f"{label:<36}{took * 1e3:>9.1f} ms   {remark}".rstrip(), flush=True)
