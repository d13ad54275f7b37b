"""A visitor's measured histogram, and how it is laid under a model's curve. All times are in ns."""

import io
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import xlogy

from corrcore.measured import Fit, Histogram, fit
from corrcore.models import ShelvingEmitter, TwoLevelAtom
from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.compute.delays import SECONDS
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

POINTS = 500  # on the plot at the most; beyond that, neighbouring bins are merged

# For what a fit may vary beside the model's parameters, the setting that is its slider.
SLIDERS = {name: f"view.data_{name}" for name in ("unit", "signal", "jitter")}

DIP = "g²(0)"  # among the values of a fit: the bottom of the dip, but for the jitter

_FEWEST_POINTS = 4
_STRETCHES = 100


@dataclass(frozen=True)
class Points:
    """The bins in view, `merged` at a time: their mean `counts`, at `tau` from zero delay."""

    tau: Array
    counts: Array
    merged: int
    width: float


@dataclass(frozen=True, eq=False)
class Measured:
    """A histogram, with where its zero delay and its plateau lie.

    Attributes:
        live: The bins between the dead ones at its ends.
        weight: The true counts that one unit of its values stands for.
        notes: What was assumed in reading and placing it.
    """

    histogram: Histogram
    zero: float
    plateau: float
    live: slice
    weight: float = 1.0
    notes: tuple[str, ...] = ()

    @property
    def width(self) -> float:
        tau = self.histogram.tau
        return float(tau[-1] - tau[0]) / (len(tau) - 1)

    @property
    def reach(self) -> tuple[float, float]:
        """The outer edges of the live bins, from zero delay."""
        first, last = self.histogram.tau[self.live][[0, -1]] - self.zero
        return float(first - self.width / 2), float(last + self.width / 2)

    def placed_by(self, found: Fit) -> "Measured":
        return replace(self, zero=found.values["zero"], plateau=found.values["plateau"])

    def in_view(self, snapshot: Snapshot) -> slice:
        """Return the live bins within the plot's window, or all if hardly any are."""
        start, stop = np.searchsorted(self.histogram.tau, np.add(snapshot.range("data"), self.zero))
        start, stop = max(int(start), self.live.start), min(int(stop), self.live.stop)
        return slice(start, stop) if stop - start >= _FEWEST_POINTS else self.live

    def points(self, snapshot: Snapshot, most: float = POINTS) -> Points:
        bins = self.in_view(snapshot)
        merged = max(1, math.ceil((bins.stop - bins.start) / most))
        counts = self.histogram.counts[bins]
        counts = counts[: len(counts) // merged * merged].reshape(-1, merged).mean(axis=1)
        first = self.histogram.tau[bins.start] - self.zero + (merged - 1) * self.width / 2
        width = merged * self.width
        return Points(first + width * np.arange(len(counts)), counts, merged, width)

    def residuals(self, points: Points, curve: Array) -> Array:
        """Return each point's distance from the curve, in standard deviations."""
        return _signed_roots(points.counts, curve) * math.sqrt(self.weight * points.merged)

    def asking_for_its_points(self, snapshot: Snapshot) -> Snapshot:
        """Return the state whose window is `POINTS` of the plot's bins wide, from its first one.

        A worker then computes the curve on these very bins, and neither it nor the cache that all
        visitors share sees any counts.
        """
        points = self.points(snapshot)
        start = float(points.tau[0]) - points.width / 2
        first, last = RANGES["data"]  # unchecked, since a file's delays may lie anywhere
        return snapshot.with_value(first, start).with_value(last, start + POINTS * points.width)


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


def relative_curve(bench: Bench, tau: Array) -> Array:
    """Return the mean counts over the plateau, in even bins at these delays."""
    fixed = slider_values(bench.snapshot) | {"plateau": 1.0, "zero": 0.0}
    flat = Histogram(tau, np.ones(len(tau)))
    return fit(flat, bench.model, sensors=bench.sensors[:2], fixed=fixed).curve


def read(content: bytes, corrections: Mapping[str, Any]) -> Measured:
    """Return a file's histogram, with zero delay at its own zero and the plateau at its mean."""
    data = Histogram.read(io.BytesIO(content), **corrections)
    return Measured(data, 0.0, float(data.counts.mean()), slice(0, len(data.tau)), notes=data.notes)


def placed(measured: Measured) -> tuple[Measured, float | None]:
    """Return it with its zero delay and plateau found, and the rough length of its dip or peak.

    They are found with simple emitters, whichever model is on the page.
    """
    histogram = measured.histogram
    try:
        found = fit(histogram, TwoLevelAtom(drive=0, pump=0.1))
        if _misses(histogram, found):  # it has shoulders, or a peak
            shelved = fit(histogram, ShelvingEmitter(), vary=("shelving", "deshelving"))
            found = shelved if shelved.deviance < found.deviance - 20 else found
    except ValueError as refusal:
        lack = f"Zero delay and the plateau were not found: {refusal}."
        return replace(measured, notes=(*histogram.notes, lack)), None
    (used,) = np.nonzero(np.isfinite(found.residuals))
    plain = _signed_roots(histogram.counts[used], found.curve[used])
    weight = float(np.sum(found.residuals[used] ** 2) / (np.sum(plain**2) or 1)) or 1.0
    live, notes = slice(int(used[0]), int(used[-1]) + 1), (*histogram.notes, *found.notes)
    measured = replace(measured, live=live, weight=weight, notes=notes)
    return measured.placed_by(found), found.values["unit"]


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
