"""The files that a visitor asks for, as messages to the page. A worker makes each."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.cards.registry import cards_for
from dashboard.cards.request import Request, frame_of
from dashboard.charts import words
from dashboard.charts.chart import Chart, StudyChart
from dashboard.compute.frame import Frame
from dashboard.exports import numbers
from dashboard.exports.report import report
from dashboard.exports.script import script
from dashboard.state.links import Link, write_link
from dashboard.state.snapshot import HELD
from dashboard.state.tables import one_of

Message = dict[str, Any]
Subject = Request | StudyChart  # a request for one card, or a chart that is already computed


def file_message(name: str, content: bytes) -> Message:
    return {"file": f"corrcore-{name}", "base64": base64.b64encode(content).decode()}


def report_file(request: Request, link: str) -> Message:
    return file_message("report.html", report(frame_of(request.snapshot, request.held), link))


def python_text(request: Request) -> Message:
    """Return the program that "Copy as Python" shows."""
    return {"title": "As Python", "copy": script(frame_of(request.snapshot, request.held))}


def numbers_file(subject: Subject, kind: str) -> Message:
    """Return a CSV, or for an image an NPZ if that `kind` is asked for."""
    if isinstance(subject, StudyChart):
        chart, notes = subject.chart, numbers.settings(subject.snapshot)
    else:
        frame = frame_of(*subject)
        chart = cards_for(frame.snapshot.model_class)[subject.cards[0]].chart(frame)
        notes = numbers.settings(frame.snapshot, frame.readout.filters)
        notes += numbers.held_settings(chart, frame)
    if chart.absent:
        raise ValueError("that plot has no numbers in this state")
    if kind == "npz" and chart.image:
        return file_message(f"{chart.name}.npz", numbers.npz(chart, chart.image, notes))
    return file_message(f"{chart.name}.csv", numbers.csv(chart, notes))


def figure_file(
    subject: Subject, kind: str, size: str, address: str, record: Mapping[str, Any] | None = None
) -> Message:
    """Return a printed figure, which holds its state's link. Only a browser knows the `record`."""
    # These load Matplotlib, which is slow.
    from dashboard.exports.figure import KINDS, SIZES, draw_chart, printed
    from dashboard.exports.sketch import draw_sketch

    kind, size = one_of(kind, KINDS, "a figure's kind"), one_of(size, SIZES, "a figure's size")
    if isinstance(subject, StudyChart):
        name, title, link = subject.chart.name, subject.chart.title, Link(subject.snapshot)
        draw = partial(draw_chart, subject.chart)
    else:
        frame, (name,), link = frame_of(*subject), subject.cards, Link(*subject[:2])
        card = cards_for(frame.snapshot.model_class)[name]
        if (text := card.draw(frame)[0]).get("absent"):
            raise ValueError("that plot is empty in this state")
        title, content = text["title"], card.on_paper(frame, dict(record or {}))
        if isinstance(content, Chart):
            draw = partial(draw_chart, _with_held_curves_named(content, frame))
        else:
            draw = partial(draw_sketch, content)
    content_bytes = printed(draw, title, kind, size, address + write_link(link))
    return file_message(f"{name}.{kind}", content_bytes)


def _with_held_curves_named(chart: Chart, frame: Frame) -> Chart:
    """Return the chart with held curves that say how they differ, as no strip does on paper."""
    now = frame.snapshot.only(*HELD)
    names = {f"held {n}": words.differences(x.snapshot, now) for n, x in enumerate(frame.held, 1)}
    series = tuple(replace(one, label=names.get(one.label) or one.label) for one in chart.series)
    return replace(chart, series=series)
