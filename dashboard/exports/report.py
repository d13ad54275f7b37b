"""The whole state as one HTML file that opens offline."""

from html import escape

from bokeh.embed import components
from bokeh.resources import Resources

from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.live import GHOST_DASHES
from dashboard.charts.look import FONT, Look, legend, look_of
from dashboard.charts.readout import readout
from dashboard.exports.numbers import settings
from dashboard.exports.script import script
from dashboard.figures.board import Board
from dashboard.frame.parts import Frame

_STYLE = f"""
body {{ font: 15px/1.45 {FONT}; max-width: 1200px; margin: 2em auto; padding: 0 1em; }}
main {{ display: grid; gap: 1.5em; }}
main {{ grid-template-columns: repeat(auto-fit, minmax(min(100%, 460px), 1fr)); }}
figure {{ margin: 0; }}
.plot {{ height: 360px; }}
.plot > div {{ display: contents; }}
pre {{ overflow-x: auto; }}
"""


def report(frame: Frame, link: str) -> bytes:
    """On paper-white, whatever the screen's theme."""
    snapshot = frame.snapshot.changed(
        {"view.levels": True, "view.theme": "light", "view.projector": False}
    )
    board, look = Board(), look_of(snapshot)
    board.show(frame, snapshot)
    drawing, divisions = components([figure.plot for figure in board.figures])
    sections = (
        f"<figure><h2>{escape(figure.chart.title)}</h2>{_legend(figure.chart, look)}"
        f'<div class="plot">{division}</div></figure>'
        for figure, division in zip(board.figures, divisions, strict=True)
        if figure.chart
    )
    facts = [f"{item['label']} = {item['value']}: {item['verdict']}" for item in readout(frame)]
    facts += [f"Caution: {text}" for text in frame.readout.cautions]
    facts += [
        f"The {dash} grey curves are held from {words.summary(ghost.snapshot)}"
        for ghost, dash in zip(frame.ghosts, GHOST_DASHES, strict=False)
    ]
    bokeh = Resources("inline", components=["bokeh"]).js_raw
    title = escape(f"corrcore: {snapshot.model_class.title}")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,"><style>{_STYLE}</style>
{"".join(f"<script>{code}</script>" for code in bokeh)}</head>
<body><h1>{title}</h1><p>{escape(words.summary(snapshot))}</p>
<ul>{"".join(f"<li>{escape(fact)}</li>" for fact in facts)}</ul>
<main>{"".join(sections)}</main>
<h2>Settings</h2><pre>{escape(chr(10).join(settings(snapshot, frame.readout.filters)))}</pre>
<p>To open this state, add <code>?{escape(link)}</code> to the address of a corrcore dashboard.</p>
<h2>The same numbers in Python</h2><pre>{escape(script(frame))}</pre>
{drawing}</body></html>
""".encode()


def _legend(chart: Chart, look: Look) -> str:
    entries = (
        f'<svg width="22" height="10"><path d="{entry["path"]}" stroke="{look[entry["colour"]]}" '
        f'stroke-width="2" stroke-dasharray="{" ".join(map(str, entry["dash"]))}"/></svg> '
        + escape(entry["label"])
        for entry in legend(chart)
    )
    return " &emsp; ".join(entries) or "&nbsp;"
