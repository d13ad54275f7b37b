"""Threads can share solvers and models, and no call changes the process for the others."""

import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_info, threadpool_limits

from corrcore import Sensor, Solver, TruncationWarning
from corrcore.measured import Histogram, fit
from corrcore.models import JaynesCummings, TwoLevelAtom, VibronicDimer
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


def test_a_fit_on_one_thread_leaves_the_warnings_of_another_alone():
    searching, released = threading.Event(), threading.Event()

    class Waiting(TwoLevelAtom):
        def build(self):
            searching.set()
            released.wait(60)
            return super().build()

    tau = np.arange(-20, 20.0)
    data = Histogram(tau, np.rint(1000 * (1 - np.exp(-abs(tau) / 4))))
    with warnings.catch_warnings(record=True, action="always") as caught:
        with ThreadPoolExecutor(1) as pool:
            fitting = pool.submit(fit, data, Waiting(drive=0, pump=0.25), fixed={"jitter": 0})
            searching.wait(60)
            try:
                Solver(JaynesCummings(pump=1, max_photons=2).build())
                warnings.filterwarnings("ignore", "set during the fit")
            finally:
                released.set()
            fitting.result()
        warnings.warn("set during the fit", stacklevel=1)
    assert [x.category for x in caught] == [TruncationWarning]


def test_a_fit_warns_from_the_callers_line_and_only_of_its_final_model():
    model, tau = JaynesCummings(pump=1, max_photons=2), np.arange(-20, 20.0)
    data = Histogram(tau, np.rint(1000 * (1 - 0.4 * np.exp(-abs(tau) / 4))))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = fit(data, model, "pump", fixed={"jitter": 0, "zero": 0, "unit": 1, "signal": 1})
    with pytest.warns(TruncationWarning):
        final = Solver(found.model.emitter())
    assert {x.filename for x in caught} == {__file__}
    assert {str(x.message) for x in caught} == {*final.cautions(order=1), *final.cautions(order=2)}


# In a new process, where tqdm has not been used yet.
BAR_AND_PLOT = """
import multiprocessing, threading, warnings
import numpy as np
from corrcore import Sensor, Solver, _progress, plots
from corrcore.models import TwoLevelAtom

_progress.SILENT_SECONDS = 0
swaps, enter = [], warnings.catch_warnings.__enter__
warnings.catch_warnings.__enter__ = lambda self: swaps.append(self) or enter(self)
scan = Sensor(np.linspace(-1, 1, 20), 1)
plots.correlation(Solver(TwoLevelAtom().emitter()), scan, scan)
print(len(swaps), multiprocessing.get_start_method(allow_none=True), threading.active_count())
"""


def test_a_bar_and_a_plot_swap_no_filters_fix_no_start_method_and_leave_no_thread():
    command = [sys.executable, "-c", BAR_AND_PLOT]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Correlation" in done.stderr
    assert done.stdout.split() == ["0", "None", "1"]
