"""The report and the script hold a study's charts, and the report a measured histogram."""

import asyncio
import base64
from dataclasses import replace
from types import SimpleNamespace

import pytest

from dashboard.charts.chart import StudyChart
from dashboard.exports import downloads
from dashboard.server.scheduler import Scheduler
from tests.dashboard.exports import agreement
from tests.dashboard.state.queries import CATALOGUE, snapshot
from tests.dashboard.studies.running import charts_of
from tests.dashboard.tab import Tab

pytestmark = pytest.mark.filterwarnings(
    "ignore::corrcore.TruncationWarning", "ignore::corrcore.CouplingWarning"
)

ATOM = "model=TwoLevelAtom&sweep.parameter=drive"
PLANE = f"{ATOM}&sweep.second=filter.width"


def study(name, query):
    query += "&sweep.points=3"
    return [StudyChart(chart, snapshot(query)) for chart in charts_of(name, query).values()]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("sweep", f"{ATOM}&sweep.from=0&sweep.to=20"),
        ("sweep", f"{ATOM}&filter.out=true"),
        ("sweep", "model=Cascade&filter.photons=3&sweep.parameter=filter.width&filter2.width=2"),
        ("sweep", "model=PulsedAtom&sweep.parameter=area"),
        ("sweep", "model=JaynesCummings&sweep.parameter=max_photons&sweep.from=2&sweep.to=4"),
        ("sweep", PLANE),
        ("sweep", f"{PLANE}&view.readout=cauchy_schwarz"),
        ("sweep", f"{PLANE}&view.readout=light"),
        ("sweep", "model=PulsedAtom&sweep.second=filter.width&view.readout=photons"),
        ("sweep", "model=Cascade&sweep.parameter=filter2.channel_angle&view.readout=pairs"),
        ("sweep", f"{ATOM}&filter1.shape=notch&filter2.shape=flat2"),
        ("method", "model=TwoLevelAtom"),
    ],
)
def test_the_script_computes_a_study(name, query):
    charts = study(name, query)
    agreement.check_study_script(charts, downloads.study_python_text(charts))


@pytest.mark.parametrize(
    ("name", "query"),
    [("sweep", f"{ATOM}&filter.out=true"), ("sweep", PLANE), ("method", "model=TwoLevelAtom")],
)
def test_the_report_holds_a_study(name, query):
    charts = study(name, query)
    agreement.check_study_report(charts, downloads.study_report_file(charts))


def test_a_chart_s_words_stay_text():
    (plane,), markup = study("sweep", PLANE), '"><b>{x}\nraise SystemExit'
    chart = replace(plane.chart, title=markup, caution=markup, summary=markup, help=markup)
    charts = [replace(plane, chart=chart)]
    assert b"<b>" not in base64.b64decode(downloads.study_report_file(charts)["base64"])
    agreement.check_study_script(charts, downloads.study_python_text(charts))


def test_the_exports_follow_the_open_tab():
    async def visit():
        site = SimpleNamespace(catalogue=CATALOGUE, scheduler=Scheduler(1))
        tab = await Tab.opened(site, f"{ATOM}&view.tab=sweep&sweep.points=3")
        await tab.finished()
        await tab.do("set", {"filter.width": 2})  # the charts stay those of the earlier state
        charts = tab.session.studies.charts_in_view()
        assert [x.chart.name for x in charts] == tab.page["figures"]
        agreement.check_study_report(charts, await tab.download("report"))
        agreement.check_study_script(charts, await tab.download("python"))
        await tab.do("set", {"sweep.second": "drive"})  # no sweep applies to that
        assert not tab.session.studies.charts_in_view()
        assert "curves = {'spectrum'" in (await tab.download("python"))["copy"]
        tab.close()

    asyncio.run(visit())
