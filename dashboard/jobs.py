"""How background work is written: as a plan, which asks for pieces and is sent their results.

A frame, a study, the sliders' previews, the truncation's check, a fit and a download each have a
plan. It is a generator, so between two requests it simply stands still, for as long as need be:

    def area_plan(snapshot):
        spectrum = yield from result_from_worker(snapshot.model_class, partial(solve, snapshot))
        return spectrum.sum()

A plan's own lines run on the server's event loop, so they must be quick. `server/scheduler.py`
runs the plans of all visitors, and `run_here` runs one with no server.
"""

import time
from collections.abc import Callable, Generator, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

from corrcore.models import Model
from dashboard.failures import Failed, Failure, attempt

Result = TypeVar("Result")
Task: TypeAlias = Callable[[], Any]


class Piece(NamedTuple):
    """A task for a worker, which must pickle, and the key of its result in the cache.

    With no key, the result belongs to one visitor, and is never cached.
    """

    task: Task
    key: Hashable = None


@dataclass(frozen=True)
class Work:
    """What a plan asks for next. It is sent a list for each batch, of results and `Failure`s.

    Attributes:
        model: The pieces run in this model's workers, or with None on the server's own threads.
        batches: The pieces of one batch go to one worker together, and so share its solver.
        is_slow: Whether a batch is expected to take too long for the workers that serve a drag.
        label: What the page calls this work.
        share: The fraction of the whole job that it makes up.
        so_far: The part of the job's result that is already known.
    """

    model: type[Model] | None
    batches: Sequence[Sequence[Piece]]
    is_slow: bool = False
    label: str = ""
    share: float = 0
    so_far: Any = None


Plan: TypeAlias = Generator[Work, list[list[Any]], Result]


@dataclass(eq=False)
class Deferred:
    """What a command returns if it takes time. Its session wants the plan's job until that ends.

    Attributes:
        message: Returns, from the plan's result, what to send to the browser, if anything.
        key: Under which other visitors may share the job and its result.
        notice: What the page says meanwhile.
        is_cancelled: Once this is set the session drops the job, whose plan then never goes on.
    """

    plan: Plan[Any]
    message: Callable[[Any], dict[str, Any] | None] = lambda result: result
    key: Hashable = None
    notice: str = ""
    is_cancelled: bool = False


def result_from_worker(
    model: type[Model] | None, task: Callable[[], Result], key: Hashable = None
) -> Plan[Result]:
    """Return the plan that gives one task's result, or raises `Failed`."""
    [[outcome]] = yield Work(model, [[Piece(task, key)]])
    result: Result = unless_failed(outcome)
    return result


def unless_failed(outcome: Result | Failure) -> Result:
    """Return a piece's result, or raise `Failed` with the text of its failure."""
    if isinstance(outcome, Failure):
        raise Failed(outcome.text)
    return outcome


def run_batch(tasks: Sequence[Task]) -> tuple[list[Any], float]:
    """Return each task's result or `Failure`, and the processor's seconds for them all."""
    start = time.thread_time()
    return [attempt(task) for task in tasks], time.thread_time() - start


def log_bugs(outcomes: Sequence[Any]) -> None:
    """Log each bug among a batch's outcomes, once even if all its pieces have met it."""
    for failure in {x.text: x for x in outcomes if isinstance(x, Failure)}.values():
        failure.log()


def run_here(plan: Plan[Result]) -> Result:
    """Return a plan's result, computed in this process with no cache."""
    try:
        work = next(plan)
        while True:
            outcomes = [run_batch([piece.task for piece in batch])[0] for batch in work.batches]
            log_bugs([outcome for batch in outcomes for outcome in batch])
            work = plan.send(outcomes)
    except StopIteration as end:
        result: Result = end.value
        return result
