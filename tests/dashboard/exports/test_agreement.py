"""Every export holds what the page shows, over states that combine the features."""

import random
from urllib.parse import parse_qsl

import pytest

from dashboard.cards.request import Request, frame_of
from dashboard.charts.browser import around
from dashboard.charts.chart import StudyChart
from dashboard.exports import downloads
from dashboard.page.content import content_of
from dashboard.page.notices import notices
from dashboard.state.state import State
from dashboard.studies.truncation import doubts, explained_doubt
from tests.dashboard.exports import agreement
from tests.dashboard.state.queries import CATALOGUE
from tests.dashboard.studies.running import charts_of

pytestmark = pytest.mark.filterwarnings(
    "ignore::corrcore.TruncationWarning", "ignore::corrcore.CouplingWarning"
)

STATES = [
    "model=Cascade&filter.photons=3&trace.limits=true&hold1=pump%3D1",
    "model=JaynesCummings&pump=1&view.after=true&hold1=filter2.channel%3Datom",
    "model=TwoLevelAtom&filter.out=true&view.tab=experiment&hold1=drive%3D1&hold2=drive%3D0",
    "model=TwoLevelAtom&drive=0&hold1=drive%3D2",
    "model=PulsedAtom&area=2&filter2.width=1&hold1=area%3D1",
]


def shown(state):
    """Return the page of a state whose idle work is done, and the request for its cards."""
    request = Request(state.snapshot, state.held_in_view, state.cards, state.plot_options)
    frame, now = frame_of(*request), state.snapshot
    page = content_of(state, [frame]) | {"notices": notices(frame, "", [])}
    page["doubts"] = {name: explained_doubt(x, name, now) for name, x in doubts(now).items()}
    return page, request


def check_every_export(state):
    page, request = shown(state)
    agreement.check_report(page, downloads.report_file(request, state.link))
    agreement.check_script(page, downloads.python_text(request))
    for name in (x for x in state.cards if x != "data" and not page[f"card:{x}"].get("absent")):
        one, data = request._replace(cards=(name,)), page[f"data:{name}"] or {}
        if "has_image" in page[f"card:{name}"]:
            for kind in ("csv", "npz") if "image" in data else ("csv",):
                agreement.check_numbers(page, name, downloads.numbers_file(one, kind))
        bins = len(data.get("means", ()))
        figure = downloads.figure_file(
            one, "svg", "column", "", {"counts": [3] * bins, "elapsed": 9}
        )
        agreement.check_figure(page, name, figure)


def state_of(query):
    state = State(CATALOGUE, parse_qsl(query))
    assert not state.link_problems
    return state


@pytest.mark.parametrize("query", STATES)
@pytest.mark.slow
def test_a_busy_state(query):
    check_every_export(state_of(query))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_step_that_compares(seed):
    lessons = CATALOGUE.lessons.items()
    steps = [(k, n) for k, x in lessons for n, step in enumerate(x.steps) if step.teaching.compare]
    state = state_of("")
    state.open_lesson(*random.Random(seed).choice(steps))
    check_every_export(state)


@pytest.mark.parametrize("study", ["sweep", pytest.param("method", marks=pytest.mark.slow)])
def test_a_studys_chart_carries_the_cautions_of_its_state(study):
    query = "model=JaynesCummings&pump=1&max_photons=2&sweep.points=3"
    state = state_of(query)
    page, _ = shown(state)
    assert page["doubts"]
    chart = next(x for x in charts_of(study, query).values() if not x.absent)
    page[f"card:{chart.name}"] = around(chart) | {"kind": "figure"}
    subject = StudyChart(chart, state.snapshot)
    agreement.check_numbers(page, chart.name, downloads.numbers_file(subject, "csv"))
    agreement.check_figure(page, chart.name, downloads.figure_file(subject, "svg", "slide", ""))


def test_hold_keeps_both_of_the_cascades_spectra():
    page, _ = shown(state_of("model=Cascade&hold1=pump%3D1"))
    live = [entry["label"] for entry in page["card:spectrum"]["legend"]]
    assert len(live) == 2
    labels = [one["label"] for one in page["data:spectrum"]["series"]]
    assert labels == [*(f"held 1: {label}" for label in live), *live]


def test_the_checks_notice_a_missing_curve_and_a_missing_caution():
    page, request = shown(state_of("model=JaynesCummings&pump=1&hold1=g%3D0.5"))
    with pytest.raises(AssertionError, match="lacks held 1"):
        agreement.check_script(page, downloads.python_text(request._replace(held=())))
    message = downloads.numbers_file(request._replace(cards=("cut",)), "csv")
    page["filters"]["filter1.at"]["caution"] = "It sees another line."
    with pytest.raises(AssertionError, match="another line"):
        agreement.check_numbers(page, "cut", message)
