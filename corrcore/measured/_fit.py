"""Fits a model's g²(τ) to a measured histogram. The steps are in `_fitting/`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from corrcore._checks import frozen
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore._warnings import silenced
from corrcore.errors import TruncationWarning
from corrcore.measured._fitting import arguments
from corrcore.measured._fitting.bins import Bins, signed_roots
from corrcore.measured._fitting.cautions import judged
from corrcore.measured._fitting.comb import comb_period
from corrcore.measured._fitting.correlation import Pair, tabulate
from corrcore.measured._fitting.counts import Scale, live_bins, scale_of
from corrcore.measured._fitting.formula import INSTRUMENT, UNIT, Formula, bin_means, distinct_name
from corrcore.measured._fitting.piecewise import BLUR_REACH
from corrcore.measured._fitting.search import search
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

    def __post_init__(self) -> None:
        for name in ("values", "errors"):
            vars(self)[name] = MappingProxyType(dict(getattr(self, name)))
        for name in ("curve", "residuals"):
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

    Returns:
        A `Fit`. Read its `cautions` before its values.

    Raises:
        ValueError: If the data are a comb from pulsed light, or have no counts or too few bins;
            if the model is pulsed; or if a name in `vary` or `fixed` is not allowed.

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
    """
    if not isinstance(data, Histogram):
        raise ValueError(f"data must be a Histogram, but is of type {type(data).__name__}")
    unit = arguments.physical_unit(model)
    instrument = INSTRUMENT[:UNIT] if unit else INSTRUMENT
    names = arguments.checked_vary(model, vary, instrument)
    held = arguments.checked_fixed(model, fixed, instrument) | ({"unit": unit} if unit else {})
    pair = arguments.checked_sensors(model, sensors)

    width = float(data.tau[-1] - data.tau[0]) / (len(data.tau) - 1)
    edges = data.tau[0] + width * (np.arange(len(data.tau) + 1) - 0.5)
    scale = scale_of(data.counts)
    counts = data.counts / scale.quantum
    used, notes = _used_bins(counts, arguments.bins_in_window(data.tau, window))
    bins = Bins(edges[used.start : used.stop + 1], counts[used], width)

    values, errors, cautions = held, dict[str, float](), list[str]()
    varied = len(names) + len(INSTRUMENT) - len(held)
    if varied:
        _require_fittable(bins, varied)
        model, values, errors, cautions = _searched(model, names, pair, held, bins, scale)
    curve = _curve(model, pair, values, edges)
    residuals = np.full(len(curve), np.nan)
    residuals[used] = signed_roots(bins.counts, curve[used] / scale.quantum)
    own = {distinct_name(x, instrument): getattr(model, x) for x in names}
    own_errors = {distinct_name(x, instrument): errors[distinct_name(x)] for x in names}
    return Fit(
        model,
        own | {name: values[name] for name in instrument},
        own_errors | {name: errors.get(name, 0.0) for name in instrument},
        curve,
        float(residuals[used] @ residuals[used]),
        tuple(cautions),
        residuals,
        len(bins.counts) - varied,
        (*notes, scale.note) if scale.note else notes,
    )


def _used_bins(counts: Array, window: slice) -> tuple[slice, tuple[str, ...]]:
    """Return the live bins in a window, and a note if dead ones were left out."""
    live = live_bins(counts)
    start, stop = max(window.start, live.start), min(window.stop, live.stop)
    if start >= stop or (start, stop) == (window.start, window.stop):
        return window, ()
    dead = {"start": start - window.start, "end": window.stop - stop}
    where = " and ".join(f"{count} at the {end}" for end, count in dead.items() if count)
    return slice(start, stop), (f"Dead bins, which recorded nothing, were left out: {where}.",)


def _require_fittable(bins: Bins, varied: int) -> None:
    """Refuse data that have too few bins for so many parameters, no counts, or a comb."""
    if len(bins.counts) <= varied:
        raise ValueError(
            f"the data must have more live bins in the window than the {varied} parameters that "
            f"vary, but have {len(bins.counts)}"
        )
    if not bins.counts.any():
        raise ValueError("the data must have some counts in the window, but every bin is empty")
    if period := comb_period(bins.counts):
        raise ValueError(
            f"the data must be of steady light, but are a comb of peaks {period * bins.width:.3g} "
            "ns apart, as pulsed light gives: compare the central peak's area with the others'"
        )


def _searched(
    model: Model,
    vary: tuple[str, ...],
    sensors: Pair,
    held: dict[str, float],
    bins: Bins,
    scale: Scale,
) -> tuple[Model, dict[str, float], dict[str, float], list[str]]:
    """Return the best model, the measurement's values, the errors of what varied, and cautions."""
    in_counts = {k: v / scale.quantum if k == "plateau" else v for k, v in held.items()}
    formula = Formula(model, vary, sensors, in_counts, bins)
    # Only the truncation of the final model matters, and that becomes a caution.
    with silenced(TruncationWarning):
        best = search(formula, bins)
        found, cautions = judged(formula, bins, best, scale.is_estimated)
        model = formula.model_at(best.point)
        solver = Solver(model.emitter(), progress=False)
    cautions += dict.fromkeys(text for x in sensors for text in solver.cautions(x.channel, 2))
    values = {name: formula.value(best.point, n) for n, name in enumerate(INSTRUMENT)}
    errors = {formula.names[index]: float(error) for index, error in found.items()}
    for numbers in (values, errors):
        if "plateau" in numbers:
            numbers["plateau"] *= scale.quantum
    return model, values | held, errors, [*cautions, scale.note] if scale.note else cautions


def _curve(model: Model, sensors: Pair, values: Mapping[str, float], edges: Array) -> Array:
    """Return the mean count between each pair of edges."""
    plateau, zero, signal, jitter, unit = (values[name] for name in INSTRUMENT)
    # The blur spoils the table's last octave, so that must lie beyond the data.
    reach = 2 * (abs(edges[[0, -1]] - zero).max() + 2 * BLUR_REACH * jitter) / unit
    table = tabulate(model.emitter(), sensors, reach).blurred(jitter / unit)
    return np.asarray(plateau * np.maximum(1 + signal**2 * bin_means(table, edges - zero, unit), 0))
