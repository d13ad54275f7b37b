"""What a page costs to open, and what a newcomer gets when there is no room."""

import asyncio
import gzip
import re
from urllib.parse import urljoin
from urllib.request import Request, urlopen

import pytest

from benchmarks.harness import dashboard, panel_serve
from benchmarks.visitor import Visitor
from dashboard.page.shell import BUNDLE, TYPESETTER


@pytest.mark.parametrize("command", ["server", "panel_server"])
@pytest.mark.slow
def test_every_script_is_compressed_and_kept_by_the_browser(request, command):
    url = request.getfixturevalue(command).url
    with urlopen(url) as page:
        sources = re.findall(r'<script[^>]* src="([^"]+)"', page.read().decode())
    assert sources
    for source in (*sources, f"static/{BUNDLE}", f"static/{TYPESETTER}"):
        address = urljoin(url, source)
        with urlopen(Request(address, headers={"Accept-Encoding": "gzip"})) as small:
            assert "max-age" in small.headers["Cache-Control"]
            with urlopen(address) as plain:
                assert gzip.decompress(small.read()) == plain.read()


@pytest.mark.parametrize("under_panel", [False, True])
@pytest.mark.slow
def test_past_the_limit_a_newcomer_is_told_and_those_inside_go_on(under_panel):
    async def story(server):
        inside = [await Visitor.arrive(server.url) for _ in range(2)]
        # A proxy on the same machine, which calls the server by its own name, has no privilege.
        proxied = {"Host": "localhost", "X-Forwarded-For": "127.0.0.1", "X-Real-Ip": "127.0.0.1"}
        with urlopen(Request(server.url, headers=proxied)) as answer:
            page = answer.read().decode()
        assert "This dashboard is full" in page
        assert "<script" not in page
        for visitor in (*inside, await Visitor.arrive(server.lecturers_url)):
            await visitor.do("set", {"V": 123})
            assert visitor.page["values"]["V"] == 123
            visitor.leave()

    limit = "--visitors", "2"
    with panel_serve("--args", *limit) if under_panel else dashboard(*limit) as server:
        asyncio.run(story(server))
