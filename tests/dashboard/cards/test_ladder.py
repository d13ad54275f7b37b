"""The level diagram's layouts, and the filters' photons on a dressed ladder."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.state.plot_options import PlotOptions
from tests.dashboard.state.queries import snapshot

ATOM = "model=TwoLevelAtom"


def descent(query):
    return frame_of(snapshot(f"{ATOM}&{query}"), cards=["levels"]).levels.descent


def layouts(query, **more):
    frame = frame_of(snapshot(f"{query}&view.levels=true"), cards=["levels"], **more)
    drawing = drawn_cards(frame, frame.snapshot, ["levels"])["levels"][0]
    return [drawing, *drawing["alternatives"]]


def strokes(shapes):
    for tag, look, *children in shapes:
        yield from strokes(children) if tag == "g" else [(tag, look, children)]


def sentences(layout):
    return [children[0] for tag, _, children in strokes(layout["shapes"]) if tag == "text"]


@pytest.mark.parametrize("frequencies", [(7, 13), (-30, 10), (20, 3), (4, -50), (20, -20)])
def test_each_photon_takes_its_filters_energy_from_where_the_last_one_ended(frequencies):
    way = descent("filter1.at={}&filter2.at={}".format(*frequencies))
    assert [photon.start - photon.end for photon in way] == approx(frequencies)
    assert all((a.end, a.lower) == (b.start, b.upper) for a, b in pairwise(way))


def test_a_leap_of_a_detuned_atom_spans_the_generalised_rabi_frequency():
    assert descent("detuning=15&filter1.at=10&filter2.at=15")[-1].lower == "minus"  # √(20² + 15²)
    assert descent("detuning=15&filter1.at=10&filter2.at=10")[-1].lower == ""


@pytest.mark.parametrize("first", [-20, 20])
def test_the_middle_line_can_follow_either_sideband(first):
    assert [photon.filter for photon in descent(f"filter1.at={first}&filter2.at=0")] == [1, 2]


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        ("filter1.at=30&filter2.at=-10", "30 − 10 = 20: from plus to minus."),
        ("filter1.at=7&filter2.at=7", "7 + 7 = 14: ends on no level."),
        ("filter1.at=-20&filter2.at=-20", "A photon at +20 must come between."),
    ],
)
def test_the_ladder_says_where_the_photons_lead_unless_a_step_hides_the_filters(query, sentence):
    assert sentence in sentences(layouts(f"{ATOM}&{query}")[0])
    hidden = sentences(layouts(f"{ATOM}&{query}", plot_options=PlotOptions(filters=False))[0])
    assert {sentence, "1", "2"}.isdisjoint(hidden)


def test_a_level_with_no_bare_states_has_only_its_population():
    [note] = [x for x in sentences(layouts("model=KerrCavity")[0]) if x.startswith("0: ")]
    assert note.endswith("%")


@pytest.mark.parametrize(
    "query",
    [
        "",
        "model=JaynesCummings",
        "model=KerrCavity",
        "model=ShelvingEmitter",
        f"{ATOM}&filter.out=true",
        f"{ATOM}&drive=35&detuning=20&filter1.at=-190&filter2.at=190",
        f"{ATOM}&filter.photons=3&filter1.at=20&filter2.at=20&filter3.at=20",
    ],
)
def test_every_layout_holds_all_of_its_strokes(query):
    for layout in layouts(query):
        points = []
        for tag, look, _ in strokes(layout["shapes"]):
            is_line = tag == "polyline"
            points += (
                [x.split(",") for x in look["points"].split()]
                if is_line
                else [(look["x"], look["y"])]
            )
        assert (np.array(points, float) >= 0).all()
        assert (np.array(points, float) <= layout["size"]).all()
