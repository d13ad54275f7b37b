"""The parts I0, I1 and I2 against the delay, at every frequency of one scanned sensor.

In the eigenbasis all frequencies share the exponentials of time, up to a phase, so one matrix
product gives them all. Like every scan, it is checked on a sample of its frequencies.
"""

from collections.abc import Callable, Sequence

import numpy as np

from corrcore._diagnostics import note
from corrcore._hierarchy.blocks import Hierarchy, tolerance_for, workload
from corrcore._hierarchy.delays import signals_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import CHUNK
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.tolerance import suspects
from corrcore._linear.propagation.exponentials import on_scan
from corrcore._progress import track
from corrcore._types import Array

_FIRST_SAMPLE = 4  # frequencies, each of which checks a whole curve


def scanned_parts(
    routes: Routes,
    sensors: Sequence[HierarchySensor],
    times: Array,
    sigma: float,
    alone: Callable[[int], Array],
) -> Array:
    """Return an array with the axes (frequency, time, part).

    Args:
        sensors: Of which one is scanned, and has a filter. At a negative time they swap roles.
        sigma: The standard deviation of a jitter, or 0.
        alone: Returns the verified parts at the frequency of this index, solved by itself.
    """
    count = max(sensor.frequency.size for sensor in sensors)
    work = workload(routes.symmetry, sensors, count, count * (abs(times).max() + sigma))
    parts, risk = np.full((count, len(times), 3), np.nan), np.zeros(count)
    if count > _FIRST_SAMPLE and routes.should_diagonalise(work):
        stages = max(sensor.filter.last for sensor in sensors)
        rows = max(1, CHUNK // (4 * stages**2 * max(sector.size for sector in work.sectors) ** 2))
        for some in track([slice(n, n + rows) for n in range(0, count, rows)], share=0.5):
            tuned = [x.at(some) if x.frequency.ndim else x for x in sensors]
            parts[some], risk[some] = _closed_form(routes, tuned, times, sigma)
    tolerance = tolerance_for(sensors, routes.rtol)
    for batch in suspects(risk, _FIRST_SAMPLE):
        truth = np.array([alone(n) for n in track(batch.tolist(), share=0.7)])
        both = parts[batch].reshape(-1, 3), truth.reshape(-1, 3)
        parts[batch] = truth
        if tolerance.agree(*both).all():
            note("eigenbasis", tolerance.error(*both), (count - len(batch)) * len(times))
            break
    return parts


def _closed_form(
    routes: Routes, sensors: Sequence[HierarchySensor], times: Array, sigma: float
) -> tuple[Array, Array]:
    """Return the parts, and for each frequency how far its terms cancel at worst."""
    hierarchy, count = Hierarchy(routes.eigenbasis, sensors), max(x.frequency.size for x in sensors)
    parts, sizes = np.zeros((count, len(times), 3)), np.zeros(count)
    for last, own, is_on_side in (-1, times, times >= 0), (0, -times, times < 0):
        is_on_side = is_on_side | (sigma > 0)  # a jitter reaches across τ = 0
        if is_on_side.any():
            form = routes.eigenbasis.curve(signals_of(hierarchy, last))
            parts[:, is_on_side] += on_scan(form, own[is_on_side], sigma)
            sizes += abs(form.amplitudes).sum(axis=(1, 2))
    return parts, sizes / abs(parts.sum(axis=2)).min(axis=1)
