"""The curves against frequency: the spectrum and the cut."""

from dataclasses import dataclass

import numpy as np

from dashboard.arrays import Array
from dashboard.frame.bench import Bench
from dashboard.state.schema import FILTERS

GRID_POINTS = 400


@dataclass(frozen=True)
class Peak:
    """Where a transition, or several that the filter can't tell apart, meets the spectrum."""

    names: tuple[str, ...]
    frequency: float
    height: float


@dataclass(frozen=True)
class Spectrum:
    frequency: Array
    curves: dict[int, Array]  # by filter; one that sees what an earlier one sees is left out
    peaks: tuple[Peak, ...]  # tallest first


@dataclass(frozen=True)
class Cut:
    frequency: Array
    values: Array


def distinct_filters(bench: Bench) -> list[int]:
    seen = {(bench.channel(n), bench.width(n)): n for n in FILTERS[: bench.photons][::-1]}
    return sorted(seen.values())


def spectrum(bench: Bench) -> Spectrum:
    window, solver, shown = bench.snapshot.range("spectrum"), bench.solver, distinct_filters(bench)
    grids = [
        solver.frequency_grid(*window, bench.width(n), bench.channel(n), points=GRID_POINTS)
        for n in shown
    ]
    frequency = np.unique(np.concatenate(grids))
    curves = {n: np.asarray(solver.spectrum(bench.scan(n, frequency))) for n in shown}
    by_channel = {bench.channel(n): n for n in shown[::-1]}
    peaks = [peak for n in by_channel.values() for peak in _peaks(bench, n, frequency, curves[n])]
    return Spectrum(frequency, curves, tuple(sorted(peaks, key=lambda peak: -peak.height)))


def cut(bench: Bench, is_coarse: bool = False) -> Cut:
    """A coarse one resolves the lines, but is not searched for two-photon resonances."""
    fixed = bench.filter(2).sensor, *bench.third()
    own = np.array([float(sensor.frequency) for sensor in fixed])
    frequency = bench.solver.frequency_grid(
        *bench.snapshot.range("spectrum"),
        bench.width(1),
        bench.channel(1),
        points=GRID_POINTS,
        include=() if is_coarse else own,
    )
    if is_coarse:
        around = own[:, None] + bench.width(1) * np.array([-3, -1, 0, 1, 3])
        frequency = np.union1d(frequency, around.clip(*frequency[[0, -1]]))
    return Cut(frequency, np.asarray(bench.solver.correlation(bench.scan(1, frequency), *fixed)))


def _peaks(bench: Bench, n: int, frequency: Array, curve: Array) -> list[Peak]:
    """The transitions at which the curve has a maximum."""
    # Two filters' grids may hold one point twice, a rounding apart. That is no plateau.
    apart = np.diff(frequency, prepend=-np.inf) > 1e-6 * min(bench.width(n), np.ptp(frequency))
    frequency, curve = frequency[apart], curve[apart]
    inner = curve[1:-1]
    summits = np.flatnonzero((inner > curve[:-2]) & (inner >= curve[2:])) + 1
    lines, peaks = bench.lines(n), []
    centres = np.array([line.frequency for line in lines])
    reaches = np.array([line.width + bench.width(n) for line in lines]) / 2
    for summit in summits:
        if near := [lines[i] for i in np.flatnonzero(abs(centres - frequency[summit]) <= reaches)]:
            names = tuple(line.name for line in near if line.strength > 0.2 * near[0].strength)
            peaks.append(Peak(names, near[0].frequency, float(curve[summit])))
    return peaks
