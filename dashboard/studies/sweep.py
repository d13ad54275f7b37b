"""One parameter varied, with all else as it is."""

import math
from functools import partial
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.registry import readout_for
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.failures import is_refusal
from dashboard.frame.bench import Bench
from dashboard.state.options import rounded
from dashboard.state.snapshot import Snapshot
from dashboard.studies.plan import Stage

_ROWS = 240
_CLICK = "Click to go to that value. A gap is a state that can't be computed."


def plan(snapshot: Snapshot) -> list[Stage]:
    key, values = snapshot["sweep.parameter"], swept_values(snapshot)
    tasks = [partial(_point, snapshot.changed({key: value})) for value in values.tolist()]
    return [Stage(f"Sweeping {snapshot.swept.symbol}", tasks, partial(_charts, snapshot, values))]


def swept_values(snapshot: Snapshot) -> Array:
    (low, high), option = snapshot.range("sweep"), snapshot.swept
    if option.whole:
        whole = range(math.ceil(low), math.floor(high) + 1)
        if len(whole) < 2:
            raise ValueError(
                f"a sweep must cover two whole numbers, but runs from {low:g} to {high:g}"
            )
        return np.array(whole[:: math.ceil(len(whole) / snapshot["sweep.points"])], float)
    spread = np.geomspace if option.log else np.linspace
    return np.asarray(spread(low, high, snapshot["sweep.points"]).clip(low, high))


def swept_to(study: Snapshot, x: float) -> dict[str, float]:
    """The setting for a click on a sweep."""
    (low, high), option = study.range("sweep"), study.swept
    value = min(max(x, low), high)
    value = rounded(value, 1 if option.whole else (value if option.log else high - low) / 300)
    return {study["sweep.parameter"]: min(max(value, option.span[0]), option.span[1])}


def _point(snapshot: Snapshot) -> tuple[Array, float, float, tuple[str, ...]]:
    """The spectrum, the zero-delay correlation, the asymmetry or the overlap, and any cautions."""
    spectrum = np.full(_ROWS, np.nan)
    try:
        bench, readout = Bench(snapshot), readout_for(snapshot.model_class)
        spectrum[:] = bench.source.solver.spectrum(
            bench.scan(1, bench.pixels(1, "spectrum", _ROWS))
        )
        numbers = readout.compute(bench, False)
        return spectrum, numbers.correlation, getattr(numbers, readout.swept[0]), numbers.cautions
    except ValueError as error:
        if not is_refusal(error):
            raise
        return spectrum, np.nan, np.nan, ()


def _charts(snapshot: Snapshot, values: Array, points: list[Any]) -> list[Chart]:
    spectra, correlations, asymmetries, cautions = zip(*points, strict=True)
    option, (low, high) = snapshot.swept, snapshot.range("spectrum")
    label, g = words.with_unit(option.symbol, option.unit), words.at_once(snapshot)
    doubtful = np.array([bool(texts) for texts in cautions])

    def curve(name: str, y: Array) -> tuple[Series, ...]:
        marks = Series("truncation too small", values[doubtful], y[doubtful], "i1", "circle")
        line = Series(name, values, y)
        return (line, marks) if doubtful.any() else (line,)

    if log := option.log and not option.whole:
        half = np.sqrt(values[1] / values[0])
        edges = values[0] / half, values[-1] * half
    else:
        half = (values[1] - values[0]) / 2
        edges = values[0] - half, values[-1] + half
    rows = low + (high - low) / _ROWS * (np.arange(_ROWS) + 0.5)
    image = Image(
        words.spectrum_label(snapshot), values, rows, np.array(spectra), (edges, (low, high))
    )
    readout = readout_for(snapshot.model_class)
    (third, title, meaning), peaks = readout.swept, readout.sweep_note
    chart = partial(Chart, x_label=label, log_x=log)
    return [
        chart(
            "sweep-spectrum",
            f"Spectrum against {option.symbol}",
            f"Each column is a spectrum. {peaks} {_CLICK}",
            y_label=words.frequency_label(snapshot),
            image=image,
            notes=(peaks,) if peaks else (),
        ),
        chart(
            "sweep-correlation",
            f"{g} against {option.symbol}",
            f"For the present filters. One that sits on a line follows it. {_CLICK}",
            y_label=g,
            series=curve(g, np.array(correlations)),
        ),
        chart(
            f"sweep-{third}",
            f"{title} against {option.symbol}",
            f"{meaning} {_CLICK}",
            y_label=third,
            series=curve(third, np.array(asymmetries).round(12)),
        ),
    ]
