"""A measured histogram with its fit: as numbers, as a figure and as Python."""

import math
from dataclasses import replace

import numpy as np

from dashboard.cards.request import Request, frame_of
from dashboard.charts.chart import Chart, StudyChart
from dashboard.charts.measured import fit_rows, measured_chart
from dashboard.charts.script_lines import comment
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.compute.measured import POINTS, Measured, relative_curve, slider_values
from dashboard.exports import numbers
from dashboard.exports.cautions import cautions, cautions_at
from dashboard.exports.downloads import Message, figure_file, file_message
from dashboard.exports.report import chart_section, report
from dashboard.exports.script import SAVING, comment_lines, filter_lines, import_lines, model_source
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot
from dashboard.studies.fitting import Measurement

_MOST_INLINE = 70_000  # bins that a script holds; for more, it reads the file
_IN_A_LINE = 16
_PLOTS = """for name, value in found.values.items():
    print(f"{name} = {value:.6g} +- {found.errors[name]:.2g}")
print(*found.cautions, sep="\\n")

hv.extension("bokeh")
tau = data.tau - found.values["zero"]
points = hv.Scatter((tau, data.counts), "delay τ (ns)", "counts in a bin").opts(color="grey")
curve = hv.Curve((tau, found.curve)).opts(color="black")
residuals = hv.Scatter((tau, found.residuals), "delay τ (ns)", "residual").opts(color="grey")
figure = (points * curve + residuals).cols(1)"""


def measured_numbers(now: Snapshot, own: Measurement, kind: str = "csv") -> Message:
    """Return every bin in view, with the curve and the residual. There is only the one `kind`."""
    chart = _chart(now, own, most=math.inf)
    assert chart.below
    chart = replace(chart, series=(*chart.series, chart.below.series[0]))
    measured, sliders = _measured(own), slider_values(now)
    notes = [f"file: {own.name}", *measured.notes, *_fit_lines(now, own), *cautions_at(now)]
    placing = sliders | {"zero": measured.zero, "plateau": measured.plateau}
    for name, value in placing.items():  # a model's own parameter may have the same name
        owner = "the data's " if name in now.model_class.parameters else ""
        notes.append(f"{owner}{name} = {value!r}")
    notes += numbers.settings(now, Bench(now).filters[:2])
    return file_message("data.csv", numbers.csv(chart, notes))


def measured_figure(
    now: Snapshot, own: Measurement, kind: str, size: str, address: str, record: None = None
) -> Message:
    """Return the printed plots, with the fit's values as their caption."""
    label = [f"{own.name}."] if own.is_example else []
    lines = label + _fit_lines(now, own)
    chart = replace(_chart(now, own, POINTS), caption=" ".join(lines))
    return figure_file(StudyChart(chart, now), kind, size, address)


def measured_python(now: Snapshot, own: Measurement) -> Message:
    """Return the program that "Copy as Python" shows on the card of measured data."""
    return {"title": "As Python", "copy": measured_script(now, own, frame_of(now, cards=()))}


def measured_report(request: Request, own: Measurement, link: str) -> Message:
    """Return the report of the histogram with its curve and fit, and of any other cards in view."""
    now, others = request.snapshot, tuple(name for name in request.cards if name != "data")
    frame = frame_of(now, request.held if others else (), others, request.plot_options)
    remarks = [f"File: {own.name}", *_measured(own).notes, *_fit_lines(now, own)]
    section = chart_section(_chart(now, own, POINTS), remarks)
    program = "" if others else measured_script(now, own, frame)
    return file_message("report.html", report(frame, link, others, section, program))


def measured_script(now: Snapshot, own: Measurement, frame: Frame) -> str:
    """Return a program that repeats the fit, or else draws the curve as the sliders have it."""
    measured = _measured(own)
    if own.fitted and own.is_fit_current(now):
        arguments = dict(own.fitted.arguments)
    else:
        placing = {"zero": measured.zero, "plateau": measured.plateau}
        arguments = {"fixed": slider_values(now) | placing}
    call = [f"    {name}={value!r}," for name, value in arguments.items()]
    lines = [
        *filter_lines(frame),
        "",
        *_data_lines(own, measured),
        "found = fit(",
        *("    data,", f"    {model_source(now)},", "    sensors=(filter1, filter2),", *call),
        ")",
        _PLOTS,
        SAVING,
    ]
    code, fitting = "\n".join(lines), "from corrcore.measured import Histogram, fit"
    head = comment_lines([*_fit_cautions(now, own), *cautions(frame)])
    return "\n".join([*head, *import_lines(now.model_class, code, fitting), code, ""])


def _measured(own: Measurement) -> Measured:
    """Return a visitor's histogram, or raise `ValueError` if there is none."""
    if not own.measured:
        raise ValueError("no histogram is loaded")
    return own.measured


def _chart(now: Snapshot, own: Measurement, most: float) -> Chart:
    """Return the chart of a visitor's histogram and the sliders' curve, with at `most` points."""
    measured = _measured(own)
    points = measured.points(now, most)
    return measured_chart(measured, points, relative_curve(Bench(now), points.tau))


def _fit_lines(now: Snapshot, own: Measurement) -> list[str]:
    """Return sentences with the fit's values and cautions, or one that says that it is no fit."""
    if not (own.fitted and own.is_fit_current(now)):
        return ["The curve is set by hand, and is no fit."]
    found = own.fitted
    return [
        *(f"{label} = {value}." for label, value in fit_rows(now, found.values, found.errors)),
        f"Deviance = {found.deviance:.1f}, for {found.degrees_of_freedom} degrees of freedom.",
        *_fit_cautions(now, own),
    ]


def _fit_cautions(now: Snapshot, own: Measurement) -> list[str]:
    """Return the cautions of the fit, while the sliders are where it left them."""
    found = own.fitted.cautions if own.fitted and own.is_fit_current(now) else ()
    return [f"Caution: {caution}" for caution in found]


def _data_lines(own: Measurement, measured: Measured) -> list[str]:
    """Return the lines of a script that hold a histogram, or read it if it is long."""
    tau, counts = measured.histogram.tau, measured.histogram.counts
    if len(tau) > _MOST_INLINE:
        options = "".join(f", {name}={value!r}" for name, value in own.corrections.items())
        return [f"data = Histogram.read({own.name!r}{options})  # run this beside that file"]
    rows = np.split(counts, range(_IN_A_LINE, len(counts), _IN_A_LINE))
    return [
        comment(f"The histogram {own.name!r}, with its delays in ns"),
        "counts = [",
        *(f"    {', '.join(map(spelled, row.tolist()))}," for row in rows),
        "]",
        f"data = Histogram(np.linspace({float(tau[0])!r}, {float(tau[-1])!r}, {len(tau)}), counts)",
    ]
