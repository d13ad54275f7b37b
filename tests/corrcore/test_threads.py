"""Threads can share solvers and models."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_info, threadpool_limits

from corrcore import Sensor, Solver
from corrcore.models import VibronicDimer
from tests.corrcore.emitters import RED, atom


def in_threads(work, arguments):
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            return list(pool.map(work, arguments))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    ("build", "centre"), [(VibronicDimer().build, RED.frequency), (lambda: atom(0.25), 0)]
)
def test_a_shared_solver_gives_each_thread_its_own_answer(build, centre, factorisations):
    def work(solver, job):
        scan, fixed = Sensor(centre + np.arange(5.0), 1 + job % 6), Sensor(centre, 1 + job % 6)
        trace = solver.delayed(fixed, Sensor(centre + 1, 2), tau=[-1, 2])
        return np.r_[solver.spectrum(scan), solver.correlation(scan, scan).ravel(), trace.total]

    shared, alone = Solver(build()), Solver(build())
    results = in_threads(lambda job: work(shared, job), range(16))
    assert len(factorisations) == len(set(factorisations))
    assert_allclose(results, [work(alone, job) for job in range(16)], rtol=1e-12)


def test_each_thread_keeps_its_own_floating_point_settings():
    solver = Solver(atom())

    def work(mode):
        with np.errstate(all=mode):
            solver.delayed(Sensor(0, 1), Sensor(1, 1), tau=[1, 1e6])  # this underflows
            return set(np.geterr().values())

    modes = ["raise", "warn", "ignore"] * 10
    assert in_threads(work, modes) == [{mode} for mode in modes]


def test_equal_models_build_and_factorise_one_emitter(factorisations):
    def work(_):
        solver = Solver(VibronicDimer(V=92.002).emitter())
        solver.delayed(RED, RED, tau=1)
        return solver.emitter

    assert len(set(in_threads(work, range(8)))) == 1
    assert sorted(factorisations) == [72, 180]


def test_blas_has_one_thread_in_a_call_and_the_callers_setting_after_it(monkeypatch):
    def counts():
        return {x["num_threads"] for x in threadpool_info() if x["user_api"] == "blas"}

    seen, eig = set(), np.linalg.eig
    monkeypatch.setattr(np.linalg, "eig", lambda matrix: (seen.update(counts()), eig(matrix))[1])
    with threadpool_limits(2, "blas"):
        before = counts()
        Solver(VibronicDimer().build()).lines()
        assert (seen, counts()) == ({1}, before)
        in_threads(lambda V: Solver(VibronicDimer(V=V).build()).lines(), range(8))
        assert counts() == before
