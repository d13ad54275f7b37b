"""A state with the plots in view, as one HTML file that opens offline."""

import base64
import json
import math
from collections.abc import Mapping, Sequence
from functools import partial
from html import escape

from dashboard import web
from dashboard.cards.registry import cards_for, drawn_cards, readout_for
from dashboard.cards.request import frame_of
from dashboard.charts import words
from dashboard.charts.chart import Chart, StudyChart
from dashboard.charts.look import FONT, HELD_DASHES, SUBSCRIPT, look_of
from dashboard.charts.readout import readout
from dashboard.compute.frame import Frame
from dashboard.exports.cautions import cautions, cautions_at, chart_remarks
from dashboard.exports.numbers import settings
from dashboard.exports.script import script
from dashboard.exports.study_script import study_script
from dashboard.late_imports import PLOTTING_IMPORT
from dashboard.state.links import Link, write_link
from dashboard.state.schema import READOUTS
from dashboard.state.snapshot import Snapshot

_STYLE = f"""
body {{ font: 15px/1.45 {FONT}; max-width: 1200px; margin: 2em auto; padding: 0 1em; }}
body > * + * {{ margin-top: 1em; }}
#cards, #charts {{ display: grid; gap: 1em; }}
#cards, #charts {{ grid-template-columns: repeat(auto-fit, minmax(min(100%, 460px), 1fr)); }}
#cards .card {{ height: 380px; }}
#cards .card[data-plot=run] {{ height: 620px; grid-column: 1 / -1; }}
.printed img {{ width: 100%; max-width: 560px; }}
pre {{ overflow-x: auto; }}
"""


def report(
    frame: Frame, link: str, names: Sequence[str] = (), section: str = "", program: str = ""
) -> bytes:
    """Return the HTML file of a frame's cards, or of those with these `names`, on paper-white.

    A `chart_section` may follow them, and a `program` may take the place of the cards' own script.
    """
    snapshot = frame.snapshot.changed({"view.theme": "light", "view.projector": False})
    offered = cards_for(snapshot.model_class)
    cards = {name: offered[name] for name in names or filter(offered.get, frame.parts)}
    facts = [*_readout_facts(frame), *cautions(frame, cards.values())]
    facts += [
        f"The {dash} grey curves are held from {words.summary(held_state.snapshot)}"
        for held_state, dash in zip(frame.held, HELD_DASHES, strict=False)
    ]
    drawn = drawn_cards(frame, snapshot, list(cards))
    content = {
        "look": look_of(snapshot),
        "values": dict(snapshot.only("view").overrides),
        "cards": drawn,
    }
    plots = f'<div id="cards" class="page">{web.BLOCKED_NOTICE}</div>{section}'
    plots += _accuracy_section(frame, {name: x["title"] for name, (x, _) in drawn.items()})
    body = _body(
        snapshot,
        facts,
        plots,
        settings(snapshot, frame.readout.filters),
        link,
        program or script(frame),
    )
    return _file(snapshot, web.script_tags("report.js"), body + web.data_tag(json.dumps(content)))


def study_report(charts: Sequence[StudyChart]) -> bytes:
    """Return the HTML file of one study's charts, for the state from which it was started."""
    snapshot = charts[0].snapshot
    try:
        frame = frame_of(snapshot, cards=())
        facts, filters = [*_readout_facts(frame), *cautions(frame)], frame.readout.filters
    except ValueError:  # a sweep can start from a state that can't be computed
        facts, filters = cautions_at(snapshot), ()
    facts.insert(0, "This is the state from which the plots below were started.")
    sections = "".join(chart_section(x.chart, chart_remarks(x.chart)) for x in charts)
    plots, link = f'<div id="charts">{sections}</div>', write_link(Link(snapshot))
    body = _body(snapshot, facts, plots, settings(snapshot, filters), link, study_script(charts))
    return _file(snapshot, "", body)


def chart_section(chart: Chart, remarks: Sequence[str]) -> str:
    """Return the HTML of a chart's title, its printed figure unless it is absent, and remarks."""
    with PLOTTING_IMPORT:
        from dashboard.exports.figure import draw_chart, printed

    picture = ""
    if not chart.absent:
        svg = printed(partial(draw_chart, chart, ""), chart.title, "svg", "column", "")
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        meaning = chart.help
        for note in chart.notes:  # those are among the remarks
            meaning = meaning.replace(note, "")
        description = escape(chart.summary or chart.title)
        picture = f'<img alt="{description}" src="{source}"><p>{_html(meaning.strip())}</p>'
    return (
        f'<section class="printed"><h2>{_html(chart.title)}</h2>{picture}{_list(remarks)}</section>'
    )


def _accuracy_section(frame: Frame, titles: Mapping[str, str]) -> str:
    """Return the HTML that gives the route and the error of the readout, and of some cards."""
    subjects = {"readout": "The readout"} | {name: f"“{x}”" for name, x in titles.items()}
    sentences = [
        words.how_computed(subject, frame.accuracy[name])
        for name, subject in subjects.items()
        if name in frame.accuracy and frame.accuracy[name].routes
    ]
    return f"<h2>How the numbers were got</h2>{_list(sentences)}" if sentences else ""


def _readout_facts(frame: Frame) -> list[str]:
    """Return each number of a frame's readout, with its verdict."""
    usual = *readout_for(frame.snapshot.model_class).numbers, "light"
    further = (x for x in READOUTS if x not in usual and not math.isnan(getattr(frame.readout, x)))
    numbers = readout(frame, (*usual, *further))
    return [f"{item['label']} = {item['value']}: {item['verdict']}" for item in numbers]


def _body(
    snapshot: Snapshot,
    facts: Sequence[str],
    plots: str,
    setting_lines: Sequence[str],
    link: str,
    program: str,
) -> str:
    """Return the HTML of all that a report says about a state, around the HTML of its `plots`."""
    return f"""<p>{_html(words.summary(snapshot))}</p>
{_list(facts)}
{plots}
<h2>Settings</h2><pre>{escape(chr(10).join(setting_lines))}</pre>
<p>To open this state, add <code>?{escape(link)}</code> to the address of a corrcore dashboard.</p>
<h2>The same numbers in Python</h2><pre>{escape(program)}</pre>
"""


def _file(snapshot: Snapshot, script_tags: str, body: str) -> bytes:
    """Return the HTML file with these scripts and this body, under the title of a state's model."""
    title = escape(f"corrcore: {snapshot.model_class.title}")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,">
<style>{web.style_sheet("elements.css", "cards.css", "editor.css", "phone.css")}{_STYLE}</style>
{script_tags}</head>
<body><h1>{title}</h1>{body}</body></html>
""".encode()


def _list(sentences: Sequence[str]) -> str:
    """Return some sentences as an HTML list."""
    return f"<ul>{''.join(f'<li>{_html(text)}</li>' for text in sentences)}</ul>"


def _html(text: str) -> str:
    """Return a text as HTML, with its subscripts lowered."""
    return SUBSCRIPT.sub(r"<sub>\1</sub>", escape(text))
