"""A fit of the model on the page to a visitor's histogram, and two simulated ones to try it on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from corrcore import Sensor, Solver
from corrcore.measured import Histogram, fit
from corrcore.models import Model, ShelvingEmitter, TwoLevelAtom
from dashboard.charts import words
from dashboard.compute.bench import Bench
from dashboard.compute.measured import (
    DIP,
    SLIDERS,
    Measured,
    slider_key,
    slider_values,
    variable_name,
)
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot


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
        TwoLevelAtom(drive=0, pump=0.1),
        TwoLevelAtom(drive=0, pump=0.1),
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


@dataclass(frozen=True, eq=False)
class Fitted:
    """A finished fit.

    Attributes:
        arguments: Those of `corrcore.measured.fit`, after the data, the model and the sensors.
        before, after: The state of the sliders, with the data as they were then placed.
    """

    arguments: Mapping[str, Any]
    values: Mapping[str, float]
    errors: Mapping[str, float]
    deviance: float
    degrees_of_freedom: int
    cautions: tuple[str, ...]
    before: tuple[Snapshot, Measured]
    after: tuple[Snapshot, Measured]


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
    activity: str = ""
    problem: str = ""

    def is_fit_current(self, snapshot: Snapshot) -> bool:
        """Return whether the sliders stand where the fit has put them."""
        return self.fitted is not None and self.fitted.after[0] == fit_settings(snapshot)


def fit_settings(snapshot: Snapshot) -> Snapshot:
    """Return the settings that the fitted curve depends on."""
    return snapshot.only("model", "filter", *SLIDERS.values())


def variables(snapshot: Snapshot) -> dict[str, str]:
    """Return what a visitor may let a fit vary: its name there, and the key of its slider."""
    options = {name: snapshot.options[name] for name in snapshot.model_class.parameters}
    own = [variable_name(k) for k, x in options.items() if isinstance(x, Number) and not x.whole]
    return {name: slider_key(name) for name in (*own, *slider_values(snapshot))}


def usual_variables(snapshot: Snapshot) -> list[str]:
    """Return those that vary until the visitor chooses: as many as one histogram can tell apart."""
    shelf = ["shelving", "deshelving"] if snapshot.model_class is ShelvingEmitter else []
    return [*shelf, *slider_values(snapshot)]


def fitted(measured: Measured, snapshot: Snapshot, vary: Sequence[str], is_zoomed: bool) -> Fitted:
    """Return the fit to all the bins, or if `is_zoomed` to those in view."""
    sliders, bench = slider_values(snapshot), Bench(snapshot)
    arguments: dict[str, Any] = {
        "vary": [slider_key(name) for name in vary if name not in sliders],
        "fixed": {name: value for name, value in sliders.items() if name not in vary},
    }
    if is_zoomed:
        first, last = measured.histogram.tau[measured.in_view(snapshot)][[0, -1]].tolist()
        arguments["window"] = first - measured.width / 4, last + measured.width / 4
    found = fit(measured.histogram, bench.model, sensors=bench.sensors[:2], **arguments)
    # With physical units a fit has no `unit` of its own, so it leaves that name to the model.
    names = {x: x if x in found.values else slider_key(x) for x in (*vary, "zero", "plateau")}
    values = {name: found.values[in_fit] for name, in_fit in names.items()}
    errors = {name: found.errors[in_fit] for name, in_fit in names.items()}
    moved, cautions = {}, [x for x in found.cautions if x not in measured.notes]
    # A fit that finds no dip or peak has nothing to put in place of what the visitor has set.
    is_found = math.isfinite(found.errors["zero"])
    for name in vary if is_found else ():
        key, value = slider_key(name), float(f"{values[name]:.6g}")
        option = snapshot.options[key]
        assert isinstance(option, Number)
        moved[key] = min(max(value, option.span[0]), option.span[1])
        # The lowest jitter on its logarithmic slider is as good as none.
        if moved[key] != value and not (name == "jitter" and value < moved[key]):
            cautions.append(
                f"{option.name} is beyond its slider, which stops at {words.amount(moved[key])}. "
                "So the curve on the plot is not the fitted one."
            )
    # Where the emitter itself gives no pairs at once, the background alone fills the dip.
    if "signal" in vary and _has_a_full_dip(found.model, bench.sensors[:2]):
        values[DIP], errors[DIP] = 1 - values["signal"] ** 2, errors["signal"]
        errors[DIP] *= 2 * max(values["signal"], errors["signal"] / 2)
    return Fitted(
        arguments,
        values,
        errors,
        found.deviance,
        found.degrees_of_freedom,
        tuple(cautions),
        before=(fit_settings(snapshot), measured),
        after=(
            fit_settings(snapshot.changed(moved)),
            measured.placed_by(found) if is_found else measured,
        ),
    )


def _has_a_full_dip(model: Model, sensors: Sequence[Sensor]) -> bool:
    return bool(Solver(model.emitter(), progress=False).correlation(*sensors) < 1e-9)


def example_file(name: str) -> bytes:
    """Return an example as the text that an instrument would write. It is always the same."""
    example = EXAMPLES[name]
    tau = np.linspace(*example.tau)
    means = fit(Histogram(tau, np.ones(len(tau))), example.truth, fixed=example.settings).curve
    counts = np.random.default_rng(3).poisson(means)
    return "\n".join(["Time (ns),Counts", *map("{:g},{}".format, tau, counts)]).encode()
