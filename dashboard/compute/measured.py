"""A visitor's measured histogram, and how it is laid under a model's curve. All times are in ns."""

import io
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import xlogy

from corrcore.measured import Fit, Histogram, fit, fit_comb
from corrcore.models import ShelvingEmitter
from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.compute.delays import SECONDS
from dashboard.state.lab import PUMPED_ATOM
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

POINTS = 500  # on the plot at the most; beyond that, neighbouring bins are merged

# For what a fit may vary beside the model's parameters, the setting that is its slider.
SLIDERS = {name: f"view.data_{name}" for name in ("unit", "signal", "jitter")}

PLACING = {name: f"view.data_{name}" for name in ("zero", "plateau")}  # which only a fit sets

_FEWEST_POINTS = 4
_STRETCHES = 100


@dataclass(frozen=True)
class Points:
    """The bins in view, `merged` at a time.

    Attributes:
        bins: Those of the histogram.
        edges: From zero delay.
        counts: The mean of a bin, as it would be if all were alike and the plateau level.
        weights: The true counts that one unit of those stands for.
    """

    bins: slice
    merged: int
    edges: Array
    counts: Array
    weights: Array

    @property
    def tau(self) -> Array:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)

    def residuals(self, curve: Array) -> Array:
        """Return each point's distance from a curve, in standard deviations."""
        return np.asarray(_signed_roots(self.counts, curve) * np.sqrt(self.weights))

    def summed(self, values: Array) -> Array:
        """Return each point's sum of some values, of which the histogram has one for each bin."""
        return np.asarray(values[self.bins].reshape(-1, self.merged).sum(axis=1))


@dataclass(frozen=True, eq=False)
class Measured:
    """A histogram, with where its zero delay and its plateau lie.

    Attributes:
        live: The bins between the dead ones at its ends.
        response: As a `Fit` has it.
        weight: The true counts that one unit of its values stands for, in the narrowest bin.
        notes: What was assumed in reading and placing it.
        period: That of its peaks, if it is a comb from pulsed light.
    """

    histogram: Histogram
    zero: float
    plateau: float
    live: slice
    response: Array
    weight: float = 1.0
    notes: tuple[str, ...] = ()
    period: float | None = None

    @property
    def width(self) -> float:
        """That of the narrowest bin."""
        return float(np.diff(self.histogram.edges).min())

    @property
    def is_even(self) -> bool:
        return bool(np.diff(self.histogram.edges).max() < 1.001 * self.width)

    @property
    def count_factors(self) -> Array:
        """The counts that one unit of each bin's value stands for, over the narrowest bin's.

        They are 1 unless the values are already divided by unequal widths.
        """
        widths = np.diff(self.histogram.edges)
        are_rates = not self.is_even and (self.response == 1).all()
        return widths / self.width if are_rates else np.ones(len(widths))

    @property
    def is_logarithmic(self) -> bool:
        """Whether its axis of delays is, which shows only the bins after zero delay."""
        later = int(np.count_nonzero(self.histogram.edges[self.live] > self.zero))
        return not self.is_even and later >= _FEWEST_POINTS

    @property
    def reach(self) -> tuple[float, float]:
        """The outer edges of the bins that can be drawn, from zero delay."""
        bins = self._drawable
        first, last = self.histogram.edges[[bins.start, bins.stop]] - self.zero
        return float(first), float(last)

    @property
    def _drawable(self) -> slice:
        later = int(np.searchsorted(self.histogram.edges, self.zero + 1e-6 * self.width))
        return slice(max(self.live.start, later * self.is_logarithmic), self.live.stop)

    def placed_by(self, found: Fit) -> "Measured":
        zero, plateau = found.values["zero"], found.values["plateau"]
        return replace(self, zero=zero, plateau=plateau, response=found.response)

    def placed_in(self, snapshot: Snapshot) -> "Measured":
        """Return it with any zero delay and plateau that a state has, if that zero is near."""
        zero, plateau = (snapshot[key] for key in PLACING.values())
        first, last = self.histogram.edges[[0, -1]]
        if self.period or zero is None or not 2 * first - last <= zero <= 2 * last - first:
            return self
        return replace(self, zero=zero, plateau=plateau or self.plateau)

    def in_view(self, snapshot: Snapshot) -> slice:
        """Return the bins within the plot's window, or all that can be drawn if hardly any are."""
        start, stop = np.searchsorted(self.histogram.tau, np.add(snapshot.range("data"), self.zero))
        bins = self._drawable
        start, stop = max(int(start), bins.start), min(int(stop), bins.stop)
        return slice(start, stop) if stop - start >= _FEWEST_POINTS else bins

    def points(self, snapshot: Snapshot, most: float = POINTS) -> Points:
        bins, edges = self.in_view(snapshot), self.histogram.edges
        merged = max(1, math.ceil((bins.stop - bins.start) / most))
        bins = slice(bins.start, bins.stop - (bins.stop - bins.start) % merged)
        factors = self.count_factors
        counts, sizes = (
            (x * factors)[bins].reshape(-1, merged).sum(axis=1)
            for x in (self.histogram.counts, self.response)
        )
        means = np.divide(counts, sizes, out=np.full(len(sizes), np.nan), where=sizes > 0)
        shown = edges[bins.start : bins.stop + 1 : merged] - self.zero
        return Points(bins, merged, shown, means, self.weight * sizes)

    def asking_for_its_points(self, snapshot: Snapshot) -> Snapshot:
        """Return the state whose window starts at the plot's first bin, and holds them all.

        For equal bins it is `POINTS` of them wide, so that a worker computes the curve on these
        very bins. Neither it nor the cache that all visitors share sees any counts.
        """
        edges = self.points(snapshot).edges.tolist()
        end = edges[0] + POINTS * (edges[1] - edges[0]) if self.is_even else edges[-1]
        first, last = RANGES["data"]  # unchecked, since a file's delays may lie anywhere
        unplaced = snapshot.changed(dict.fromkeys(PLACING.values()))
        return unplaced.with_value(first, edges[0]).with_value(last, end)


def variable_name(parameter: str) -> str:
    """Return a model's parameter's name in a fit: "model.jitter", if a fit has its own "jitter"."""
    return f"model.{parameter}" if parameter in (*SLIDERS, "zero", "plateau") else parameter


def slider_key(variable: str) -> str:
    """Return the key of the setting that holds a variable of a fit."""
    return SLIDERS.get(variable, variable.removeprefix("model."))


def slider_values(snapshot: Snapshot) -> dict[str, float]:
    """Return the sliders by the names that `fit` has for them. Physical units need no `unit`."""
    values = {name: snapshot[key] for name, key in SLIDERS.items()}
    if values["jitter"] == snapshot.options[SLIDERS["jitter"]].default:  # its slider's left end
        values["jitter"] = 0.0
    if snapshot.model_class.units.time in SECONDS:
        del values["unit"]
    return values


def relative_curve(bench: Bench, edges: Array) -> Array:
    """Return the mean counts over the plateau, between each pair of edges."""
    fixed = slider_values(bench.snapshot) | {"plateau": 1.0, "zero": 0.0}
    flat = Histogram((edges[1:] + edges[:-1]) / 2, np.ones(len(edges) - 1), edges=edges)
    found = fit(flat, bench.model, sensors=bench.sensors[:2], fixed=fixed)
    return np.asarray(found.curve / found.response)


def read(content: bytes, corrections: Mapping[str, Any]) -> Measured:
    """Return a file's histogram, with zero delay at its own zero and the plateau at its mean."""
    data = Histogram.read(io.BytesIO(content), **corrections)
    every, level = slice(0, len(data.tau)), float(data.counts.mean())
    return Measured(data, 0.0, level, every, np.ones(len(data.tau)), notes=data.notes)


def placed(measured: Measured) -> tuple[Measured, float | None]:
    """Return it with its zero delay and plateau found, and the rough length of its dip or peak.

    They are found with simple emitters, whichever model is on the page. A comb has no plateau.
    """
    histogram = measured.histogram
    try:
        found = fit(histogram, PUMPED_ATOM)
        if not measured.is_even or _misses(histogram, found):  # it has shoulders, or a peak
            shelved = fit(histogram, ShelvingEmitter(), vary=("shelving", "deshelving"))
            found = shelved if shelved.deviance < found.deviance - 20 else found
    except ValueError as refusal:
        with suppress(ValueError):
            comb = fit_comb(histogram)
            measured = _weighed(measured, comb.curve, comb.residuals, comb.notes)
            return replace(measured, zero=comb.values["zero"], period=comb.values["period"]), None
        lack = f"Zero delay and the plateau were not found: {refusal}."
        return replace(measured, notes=(*histogram.notes, lack)), None
    measured = _weighed(measured.placed_by(found), found.curve, found.residuals, found.notes)
    return measured, found.values["unit"]


def _weighed(measured: Measured, curve: Array, residuals: Array, notes: Sequence[str]) -> Measured:
    """Return a histogram with the live bins, the weight and the notes that a fit has given it."""
    (used,) = np.nonzero(np.isfinite(residuals))
    live = slice(int(used[0]), int(used[-1]) + 1)
    plain = _signed_roots(measured.histogram.counts[used], curve[used]) ** 2
    plain *= measured.count_factors[used]
    weight = float(np.sum(residuals[used] ** 2) / (plain.sum() or 1)) or 1.0
    return replace(measured, live=live, weight=weight, notes=(*measured.histogram.notes, *notes))


def _misses(histogram: Histogram, found: Fit) -> bool:
    """Return whether the data stray from the curve over whole stretches, far beyond their noise."""
    excess = (histogram.counts - found.curve)[np.isfinite(found.residuals)]
    stretches = np.array([x.sum() for x in np.array_split(excess, _STRETCHES)])
    noise = np.sum(np.diff(excess) ** 2) / 2  # the sum of the bins' variances
    return bool(np.sum(stretches**2) > 2 * noise)


def _signed_roots(counts: Array, curve: Array) -> Array:
    """Return the signed root of each bin's Poisson deviance."""
    curve = np.maximum(curve, 1e-12 * max(curve.max(), 1e-100))
    deviance = 2 * (curve - counts + xlogy(counts, counts / curve))
    return np.asarray(np.sign(counts - curve) * np.sqrt(np.maximum(deviance, 0)))
