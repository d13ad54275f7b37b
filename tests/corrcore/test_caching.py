"""An emitter is factorised once, and what is remembered stays bounded."""

import gc
import sys
import tracemalloc
import weakref

import numpy as np
import pytest

from corrcore import Sensor, Solver
from corrcore.models import Diagram, TwoLevelAtom, VibronicDimer
from tests.corrcore.emitters import BLUE, RED, atom


def use(solver, width, offset):
    scan = Sensor(np.linspace(17000, 19000, 12) + offset, width)
    blue, red = Sensor(BLUE.frequency + offset, width), Sensor(RED.frequency, 2 * width)
    solver.spectrum(Sensor(solver.frequency_grid(17000, 19000, width), width))
    solver.correlation(scan, scan)
    solver.correlation(scan, red, delay=offset)
    solver.correlation(blue, red, red)
    solver.delayed(blue, red, tau=solver.delay_grid(blue, red, start=-offset, stop=offset))


def test_each_block_is_factorised_once(factorisations):
    model = VibronicDimer(V=92.001)
    use(Solver(model.emitter()), 1.1, 1)
    assert sorted(factorisations) == [72, 180]  # the third block mirrors the second
    for width, offset in (0.2, 3), (5, 7), (300, 0.5):
        use(Solver(VibronicDimer(V=92.001).emitter(), rtol=1e-6), width, offset)
    Diagram(model).transitions("site1")
    assert len(factorisations) == 2


def test_old_emitters_are_dropped():
    first = weakref.ref(TwoLevelAtom(drive=1.2345).emitter())
    assert TwoLevelAtom(drive=1.2345).emitter() is first()
    for drive in range(300):
        TwoLevelAtom(drive=drive).emitter()
    assert first() is None


def test_a_factorisation_is_freed_without_the_garbage_collector():
    gc.disable()
    try:
        solver = Solver(VibronicDimer().build())
        use(solver, 1.1, 1)
        liouvillian = weakref.ref(solver.emitter._scaled())
        del solver
        assert liouvillian() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("build", [atom, VibronicDimer(max_phonons=4).build])
def test_a_solver_does_not_grow_with_use(build):
    solver = Solver(build())

    def held_after(widths):
        for width in widths:
            solver.delayed(Sensor(1, width), Sensor(2, width), tau=[-1, 1])
            solver.correlation(Sensor([1, 2], width), Sensor(width, 1))
        # Python's own cache of attribute names is bounded, but takes long to fill.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        assert -held_after(range(1, 11)) + held_after(range(11, 41)) < 30_000
    finally:
        tracemalloc.stop()
