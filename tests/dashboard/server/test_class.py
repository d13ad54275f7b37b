"""Several visitors on one server, over real websockets."""

import asyncio

import numpy as np
import psutil
import pytest
from tornado.httpclient import HTTPClientError

from benchmarks.visitor import Visitor
from corrcore import Sensor, Solver
from corrcore.models import VibronicDimer
from tests.dashboard.server.visitors import visit


def test_visitors_share_no_slider_hold_or_lesson(server):
    async def story(first, second):
        await first.do("lesson", "2-the-paper", 1)
        await first.do("hold")
        await first.do("set", {"V": 200})
        await second.do("set", {"g": 100})
        assert second.page["link"] == "link=1&model=VibronicDimer&g=100"
        assert (second.page["held"], second.page["lesson"]) == ([], None)
        assert first.page["values"]["g"] != 100

    visit(server, story, "", "")


def test_floods_of_moves_end_on_each_visitors_last(server):
    async def story(*visitors):
        for step in range(20):
            for n, visitor in enumerate(visitors):
                visitor.send("set", {"V": 100 * n + step})
        for n, visitor in enumerate(visitors):
            await visitor.settled()
            x, spectrum = visitor.curves("spectrum")["S"]
            sensor = Sensor(x, VibronicDimer.detection.linewidth.default)
            exact = Solver(VibronicDimer(V=100 * n + 19).emitter()).spectrum(sensor)
            np.testing.assert_allclose(spectrum, exact, rtol=1e-5)

    visit(server, story, "", "", "")


def test_slow_work_holds_up_no_one_else(server):
    async def story(sweeper, large, student):
        await sweeper.do("study", "sweep")
        large.send("set", {"max_phonons": 10, "filter.photons": 3})
        await student.do("set", {"V": 17})
        assert sweeper.page["studies"]["sweep"]["running"]
        assert large.page["answered"] < 2
        await sweeper.do("cancel")

    visit(server, story, "sweep.points=201&max_phonons=7", "", "")


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("set", [{"max_phonons": 27}]),
        ("set", [{"sweep.points": 10**6}]),
        ("set", [{"filter.photons": 6}]),
        ("set", [{"trace.to": 1e12}]),
        ("set", [{"map.pixels": 5000}]),
        ("set", [{"V": [1, 2]}]),
        ("model", ["assets/my_model.py"]),
        ("lesson", ["1-antibunching", 99]),
        ("study", ["everything"]),
        ("numbers", ["nothing", "csv"]),
        ("set", ["V"]),
        ("hold", [1, 2, 3]),
        ("release", [None, None]),
    ],
)
def test_a_command_beyond_the_limits_changes_nothing(server, command, arguments):
    async def story(visitor):
        link = visitor.page["link"]
        await visitor.do(command, *arguments)
        assert visitor.page["link"] == link
        assert visitor.page["notices"][0].startswith("Nothing was changed")

    visit(server, story)


def test_a_link_beyond_the_limits_is_held_to_them(server):
    async def story(visitor):
        assert visitor.page["link"] == "link=1&model=VibronicDimer&V=5"
        assert len(visitor.page["notices"]) == 2

    visit(server, story, "max_phonons=27&sweep.points=99999&V=5")


def test_a_visitor_has_one_study_at_a_time_and_the_other_goes_on_after_it(server):
    async def story(visitor):
        def progress(name):
            return visitor.page["studies"][name]["progress"]

        await visitor.do("study", "sweep")
        await visitor.do("study", "method")
        await visitor.until(lambda: progress("method") > 0)
        put_aside_at = progress("sweep")
        await visitor.until(lambda: progress("method") > 0.1)
        # Only a batch that was in a worker already can have come back. Each is a hundredth.
        assert progress("sweep") - put_aside_at < 0.015 and progress("sweep") < 0.5
        await visitor.do("cancel")
        await visitor.until(lambda: progress("sweep") > put_aside_at + 0.015)

    visit(server, story, "model=Cascade&sweep.points=201")


def test_lost_workers_are_replaced(server):
    async def story(visitor):
        for child in psutil.Process(server.process.pid).children():
            child.kill()
        await visitor.do("set", {"V": 33.3})
        assert visitor.page["notices"] == []
        axis, values = visitor.curves("spectrum")["S"]
        model = VibronicDimer(V=33.3)
        sensor = Sensor(axis, model.detection.linewidth.default)
        np.testing.assert_allclose(values, Solver(model.emitter()).spectrum(sensor), rtol=1e-5)

    visit(server, story)


def test_only_the_servers_own_pages_may_connect(server):
    async def arrive(origin):
        (await Visitor.arrive(server.url, origin=origin)).leave()

    asyncio.run(arrive(f"http://127.0.0.1:{server.port}"))
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(arrive(f"http://127.0.0.1:{server.port + 1}"))
