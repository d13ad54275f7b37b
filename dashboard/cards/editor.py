"""The editor of a level scheme. The browser makes each edit, and sends back the whole table."""

from collections.abc import Mapping
from typing import Any

from corrcore.models import Model, Scheme
from dashboard.cards.card import Card
from dashboard.charts import words
from dashboard.charts.browser import Drawn, absent_card
from dashboard.charts.drawings.emitters import emitter
from dashboard.charts.drawings.schemes import energies_of
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent, Shortcut
from dashboard.state.schemes import OWN
from dashboard.state.snapshot import Snapshot

_NO_SCHEME = Absent("This model is written in Python.", Shortcut("Build your own", model=OWN))
_TEXT = {
    "kind": "editor",
    "title": "Level scheme",
    "help": "Each line is a level, in the order of energy, but not to scale. A laser or a coupling "
    "links two levels both ways. A decay leads down, and gives light if it has a channel. A pump "
    "leads up. The decays of one channel interfere. Any number may be a formula, such as 2 * rabi.",
    "usage": "Choose a kind of arrow, and drag from one line to another, or press the two in turn. "
    "Drag a level's name, or use the arrow keys on it, to change its energy. Press a name or an "
    "arrow for its numbers.",
    "has_menu": False,
}


class EditorCard(Card):
    name, tab, place, switch = "editor", "explore", 10, "view.editor"
    takes_the_place_of = ("map", "cut")
    shows_results = False

    def is_offered(self, model: type[Model]) -> bool:
        return issubclass(model, Scheme)

    def draw(self, frame: Frame) -> Drawn:
        return self.shown(frame, frame.snapshot)

    def shown(self, frame: Frame | None, now: Snapshot) -> Drawn:
        scheme = now.model_class
        if not issubclass(scheme, Scheme):
            return absent_card(_TEXT, _NO_SCHEME)
        energies = energies_of(now)
        mistakes = [
            {"text": f"{text[0].upper()}{text[1:]}.", "places": places}
            for text, places in scheme.mistakes
        ]
        title = words.with_unit("Level scheme", scheme.units.frequency)
        summary = f"Its levels are {', '.join(energies) or 'still to come'}."
        data = {"table": scheme.table(), "energies": energies, "mistakes": mistakes}
        return _TEXT | {"title": title, "summary": summary}, data

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Mapping[str, Any]:
        return emitter(frame.snapshot)
