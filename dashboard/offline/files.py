"""The files themselves."""

import base64
import json
import re
from collections.abc import Sequence
from html import escape, unescape
from urllib.parse import quote

from dashboard import web
from dashboard.charts.look import FONT, PAPER
from dashboard.page.course import Listing

# How every such file starts, and so how one is known as ours.
_START = (
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
    '<meta name="generator" content="corrcore export"><title>'
)
_LISTING = '<meta name="listing" content="'
_HEAD = '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
_FILLING = "body { container-type: inline-size; height: 100dvh; margin: 0; }"
_WELCOME = (
    "Short lessons on how photons pair up by colour and delay, for anyone with first-year "
    "physics. Each is one file, which works with no network."
)


def lesson_file(
    listing: Listing, packed: bytes, sequel: str, home: str = "", has_index: bool = False
) -> bytes:
    """Return a lesson's file.

    Args:
        listing: What an index says of it.
        packed: Its states.
        sequel: The name of the lesson that follows, or "".
        home: The address of the full app, if there is one to give.
        has_index: Whether it goes into a folder with an index.
    """
    home = home.removesuffix("?") if re.fullmatch(r"https?://\S{1,300}", home) else ""
    whereabouts = {"name": listing["name"], "home": home, "sequel": sequel, "has_index": has_index}
    content = json.dumps({"packed": base64.b64encode(packed).decode(), **whereabouts})
    title = escape(listing["title"])
    return f"""{_START}{title}</title>{_LISTING}{escape(json.dumps(listing))}">{_HEAD}
<style>{web.page_style()}{_FILLING}</style>{web.script_tags("offline/file.js")}</head>
<body><h1>{title}</h1>
{web.BLOCKED_NOTICE}
{web.data_tag(content)}</body></html>
""".encode()


def index_file(lessons: Sequence[Listing]) -> bytes:
    """Return the index of some lessons. Its links work without the script that adds the rest."""
    look = "; ".join(f"--{role}: {value}" for role, value in (PAPER | {"font": FONT}).items())
    items = (
        f'<li><a href="./{quote(one["name"])}.html">{escape(one["title"])}</a></li>'
        for one in lessons
    )
    return f"""{_START}corrcore lessons</title>{_HEAD}
<style>{web.page_style()}{_FILLING}</style>{web.script_tags("offline/index.js")}</head>
<body><div class="page index" style="{look}"><header class="top"><h1>corrcore</h1></header>
<main><h2>Photon correlations</h2><p>{_WELCOME}</p><ol>{"".join(items)}</ol></main></div>
{web.data_tag(json.dumps(lessons))}</body></html>
""".encode()


def listing_in(start: bytes, name: str) -> Listing | None:
    """Return that of a file that was written here, from its first bytes. Any other has none.

    A file of an earlier release gives only its title.
    """
    text = start.decode(errors="replace")
    if not text.startswith(_START):
        return None
    title, _, rest = text.removeprefix(_START).partition("</title>")
    listing = {"title": unescape(title), "summary": "", "needs": None, "steps": 0, "minutes": 0}
    stated, is_whole, _ = rest.removeprefix(_LISTING).partition('">')
    if rest.startswith(_LISTING) and is_whole:
        listing |= json.loads(unescape(stated))
    return listing | {"name": name}
