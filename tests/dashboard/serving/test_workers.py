import asyncio
import os
import time

import psutil
import pytest

from dashboard.serving import workers as module
from dashboard.serving.workers import Workers

SPIN = "import time\nend = time.process_time() + {}\nwhile time.process_time() < end: pass"


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(module, "SECONDS", (0.05, 1.5))
    yield (running := Workers.processes())
    running.close()


def test_a_task_that_overstays_the_live_lane_ends_in_the_slow_one(workers):
    script = f"exec({SPIN.format(0.8)!r}, {{}}) or __import__('psutil').Process().nice()"
    assert asyncio.run(workers.run(eval, script, {}, slow=False)) != psutil.Process().nice()
    assert asyncio.run(workers.run(time.process_time, slow=False)) > 0


def test_a_task_that_overstays_both_lanes_is_refused(workers):
    with pytest.raises(ValueError, match=r"more than the 1\.5 s"):
        asyncio.run(workers.run(exec, SPIN.format(1000), {}, slow=False))


def test_each_worker_has_one_blas_thread(server):
    for worker in psutil.Process(server.process.pid).children():
        assert worker.environ()["OPENBLAS_NUM_THREADS"] == "1"
