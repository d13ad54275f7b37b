"""Finds the cards in this folder, and says which of them a state shows."""

import pkgutil
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path

from corrcore.models import Model
from dashboard.cards.card import Card, Part
from dashboard.cards.readout import ReadoutPart
from dashboard.charts.browser import Drawn
from dashboard.compute.frame import Frame
from dashboard.state.model_versions import once_per_version
from dashboard.state.needs import FILTERS_IN
from dashboard.state.snapshot import Snapshot


@cache
def _parts() -> dict[str, list[Part]]:
    """Return, by their names, one of each named `Part` that a file here or in a folder defines."""
    found: dict[str, list[Part]] = {}
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        for value in vars(import_module(module.name)).values():
            is_own = isinstance(value, type) and value.__module__ == module.name
            if is_own and issubclass(value, Part) and hasattr(value, "name"):
                found.setdefault(value.name, []).append(value())
    return found


@once_per_version
def _parts_for(model: type[Model]) -> Mapping[str, Part]:
    """Return the part of each name that suits a model. If none does, any will say so."""
    return {k: next((x for x in xs if x.suits(model)), xs[0]) for k, xs in _parts().items()}


def part_named(name: str, model: type[Model]) -> Part:
    """Return the card or the readout of this name, in its form for a model."""
    return _parts_for(model)[name]


def readout_for(model: type[Model]) -> ReadoutPart:
    """Return the readout of steady or of pulsed light, whichever a model gives."""
    readout = part_named("readout", model)
    assert isinstance(readout, ReadoutPart)
    return readout


@once_per_version
def cards_for(model: type[Model]) -> Mapping[str, Card]:
    """Return a card for every name, in their order on the page, whether or not it suits."""
    cards = (part for part in _parts_for(model).values() if isinstance(part, Card))
    return {card.name: card for card in sorted(cards, key=lambda card: card.place)}


@once_per_version
def cards_in_tab(model: type[Model], tab: str) -> tuple[str, ...]:
    """Return the names of a tab's cards for a model, with those that a switch can hide."""
    return tuple(k for k, card in cards_for(model).items() if card.tab == tab and card.suits(model))


@lru_cache(maxsize=4)  # one page asks a dozen times
def cards_in_view(snapshot: Snapshot, tab: str = "") -> tuple[str, ...]:
    """Return the names of the cards that a tab shows, by default the open one."""
    left_out = cards_left_out(snapshot, tab)
    cards = [card for card in _switched_on(snapshot, tab) if card not in left_out]
    alone = [card for card in cards if card.fills_its_tab][:1]
    return tuple(card.name for card in alone or cards)


def cards_left_out(snapshot: Snapshot, tab: str = "") -> list[Card]:
    """Return a tab's cards that need the filters, if those are out. One reason stands for all."""
    if FILTERS_IN.is_met(snapshot):
        return []
    return [card for card in _switched_on(snapshot, tab) if FILTERS_IN in card.needs]


def _switched_on(snapshot: Snapshot, tab: str) -> list[Card]:
    """Return the cards of a tab, or of the open one, that the model has and no switch hides."""
    model = snapshot.model_class
    cards = (cards_for(model)[name] for name in cards_in_tab(model, tab or snapshot["view.tab"]))
    shown = [card for card in cards if card.is_switched_on(snapshot) and card.is_offered(model)]
    replaced = {name for card in shown for name in card.takes_the_place_of}
    return [card for card in shown if card.name not in replaced]


def drawn_cards(frame: Frame | None, now: Snapshot, names: Sequence[str]) -> dict[str, Drawn]:
    """Return what some cards show. One whose data the frame lacks is left out."""
    cards = cards_for((frame.snapshot if frame else now).model_class)
    return {name: drawn for name in names if (drawn := cards[name].shown(frame, now))}
