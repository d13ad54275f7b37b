"""The ranges of the random inputs, in units of a typical decay rate, and draws from them."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Ranges:
    """Each pair holds the smallest value and the largest."""

    energy: tuple  # detunings and couplings
    rate: tuple
    slow_rate: tuple  # into a shelf and out of it
    drive: tuple  # a drive's amplitude, the root of a pump's rate, or a pulse's area
    width: tuple  # of a filter
    states: int
    order: int = 6


STEADY = Ranges((0.1, 100), (1e-4, 1e3), (1e-8, 1), (1e-8, 30), (1e-4, 1e4), states=25)
PULSED = Ranges((0.1, 10), (1e-3, 10), (1e-9, 1), (1e-8, 10), (1e-3, 100), states=25)
# Here no amplitude is so small that an absolute error of 1e-16 in an operator changes a result.
BRIGHT = Ranges((0.3, 3), (0.3, 3), (0.1, 1), (0.5, 3), (0.3, 10), states=18, order=3)


def ranges_for(is_pulsed):
    return PULSED if is_pulsed else STEADY


def decades(rng, low, high):
    """Draw a number whose logarithm is uniform."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def signed(rng, low, high):
    return pick(rng, [-1, 1]) * decades(rng, low, high)


def detuning(rng, ranges):
    """Draw a detuning, which is zero a third of the time."""
    return 0.0 if rng.random() < 1 / 3 else signed(rng, *ranges.energy)


def strength(rng, low, high):
    """Draw from all the decades, or a third of the time from the top two, where light saturates."""
    return decades(rng, max(low, high / 100) if rng.random() < 1 / 3 else low, high)


def count(rng, low, high):
    """Draw a whole number from `low` to `high`, more often a small one."""
    return int(decades(rng, low, high + 1))


def pick(rng, options):
    return options[rng.integers(len(options))]
