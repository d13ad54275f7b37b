"""A fit of the model on the page to a visitor's histogram, and simulated ones to try it on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from corrcore.measured import CombFit, Histogram, fit, fit_comb
from corrcore.models import Model, ShelvingEmitter
from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Shade
from dashboard.compute.bench import Bench
from dashboard.compute.measured import (
    PLACING,
    SLIDERS,
    Measured,
    Points,
    slider_key,
    slider_values,
    variable_name,
)
from dashboard.state.lab import PUMPED_ATOM
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot
from dashboard.studies.other_models import is_found, is_good


class Example(NamedTuple):
    """A histogram of `truth`, with the `settings` of the counters. The sliders begin at `start`."""

    title: str
    truth: Model
    start: Model
    settings: Mapping[str, float]
    tau: tuple[float, float, int]


EXAMPLES = {
    "molecule": Example(
        "Simulated: a molecule",
        PUMPED_ATOM,
        PUMPED_ATOM,
        {"plateau": 120, "zero": 52.3, "signal": 0.9, "jitter": 0.45, "unit": 4.4},
        (0, 100, 401),
    ),
    "colour centre": Example(
        "Simulated: a colour centre",
        ShelvingEmitter(pump=0.3, shelving=0.25, deshelving=0.06),
        ShelvingEmitter(pump=0.3),
        {"plateau": 300, "zero": 1006, "signal": 0.85, "jitter": 0.5, "unit": 12},
        (0, 2000, 2001),
    ),
}
PULSED_EXAMPLE = "quantum dot"
TITLES = {name: x.title for name, x in EXAMPLES.items()} | {
    PULSED_EXAMPLE: "Simulated: a pulsed dot"
}


@dataclass(frozen=True, eq=False)
class Fitted:
    """A finished fit.

    Attributes:
        arguments: Those of `corrcore.measured.fit`, after the data, the model and the sensors.
        vary: What varied, by its name on the card.
        values, errors: The summary, and then what varied. A fit that is not `is_found` has none.
        is_found, is_good: Whether it has found a dip or a peak, and whether it also fits.
        settings, measured: The state that it leaves, and the data as it places them.
        other_model: The index of one of the `CANDIDATES` that fits, where this one does not.
    """

    arguments: Mapping[str, Any]
    vary: tuple[str, ...]
    values: Mapping[str, float]
    errors: Mapping[str, float]
    deviance: float
    degrees_of_freedom: int
    cautions: tuple[str, ...]
    is_found: bool
    is_good: bool
    settings: Snapshot
    measured: Measured
    other_model: int | None = None

    @property
    def stretch(self) -> dict[str, Any]:
        """The arguments that say which bins were fitted."""
        return {k: x for k, x in self.arguments.items() if k in ("window", "exclude")}


@dataclass(frozen=True, eq=False)
class FittedComb:
    """The result of `fit_comb`, and its `arguments` after the data."""

    arguments: Mapping[str, Any]
    found: CombFit

    def curve_at(self, points: Points) -> Array:
        return points.summed(self.found.curve) / points.merged


@dataclass
class Measurement:
    """How a visitor's histogram stands. Only their own session has it.

    Attributes:
        corrections: The arguments that they have given to `Histogram.read`.
        activity: What a worker is doing with it, or "".
        problem: Why the last reading or fit gave nothing, or "".
    """

    name: str = ""
    is_example: bool = False
    corrections: Mapping[str, Any] = field(default_factory=dict)
    measured: Measured | None = None
    fitted: Fitted | None = None
    comb: FittedComb | None = None
    activity: str = ""
    problem: str = ""

    def is_fit_current(self, snapshot: Snapshot) -> bool:
        """Return whether the sliders stand where the fit has put them."""
        return self.fitted is not None and self.fitted.settings == fit_settings(snapshot)

    def placed_in(self, snapshot: Snapshot) -> Measured:
        """Return the histogram as a state places it, or raise `ValueError` if there is none."""
        if not self.measured:
            raise ValueError("no histogram is loaded")
        if self.comb:
            return replace(self.measured, zero=self.comb.found.values["zero"])
        if self.fitted and self.is_fit_current(snapshot):
            return self.fitted.measured
        return self.measured.placed_in(snapshot)

    def shades(self, snapshot: Snapshot) -> list[Shade]:
        """Return the areas that a comb's fit has compared, or what the present fit has left out."""
        zero = self.placed_in(snapshot).zero
        if self.comb:
            half, far = self.comb.found.values["period"] / 2, self.comb.found.far_peaks - zero
            sides = (x for x in (far[far < 0], far[far > 0]) if len(x))
            shaded = [Shade(float(x[0] - half), float(x[-1] + half), "filter1") for x in sides]
            return [Shade(-half, half, "filter2"), *shaded]
        arguments = self.fitted.arguments if self.fitted and self.is_fit_current(snapshot) else {}
        return [Shade(a - zero, b - zero, "muted") for a, b in arguments.get("exclude", ())]


def fit_settings(snapshot: Snapshot) -> Snapshot:
    """Return the settings that the fitted curve depends on."""
    return snapshot.only("model", "filter", *SLIDERS.values(), *PLACING.values())


def variables(snapshot: Snapshot) -> dict[str, str]:
    """Return what a visitor may let a fit vary: its name there, and the key of its slider."""
    options = {name: snapshot.options[name] for name in snapshot.model_class.parameters}
    own = [variable_name(k) for k, x in options.items() if isinstance(x, Number) and not x.whole]
    return {name: slider_key(name) for name in (*own, *slider_values(snapshot))}


def usual_variables(snapshot: Snapshot) -> list[str]:
    """Return those that vary until the visitor chooses: as many as one histogram can tell apart."""
    shelf = ["shelving", "deshelving"] if snapshot.model_class is ShelvingEmitter else []
    return [*shelf, *slider_values(snapshot)]


def fitted(
    measured: Measured,
    snapshot: Snapshot,
    vary: Sequence[str],
    is_zoomed: bool,
    exclude: Sequence[tuple[float, float]] = (),
) -> Fitted:
    """Return the fit to all the bins, or if `is_zoomed` to those in view.

    The stretches to `exclude` are in ns from zero delay, as on the plot.
    """
    sliders, bench = slider_values(snapshot), Bench(snapshot)
    arguments: dict[str, Any] = {
        "vary": [slider_key(name) for name in vary if name not in sliders],
        "fixed": {name: value for name, value in sliders.items() if name not in vary},
        **_window(measured, snapshot, is_zoomed),
    }
    if exclude:
        arguments["exclude"] = [
            tuple(_rounded(x + measured.zero) for x in ends) for ends in exclude
        ]
    found = fit(measured.histogram, bench.model, sensors=bench.sensors[:2], **arguments)
    # A fit that finds no dip or peak has nothing to put in place of what the visitor has set.
    shown = (*vary, *PLACING) if is_found(found) else ()
    # With physical units a fit has no `unit` of its own, so it leaves that name to the model.
    names = {x: x if x in found.values else slider_key(x) for x in shown}
    values = {name: found.values[in_fit] for name, in_fit in names.items()}
    errors = {name: found.errors[in_fit] for name, in_fit in names.items()}
    moved, cautions = {}, [x for x in found.cautions if x not in measured.notes]
    for name in shown:
        key = PLACING.get(name) or slider_key(name)
        option, value = snapshot.options[key], _rounded(values[name], 12 if name == "zero" else 6)
        assert isinstance(option, Number)
        moved[key] = min(max(value, option.span[0]), option.span[1])
        # The lowest jitter on its logarithmic slider is as good as none.
        if moved[key] != value and name in vary and not (name == "jitter" and value < moved[key]):
            cautions.append(
                f"{option.name} is beyond its slider, which stops at {words.amount(moved[key])}. "
                "So the curve on the plot is not the fitted one."
            )
    return Fitted(
        arguments,
        tuple(vary),
        {**found.summary, **values} if shown else {},
        {**found.summary_errors, **errors} if shown else {},
        found.deviance,
        found.degrees_of_freedom,
        tuple(cautions),
        is_found(found),
        is_good(found),
        fit_settings(snapshot.changed(moved)),
        measured.placed_by(found) if shown else measured,
    )


def fitted_comb(
    measured: Measured, snapshot: Snapshot, is_zoomed: bool, zero: float | None
) -> FittedComb:
    """Return the fit of a comb, whose central peak may be given in ns on the plot."""
    arguments: dict[str, Any] = _window(measured, snapshot, is_zoomed)
    if zero is not None:
        arguments["zero"] = _rounded(zero + measured.zero)
    return FittedComb(arguments, fit_comb(measured.histogram, **arguments))


def _window(measured: Measured, snapshot: Snapshot, is_zoomed: bool) -> dict[str, Any]:
    """Return the argument `window` for the bins in view, or nothing unless `is_zoomed`."""
    bins = measured.in_view(snapshot)
    ends = measured.histogram.edges[[bins.start, bins.stop]].tolist()
    return {"window": tuple(map(_rounded, ends))} if is_zoomed else {}


def _rounded(value: float, digits: int = 12) -> float:
    return float(f"{value:.{digits}g}")


def example_file(name: str) -> bytes:
    """Return an example as the text that an instrument would write. It is always the same."""
    if name == PULSED_EXAMPLE:  # g²[0] = 0.12, with a lifetime of 1.3 ns, at 76 MHz
        tau, orders = np.linspace(0, 200, 1001), np.arange(-9, 10)
        peaks = np.exp(-abs(tau[:, None] - 98.2 - 13.16 * orders) / 1.3)
        means = 6 + 250 * peaks @ np.where(orders, 1, 0.12)
    else:
        example = EXAMPLES[name]
        tau = np.linspace(*example.tau)
        means = fit(Histogram(tau, np.ones(len(tau))), example.truth, fixed=example.settings).curve
    counts = np.random.default_rng(3).poisson(means)
    return "\n".join(["Time (ns),Counts", *map("{:g},{}".format, tau, counts)]).encode()
