"""A control shows exactly where it has an effect, and the reasons for what is missing are true."""

import math

import pytest

from dashboard.cards.request import frame_of
from dashboard.page.content import content_of, form_of
from dashboard.page.relevance import hidden, why_no_previews
from dashboard.state.links import pairs_in
from dashboard.state.options import Choice, Switch
from dashboard.state.state import State
from dashboard.studies.points import points
from dashboard.studies.previews import along, sliders_with_previews
from tests.dashboard.state.queries import CATALOGUE, snapshot

ATOM = "model=TwoLevelAtom"
STATES = [
    ATOM,
    f"{ATOM}&filter.out=true&view.after=true",
    f"{ATOM}&filter1.width=1&filter2.width=2&map.show=delayed&view.levels=true",
    f"{ATOM}&view.tab=experiment",
    f"{ATOM}&view.tab=experiment&filter.out=true&view.run=true",
    f"{ATOM}&view.tab=sweep&filter.out=true",
    "model=Cascade&view.tab=method&filter.photons=3",
    "model=Cascade&view.tab=equations",
    "model=PulsedAtom&view.tab=experiment&filter.out=true",
]
ALWAYS_IN_VIEW = ("main", "more", "filters", "detectors", "experiment")
VIEW_MENU = ("view.levels", "view.after")
ONLY_THE_BROWSER_READS = {"view.hurried"}


def page_of(state):
    return content_of(state, [frame_of(state.snapshot, cards=state.cards)])


def results(state):
    """The cards, the numbers and the sketch on a page, without what only repeats the controls."""
    page = page_of(state)
    shown = {key: x for key, x in page.items() if key.startswith(("card:", "data:"))}
    return shown | {key: page[key] for key in ("readout", "sketch")}


def other_values(option, value):
    if isinstance(option, Switch):
        return [not value]
    if isinstance(option, Choice):
        return [choice for choice in option.labels if choice != value]
    low, high = option.span
    inside = [low * (high / low) ** x if low > 0 else low + (high - low) * x for x in (0.52, 0.4)]
    return [round(x) if option.whole else x for x in inside]


def has_effect(query, key, before):
    state = State(CATALOGUE, pairs_in(query))
    start = state.snapshot
    for value in other_values(start.options[key], start[key]):
        state.snapshot = start.changed({key: value})
        if results(state) != before:
            return True
    return False


@pytest.mark.parametrize("query", STATES)
def test_every_control_in_view_changes_what_the_page_shows(query):
    state = State(CATALOGUE, pairs_in(query))
    places, absent = form_of(state)["places"], hidden(state.snapshot, state.cards)
    in_view = (*ALWAYS_IN_VIEW, *state.cards, *(f"{card}-menu" for card in state.cards))
    keys = {x["key"] for at in in_view for x in places[at] if f"{at}/{x['key']}" not in absent}
    shown = (keys | set(VIEW_MENU)) - set(absent) - ONLY_THE_BROWSER_READS
    if state.snapshot["view.tab"] == "sweep":  # it moves the study's marks, which are tested there
        shown -= {"view.efficiency"}
    before = results(state)
    assert [key for key in sorted(shown) if not has_effect(query, key, before)] == []


@pytest.mark.parametrize(
    ("query", "keys"),
    [
        ("view.tab=sweep", "view.levels sweep.second_to"),
        ("view.tab=sweep&filter.photons=3", "view.efficiency"),
        ("view.tab=method&filter.out=true", "view.efficiency filter.width filter1.at"),
        ("model=PulsedAtom", "trace.jitter filter.photons view.levels"),
        ("view.previews=false&sweep.second=g", "previews/view.readout"),
    ],
)
def test_a_control_with_nothing_to_do_is_hidden(query, keys):
    state = State(CATALOGUE, pairs_in(query))
    assert set(keys.split()) <= set(hidden(state.snapshot, state.cards))


def test_hold_is_not_offered_where_no_card_has_a_curve():
    offered = {}
    for pump in 0, 1:
        state = State(CATALOGUE, pairs_in(f"{ATOM}&filter.out=true&drive=0&pump={pump}"))
        offered[pump] = page_of(state)["can_hold"]
    assert offered == {0: False, 1: True}


@pytest.mark.parametrize(
    "query",
    [
        f"{ATOM}&pump=1&filter.out=true",
        f"{ATOM}&pump=1&filter.out=true&filter.photons=3",
        f"{ATOM}&filter1.at=3&filter2.at=3&filter.photons=3",
        "model=JaynesCummings&filter.out=true",
        "model=Cascade&filter.out=true",
    ],
)
@pytest.mark.parametrize(
    ("name", "constant"), [("asymmetry", 0), ("cauchy_schwarz", 1), ("light", 1)]
)
def test_the_curves_give_way_to_a_reason_just_where_symmetry_fixes_them(query, name, constant):
    state = snapshot(f"{query}&view.readout={name}")
    states = list(along(state, sliders_with_previews(state)[0][0], 4).values())
    values = [point.value for point in points(name, states)]
    is_fixed = all(math.isnan(x) or x == pytest.approx(constant, abs=1e-6) for x in values)
    assert bool(why_no_previews(state)) == is_fixed
