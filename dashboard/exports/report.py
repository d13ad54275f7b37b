"""The whole state as one HTML file that opens offline."""

import json
from html import escape

from dashboard import web
from dashboard.cards.registry import cards_for, drawn_cards, readout_for
from dashboard.charts import words
from dashboard.charts.look import FONT, HELD_DASHES, look_of
from dashboard.charts.readout import readout
from dashboard.compute.frame import Frame
from dashboard.exports.numbers import settings
from dashboard.exports.script import script

_STYLE = f"""
body {{ font: 15px/1.45 {FONT}; max-width: 1200px; margin: 2em auto; padding: 0 1em; }}
body > * + * {{ margin-top: 1em; }}
#cards {{ display: grid; gap: 1em; }}
#cards {{ grid-template-columns: repeat(auto-fit, minmax(min(100%, 460px), 1fr)); }}
#cards .card {{ height: 380px; }}
pre {{ overflow-x: auto; }}
"""


def report(frame: Frame, link: str) -> bytes:
    """On paper-white, whatever the screen's theme."""
    snapshot = frame.snapshot.changed({"view.theme": "light", "view.projector": False})
    cards = {k: card for k, card in cards_for(snapshot.model_class).items() if k in frame.parts}
    numbers = readout(frame, readout_for(snapshot.model_class).numbers)
    facts = [f"{item['label']} = {item['value']}: {item['verdict']}" for item in numbers]
    cautions = [text for card in cards.values() for text in card.cautions(frame)]
    facts += [f"Caution: {text}" for text in (*frame.readout.cautions, *cautions)]
    facts += [
        f"The {dash} grey curves are held from {words.summary(held_state.snapshot)}"
        for held_state, dash in zip(frame.held, HELD_DASHES, strict=False)
    ]
    title = escape(f"corrcore: {snapshot.model_class.title}")
    content = {"look": look_of(snapshot), "cards": drawn_cards(frame, snapshot, list(cards))}
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,">
<style>{web.style_sheet("elements.css", "cards.css", "phone.css")}{_STYLE}</style>
{web.script_tags("report.js")}</head>
<body><h1>{title}</h1><p>{escape(words.summary(snapshot))}</p>
<ul>{"".join(f"<li>{escape(fact)}</li>" for fact in facts)}</ul>
<div id="cards" class="page">{web.BLOCKED_NOTICE}</div>
<h2>Settings</h2><pre>{escape(chr(10).join(settings(snapshot, frame.readout.filters)))}</pre>
<p>To open this state, add <code>?{escape(link)}</code> to the address of a corrcore dashboard.</p>
<h2>The same numbers in Python</h2><pre>{escape(script(frame))}</pre>
{web.data_tag(json.dumps(content))}</body></html>
""".encode()
