"""A long call shows a bar, and Ctrl+C stops it."""

import re
import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.textbook import CASES
from corrcore import Sensor, Solver, _progress
from corrcore._linear.resolvent import lu
from tests.corrcore.emitters import atom

CASE = CASES["cavity(40, 2, 0.001)"]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_progress, "SILENT_SECONDS", 0)
    monkeypatch.setattr(_progress, "_REDRAW_SECONDS", 1e-3)


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("build", [atom, CASE.build], ids=["in place", "on a thread"])
def test_the_bar_rises_and_says_the_time_left(build, capsys):
    scan = Sensor(np.linspace(-1, 1, 900 if build is atom else 20), 0.5)
    Solver(build()).correlation(scan, scan)
    shown = re.findall(r"Correlation: +(\d+)%[^\r]*?gone, (\S+) left", capsys.readouterr().err)
    shares = [int(share) for share, _ in shown]
    assert shares == sorted(shares)
    assert len(set(shares)) > 5
    assert shares[0] >= 10  # an earlier estimate can be hours, for a call of seconds
    assert re.fullmatch(r"\d\d:\d\d", shown[-1][1])
    Solver(build(), progress=False).correlation(scan, scan)
    assert capsys.readouterr() == ("", "")


def test_ctrl_c_does_not_wait_for_a_native_call_and_spoils_nothing(monkeypatch):
    solver, released, splu = Solver(CASE.build()), threading.Event(), lu.splu

    def stuck(*arguments, **options):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        released.wait()
        return splu(*arguments, **options)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(lu, "splu", stuck)
        solver.delayed(*CASE.sensors, tau=CASE.delay)
    released.set()
    assert_allclose(solver.delayed(*CASE.sensors, tau=CASE.delay).total, CASE.delayed, rtol=1e-8)
