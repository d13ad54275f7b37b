"""Agreement with an independent calculation, on the emitters for which one is affordable."""

import math
from dataclasses import replace

import numpy as np

from corrcore import Sensor
from tests.corrcore.dense import Precise
from tests.corrcore.invariants import families
from tests.corrcore.invariants.comparison import against_exact
from tests.corrcore.invariants.draws import PULSED, STEADY, count, detuning, pick, signed, strength
from tests.corrcore.invariants.lighting import driven, flashed, random_flash, random_system
from tests.corrcore.invariants.questions import (
    Question,
    affordable,
    is_plain,
    random_question,
    random_times,
)
from tests.corrcore.invariants.references import kerr_correlation, kerr_moment, shot_counts

_AS_GOOD_AS_PLAIN = 1e40  # the width of a filter that stands for none, in 70 digits


def seventy_digits(rng):
    """An emitter of two or three states agrees with the dense hierarchy in 70 digits."""
    tiny = families.atom, families.cavity, families.cascade, families.shelf
    tiny += families.random_with_symmetry, families.random_without_symmetry
    system = random_system(rng, replace(STEADY, states=3), False, tiny)
    calls = ["spectrum", "correlation", "correlation"]
    question = random_question(rng, replace(STEADY, order=5 - system.states), system, calls)
    # Plain counters of different channels click in the order given, as wide filters do not.
    shared = next(filter(is_plain, question.sensors), None)
    sensors = tuple(shared if is_plain(x) else x for x in question.sensors)
    question = replace(question, sensors=sensors)
    if system.states == 2 and len(sensors) == 2 and shared is None:
        question = replace(question, call="correlation at a delay")
        question = replace(question, times=random_times(rng, system, question))

    def reference():
        wide = [Sensor(0, _AS_GOOD_AS_PLAIN, x.channel) if is_plain(x) else x for x in sensors]
        precise = Precise(system.emitter(), *wide)
        if question.call == "spectrum":
            return precise.spectrum()
        if question.call == "correlation at a delay":
            return precise.at_times([0, float(question.times)])
        if sum(map(is_plain, sensors)) > 1 and _is_empty(system, sensors):
            return 0.0
        return precise.correlation()

    return against_exact(system, question, reference)


def drummond_walls(rng):
    """A driven Kerr cavity has the moments of its closed form."""
    delta, kerr, order = detuning(rng, STEADY), signed(rng, 0.01, 100), int(rng.integers(1, 7))
    levels, drive = count(rng, order + 2, STEADY.states), strength(rng, 1e-8, 3)

    def missing_share(drive):
        """The first missing level's part in the moment is at most this."""
        missing = kerr_moment(delta, kerr, drive, levels) / math.factorial(levels - order)
        return missing / kerr_moment(delta, kerr, drive, order)

    # A missing level also disturbs the coherences below it, which reach the moment less damped.
    while missing_share(drive) > 1e-20:
        drive /= 2
    system = driven(families.kerr_cavity(levels, delta, kerr), drive)
    sensors = (Sensor(0, math.inf, "a"),) * order
    if order == 1:
        question = Question("flux", False, sensors)
        return against_exact(system, question, lambda: float(kerr_moment(delta, kerr, drive, 1)))
    question = Question("correlation", False, sensors)
    return against_exact(system, question, lambda: kerr_correlation(delta, kerr, drive, order))


def factorial_moments(rng):
    """The counts of one pulse agree with a scaled integration of their factorial moments."""
    ranges = replace(PULSED, states=14, width=(0.1, 30))
    system = pick(rng, families.SYMMETRIC)(rng, ranges)
    system = flashed(system, random_flash(rng, ranges, system, strength(rng, *ranges.drive)))
    question = random_question(rng, ranges, system, ["photons", "correlation", "correlation"])
    question = affordable(question, system.states, 3000)

    def reference():
        photons, correlation = shot_counts(system, question.sensors)
        return photons[0] if question.call == "photons" else correlation

    return against_exact(system, question, reference)


def _is_empty(system, sensors):
    """Say whether the plain counters take more photons at once than the emitter can hold."""
    plain = [x for x in sensors if is_plain(x)]
    return not np.linalg.matrix_power(system.channels[plain[0].channel], len(plain)).any()
