import asyncio
import os
import time
from functools import partial

import psutil
import pytest

from dashboard.failures import Failed
from dashboard.server import pool as pools
from dashboard.server.cores import usable_cores
from dashboard.server.pool import Abandoned, WorkerPool
from dashboard.server.worker import Worker


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(pools, "LIVE_SECONDS", 0.05)
    monkeypatch.setattr(pools, "PATIENCE", 0.05)
    yield (running := WorkerPool())
    running.end_idle_workers()


def run(pool, *task, slow=False, wanted=lambda: True):
    return asyncio.run(pool.run(partial(*task), slow, wanted))


@pytest.mark.quick
def test_a_task_that_overstays_the_live_lane_ends_in_the_slow_one(pool):
    script = "__import__('time').sleep(0.5) or __import__('psutil').Process().nice()"
    assert run(pool, eval, script, {}) != psutil.Process().nice()


@pytest.mark.parametrize("script", ["__import__('time').sleep(1000)", "10**10**9"])
def test_a_task_past_its_limit_is_ended_and_the_next_one_runs(pool, monkeypatch, script):
    worker = run(pool, os.getpid)
    monkeypatch.setattr(pools, "SECONDS", 0.5)
    with pytest.raises(Failed, match=r"more than the 0\.5 s"):
        run(pool, eval, script, {})
    monkeypatch.setattr(pools, "SECONDS", 60)
    assert run(pool, abs, -1) == 1
    assert not psutil.pid_exists(worker)


def test_slow_work_that_no_one_waits_for_is_ended(pool):
    worker = psutil.Process(run(pool, os.getpid, slow=True))
    with pytest.raises(Abandoned):
        run(pool, time.sleep, 1000, slow=True, wanted=lambda: False)
    assert psutil.wait_procs([worker], timeout=30)[1] == []


def test_a_task_is_answered_when_all_idle_workers_have_just_been_killed(pool, monkeypatch):
    async def two_at_once():
        return await asyncio.gather(*(pool.run(os.getpid, True, lambda: True) for _ in range(2)))

    workers = set(asyncio.run(two_at_once()))
    assert len(workers) == 2
    # A killed process looks alive until the system has freed its memory.
    monkeypatch.setattr(Worker, "is_usable", property(lambda worker: worker.end.alive))
    for worker in workers:
        psutil.Process(worker).kill()
    assert run(pool, os.getpid, slow=True) not in workers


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
