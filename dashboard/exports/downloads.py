"""The files that a visitor asks for, as messages to the page. A worker makes each."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from dashboard.cards.registry import cards_for, cards_in_view
from dashboard.cards.request import Request, frame_of
from dashboard.charts import words
from dashboard.charts.chart import Chart, StudyChart
from dashboard.compute.frame import Frame
from dashboard.exports import numbers
from dashboard.exports.cautions import cautions, cautions_at
from dashboard.exports.report import report, study_report
from dashboard.exports.script import script
from dashboard.exports.study_script import study_script
from dashboard.late_imports import PLOTTING_IMPORT
from dashboard.state.links import Link, write_link
from dashboard.state.schemes import what_it_needs
from dashboard.state.snapshot import HELD
from dashboard.state.tables import one_of

Message = dict[str, Any]
Subject = Request | StudyChart  # a request for one card, or a chart that is already computed


def file_message(name: str, content: bytes) -> Message:
    """Return the message that makes a browser save a file."""
    return {"file": f"corrcore-{name}", "base64": base64.b64encode(content).decode()}


def report_file(request: Request, link: str) -> Message:
    """Return the report of the cards in view, as one HTML file."""
    in_view = _with_live_cards(request)
    return file_message("report.html", report(frame_of(*in_view), link, in_view.cards))


def python_text(request: Request) -> Message:
    """Return the program that "Copy as Python" shows for the cards in view."""
    if lack := what_it_needs(request.snapshot.model_class):
        raise ValueError(lack)
    return {"title": "As Python", "copy": script(frame_of(*_with_live_cards(request)))}


def study_report_file(charts: Sequence[StudyChart]) -> Message:
    """Return the report of one study's charts, as one HTML file."""
    return file_message("report.html", study_report(charts))


def study_python_text(charts: Sequence[StudyChart]) -> Message:
    """Return the program that "Copy as Python" shows for one study's charts."""
    return {"title": "As Python", "copy": study_script(charts)}


def numbers_file(subject: Subject, kind: str) -> Message:
    """Return a CSV, or for an image an NPZ if that `kind` is asked for."""
    if isinstance(subject, StudyChart):
        chart = subject.chart
        notes = [*numbers.settings(subject.snapshot), *_study_cautions(subject, is_brief=False)]
    else:
        frame = frame_of(*subject)
        card = cards_for(frame.snapshot.model_class)[subject.cards[0]]
        chart = card.chart(frame)
        notes = numbers.settings(frame.snapshot, frame.readout.filters)
        notes += [*numbers.held_settings(chart, frame), *cautions(frame, [card])]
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
    with PLOTTING_IMPORT:
        from dashboard.exports.figure import KINDS, SIZES, draw_chart, printed
        from dashboard.exports.sketch import draw_sketch

    kind, size = one_of(kind, KINDS, "a figure's kind"), one_of(size, SIZES, "a figure's size")
    if isinstance(subject, StudyChart):
        page = _study_on_paper(subject)
    else:
        page = _card_on_paper(subject, dict(record or {}))
    if isinstance(page.content, Chart):
        draw = partial(draw_chart, page.content, page.caption)
    else:
        draw = partial(draw_sketch, page.content, page.caption)
    file = printed(draw, page.title, kind, size, address + write_link(page.link))
    return file_message(f"{page.name}.{kind}", file)


class _OnPaper(NamedTuple):
    """What a printed figure is made of. Its `content` is a chart, or a drawing's shapes."""

    name: str
    title: str
    content: Chart | Mapping[str, Any]
    caption: str
    link: Link


def _card_on_paper(request: Request, record: Mapping[str, Any]) -> _OnPaper:
    """Return the figure of a request's one card, or raise `ValueError` if that is empty."""
    frame, (name,) = frame_of(*request), request.cards
    card = cards_for(frame.snapshot.model_class)[name]
    text = card.draw(frame)[0]
    if text.get("absent"):
        raise ValueError("that plot is empty in this state")
    content = card.on_paper(frame, record)
    if isinstance(content, Chart):
        content = _with_held_curves_named(content, frame)
    caption = " ".join(cautions(frame, [card], is_brief=True)) if card.shows_results else ""
    return _OnPaper(name, text["title"], content, caption, Link(request.snapshot, request.held))


def _study_on_paper(study: StudyChart) -> _OnPaper:
    """Return the figure of a chart that is already computed."""
    chart = study.chart
    caption = " ".join([chart.caption, *_study_cautions(study, is_brief=True)]).strip()
    return _OnPaper(chart.name, chart.title, chart, caption, Link(study.snapshot))


def _study_cautions(study: StudyChart, is_brief: bool) -> list[str]:
    """Return a chart's own caution, and those of the state from which its study was started."""
    own = [f"Caution: {study.chart.caution}"] if study.chart.caution else []
    return [*own, *cautions_at(study.snapshot, is_brief)]


def _with_live_cards(request: Request) -> Request:
    """Return a request for the cards in view, or for Explore's if none can be made from a state.

    That is so on the tab of a study with no charts, and on the card of data with no histogram.
    """
    names = tuple(name for name in request.cards if name != "data")
    names = names or cards_in_view(request.snapshot, "explore")
    return Request(request.snapshot, request.held, names, request.plot_options)


def _with_held_curves_named(chart: Chart, frame: Frame) -> Chart:
    """Return the chart with held curves that say how they differ, as no strip does on paper."""
    now, series = frame.snapshot.only(*HELD), []
    main = next((x.label for x in chart.series if not (x.origin or x.is_guide)), "")
    for one in chart.series:
        if one.origin:
            n = one.origin.number
            state = words.differences(frame.held[n - 1].snapshot, now) or f"held {n}"
            is_as_live = one.label == f"held {n}" and one.origin.label == main
            series.append(
                replace(one, label=state if is_as_live else f"{one.origin.label}, {state}")
            )
        else:
            series.append(one)
    return replace(chart, series=tuple(series))
