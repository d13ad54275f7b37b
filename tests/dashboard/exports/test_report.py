"""The report is one file that needs no network, and whose text stays text."""

import json
import re
from html.parser import HTMLParser

from corrcore import Emitter, Units
from corrcore.models import Cascade
from dashboard.cards.request import frame_of
from dashboard.exports.report import report
from dashboard.exports.script import script
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import frame

MARKUP = "</script><img src=x>"


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.addresses, self.texts = [], [], {}
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href", "srcset")]

    def handle_data(self, data):
        if self.tags:
            self.texts.setdefault(self.tags[-1], []).append(data)


class Marked(Cascade):
    title, units = MARKUP, Units(MARKUP, MARKUP)

    def build(self):
        plain = super().build()
        return Emitter(plain.hamiltonian, plain.jumps, plain.channels, units=self.units)


def test_it_gives_the_route_and_the_error_of_each_result():
    steady, pulsed = (Page(report(frame(f"model={x}"), "")) for x in ("Cascade", "PulsedAtom"))
    said = [text for text in steady.texts["li"] if "estimated relative error of" in text]
    assert [text.partition(" comes from ")[0] for text in said[:2]] == ["The readout", "“Spectrum”"]
    assert "eigenvectors, with an estimated relative error of" in said[1]
    assert any("integration through the pulses" in text for text in pulsed.texts["li"])


def test_it_holds_the_whole_state_and_refers_to_no_other_host():
    shown = frame("model=TwoLevelAtom&view.theme=dark&hold1=drive%3D5&hold2=drive%3D0")
    page = Page(report(shown, "link=1&model=TwoLevelAtom"))
    assert page.addresses == ["data:,"]
    assert not re.search(r"url\(|@import", "".join(page.texts["style"]))
    (drawing,) = (text for text in page.texts["script"] if '"cards"' in text)
    assert list(json.loads(drawing)["cards"]) == [
        "spectrum",
        "map",
        "cut",
        "why",
        "traces",
        "levels",
        "after",
    ]
    assert not re.search("https?:", drawing)
    assert "φ" in page.texts["sub"]
    assert script(shown) in page.texts["pre"]
    assert "?link=1&model=TwoLevelAtom" in page.texts["code"]
    assert any("held from Two-level atom: Ω = 5 γ₀" in text for text in page.texts["li"])


def test_a_model_s_words_and_the_link_are_escaped():
    page = Page(report(frame_of(Snapshot(Marked).changed({"map.show": "delayed"})), MARKUP))
    assert "img" not in page.tags
    assert page.texts["h1"] == [f"corrcore: {MARKUP}"]
