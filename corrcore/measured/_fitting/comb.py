"""Recognises the comb of peaks that pulsed light gives.

A comb repeats with one phase and strength across the histogram, where Rabi oscillations die away.
Unlike a sinusoid, it has sharp peaks, or else one of them is missing.
"""

import math

import numpy as np
from scipy import fft

from corrcore._types import Array

_MOST_PARTS = 8  # into which the histogram is cut, to compare their oscillations


def comb_period(counts: Array) -> float | None:
    """Return the distance between the peaks of a comb, in bins, or None if there is no comb."""
    if period := _period(counts):
        return period
    # A central peak that is far taller than the others hides them, until it is cut down.
    distances = abs(np.arange(len(counts)) - counts.argmax())
    others = counts[distances > len(counts) / 8]
    is_towering = len(others) and counts.max() > 2 * others.max()
    return _period(np.minimum(counts, others.max())) if is_towering else None


def folded_peak(counts: Array, period: float) -> tuple[float, float, float, float]:
    """Return a comb's closer period, a peak's place and width at half height, and the floor.

    The first three are in bins, as is the rough `period`. The floor is the counts between peaks.
    """
    places, slots = np.arange(len(counts)) + 0.5, int(np.clip(period, 3, 400))
    others = counts[abs(places - counts.argmax()) > period / 2]
    counts = np.minimum(counts, others.max())

    def folded(trial: float) -> Array:
        slot = (places / trial % 1 * slots).astype(int)
        totals, numbers = (np.bincount(slot, x, slots) for x in (counts, None))
        return np.where(numbers, totals / np.maximum(numbers, 1), counts.mean())

    for reach in 0.2, 0.03, 0.004:  # in periods, by which the last peak moves
        trials = period * (1 + np.linspace(-reach, reach, 15) * period / len(counts))
        period = float(trials[np.argmax([np.var(folded(trial)) for trial in trials])])
    profile = folded(period)
    # Smoothed over a third of the peak's width, which the sum of its harmonics gives.
    waves = fft.rfft(profile)
    harmonics = max(int(np.argmax(abs(waves[1:]) < 0.3 * abs(waves[1]))), 1)
    profile = fft.irfft(waves * np.exp(-((np.arange(len(waves)) / (3 * harmonics)) ** 2)), slots)
    floor = max(float(np.quantile(profile, 0.1)), 0)
    width = max(int(np.count_nonzero(profile > (profile.max() + floor) / 2)), 1) / slots
    return period, period * (int(profile.argmax()) + 0.5) / slots, period * width, floor


def _period(counts: Array) -> float | None:
    """Return the period, in bins, of the lowest strong frequency that makes a comb, if any does."""
    length = fft.next_fast_len(8 * len(counts), real=True)
    power = abs(fft.rfft(counts - counts.mean(), length)) ** 2
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    # Noise alone gives each frequency a mean power equal to the number of counts.
    peaks = peaks[power[peaks] > (math.log(len(counts)) + 12) * counts.sum()]
    # Slow bunching can outshine a comb at the lowest frequencies, so it is also sought above them.
    for fewest_periods in (2.5, 8, 30):
        peaks = peaks[peaks >= fewest_periods * length / len(counts)]
        if len(peaks):
            # Narrow peaks have many harmonics of nearly equal power. The lowest is the period.
            strong = peaks[power[peaks] > 0.4 * power[peaks].max()]
            for period in length / strong[:3]:
                if _is_comb(counts, period):
                    return float(period)
    return None


def _is_comb(counts: Array, period: float) -> bool:
    """Return whether counts have a comb of peaks that lie `period` bins apart."""
    phases = np.exp(-2j * np.pi * (np.arange(len(counts)) + 0.5) / period)
    top = -np.angle((counts - counts.mean()) @ phases) / (2 * np.pi)  # in periods
    # Each period is centred on a peak. One that the histogram's end cuts a little is kept.
    cuts = period * (np.arange(-1, len(counts) / period + 2) + (top + 0.5) % 1)
    cuts = cuts[(cuts > -0.15 * period) & (cuts < len(counts) + 0.15 * period)]
    cuts = np.clip(np.rint(cuts).astype(int), 0, len(counts))
    if len(cuts) < 4 or period < 3:
        return False
    phases *= np.exp(2j * np.pi * top)
    parts = cuts[np.linspace(0, len(cuts) - 1, min(len(cuts), _MOST_PARTS + 1)).astype(int)]

    def averages(values: Array, edges: Array) -> Array:
        return np.asarray(np.diff(np.append(0, np.cumsum(values))[edges]) / np.diff(edges))

    levels = averages(counts, parts)
    first, second = (
        averages(counts * x, parts) - levels * averages(x, parts) for x in (phases, phases**2)
    )
    level, strength = np.median(levels), np.median(first.real)
    noise = math.sqrt(counts.mean() / (2 * (cuts[-1] - cuts[0])))  # of an average over all parts
    # The central peak may be missing, but those at both ends must be there.
    is_steady = min(np.sort(first.real)[1], *first.real[[0, -1]]) > 0.4 * strength - 3 * noise
    if not is_steady or strength < max(4 * noise, 0.75 * np.median(abs(first)), 0.002 * level):
        return False
    if np.median(second.real) > max(0.12 * strength, 3.5 * noise):
        return True
    each = averages(counts, cuts)
    lack = np.median(each) - each[1:-1].min()
    return bool(strength > 0.1 * level and lack > max(strength, 5 * math.sqrt(level / period)))
