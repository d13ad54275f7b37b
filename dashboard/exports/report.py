"""A state with the cards in view, as one HTML file that opens offline."""

import json
from collections.abc import Sequence
from html import escape

from dashboard import web
from dashboard.cards.registry import cards_for, drawn_cards, readout_for
from dashboard.charts import words
from dashboard.charts.look import FONT, HELD_DASHES, SUBSCRIPT, look_of
from dashboard.charts.readout import readout
from dashboard.compute.frame import Frame
from dashboard.exports.cautions import cautions
from dashboard.exports.numbers import settings
from dashboard.exports.script import script

_STYLE = f"""
body {{ font: 15px/1.45 {FONT}; max-width: 1200px; margin: 2em auto; padding: 0 1em; }}
body > * + * {{ margin-top: 1em; }}
#cards {{ display: grid; gap: 1em; }}
#cards {{ grid-template-columns: repeat(auto-fit, minmax(min(100%, 460px), 1fr)); }}
#cards .card {{ height: 380px; }}
#cards .card[data-plot=run] {{ height: 620px; grid-column: 1 / -1; }}
pre {{ overflow-x: auto; }}
"""


def report(frame: Frame, link: str, names: Sequence[str] = ()) -> bytes:
    """Return the HTML file of a frame's cards, or of those with these `names`, on paper-white."""
    snapshot = frame.snapshot.changed({"view.theme": "light", "view.projector": False})
    offered = cards_for(snapshot.model_class)
    cards = {name: offered[name] for name in names or filter(offered.get, frame.parts)}
    numbers = readout(frame, (*readout_for(snapshot.model_class).numbers, "light"))
    facts = [f"{item['label']} = {item['value']}: {item['verdict']}" for item in numbers]
    facts += cautions(frame, cards.values())
    facts += [
        f"The {dash} grey curves are held from {words.summary(held_state.snapshot)}"
        for held_state, dash in zip(frame.held, HELD_DASHES, strict=False)
    ]
    title = escape(f"corrcore: {snapshot.model_class.title}")
    content = {
        "look": look_of(snapshot),
        "values": dict(snapshot.only("view").overrides),
        "cards": drawn_cards(frame, snapshot, list(cards)),
    }
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,">
<style>{web.style_sheet("elements.css", "cards.css", "phone.css")}{_STYLE}</style>
{web.script_tags("report.js")}</head>
<body><h1>{title}</h1><p>{_html(words.summary(snapshot))}</p>
<ul>{"".join(f"<li>{_html(fact)}</li>" for fact in facts)}</ul>
<div id="cards" class="page">{web.BLOCKED_NOTICE}</div>
<h2>Settings</h2><pre>{escape(chr(10).join(settings(snapshot, frame.readout.filters)))}</pre>
<p>To open this state, add <code>?{escape(link)}</code> to the address of a corrcore dashboard.</p>
<h2>The same numbers in Python</h2><pre>{escape(script(frame))}</pre>
{web.data_tag(json.dumps(content))}</body></html>
""".encode()


def _html(text: str) -> str:
    """Return a text as HTML, with its subscripts lowered."""
    return SUBSCRIPT.sub(r"<sub>\1</sub>", escape(text))
