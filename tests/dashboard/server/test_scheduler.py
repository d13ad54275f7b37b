"""How a job starts, waits, is put aside and goes on. The workers here answer when they are told."""

import asyncio
import gc
import math
import weakref
from functools import partial

import pytest

from dashboard.failures import Failure
from dashboard.jobs import Piece, Work, result_from_worker, run_batch
from dashboard.server import scheduler as module
from dashboard.server.job import Priority, Status
from dashboard.server.scheduler import Scheduler

pytestmark = pytest.mark.quick


class SteppedCall:
    """Stands in for `Call`. `made` lists them all."""

    def __init__(self, pool, tasks, at_low_priority, done):
        self.pool, self.tasks, self.at_low_priority, self._done = pool, tasks, at_low_priority, done
        self.is_done, self.was_ended, self.age = False, False, 0
        self.made.append(self)

    @property
    def names(self):
        return [task.args[0] for task in self.tasks]

    def answer(self):
        self.is_done = True
        self._done()

    def lower_priority(self):
        self.at_low_priority = True

    def kill(self):
        self.was_ended = True
        self.answer()

    def collect(self):
        return None if self.was_ended else run_batch(self.tasks)


class Client:
    def __init__(self, *deadline):
        self._deadline, self.news = deadline or (math.inf, 0), 0

    def deadline(self):
        return self._deadline

    def job_changed(self):
        self.news += 1


@pytest.fixture
def calls(monkeypatch):
    monkeypatch.setattr(SteppedCall, "made", [], raising=False)
    monkeypatch.setattr(module, "Call", SteppedCall)
    monkeypatch.setattr(module, "_QUIET", 0)
    monkeypatch.setattr(module, "_TICK", 0)
    return SteppedCall.made


def story(test):
    """Runs an async test on an event loop of its own."""

    def run(calls, monkeypatch):
        asyncio.run(test(calls, monkeypatch))

    return run


async def reviews():
    for _ in range(30):
        await asyncio.sleep(0)


def running(calls):
    return [name for call in calls if not call.is_done for name in call.names]


async def answer_all(calls):
    await reviews()
    while unanswered := [call for call in calls if not call.is_done]:
        unanswered[0].answer()
        await reviews()


def spelling(*names, shared=True):
    """A plan with one batch for each name, whose result is the names in a row."""
    batches = [[Piece(partial(str, name), name if shared else None)] for name in names]
    outcomes = yield Work(None, batches, share=1)
    return "".join(outcome for [outcome] in outcomes)


@story
async def test_a_job_that_is_put_aside_goes_on_where_it_stood(calls, _):
    scheduler, client = Scheduler(cores=1), Client()
    first = scheduler.job(spelling(*"abcd", shared=False), Priority.REQUESTED)
    second = scheduler.job(spelling(*"xy", shared=False), Priority.REQUESTED)
    assert first.status is Status.PUT_ASIDE
    scheduler.want(client, [first])
    assert first.status is Status.WAITING
    await reviews()
    assert (first.status, running(calls)) == (Status.RUNNING, ["a"])
    scheduler.want(client, [second])
    await answer_all(calls)
    assert (first.status, first.progress, second.result) == (Status.PUT_ASIDE, 0.25, "xy")
    scheduler.want(client, [first])
    await answer_all(calls)
    assert (first.status, first.result) == (Status.DONE, "abcd")
    assert [call.names for call in calls] == [[name] for name in "axybcd"]
    assert not scheduler.cache


@story
async def test_frames_go_first_by_their_deadlines_and_idle_work_goes_last(calls, _):
    scheduler = Scheduler(cores=1)
    for name, priority, deadline in [
        ("idle", Priority.IDLE, ()),
        ("refined lately", Priority.LIVE, (math.inf, 2)),
        ("refined long ago", Priority.LIVE, (math.inf, 1)),
        ("later", Priority.LIVE, (3, 0)),
        ("earlier", Priority.LIVE, (2, 0)),
        ("lecturer", Priority.LIVE, (-math.inf, 4)),
    ]:
        scheduler.want(Client(*deadline), [scheduler.job(spelling(name), priority)])
    assert scheduler.has_queue(longer_than=2) and not scheduler.has_queue(longer_than=3)
    await answer_all(calls)
    order = ["lecturer", "earlier", "later", "refined long ago", "refined lately", "idle"]
    assert [call.names for call in calls] == [[name] for name in order]
    assert [call.at_low_priority for call in calls] == [False] * 5 + [True]


@story
async def test_a_visitor_has_a_second_worker_only_while_no_frame_is_wanted(calls, _):
    scheduler = Scheduler(cores=2)
    scheduler.want(Client(), [scheduler.job(spelling("frame"), Priority.LIVE)])
    for names in "abc", "xyz":
        scheduler.want(Client(), [scheduler.job(spelling(*names), Priority.REQUESTED)])
    await reviews()
    assert running(calls) == ["frame", "a", "x"]
    await answer_all(calls)
    scheduler.want(Client(), [scheduler.job(spelling(*"klm"), Priority.REQUESTED)])
    await reviews()
    assert running(calls) == ["k", "l"]


@story
async def test_visitors_share_a_job_its_result_and_the_pieces_of_other_jobs(calls, _):
    scheduler, clients = Scheduler(cores=2), [Client(), Client()]
    jobs = [scheduler.job(spelling(*"ab"), Priority.REQUESTED, "key") for _ in clients]
    assert jobs[0] is jobs[1]
    for client in clients:
        scheduler.want(client, jobs[:1])
    await answer_all(calls)
    assert all(client.news for client in clients)
    again = scheduler.job(spelling(*"??"), Priority.REQUESTED, "key")
    other = scheduler.job(spelling(*"bc"), Priority.REQUESTED)
    scheduler.want(clients[0], [again, other])
    await answer_all(calls)
    assert (again.result, other.result) == ("ab", "bc")
    assert [call.names for call in calls] == [["a"], ["b"], ["c"]]


@story
async def test_a_long_frame_makes_way_and_starts_again_if_there_is_no_room(calls, _):
    scheduler = Scheduler(cores=1)
    jobs = [scheduler.job(spelling(name), Priority.LIVE) for name in "abcd"]
    for n, job in enumerate(jobs):
        scheduler.want(Client(n, 0), [job])
    for n in range(3):
        await reviews()
        calls[n].age = 1.5
    await reviews()
    assert [(call.at_low_priority, call.was_ended) for call in calls] == [
        *[(True, False)] * 2,
        *[(False, True), (False, False)],
    ]
    await answer_all(calls)
    assert [job.result for job in jobs] == [*"abcd"]
    assert (calls[-1].names, calls[-1].at_low_priority) == (["c"], True)


@story
async def test_a_long_batch_that_no_one_wants_is_ended_and_its_job_is_freed(calls, _):
    scheduler, client = Scheduler(cores=1), Client()
    scheduler.want(client, [job := scheduler.job(spelling("a"), Priority.REQUESTED, "key")])
    await reviews()
    calls[0].age = 30
    await reviews()
    assert not calls[0].was_ended
    scheduler.want(client, [])
    job = weakref.ref(job)
    await reviews()
    gc.collect()
    assert calls[0].was_ended
    assert job() is None


@story
async def test_a_refusal_is_cached_and_a_bug_is_tried_again(calls, _):
    scheduler, client = Scheduler(cores=1), Client()
    failures = {"refusal": Failure("no light"), "bug": Failure("oops", "its traceback")}
    for name in [*failures] * 2:
        plan = result_from_worker(None, partial(failures.get, name), name)
        scheduler.want(client, [job := scheduler.job(plan, Priority.LIVE, (name,))])
        await answer_all(calls)
        assert (job.status, job.failure) == (Status.FAILED, failures[name].text)
    assert [call.names for call in calls] == [["refusal"], ["bug"], ["bug"]]


@story
async def test_the_cache_is_bounded(calls, monkeypatch):
    monkeypatch.setattr(module, "CACHE_BYTES", 10_000)
    scheduler = Scheduler(cores=1)
    scheduler.want(Client(), [job := scheduler.job(spelling(*"abcde"), Priority.LIVE)])
    await answer_all(calls)
    assert (job.result, set(scheduler.cache)) == ("abcde", {"d", "e"})
