import gc
import os
import threading
import time
from functools import partial

import psutil
import pytest

from dashboard.server import pool as pools
from dashboard.server.cores import usable_cores
from dashboard.server.pool import Call, WorkerPool
from dashboard.server.worker import Worker


@pytest.fixture
def pool():
    yield (running := WorkerPool())
    running.end_idle_workers()


def start(pool, *task, slow=False):
    """Returns the call, and a function that waits for its outcome."""
    done = threading.Event()
    call = Call(pool, [partial(*task)], slow, done.set)

    def outcome():
        assert done.wait(120)
        return (answer := call.collect()) and answer[0][0]

    return call, outcome


def run(pool, *task, slow=False):
    return start(pool, *task, slow=slow)[1]()


@pytest.mark.parametrize("script", ["__import__('time').sleep(1000)", "10**10**9"])
def test_a_task_past_its_limit_is_ended_and_the_next_one_runs(pool, monkeypatch, script):
    worker = run(pool, os.getpid)
    monkeypatch.setattr(pools, "SECONDS", 0.5)
    assert "more than the 0.5 s" in run(pool, eval, script, {}).text
    monkeypatch.setattr(pools, "SECONDS", 60)
    assert run(pool, abs, -1) == 1
    assert not psutil.pid_exists(worker)


@pytest.mark.quick
def test_a_call_that_is_ended_has_no_outcome_and_is_not_tried_again(pool):
    worker = psutil.Process(run(pool, os.getpid, slow=True))
    assert worker.nice() != psutil.Process().nice()
    call, outcome = start(pool, time.sleep, 1000, slow=True)
    while not call.age:
        time.sleep(0.01)
    call.kill()
    assert outcome() is None
    assert psutil.wait_procs([worker], timeout=30)[1] == []


def test_an_unused_worker_of_low_priority_ends_and_the_others_stay(pool, monkeypatch):
    usual, slow = (psutil.Process(run(pool, os.getpid, slow=slow)) for slow in (False, True))
    assert 0 < pool.end_unused_workers() <= pools.UNUSED_SECONDS
    assert slow.is_running()
    monkeypatch.setattr(pools, "UNUSED_SECONDS", 0)
    assert pool.end_unused_workers() == float("inf")
    assert psutil.wait_procs([slow], timeout=30)[1] == []
    assert usual.is_running()


def test_a_task_is_answered_when_all_idle_workers_have_just_been_killed(pool, monkeypatch):
    workers = {outcome() for _, outcome in [start(pool, os.getpid, slow=True) for _ in range(2)]}
    assert len(workers) == 2
    # A killed process looks alive until the system has freed its memory.
    monkeypatch.setattr(Worker, "is_usable", property(lambda worker: worker.end.alive))
    for worker in workers:
        psutil.Process(worker).kill()
    assert psutil.pid_exists(survivor := run(pool, os.getpid, slow=True))
    assert survivor not in workers


def test_workers_that_were_lowered_do_not_pile_up(monkeypatch):
    monkeypatch.setattr(pools, "usable_cores", lambda: 1)
    pool, workers = WorkerPool(), []
    for _ in range(3):
        call, outcome = start(pool, os.getpid)
        while not call.is_done:
            time.sleep(0.01)
        call.lower_priority()
        workers.append(outcome())
    del call, outcome
    gc.collect()
    assert [psutil.pid_exists(x) for x in workers] == [False, True, True]
    pool.end_idle_workers()


def test_each_worker_has_one_blas_thread(pool):
    assert run(pool, os.getenv, "OPENBLAS_NUM_THREADS") == "1"


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/", {"cpu.max": "300000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/a/b", {"a/cpu.max": "150000 100000", "a/b/cpu.max": "max 100000"}, 2),
        ("3:cpu,cpuacct:/pod", {"cpu/cpu.cfs_quota_us": "400", "cpu/cpu.cfs_period_us": "100"}, 4),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 64),
        (None, {}, 64),
    ],
)
def test_a_container_s_quota_limits_the_cores(tmp_path, monkeypatch, group, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": group} if group else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_cores(tmp_path) == cores
