"""The files themselves."""

import base64
import json
import re
from collections.abc import Mapping
from html import escape, unescape
from urllib.parse import quote

from dashboard import web
from dashboard.charts.look import FONT

# How every such file starts, and so how one is known as ours.
_START = (
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
    '<meta name="generator" content="corrcore export">'
)
_HEAD = '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
_FILLING = "body { container-type: inline-size; height: 100dvh; margin: 0; }"
_READING = f"body {{ font: 18px/1.8 {FONT}; max-width: 36em; margin: auto; padding: 1em; }}"


def lesson_file(title: str, packed: bytes, home: str = "") -> bytes:
    """`home` is the address of the full app, if there is one to give."""
    home = home.removesuffix("?") if re.fullmatch(r"https?://\S{1,300}", home) else ""
    content = json.dumps({"packed": base64.b64encode(packed).decode(), "home": home})
    style = web.style_sheet("elements.css", "layout.css", "cards.css", "lesson.css")
    return f"""{_START}<title>{escape(title)}</title>{_HEAD}
<style>{style}{_FILLING}</style>{web.script_tags("offline/file.js")}</head>
<body><h1>{escape(title)}</h1>
{web.BLOCKED_NOTICE}
{web.data_tag(content)}</body></html>
""".encode()


def index_file(titles: Mapping[str, str]) -> bytes:
    """From the names of the files to their lessons' titles."""
    items = (f'<li><a href="./{quote(x)}">{escape(title)}</a></li>' for x, title in titles.items())
    return f"""{_START}<title>corrcore lessons</title>{_HEAD}<style>{_READING}</style></head>
<body><h1>Photon correlations</h1><p>Each lesson is one file, which works with no network.</p>
<ol>{"".join(items)}</ol></body></html>
""".encode()


def title_in(start: bytes) -> str | None:
    """Of a file that was written here, from its first bytes. Any other has none."""
    text = start.decode(errors="replace")
    if not text.startswith(f"{_START}<title>"):
        return None
    return unescape(text.removeprefix(f"{_START}<title>").partition("</title>")[0])
