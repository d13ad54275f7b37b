"""One parameter varied, with all else as it is. With a second one, `plane.py` takes over."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.registry import readout_for
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.charts.readout import MEANINGS
from dashboard.compute.bench import DARK, Bench
from dashboard.failures import is_refusal
from dashboard.state.needs import (
    FEW_STAGES,
    FILTERS_IN,
    TWO_PHOTONS,
    Absent,
    Need,
    Shortcut,
    polariser_needs,
    why_not,
)
from dashboard.state.optics import channel_name, channel_of
from dashboard.state.schema import FILTERS, NONE, OF_TERMS, READOUTS, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies import cautions, plane
from dashboard.studies.axes import edges, is_log, swept_keys, swept_to, swept_values
from dashboard.studies.plan import Stage
from dashboard.studies.points import (
    Point,
    commonest,
    ends_if_flat,
    physics_of,
    point_at,
    refused,
    with_numbers,
)

ROWS = 240  # of the spectrum's pixels
_COARSE_STRIDE = 5  # a first picture has every fifth value
_USAGE = "The upright line is the present state. Click to go to a value. Drag or scroll to zoom."

_TWO_PARAMETERS = Need(
    lambda snapshot: snapshot["sweep.second"] != snapshot["sweep.parameter"],
    Absent(
        "A plane needs two different parameters.",
        Shortcut("Sweep just the one", {"sweep.second": NONE}),
    ),
)
_COMMON_WIDTH = Need(
    lambda snapshot: any(
        snapshot[f"filter{n}.width"] is None for n in FILTERS[: snapshot["filter.photons"]]
    ),
    Absent(
        "Each filter has a width of its own, so the common width changes nothing.",
        Shortcut("Give them the common width", {f"filter{n}.width": None for n in FILTERS}),
    ),
)


@dataclass(frozen=True)
class _Column:
    """The results at one value of the parameter, with NaN for what can't be computed.

    Attributes:
        numbers: Those of the readout that a sweep draws, by name.
        centres: The frequency of each filter in use.
        refusal: Why the solver stopped short, if it did.
    """

    spectrum: Array
    numbers: dict[str, Point]
    centres: tuple[float, ...]
    refusal: Absent | None = None


def needs(snapshot: Snapshot) -> tuple[Need, ...]:
    """Return what the sweep that a state asks for needs of that state."""
    found, keys = [_TWO_PARAMETERS, FEW_STAGES], swept_keys(snapshot)
    if "filter.width" in keys:
        no_width = FILTERS_IN.because("With the filters out, their width changes nothing.")
        found += no_width, _COMMON_WIDTH
    if any(key.endswith(".at") for key in keys):
        found.append(FILTERS_IN.because("With the filters out, their frequency changes nothing."))
    for n in 1, 2:
        has_partner, is_mixing = polariser_needs(n)
        if f"filter{n}.channel_angle" in keys:
            found.append(has_partner)
        elif f"filter{n}.channel_phase" in keys:
            found += has_partner, is_mixing
    if snapshot["view.readout"] == "light":
        found.append(FILTERS_IN.because("With the filters out, all of the light is let through."))
    if snapshot["view.readout"] in ("pairs", *OF_TERMS):
        found.append(TWO_PHOTONS)
    return tuple(found)


def question(snapshot: Snapshot) -> Snapshot:
    """Return the settings that say what the charts are of, apart from where the sliders stand."""
    return snapshot.only("sweep", "filter.out", "filter.photons", "view.readout", "view.efficiency")


def plan(snapshot: Snapshot) -> list[Stage]:
    """Return a sweep's stages: a first picture, all values, and the check of the truncation."""
    if absent := why_not(needs(snapshot), snapshot):
        raise ValueError(absent.reason)
    if snapshot["sweep.second"] != NONE:
        return plane.plan(snapshot)
    names = drawn_numbers(snapshot)
    start = with_numbers(physics_of(snapshot).merged(snapshot.only("spectrum")), names)
    values = swept_values(snapshot, "sweep", snapshot["sweep.points"]).tolist()
    states = {x: start.changed({snapshot["sweep.parameter"]: x}) for x in values}
    stages, done = [], list[float]()
    for stride in (_COARSE_STRIDE, 1) if len(values) > 4 * _COARSE_STRIDE else (1,):
        new = [x for x in values[::stride] if x not in done]
        done = done + new
        tasks = [partial(_column, states[x], names) for x in new]
        label = f"Sweeping {snapshot.swept().symbol}"
        stages.append(Stage(label, tasks, partial(_charts, snapshot, done), refines=True))
    if cautions.has_truncation(snapshot):
        check = partial(cautions.truncated_among, names)
        checks = [partial(check, physics_of(states[x])) for x in done]
        stages.append(replace(stages[-1], label="Checking the truncation", tasks=checks))
    return stages


def picked(study: Snapshot, x: float, y: float) -> dict[str, float]:
    """Return the settings for a click on a sweep's chart. Only a plane has a parameter along y."""
    values: dict[str, float] = {}
    for axis, place in zip(SWEPT, (x, y), strict=True):
        if study[SWEPT[axis]] != NONE and math.isfinite(place):
            values |= swept_to(study, axis, place)
    return values


def drawn_numbers(snapshot: Snapshot) -> tuple[str, str]:
    """Return the names of the two numbers of the readout that a sweep draws as curves."""
    chosen, usual = snapshot["view.readout"], readout_for(snapshot.model_class).swept
    return "correlation", usual if chosen == "correlation" else chosen


def _column(snapshot: Snapshot, names: Sequence[str]) -> _Column:
    """Return the spectrum and some numbers of one state, as far as they can be computed."""
    spectrum = np.full(ROWS, np.nan)
    try:
        bench = Bench(snapshot)
        if not bench.is_out:
            spectrum[:] = bench.spectrum(1, bench.pixels(1, "spectrum", ROWS))
        readout = readout_for(snapshot.model_class).compute(bench, False)
        numbers = {name: point_at(bench, name, getattr(readout, name)) for name in names}
        return _Column(spectrum, numbers, tuple(one.frequency for one in bench.filters))
    except ValueError as error:
        if not is_refusal(error):
            raise
        refusal, centres = refused(str(error)), (math.nan,) * snapshot["filter.photons"]
        return _Column(spectrum, dict.fromkeys(names, Point(absent=refusal)), centres, refusal)


def _charts(snapshot: Snapshot, solved: list[float], results: list[Any]) -> list[Chart]:
    """Return the three charts, from a column for each value and then any check of each value."""
    order, checks = np.argsort(solved), results[len(solved) :]
    values, columns = np.sort(solved), [results[n] for n in order]
    g, third = words.at_once(snapshot), drawn_numbers(snapshot)[1]
    title = "Time asymmetry" if third == "asymmetry" else READOUTS[third]
    label = words.readout_label(snapshot, third)
    charts = [_spectrum_chart(snapshot, values, columns)]
    for name, chart in {
        "correlation": _labelled(snapshot, "correlation", g, cautions.FOLLOWING, g),
        third: _labelled(snapshot, third, title, MEANINGS[third], label[0].lower() + label[1:]),
    }.items():
        truncated = [name in checks[n] for n in order] if checks else []
        numbers = [column.numbers[name] for column in columns]
        charts.append(_with_curve(chart, snapshot, name, values, numbers, truncated))
    return charts


def _labelled(snapshot: Snapshot, name: str, title: str, meaning: str, y_label: str) -> Chart:
    """Return a chart against the swept parameter, with its words but no data."""
    option = snapshot.swept()
    return Chart(
        f"sweep-{name}",
        f"{title} against {option.symbol}",
        meaning,
        words.with_unit(option.symbol, option.unit),
        y_label,
        log_x=is_log(option),
        usage=_USAGE,
    )


def _spectrum_chart(snapshot: Snapshot, values: Array, columns: Sequence[_Column]) -> Chart:
    """Return the spectra side by side with the filters' paths, or why there are none."""
    meaning = "Each column is a spectrum, and the dashes are the filters' paths."
    chart = _labelled(snapshot, "spectrum", "Spectrum", meaning, words.frequency_label(snapshot))
    if snapshot["filter.out"]:
        return chart.without_data(FILTERS_IN.otherwise)
    spectra = np.array([column.spectrum for column in columns])
    if not (spectra > 0).any():
        return chart.without_data(commonest(column.refusal for column in columns) or DARK)
    low, high = snapshot.range("spectrum")
    rows = low + (high - low) / ROWS * (np.arange(ROWS) + 0.5)
    bounds = edges(snapshot.swept(), values), (low, high)
    paths = tuple(
        Series(f"filter {n}", values, path, f"filter{n}", "dashed")
        for n, path in enumerate(np.transpose([column.centres for column in columns]), start=1)
    )
    channels = {channel_of(snapshot, n) for n in FILTERS[: len(paths)]}
    channel = f"The light is that of filter 1's channel, {channel_name(snapshot, 1)}."
    notes = readout_for(snapshot.model_class).sweep_note, channel if len(channels) > 1 else ""
    return replace(
        cautions.with_notes(chart, *notes),
        image=Image(words.spectrum_label(snapshot), values, rows, spectra, bounds),
        series=paths,
    )


def _with_curve(
    chart: Chart,
    snapshot: Snapshot,
    name: str,
    values: Array,
    numbers: Sequence[Point],
    truncated: Sequence[bool],
) -> Chart:
    """Return a chart with the curve of one number and its marks, or with why there is no curve.

    `truncated` says whether each number depends on the truncation, and is empty until checked.
    """
    y = np.array([number.value for number in numbers])
    reason = commonest(number.absent for number in numbers)
    if reason and np.isnan(y).all():
        return chart.without_data(reason)
    y = y.round(12) if name in ("asymmetry", "indistinguishability") else y
    is_dark = np.array([number.has_stray_light for number in numbers])
    is_cut_off = np.array(truncated or [False] * len(y)) & ~np.isnan(y)
    cut_off = cautions.about_truncation(int(is_cut_off.sum()), len(y))
    # A mark on every point would only hide the curve, so the card says that in words.
    is_all_cut_off = np.array_equal(is_cut_off, ~np.isnan(y))
    series = [Series(chart.y_label, values, y)]
    if is_dark.any():
        series.append(Series("line nearly dark", values[is_dark], y[is_dark], "i2", "square"))
    if is_cut_off.any() and not is_all_cut_off:
        marked = values[is_cut_off], y[is_cut_off]
        series.append(Series("truncation matters", *marked, "i1", "circle"))
    is_dim, too_dim = (
        cautions.beyond_a_night(numbers, snapshot),
        cautions.about_a_night(numbers, snapshot),
    )
    is_all_dim = np.array_equal(is_dim, ~np.isnan(y))
    if is_dim.any() and not is_all_dim:
        series.append(
            Series("beyond a night's counting", values[is_dim], y[is_dim], "i0", "triangle")
        )
    notes = cautions.about_dark_lines(numbers), too_dim, cut_off, cautions.about_gaps(numbers)
    low, high = (words.readout_value(name, float(x)) for x in (np.nanmin(y), np.nanmax(y)))
    return replace(
        cautions.with_notes(chart, cautions.about_photons(snapshot, name), *notes),
        series=tuple(series),
        y_ends=ends_if_flat(name, y),
        log_y=name in ("pairs", "term_time") and bool((y > 0).any()),
        caution=f"{cut_off * is_all_cut_off} {too_dim * is_all_dim}".strip(),
        summary=f"It is {low} throughout." if low == high else f"It lies between {low} and {high}.",
    )
