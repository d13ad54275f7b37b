"""The properties by name, and the verdict on one case."""

import signal
import time
import traceback
import warnings
import zlib
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from corrcore import PrecisionError
from tests.corrcore.invariants import agreement, cancelling, cavities, unchanged
from tests.corrcore.invariants.comparison import WrongResult

_EITHER = (
    cavities.coherent_light,
    cavities.larger_truncation,
    unchanged.relabelled_levels,
    unchanged.dense_basis,
    unchanged.order_of_sensors,
    unchanged.units,
    unchanged.rotating_frame,
    unchanged.unreached_level,
    unchanged.pixel_alone,
    cancelling.dark_port,
    cancelling.subradiant_pair,
)
_STEADY = (
    cavities.thermal_light,
    cavities.interference_dip,
    agreement.seventy_digits,
    agreement.drummond_walls,
)
# Each takes a random generator, and gives a `Case`.
PROPERTIES = {
    **{f"steady.{draw.__name__}": partial(draw, is_pulsed=False) for draw in _EITHER},
    **{f"steady.{draw.__name__}": draw for draw in _STEADY},
    **{f"pulsed.{draw.__name__}": partial(draw, is_pulsed=True) for draw in _EITHER},
    "pulsed.factorial_moments": agreement.factorial_moments,
}

RIGHT, WRONG, TIMED_OUT = "right", "wrong", "timed out"
REFUSED, REFUSED_OTHERWISE = "refused", "refused otherwise"  # a PrecisionError; another ValueError
OUTCOMES = RIGHT, REFUSED, REFUSED_OTHERWISE, WRONG, TIMED_OUT


@dataclass(frozen=True)
class Verdict:
    """How one case came out. Its name and seed are all that it takes to run it again."""

    name: str
    seed: int
    outcome: str
    detail: str
    description: str
    seconds: float

    def __str__(self):
        return (
            f"{self.outcome}: --only {self.name} --seed {self.seed} ({self.seconds:.2f} s)\n"
            f"    {self.description}\n    {self.detail}"
        )


class _OutOfTime(BaseException):
    """It is no `Exception`, so that the code that it interrupts can't catch it by mistake."""


def use_one_thread():
    """More BLAS threads only slow matrices this small."""
    threadpool_limits(1)


def case(name, seed):
    return PROPERTIES[name](np.random.default_rng([zlib.crc32(name.encode()), seed]))


def verdict(name, seed, time_limit=None):
    """Run one case. An exception that is no refusal counts as wrong, and a warning is noted."""
    drawn, start = case(name, seed), time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcome, detail = _outcome(drawn, time_limit)
    if caught:
        detail += f"; warned: {caught[0].message}"
    return Verdict(name, seed, outcome, detail, drawn.description, time.perf_counter() - start)


def _outcome(drawn, time_limit):
    try:
        with _limited(time_limit):
            return RIGHT, f"an error of {drawn.check():.1e}"
    except _OutOfTime:
        return TIMED_OUT, f"stopped after {time_limit:g} s"
    except WrongResult as error:
        return WRONG, str(error)
    except PrecisionError as error:
        return REFUSED, str(error)
    except Exception as error:
        # NumPy's LinAlgError is a ValueError too, but it is no refusal.
        if isinstance(error, ValueError) and not isinstance(error, np.linalg.LinAlgError):
            return REFUSED_OTHERWISE, str(error)
        place = traceback.extract_tb(error.__traceback__)[-1]
        return WRONG, f"{error!r} in {place.name}, line {place.lineno}"


@contextmanager
def _limited(seconds):
    """Interrupt the work after some seconds, on a system that has alarms."""
    if not seconds or not hasattr(signal, "SIGALRM"):
        yield
        return

    def stop(*_):
        raise _OutOfTime

    before = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
