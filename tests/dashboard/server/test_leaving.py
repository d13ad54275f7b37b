"""What becomes of a visitor who leaves or vanishes, and of commands under `--num-threads`."""

import asyncio
from contextlib import closing
from urllib.request import urlopen

import pytest

from benchmarks.harness import panel_serve
from benchmarks.visitor import Visitor
from corrcore.models import Cascade
from tests.dashboard.browser.relay import Relay
from tests.dashboard.conftest import untroubled

QUICK_ENDS = "--check-unused-sessions 100 --unused-session-lifetime 3000"


@pytest.mark.slow
def test_leaving_in_a_drag_prints_nothing_and_threads_keep_the_order(tmp_path):
    async def story(server):
        visitor = await Visitor.arrive(f"{server.url}?model=Cascade")
        for n in range(1, 101):
            visitor.send("set", {"pump": n / 20})
        await visitor.settled()
        assert visitor.page["record:history"]["past"] == [
            "link=1&model=Cascade" + (f"&pump={n / 20:g}" if n and n / 20 != default else "")
            for n in range(100)
        ]
        for pause in range(12):
            visitor.send("set", {"pump": 1 + pause / 7})
            await asyncio.sleep(0.01 * pause)
            visitor.leave()
            visitor = await Visitor.arrive(f"{server.url}?model=Cascade")
        visitor.leave()
        await asyncio.sleep(4)  # until the sessions have ended

    default = Cascade().pump
    with untroubled(panel_serve, tmp_path, "--num-threads", "4", *QUICK_ENDS.split()) as server:
        asyncio.run(story(server))
    assert "closed" not in (tmp_path / "log").read_text().replace("connection closed", "")


@pytest.mark.slow
def test_a_visitor_who_vanishes_in_silence_gives_up_their_place(tmp_path):
    def is_full(server):
        with urlopen(server.url) as page:
            return b"This dashboard is full" in page.read()

    async def story(server):
        visitor = await Visitor.arrive(f"http://localhost:{relay.port}/dashboard")
        await asyncio.sleep(12)  # many pings, which a visitor who is there answers
        await visitor.do("set", {"V": 100})
        assert is_full(server)
        relay.drop_everything()
        async with asyncio.timeout(120):
            while is_full(server):
                await asyncio.sleep(1)

    options = f"--keep-alive 500 {QUICK_ENDS} --args --visitors 1"
    with closing(Relay()) as relay, untroubled(panel_serve, tmp_path, *options.split()) as server:
        relay.target = server.port
        asyncio.run(story(server))
