"""What a session asks of the scheduler, and what it brings back after a reload."""

import asyncio
import gc
import re
import weakref
from types import SimpleNamespace

import numpy as np
import pytest

from corrcore.models import Cascade
from dashboard.catalogue import Catalogue
from dashboard.compute.frame import Detail
from dashboard.server import redraw
from dashboard.server import scheduler as schedulers
from dashboard.server.pool import Call
from dashboard.server.scheduler import Scheduler
from dashboard.studies import fitting, measuring
from tests.dashboard.state.queries import CATALOGUE
from tests.dashboard.tab import Tab

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")]

FILE = fitting.example_file("molecule")
SWEEP = "model=Cascade&view.tab=sweep&sweep.points=21"


def new_site(cores=1):
    """A server that has just started, and runs every model on threads."""
    return SimpleNamespace(catalogue=CATALOGUE, scheduler=Scheduler(cores))


@pytest.fixture
def calls(monkeypatch):
    """The tasks of every call to a worker, and whether it had low priority."""
    made = []

    def call(pool, tasks, at_low_priority, done):
        made.append(SimpleNamespace(tasks=tasks, at_low_priority=at_low_priority))
        return Call(pool, tasks, at_low_priority, done)

    monkeypatch.setattr(schedulers, "Call", call)
    monkeypatch.setattr(schedulers, "LIVE_SECONDS", 600)
    monkeypatch.setattr(redraw, "LIVE_SECONDS", 600)
    monkeypatch.setattr(redraw, "_IN_A_DRAG", 0)
    return made


def parts(call):
    return {task.args[0].part for task in call.tasks}


def test_visitors_share_one_solve_and_a_filter_s_move_spares_the_map(calls):
    async def story():
        site = new_site(cores=2)
        first, _ = await asyncio.gather(*(Tab.opened(site, "model=Cascade") for _ in range(2)))
        await first.do("set", {"filter1.at": 3, "filter2.at": 4})
        await first.do("set", {"filter.photons": 3})

    asyncio.run(story())
    assert parts(calls[1]) == {"cut", "traces", "readout"}
    assert [call.at_low_priority for call in calls[:3]] == [False, False, True]


def test_the_method_tab_says_how_the_readout_was_got():
    async def story():
        tab = await Tab.opened(new_site(), "model=Cascade")
        before = tab.page["accuracy"]
        await tab.do("set", {"view.tab": "method"})
        return before, tab.page["accuracy"]

    before, on_the_tab = asyncio.run(story())
    assert before == ""
    assert re.fullmatch("The readout comes from .+ relative error of .*10⁻¹.\\.", on_the_tab)


def test_a_crowd_gets_what_is_due_first_and_ends_in_full(calls, monkeypatch):
    monkeypatch.setattr(redraw, "_REST", 0)

    async def story():
        site = new_site()
        tabs = [await Tab.opened(site, "model=Cascade") for _ in range(12)]
        calls.clear()
        for n, tab in enumerate(tabs, start=1):
            tab.send("set", {"pump": n / 2})
        for tab in tabs:
            await tab.settled()
        return tabs

    tabs = asyncio.run(story())
    assert len({tab.page["data:map"]["image"]["values"] for tab in tabs}) == len(tabs)
    assert len({len(tab.page["data:map"]["image"]["x"]) for tab in tabs}) == 1
    coarse = [{x.args[0].part for x in call.tasks if x.args[0].is_coarse} for call in calls]
    details = [
        Detail.FIRST if "readout" in x else Detail.COARSE if x else Detail.FULL for x in coarse
    ]
    assert Detail.FIRST in details
    assert Detail.FULL not in details[1:8]
    # Everyone has every plot before anyone's are refined.
    last_coarse = max(n for n, detail in enumerate(details) if detail is Detail.COARSE)
    assert set(details[last_coarse + 1 :]) == {Detail.FULL}
    assert details[1:last_coarse].count(Detail.FULL) <= 1


@pytest.mark.filterwarnings("ignore::corrcore.CouplingWarning")
def test_a_sweep_goes_on_after_the_method_after_cancel_and_after_a_reload(calls):
    def points_solved():
        return [task for call in calls for task in call.tasks if "sweep" in task.func.__module__]

    async def story():
        await (whole := await Tab.opened(new_site(), SWEEP)).finished()
        count = len(points_solved())
        calls.clear()
        tab = Tab(new_site(), SWEEP)
        await tab.until(lambda: tab.page["studies"]["sweep"]["progress"])
        await tab.do("cancel")
        assert tab.page["studies"]["sweep"]["status"] == "Cancelled"
        await tab.reload()
        assert tab.page["studies"]["sweep"]["status"] == "Cancelled"
        tab.send("study", "sweep")
        await tab.do("set", {"view.tab": "method"})
        await tab.finished()
        assert [x["status"] for x in tab.page["studies"].values()] == ["Done", "Done"]
        assert set(tab.page["figures"]) > set(whole.page["figures"])
        assert len(points_solved()) == count

    asyncio.run(story())


def test_a_restart_loses_nothing(calls):
    async def story():
        tab = await Tab.opened(new_site(), SWEEP)
        tab.choose_file("molecule.csv", FILE)
        await tab.finished()
        await tab.do("model", "TwoLevelAtom", {"drive": 0, "pump": 0.1})
        await tab.do("fit", ["unit", "signal", "jitter"], False)
        await tab.finished()
        for command in ("hold",), ("set", {"pump": 2}), ("undo",):
            await tab.do(*command)
        before = tab.page
        assert before["measured"]["fit"]["is_current"] and before["can_redo"]
        tab.lose_connection()
        tab.send("set", {"view.theme": "dark"})
        await tab.reload(new_site())
        await tab.finished()
        assert tab.page["values"] == before["values"] | {"view.theme": "dark"}
        for key in "held", "measured", "data:data", "figures", "studies", "record:history":
            assert tab.page[key] == before[key], key
        await tab.do("redo")
        assert tab.page["values"]["pump"] == 2

    asyncio.run(story())


def test_a_download_and_a_fit_that_a_reload_cuts_short_are_made_again(calls):
    async def story():
        tab = await Tab.opened(new_site())
        await tab.do("example", "molecule")
        await tab.finished()
        tab.send("fit", ["unit"], False)
        tab.send("numbers", "data", "csv")
        tab.session._show()
        assert [x["command"] for x in tab.page["record:unfinished"]] == ["fit", "numbers"]
        await tab.reload(new_site())
        await tab.finished()
        assert tab.page["measured"]["fit"]["is_current"]
        assert [x["file"] for x in tab.messages] == ["corrcore-data.csv"]

    asyncio.run(story())


def test_the_data_reach_no_cache_and_go_with_the_session(calls):
    async def story():
        tab = await Tab.opened(site := new_site())
        tab.choose_file("molecule.csv", FILE)
        await tab.finished()
        assert {key.part for key in site.scheduler.cache} >= {"data", "readout"}
        for key in site.scheduler.cache:
            assert all(np.isscalar(value) for _, value in key.snapshot.overrides)
        histogram = weakref.ref(tab.session.measuring.measurement.measured.histogram)
        tab.close()
        calls.clear()
        return tab, histogram

    _, histogram = asyncio.run(story())
    gc.collect()
    assert histogram() is None


def test_all_visitors_files_together_have_a_limit(calls, monkeypatch):
    monkeypatch.setattr(measuring, "ALL_FILES", len(FILE) * 3 // 2)
    monkeypatch.setattr(measuring, "_OPEN", weakref.WeakSet())

    async def story():
        site = new_site()
        first, second = [await Tab.opened(site, "model=Cascade") for _ in range(2)]
        for tab in first, first, second:
            tab.choose_file("molecule.csv", FILE)
            await tab.finished()
        assert first.page["notices"] == []
        assert "other visitors' files fill" in second.page["notices"][0]
        await second.do("open-file", "short.csv", 10, "an id")
        assert "a part of the file was lost" in second.page["notices"][0]
        first.close()
        second.choose_file("molecule.csv", FILE)
        await second.finished()
        assert (second.page["notices"], second.page["measured"]["name"]) == ([], "molecule.csv")

    asyncio.run(story())


def test_a_file_that_the_browser_has_lost_is_named(calls):
    async def story():
        tab = await Tab.opened(new_site())
        tab.choose_file("molecule.csv", FILE)
        await tab.finished()
        tab.files.clear()
        await tab.reload()
        assert "molecule.csv was not brought back" in tab.page["measured"]["problem"]
        assert tab.page["can_undo"]

    asyncio.run(story())


def test_a_cancelled_sweep_has_its_plots_again_after_a_restart(calls):
    async def story():
        tab = Tab(new_site(), "model=Cascade&view.tab=sweep&sweep.points=81")
        await tab.until(lambda: tab.page["figures"])
        await tab.do("cancel")
        await tab.reload(new_site())
        await tab.until(lambda: tab.page["figures"])
        assert tab.page["studies"]["sweep"]["status"] == "Cancelled"

    asyncio.run(story())


def test_a_class_that_does_not_pickle_can_be_swept(calls):
    class Local(Cascade):
        pass

    async def story():
        site = SimpleNamespace(catalogue=Catalogue.load(classes=[Local]), scheduler=Scheduler(1))
        tab = Tab(site, "model=Local&view.tab=sweep&sweep.points=2")
        await tab.until(lambda: tab.page["studies"]["sweep"]["status"] == "Done")
        assert len(tab.page["figures"]) == 3

    asyncio.run(story())
