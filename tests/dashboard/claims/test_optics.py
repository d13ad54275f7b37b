"""Shapes and polarisers on the page give the library's numbers, and the notch's lesson is true."""

import numpy as np
import pytest
from pytest import approx

from dashboard.cards.request import frame_of
from dashboard.page.relevance import hidden
from dashboard.state.inspection import partners_of
from dashboard.state.needs import Absent, why_not
from dashboard.studies import method, sweep
from tests.dashboard.claims.screen import screen
from tests.dashboard.state.queries import CATALOGUE, chart, frame, snapshot

SIDEBAND = "model=TwoLevelAtom&filter.width=8&filter1.at=20&filter2.at=20"
NOTCH = "model=TwoLevelAtom&drive=0.2&filter.width=0.2&filter1.at=0&filter2.at=0&filter.shape=notch"
DOT = "model=biexciton&filter.out=true&pump=0.003"


def correlation(query):
    return frame_of(snapshot(query), cards=[]).readout.correlation


@pytest.mark.parametrize(
    ("query", "g"),
    [
        (f"{SIDEBAND}&filter.shape=etalon2", 0.14281202539),
        (f"{SIDEBAND}&filter.shape=flat3", 0.06088697034),
        (f"{SIDEBAND}&filter.shape=notch&filter1.shape=flat2&filter2.shape=flat2", 0.07128714464),
        (NOTCH, 272.885401),
        (f"{NOTCH}&filter.out=true", 0),
    ],
)
def test_a_shape_gives_its_correlation(query, g):
    assert correlation(query) == approx(g, 1e-5)


def test_the_spectrum_draws_the_true_transmission_of_all_but_a_lorentzian():
    flat, plain = chart("spectrum", frame(f"{SIDEBAND}&filter1.shape=flat3")).bands
    distances, shares = np.transpose(flat.outline)
    assert shares == approx(1 / (1 + (2 * distances) ** 6), abs=1e-3)
    assert plain.outline == ()


def test_behind_a_notch_no_card_takes_a_photon_for_one_of_its_colour():
    shown = frame(f"{NOTCH}&view.levels=true&trace.limits=true")
    assert (shown.levels.arrows, shown.levels.leap, chart("map", shown).features) == ({}, None, ())
    assert "i2_long" not in shown.traces.curves
    lorentzian = frame(NOTCH.replace("notch", "lorentzian"))
    assert shown.spectrum.curves[1] == approx(lorentzian.spectrum.curves[1])


def test_only_channels_of_one_carrier_get_a_polariser():
    models = CATALOGUE.models
    assert partners_of(models["biexciton"]) == {"H": "V", "V": "H"}
    assert partners_of(models["lambda-atom"]) == partners_of(models["TwoLevelAtom"]) == {}
    assert {"filter1.channel_angle", "filter1.channel_phase"} <= {*hidden(snapshot(), [])}
    assert "filter1.channel_angle" not in hidden(snapshot(DOT), [])


@pytest.mark.parametrize(("phase", "other_angle"), [(0, 135), (90, 45)])
def test_the_biexcitons_photons_are_correlated_in_every_basis(phase, other_angle):
    first = f"{DOT}&filter1.channel_angle=45&filter1.channel_phase={phase}"
    second = f"filter2.channel_phase={phase}&filter2.channel_angle="
    together = correlation(f"{first}&{second}{180 - other_angle}")
    assert together == approx(correlation(DOT), 1e-5)
    assert correlation(f"{first}&{second}{other_angle}") < 1e-9 * together
    assert correlation(f"{DOT}&filter2.channel_angle=90") < 1e-9 * together


@pytest.mark.parametrize(
    ("query", "needs"),
    [
        (f"{SIDEBAND}&filter2.shape=flat2", method.needs),
        (f"{DOT}&sweep.parameter=filter2.channel_phase", sweep.needs),
    ],
)
def test_a_study_that_does_not_apply_offers_the_click_that_mends_it(query, needs):
    state = snapshot(query)
    mended = state.changed(why_not(needs(state), state).remedy.values)
    assert why_not(needs(mended), mended) is None


def test_single_clicks_are_not_drawn_behind_a_polariser():
    state = snapshot(f"{DOT}&filter1.channel_angle=30")
    absent = frame_of(state, cards=["clicks"]).clicks
    assert "polariser" in absent.reason
    mended = frame_of(state.changed(absent.remedy.values), cards=["clicks"])
    assert not isinstance(mended.clicks, Absent)


def test_notch_1_a_weakly_driven_atom_gives_single_photons():
    screen("notch", 1).says("0", screen("notch", 1).g0)


def test_notch_2_what_passes_the_notch_comes_in_pairs():
    s = screen("notch", 2)
    elastic, *others = s.solver.lines()
    assert (elastic.width, elastic.frequency) == approx((0, 0), abs=1e-9)
    assert elastic.weight > 0.9 * sum(x.weight for x in (elastic, *others))
    assert s.g0 < 0.01
    assert s.shown.light == approx(1 / 20, 0.06)
    s.says("273", s.shown.g0)


def test_notch_3_pairs_stand_out_only_while_they_are_rare():
    s = screen("notch", 3)
    s.says("3.25", s.shown.g0)
    assert s.shown.light > 10 * s.light
    assert s.shown.g0 * s.shown.pair_rate > s.g0 * s.pair_rate
