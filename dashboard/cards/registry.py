"""Finds the cards in this folder, and says which of them a state shows."""

import pkgutil
from collections.abc import Mapping, Sequence
from functools import cache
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
    return _parts_for(model)[name]


def readout_for(model: type[Model]) -> ReadoutPart:
    readout = part_named("readout", model)
    assert isinstance(readout, ReadoutPart)
    return readout


@once_per_version
def cards_for(model: type[Model]) -> Mapping[str, Card]:
    """Return a card for every name, in their order on the page, whether or not it suits."""
    cards = (part for part in _parts_for(model).values() if isinstance(part, Card))
    return {card.name: card for card in sorted(cards, key=lambda card: card.place)}


def cards_in_tab(model: type[Model], tab: str) -> tuple[str, ...]:
    """Return the names of a tab's cards for a model, with those that a switch can hide."""
    return tuple(k for k, card in cards_for(model).items() if card.tab == tab and card.suits(model))


def cards_in_view(snapshot: Snapshot, tab: str = "") -> tuple[str, ...]:
    """Return the names of the cards that a tab shows, by default the open one."""
    cards = cards_for(snapshot.model_class)
    names = cards_in_tab(snapshot.model_class, tab or snapshot["view.tab"])
    names = tuple(name for name in names if cards[name].is_switched_on(snapshot))
    names = tuple(name for name in names if cards[name].is_offered(snapshot.model_class))
    if snapshot["filter.out"]:
        names = tuple(name for name in names if FILTERS_IN not in cards[name].needs)
    return tuple(name for name in names if cards[name].fills_its_tab)[:1] or names


def drawn_cards(frame: Frame | None, now: Snapshot, names: Sequence[str]) -> dict[str, Drawn]:
    """Return what some cards show. One whose data the frame lacks is left out."""
    cards = cards_for((frame.snapshot if frame else now).model_class)
    return {name: drawn for name in names if (drawn := cards[name].shown(frame, now))}
