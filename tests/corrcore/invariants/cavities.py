"""Modes whose truncation has converged: coherent light, thermal light, and more levels.

A question about M photons feels the first missing level, M + k, through the chance of k more
photons. Filters and interference can hide most of the M photons and none of that error, and so
magnify it. Each case takes a drive that is weak enough for the magnified error to be negligible.
"""

import math
from dataclasses import replace

import numpy as np

from corrcore import Sensor
from tests.corrcore.invariants.comparison import against_exact, against_other
from tests.corrcore.invariants.draws import (
    STEADY,
    count,
    decades,
    detuning,
    pick,
    ranges_for,
    signed,
    strength,
)
from tests.corrcore.invariants.families import coupled_modes, kerr_cavity
from tests.corrcore.invariants.lighting import driven, flashed, pumped, random_flash
from tests.corrcore.invariants.questions import (
    CORRELATIONS,
    Question,
    is_plain,
    perhaps_scanned,
    perhaps_shaped,
    random_question,
)

NEGLIGIBLE = 1e-11  # two decades are left for the factors that the estimates omit
# Far past this, rounding would hide the answer, and a refusal would be no fault.
MOST_MAGNIFICATION = 1e7


def coherent_light(rng, is_pulsed):
    """A driven linear cavity has g = 1 at any order and delay, g¹ = 1 and M = 1."""
    ranges = ranges_for(is_pulsed)
    calls = ("correlation",) * 3 + ("indistinguishability",) if is_pulsed else None
    delta = detuning(rng, ranges)
    levels, question, light = _converged(rng, ranges, is_pulsed, delta, 0, calls)
    system = light(kerr_cavity(levels, delta, 0))

    def reference():
        if question.call not in ("flux", "spectrum"):
            return 1.0
        [sensor], drive = question.sensors, system.hamiltonian[0, 1]
        flux = drive**2 / (delta**2 + 1 / 4) * _transmission(sensor, 0)
        return flux if question.call == "flux" else flux * 2 / (math.pi * sensor.linewidth)

    return against_exact(system, question, reference)


def larger_truncation(rng, is_pulsed):
    """More levels change nothing once a Kerr cavity has converged."""
    ranges = ranges_for(is_pulsed)
    delta, kerr = detuning(rng, ranges), signed(rng, *ranges.energy) / 10
    levels, question, light = _converged(rng, replace(ranges, states=18), is_pulsed, delta, kerr)
    more = levels + count(rng, 1, 7)
    system, other = (light(kerr_cavity(n, delta, kerr)) for n in (levels, more))
    return against_other(system, question, f"with {more} levels", other)


def thermal_light(rng):
    """A pumped linear cavity has g = M! behind equal filters, and with none."""
    ranges = STEADY
    delta = detuning(rng, ranges)
    question = random_question(rng, ranges, kerr_cavity(2, delta, 0), ["correlation"])
    order, sensor = len(question.sensors), question.sensors[0]
    levels = count(rng, order + 1, ranges.states if is_plain(sensor) or order < 5 else 9)
    # The populations fall by the pump's rate from each level to the next.
    largest = (NEGLIGIBLE / levels / math.comb(levels, order)) ** (1 / (levels - order))
    pump = strength(rng, min(1e-16, largest / 100), largest)
    system = pumped(kerr_cavity(levels, delta, 0), pump)
    question = replace(question, sensors=(sensor,) * order)
    if order == 2:
        question = replace(question, sensors=perhaps_shaped(rng, question, levels).sensors[:1] * 2)
    return against_exact(system, question, lambda: math.factorial(order))


def interference_dip(rng):
    """Two linear modes give coherent light even where one cancels the other's field.

    Rounding hides many of these answers, so a refusal is as good as g = 1.
    """
    order, coupling, delta = pick(rng, [2, 2, 3]), decades(rng, 0.3, 3), rng.uniform(-1, 1)
    magnification = decades(rng, 1e3, 1e15)
    decay = 2 * coupling / magnification ** (1 / (2 * order))  # as |b/a| = 2g/κ
    most = count(rng, order, 5)
    photons = _most_photons(most + 1 - order, magnification)
    largest = min(coupling, 1 / 2) * photons**0.5
    system = coupled_modes(most, delta, 0, coupling, decay, 0)
    system = driven(system, strength(rng, largest * 1e-4, largest / 10))
    question = Question("correlation", False, (Sensor(0, math.inf, "a"),) * order)
    return against_exact(system, question, lambda: 1.0)


def _converged(rng, ranges, is_pulsed, delta, kerr, calls=None):
    """Draw a number of levels, a question, and a function that lights a cavity weakly enough."""
    while True:
        levels = count(rng, 3, ranges.states)
        cavity = kerr_cavity(levels, delta, kerr)
        flash = random_flash(rng, ranges, cavity, 1)
        question = random_question(
            rng, ranges, flashed(cavity, flash) if is_pulsed else cavity, calls
        )
        question = perhaps_scanned(rng, question, levels)
        # A pulse's light lies at the cavity's frequency as well as at its own.
        lines = (delta, flash.frequency) if is_pulsed else (0,)
        passed = [min(np.min(_transmission(x, at)) for at in lines) for x in question.sensors]
        magnification = 1 / math.prod(passed)
        spare = levels - (len(question.sensors) if question.call in CORRELATIONS else 1)
        if spare > 0 and magnification < MOST_MAGNIFICATION:
            break
    # On resonance a drive F holds 4F² photons, and a short pulse of area θ leaves θ²/4.
    amplitude = _most_photons(spare, magnification) ** 0.5
    largest = 2 * amplitude if is_pulsed else amplitude / 2
    drive = strength(rng, min(ranges.drive[0], largest / 10), largest)

    def light(system):
        return flashed(system, replace(flash, area=drive)) if is_pulsed else driven(system, drive)

    return levels, question, light


def _most_photons(spare, magnification):
    """Give the mean n at which the magnified chance of k more photons, nᵏ/k!, is negligible."""
    return (NEGLIGIBLE / magnification * math.factorial(spare)) ** (1 / spare) / 2


def _transmission(sensor, frequency):
    return 1 / (1 + (2 * (sensor.frequency - frequency) / sensor.linewidth) ** 2)
