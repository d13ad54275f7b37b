"""The files that a visitor asks for, as messages to the page. A worker makes each."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.charts import words
from dashboard.charts.cards import cards_of
from dashboard.charts.chart import Chart
from dashboard.charts.counts import histogram_chart, trains_drawing
from dashboard.charts.live import CHARTS
from dashboard.exports import numbers
from dashboard.exports.report import report
from dashboard.frame.parts import Frame, Request, frame_of
from dashboard.state.cards import plots_of
from dashboard.state.snapshot import HELD, Snapshot
from dashboard.state.tables import one_of

Message = dict[str, Any]


def file_message(name: str, content: bytes) -> Message:
    return {"file": f"corrcore-{name}", "base64": base64.b64encode(content).decode()}


def report_message(request: Request, link: str) -> Message:
    return file_message(
        "report.html",
        report(frame_of(request.snapshot, request.held, plots_of(request.snapshot)), link),
    )


def card_numbers(request: Request, kind: str) -> Message:
    """Of the request's one card."""
    frame, name = frame_of(*request), one_of(request.cards[0], CHARTS, "a plot with numbers")
    return _numbers(
        CHARTS[name](frame), kind, numbers.settings(frame.snapshot, frame.readout.filters)
    )


def study_numbers(chart: Chart, snapshot: Snapshot, kind: str) -> Message:
    return _numbers(chart, kind, numbers.settings(snapshot))


def card_figure(
    request: Request, kind: str, size: str, link: str, record: Mapping[str, Any]
) -> Message:
    from dashboard.exports.sketch import draw_sketch  # late: it loads Matplotlib

    frame, (name,) = frame_of(*request), request.cards
    text, data = cards_of(frame, frame.snapshot, [name])[name]
    if text.get("absent"):
        raise ValueError("that plot is empty in this state")
    if text["kind"] == "histogram":
        chart = histogram_chart(frame, record.get("counts", ()), record.get("elapsed", 0))
    elif text["kind"] == "plot":
        chart = _with_named_ghosts(CHARTS[name](frame), frame)
    else:
        draw = partial(draw_sketch, trains_drawing(data) if data else text)
        return _figure(name, text["title"], draw, kind, size, link)
    return chart_figure(chart, kind, size, link)


def chart_figure(chart: Chart, kind: str, size: str, link: str) -> Message:
    from dashboard.exports.figure import draw_chart  # late: it loads Matplotlib

    return _figure(chart.name, chart.title, partial(draw_chart, chart), kind, size, link)


def _figure(name: str, title: str, draw: Any, kind: str, size: str, link: str) -> Message:
    from dashboard.exports.figure import KINDS, SIZES, printed

    kind, size = one_of(kind, KINDS, "a figure's kind"), one_of(size, SIZES, "a figure's size")
    return file_message(f"{name}.{kind}", printed(draw, title, kind, size, link))


def _numbers(chart: Chart, kind: str, notes: list[str]) -> Message:
    if chart.absent:
        raise ValueError("that plot has no numbers in this state")
    if kind == "npz" and chart.image:
        return file_message(f"{chart.name}.npz", numbers.npz(chart, chart.image, notes))
    return file_message(f"{chart.name}.csv", numbers.csv(chart, notes))


def _with_named_ghosts(chart: Chart, frame: Frame) -> Chart:
    """Paper has no strip above the plots that says how each differs."""
    now = frame.snapshot.only(*HELD)
    names = {f"held {n}": words.differences(x.snapshot, now) for n, x in enumerate(frame.ghosts, 1)}
    series = tuple(replace(one, label=names.get(one.label) or one.label) for one in chart.series)
    return replace(chart, series=series)
