"""How each result was got. A check calls `note`, and a public call adds up what was noted in it."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import NamedTuple, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Two runs can agree to the last bit, but a result has still been through some tens of roundings.
_LEAST_ERROR = 1e-14


@dataclass(frozen=True)
class Diagnosis:
    """How the result of one solver call was got. `diagnostics` describes the attributes."""

    route: str
    error: float


class Note(NamedTuple):
    """A route gave so many `values` of a result, and their largest relative error is estimated."""

    route: str
    error: float
    values: int


class _Thread(threading.local):
    """The lists of the `diagnostics` blocks that are open on one thread, by their ids."""

    def __init__(self) -> None:
        self.lists: dict[int, list[Diagnosis]] = {}


_thread = _Thread()

# A context variable, since the work of a call may move to a thread of its own.
_notes: ContextVar[list[Note] | None] = ContextVar("notes", default=None)


@contextmanager
def diagnostics() -> Iterator[list[Diagnosis]]:
    """Record the route and the error of each solver call inside a `with` block, on this thread.

    Each method of a `Solver` or a `PulsedSolver` that returns adds one immutable entry, to this
    block and to any block around it. Recording changes no result. An entry has two attributes:

    - `route` is "eigenbasis", "krylov", "direct" or "pulsed". If several routes shared the work,
      it is the one that gave the most values.
    - `error` is the estimated relative error of the worst value, from the check that every result
      gets. It is relative to what `rtol` is relative to, and never below 1e-14. The true error is
      usually smaller. It does not cover the model's own approximations, such as a truncated mode.
      Grids, clicks and cautions are not checked, so for them it says nothing.

    Returns:
        A context manager, which gives the list of entries, in the order of the calls.

    Example:
        >>> import numpy as np
        >>> from corrcore import Sensor, Solver, diagnostics
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=2).build())
        >>> with diagnostics() as calls:
        ...     point = atom.correlation(Sensor(0, 1), Sensor(2, 1))
        ...     scan = atom.spectrum(Sensor(np.linspace(-5, 5, 101), 1))
        >>> [(call.route, call.error < 1e-12) for call in calls]
        [('direct', True), ('eigenbasis', True)]
    """
    calls, lists = list[Diagnosis](), _thread.lists
    lists[id(calls)] = calls
    try:
        yield calls
    finally:
        del lists[id(calls)]


def diagnosed(route: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Return a decorator for a solver's public methods, which gives each call its entry.

    A call that notes nothing has this `route`. One inside another call only adds to its notes.
    """

    def decorate(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @wraps(method)
        def recorded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            if not _thread.lists or _notes.get() is not None:
                return method(*arguments, **keywords)
            with notes_apart() as notes:
                result = method(*arguments, **keywords)
            entry = _summary(notes or [Note(route, 0, 0)])
            for calls in _thread.lists.values():
                calls.append(entry)
            return result

        return recorded

    return decorate


def note(route: str, error: float, values: int) -> None:
    """Add a `Note` to the call that is being recorded, if there is one."""
    notes = _notes.get()
    if notes is not None:
        notes.append(Note(route, float(error), values))


@contextmanager
def notes_apart() -> Iterator[list[Note]]:
    """Yield a list that takes what is noted inside the `with` block, in place of the call's own."""
    notes = list[Note]()
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def _summary(notes: list[Note]) -> Diagnosis:
    """Return the route that gave the most values, with the largest error of any."""
    counts = Counter[str]()
    for route, _, values in notes:
        counts[route] += values
    return Diagnosis(counts.most_common(1)[0][0], max(_LEAST_ERROR, *(x.error for x in notes)))
