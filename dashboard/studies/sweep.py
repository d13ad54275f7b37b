"""One parameter varied, with all else as it is. With a second one, `plane.py` takes over."""

import math
from functools import partial
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.registry import readout_for
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.compute.bench import Bench
from dashboard.compute.readout import Readout
from dashboard.failures import is_refusal
from dashboard.state.needs import Absent, Need, Shortcut
from dashboard.state.schema import FILTERS, NONE, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies import plane
from dashboard.studies.axes import edges, is_log, swept_to, swept_values
from dashboard.studies.plan import Stage

_ROWS = 240
_COARSE_STRIDE = 5  # a first picture has every fifth value
_CLICK = "Click to go to that value. A gap is a state that can't be computed."
_TWO_PARAMETERS = Need(
    lambda snapshot: snapshot["sweep.second"] != snapshot["sweep.parameter"],
    Absent(
        "A plane needs two different parameters.",
        Shortcut("Sweep just the one", {"sweep.second": NONE}),
    ),
)


def needs(snapshot: Snapshot) -> tuple[Need, ...]:
    """Return what the sweep that a state asks for needs of that state."""
    return (_TWO_PARAMETERS,)


def plan(snapshot: Snapshot) -> list[Stage]:
    if snapshot["sweep.second"] != NONE:
        return plane.plan(snapshot)
    key, count = snapshot["sweep.parameter"], snapshot["sweep.points"]
    values, stages, done = swept_values(snapshot, "sweep", count), [], list[float]()
    for stride in (_COARSE_STRIDE, 1) if len(values) > 4 * _COARSE_STRIDE else (1,):
        new = [x for x in values[::stride].tolist() if x not in done]
        done = done + new
        tasks = [partial(_point, snapshot.changed({key: value})) for value in new]
        label = f"Sweeping {snapshot.swept().symbol}"
        stages.append(Stage(label, tasks, partial(_charts, snapshot, done), refines=True))
    return stages


def question(snapshot: Snapshot) -> Snapshot:
    """Return the settings that say which sweep is wanted, apart from the state around it."""
    return snapshot.only("sweep", *["view.readout"] * (snapshot["sweep.second"] != NONE))


def picked(study: Snapshot, x: float, y: float) -> dict[str, float]:
    """Return the settings for a click on a sweep's chart. Only a plane has a parameter along y."""
    values: dict[str, float] = {}
    for axis, place in zip(SWEPT, (x, y), strict=True):
        if study[SWEPT[axis]] != NONE and math.isfinite(place):
            values |= swept_to(study, axis, place)
    return values


def _point(snapshot: Snapshot) -> tuple[Array, Readout | None]:
    """Return the spectrum and the readout, as far as they can be computed."""
    spectrum = np.full(_ROWS, np.nan)
    try:
        bench = Bench(snapshot)
        scan = bench.scan(1, bench.pixels(1, "spectrum", _ROWS))
        spectrum[:] = bench.source.solver.spectrum(scan)
        return spectrum, readout_for(snapshot.model_class).compute(bench, False)
    except ValueError as error:
        if not is_refusal(error):
            raise
        return spectrum, None


def _charts(snapshot: Snapshot, solved: list[float], points: list[Any]) -> list[Chart]:
    values = np.sort(solved)
    spectra, readouts = zip(*(points[n] for n in np.argsort(solved)), strict=True)
    option, (low, high) = snapshot.swept(), snapshot.range("spectrum")
    label, g = words.with_unit(option.symbol, option.unit), words.at_once(snapshot)
    doubtful = np.array([bool(x and x.cautions) for x in readouts])

    def curve(text: str, name: str) -> tuple[Series, ...]:
        y = np.array([getattr(x, name, np.nan) for x in readouts])
        y = y if name == "correlation" else y.round(12)
        marks = Series("truncation too small", values[doubtful], y[doubtful], "i1", "circle")
        line = Series(text, values, y)
        return (line, marks) if doubtful.any() else (line,)

    def path(n: int) -> Series:
        y = np.array([x.filters[n - 1].frequency if x else np.nan for x in readouts])
        return Series(f"filter {n}", values, y, f"filter{n}", "dashed")

    paths = (
        () if snapshot["filter.out"] else tuple(map(path, FILTERS[: snapshot["filter.photons"]]))
    )
    rows = low + (high - low) / _ROWS * (np.arange(_ROWS) + 0.5)
    image = Image(
        words.spectrum_label(snapshot),
        values,
        rows,
        np.array(spectra),
        (edges(option, values), (low, high)),
    )
    readout = readout_for(snapshot.model_class)
    (third, title, meaning), peaks = readout.swept, readout.sweep_note
    chart = partial(Chart, x_label=label, log_x=is_log(option))
    return [
        chart(
            "sweep-spectrum",
            f"Spectrum against {option.symbol}",
            f"Each column is a spectrum, and the dashes are the filters' paths. {peaks} {_CLICK}",
            y_label=words.frequency_label(snapshot),
            image=image,
            series=paths,
            notes=(peaks,) if peaks else (),
        ),
        chart(
            "sweep-correlation",
            f"{g} against {option.symbol}",
            f"For the present filters. One that sits on a line follows it. {_CLICK}",
            y_label=g,
            series=curve(g, "correlation"),
        ),
        chart(
            f"sweep-{third}",
            f"{title} against {option.symbol}",
            f"{meaning} {_CLICK}",
            y_label=third,
            series=curve(third, third),
        ),
    ]
