"""States for tests, written as a link's query."""

from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

from dashboard import catalogue
from dashboard.cards.registry import cards_for
from dashboard.cards.request import frame_of
from dashboard.state.links import read_link

ROOT = Path(__file__).parents[3]
CATALOGUE = catalogue.Catalogue.load([ROOT / "assets" / "my_model.py"])
BUILT_IN = [model.__name__ for model in catalogue.BUILT_IN]


def read(query):
    pairs = parse_qsl(query, keep_blank_values=True)
    return read_link(pairs, CATALOGUE.models, CATALOGUE.lessons)


def snapshot(query=""):
    link, problems = read(query)
    assert problems == []
    return link.snapshot


def chart(name, shown):
    return cards_for(shown.snapshot.model_class)[name].chart(shown)


@cache
def frame(query=""):
    return frame_of(snapshot(query), read(query)[0].held)
