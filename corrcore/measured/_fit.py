"""Fits a model's g²(τ) to a measured histogram. The steps are in `_fitting/`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from corrcore._checks import frozen
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore._warnings import silenced
from corrcore.errors import TruncationWarning
from corrcore.measured._comb import fit_comb
from corrcore.measured._fitting import arguments
from corrcore.measured._fitting.bins import Bins, signed_roots
from corrcore.measured._fitting.cautions import judged
from corrcore.measured._fitting.comb import comb_period
from corrcore.measured._fitting.correlation import Pair, tabulate
from corrcore.measured._fitting.formula import (
    INSTRUMENT,
    UNIT,
    ZERO,
    Formula,
    bin_means,
    distinct_name,
)
from corrcore.measured._fitting.minimise import Minimum
from corrcore.measured._fitting.piecewise import BLUR_REACH, Piecewise
from corrcore.measured._fitting.plateau import disagreement_outside, slope_caution, with_slope
from corrcore.measured._fitting.recording import Recording, recording_of
from corrcore.measured._fitting.search import is_poor, search
from corrcore.measured._fitting.summary import summary_at, summary_of
from corrcore.measured._histogram import Histogram
from corrcore.models import Model
from corrcore.sensor import Sensor
from corrcore.solver import Solver


@dataclass(frozen=True, eq=False, repr=False)
class Fit(ReadOnlyCopies):
    """The result of `fit`. It is immutable, and can be pickled.

    Args:
        model: The model with the fitted parameters.
        values: By name, the parameters in `vary`, each in the model's own unit; `plateau`, in the
            unit of the counts; `signal`; and `zero`, `jitter` and any `unit`, in ns. A model's
            parameter with one of those names has "model." before it, as in "model.jitter".
        errors: One standard deviation of each value. It is 0 for a value that was fixed, and
            infinite for one that the data can't determine.
        curve: The mean count in every bin of the data, whether or not it was fitted.
        deviance: 2 Σ [n ln(n/μ) − n + μ] over the fitted bins, for counts n with the means μ.
        cautions: Sentences that say why the result may not mean what it seems to.
        residuals: For every bin, the signed root of its deviance, which is in standard
            deviations. It is NaN for a bin that was left out.
        degrees_of_freedom: The number of fitted bins, less that of the parameters that varied.
            A good fit's deviance is near this only if most bins hold several counts.
        notes: Sentences that say what was assumed of the data.
        summary: The numbers to report. `g2_zero` is g²(0) as measured, with the background and
            without the jitter. `recovery_time`, `bunching` and `bunching_time` are τ₁, a and τ₂ of
            the emitter's own 1 − (1 + a)·exp(−|τ|/τ₁) + a·exp(−|τ|/τ₂), with times in ns. A dip of
            another form has as its `recovery_time` that in which it first fills to 1/e of its
            depth. What does not apply is absent.
        summary_errors: One standard deviation of each. It can be small where `errors` are infinite.
        covariance: Of each pair of `values`, as in `covariance["signal", "unit"]`. It is NaN
            between two of which one is not determined.
        response: What uncorrelated light would give in each bin, over the plateau. It is 1 but for
            unequal widths, a converter's pattern and a start–stop slope.

    Example:
        >>> from corrcore.measured import Histogram, fit
        >>> from corrcore.models import ThermalLamp
        >>> data = Histogram([-1, 0, 1], [140, 178, 136])
        >>> known = {"plateau": 100, "zero": 0, "signal": 1, "jitter": 0, "unit": 0.25}
        >>> found = fit(data, ThermalLamp(flicker=0.25), fixed=known)
        >>> found.curve.round(1).tolist(), found.residuals.round(1).tolist()
        ([138.3, 178.7, 138.3], [0.1, -0.1, -0.2])
    """

    model: Model
    values: Mapping[str, float]
    errors: Mapping[str, float]
    curve: Array
    deviance: float
    cautions: tuple[str, ...]
    residuals: Array
    degrees_of_freedom: int
    notes: tuple[str, ...]
    summary: Mapping[str, float] = field(default_factory=dict)
    summary_errors: Mapping[str, float] = field(default_factory=dict)
    covariance: Mapping[tuple[str, str], float] = field(default_factory=dict)
    response: Array = field(default_factory=lambda: np.ones(0))

    def __post_init__(self) -> None:
        for name in ("values", "errors", "summary", "summary_errors", "covariance"):
            vars(self)[name] = MappingProxyType(dict(getattr(self, name)))
        for name in ("curve", "residuals", "response"):
            vars(self)[name] = frozen(np.array(getattr(self, name), float))

    def __repr__(self) -> str:
        values = ", ".join(f"{k} = {v:.5g} ± {self.errors[k]:.2g}" for k, v in self.values.items())
        cautions = f"; cautions: {len(self.cautions)}" if self.cautions else ""
        return f"<Fit of {type(self.model).__name__}: {values}{cautions}>"


def fit(
    data: Histogram,
    model: Model,
    vary: Iterable[str] = (),
    sensors: Sequence[Sensor] | None = None,
    window: tuple[float, float] | None = None,
    *,
    fixed: Mapping[str, float] | None = None,
    exclude: Sequence[tuple[float, float]] = (),
) -> Fit:
    """Fit plateau · [1 + signal² · (g²(τ − zero) − 1)] to a histogram, by least Poisson deviance.

    That curve is blurred by a Gaussian with the standard deviation `jitter`, and averaged over
    each bin. `signal` is the emitter's share of the light, and the rest is uncorrelated. For a
    model with no physical units, `unit` is the length of its unit of time. These five vary unless
    they are `fixed`, and need no starting values. If nothing varies, the curve is only evaluated.

    Args:
        data: The coincidences, as counts or already divided by their plateau. Dead bins at its
            ends are left out.
        model: A model of steady light. The search starts from its values.
        vary: The names of its continuous parameters that vary too, each within its `bounds`.
        sensors: Two fixed sensors, of which the first clicks first at τ > zero. By default they
            are plain counters, on the channels of the model's `detection`.
        window: The lowest and highest delay to fit, in ns on the data's own axis.
        fixed: Values at which to hold any of `plateau`, `zero`, `signal`, `jitter` and `unit`.
            `zero`, `jitter` and `unit` are in ns.
        exclude: Stretches of delay to leave out, such as the counters' own flashes, each given as
            `window` is.

    Returns:
        A `Fit`. Read its `cautions` before its values.

    Raises:
        ValueError: If the data are a comb from pulsed light, which is for `fit_comb`, or have no
            counts or too few bins; if the model is pulsed; or if a name
            in `vary` or `fixed` is not allowed.

    Example:
        >>> import numpy as np
        >>> from corrcore.measured import Histogram, fit
        >>> from corrcore.models import TwoLevelAtom
        >>> tau = np.arange(0, 100, 0.1)
        >>> means = 2000 * (1 - 0.9**2 * np.exp(-abs(tau - 37) / 4))
        >>> data = Histogram(tau, np.random.default_rng(1).poisson(means))
        >>> found = fit(data, TwoLevelAtom(drive=0, pump=0.25), fixed={"jitter": 0})
        >>> [round(found.values[name], 1) for name in ("zero", "signal", "unit")], found.cautions
        ([37.0, 0.9, 4.9], ())
        >>> {name: round(value, 1) for name, value in found.summary.items()}
        {'g2_zero': 0.2, 'recovery_time': 3.9}
    """
    arguments.require_histogram(data)
    unit = arguments.physical_unit(model)
    instrument = INSTRUMENT[:UNIT] if unit else INSTRUMENT
    names = arguments.checked_vary(model, vary, instrument)
    held = arguments.checked_fixed(model, fixed, instrument) | ({"unit": unit} if unit else {})
    pair = arguments.checked_sensors(model, sensors)
    wanted = arguments.bins_in_window(data.tau, window)
    varied = len(names) + len(INSTRUMENT) - len(held)
    recording = recording_of(data, wanted, arguments.excluded_bins(data.tau, exclude), varied > 0)

    if varied:
        _require_fittable(data, window, recording, varied)
        found = _searched(model, names, pair, held, recording)
    else:
        found = _Found(model, held, {}, {}, {}, {}, [], [], 0.0, 0)
    values, quantum, whole = found.values, recording.scale.quantum, recording.whole
    table = _table(found.model, pair, values, whole.edges)
    slope = whole.slope(found.rate, values["zero"])
    levels = _levels(table, values, whole.edges) * slope
    means = levels * whole.sizes / quantum
    is_fitted = np.zeros(len(means), bool)
    is_fitted[recording.used] = whole.sizes[recording.used] > 0
    residuals = np.where(is_fitted, signed_roots(whole.counts, means), np.nan)
    summary = found.summary or summary_of(table, values["signal"] ** 2, values["unit"])
    if math.isfinite(found.summary_errors.get("g2_zero", math.inf)):
        looseness = found.errors.get("plateau", 0) / values["plateau"]
        dip = np.array([summary["g2_zero"], found.summary_errors["g2_zero"]])
        place = values["zero"], dip, looseness
        found.cautions.extend(disagreement_outside(whole, recording.used, means, *place))
    # A model's parameter gives up its name only to a parameter that this fit has.
    inner = {distinct_name(x, instrument): distinct_name(x) for x in names}
    inner |= {name: name for name in instrument}
    errors = {name: found.errors.get(x, 0.0) for name, x in inner.items()}
    return Fit(
        found.model,
        {name: values[x] for name, x in inner.items()},
        errors,
        levels * recording.response,
        float(np.nansum(residuals**2)),
        tuple(found.cautions),
        residuals,
        int(is_fitted.sum()) - found.varied,
        (*recording.notes, *found.notes),
        summary,
        found.summary_errors or dict.fromkeys(summary, 0.0),
        {
            (a, b): _covariance(a == b, errors[a], errors[b], found.correlations.get((x, y), 0))
            for a, x in inner.items()
            for b, y in inner.items()
        },
        slope * recording.response,
    )


class _Found(NamedTuple):
    """What a search has found, with parameters under their `distinct_name`.

    Attributes:
        errors, correlations: Of those that varied.
        rate: That of a start–stop slope, per ns, or 0.
        varied: The number of parameters, with any such rate.
    """

    model: Model
    values: dict[str, float]
    errors: dict[str, float]
    correlations: dict[tuple[str, str], float]
    summary: dict[str, float]
    summary_errors: dict[str, float]
    cautions: list[str]
    notes: list[str]
    rate: float
    varied: int


def _require_fittable(
    data: Histogram, window: tuple[float, float] | None, recording: Recording, varied: int
) -> None:
    """Refuse data that have too few bins for so many parameters, no counts, or a comb."""
    bins = recording.bins
    if (count := np.count_nonzero(bins.sizes)) <= varied:
        raise ValueError(
            f"the data must have more live bins in the window than the {varied} parameters that "
            f"vary, but have {count}"
        )
    if not bins.counts.any():
        raise ValueError("the data must have some counts in the window, but every bin is empty")
    if bins.is_even and (period := comb_period(recording.for_finding_a_comb)):
        period *= bins.width
        with suppress(ValueError):  # it has too few whole periods for a closer value
            period = fit_comb(data, window).values["period"]
        raise ValueError(
            f"the data must be of steady light, but are a comb of peaks {period:.4g} ns apart, as "
            "pulsed light gives: fit_comb compares the central peak's area with the others'. "
            "If they are spikes from the apparatus, leave them out with exclude"
        )


def _searched(
    model: Model, vary: tuple[str, ...], sensors: Pair, held: dict[str, float], recording: Recording
) -> _Found:
    """Return the best fit of a model, with some of the measurement's parameters `held`."""
    bins, scale = recording.bins, recording.scale
    in_counts = {k: v / scale.quantum if k == "plateau" else v for k, v in held.items()}
    # Only the truncation of the final model matters, and that becomes a caution.
    with silenced(TruncationWarning):
        formula, best, notes = _best_fit(model, vary, sensors, in_counts, bins)
        best, rate = with_slope(formula, bins, best)
        bins = bins.sloping(rate, formula.value(best.point, ZERO))
        verdict = judged(formula, bins, best, scale.is_estimated)
        model, summary = formula.model_at(best.point), summary_at(formula, best.point)
        solver = Solver(model.emitter(), progress=False)
    cautions = verdict.cautions + ([slope_caution(rate, bins.span)] if rate else [])
    cautions += dict.fromkeys(text for x in sensors for text in solver.cautions(x.channel, 2))
    cautions += [scale.note] if scale.is_doubtful else []
    values = {name: formula.value(best.point, n) for n, name in enumerate(formula.names)}
    errors = {formula.names[index]: float(error) for index, error in verdict.errors.items()}
    for numbers in (values, errors):
        if "plateau" in numbers:
            numbers["plateau"] *= scale.quantum
    correlations = {
        (a, b): float(verdict.correlations[m, n])
        for m, a in enumerate(errors)
        for n, b in enumerate(errors)
    }
    summary = {name: float(value) for name, value in summary.items()}
    of_summary = {name: float(error) for name, error in verdict.summary_errors.items()}
    varied = len(errors) + bool(rate)
    parts = errors, correlations, summary, of_summary, cautions, notes, rate, varied
    return _Found(model, values | held, *parts)


def _best_fit(
    model: Model, vary: tuple[str, ...], sensors: Pair, held: dict[str, float], bins: Bins
) -> tuple[Formula, Minimum, list[str]]:
    """Return the formula, its least deviance, and a note if zero delay was taken to be 0.

    A correlator's widening bins start after zero delay, where a shift would pass for background.
    """
    formula = Formula(model, vary, sensors, held, bins)
    if bins.is_even or "zero" in held or bins.edges[0] < -bins.width or len(formula.free) == 1:
        return formula, search(formula, bins), []
    at_zero = Formula(model, vary, sensors, held | {"zero": 0.0}, bins)
    best = search(at_zero, bins)
    if is_poor(at_zero, bins, best.point):
        shifted = search(formula, bins)
        if shifted.deviance < min(best.deviance / 2, best.deviance - 20):
            return formula, shifted, []
    return at_zero, best, ["The bins widen from the start, so zero delay was held at 0 ns."]


def _table(model: Model, sensors: Pair, values: Mapping[str, float], edges: Array) -> Piecewise:
    """Return the model's g² − 1, as far out as these edges need it."""
    # The blur spoils the table's last octave, so that must lie beyond the data.
    furthest = abs(edges[[0, -1]] - values["zero"]).max() + 2 * BLUR_REACH * values["jitter"]
    return tabulate(model.emitter(), sensors, 2 * furthest / values["unit"])


def _levels(table: Piecewise, values: Mapping[str, float], edges: Array) -> Array:
    """Return the curve between each pair of edges, for bins that all have the size 1."""
    plateau, zero, signal, jitter, unit = (values[name] for name in INSTRUMENT)
    shape = bin_means(table.blurred(jitter / unit), edges - zero, unit)
    return np.asarray(plateau * np.maximum(1 + signal**2 * shape, 0))


def _covariance(is_same: bool, first: float, second: float, correlation: float) -> float:
    """Return the covariance of two values that have these errors."""
    if is_same or not (first and second):
        return first**2 if is_same else 0.0
    return first * second * correlation if math.isfinite(first * second) else math.nan
