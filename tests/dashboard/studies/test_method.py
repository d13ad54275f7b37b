"""The comparison of the two methods, against corrcore called directly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import FiniteCoupling, Sensor, Solver
from corrcore.models import Cascade
from dashboard.state.needs import why_not
from dashboard.studies.method import needs, plan, question
from tests.dashboard.state.queries import snapshot
from tests.dashboard.studies.running import charts_of, described, every_way_of_counting, mended

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.CouplingWarning")
small_models = pytest.mark.parametrize("query", ["model=Cascade", "model=TwoLevelAtom&detuning=4"])


def test_the_points_are_the_original_method_s_and_the_lines_are_exact():
    charts = charts_of("method", "model=Cascade&trace.jitter=1")
    assert "no jitter" in charts["trace"].notes[0]
    emitter, first, second = Cascade().emitter(), Sensor(8, 3, "upper"), Sensor(10, 3, "lower")
    quantities = {
        "spectrum": lambda method, x: method.spectrum(Sensor(x, 3, "upper")),
        "cut": lambda method, x: method.correlation(Sensor(x, 3, "upper"), second),
        "trace": lambda method, x: method.delayed(first, second, tau=x).total,
    }
    for name, quantity in quantities.items():
        exact, *finite = charts[name].series
        assert_allclose(exact.y, quantity(Solver(emitter), exact.x), 1e-5)
        assert "The exact line comes from the Liouvillian's eigenvectors" in charts[name].help
        assert len(finite) == (3 if name == "cut" else 1)
        for points in finite:
            method = FiniteCoupling(emitter, float(points.label.removeprefix("ε = ")))
            assert_allclose(points.y, quantity(method, points.x), 1e-9)


@small_models
def test_the_error_falls_as_the_coupling_squared(query):
    for curve in charts_of("method", query)["convergence"].series:
        assert_allclose(np.diff(np.log(curve.y[:5])) / np.diff(np.log(curve.x[:5])), 2, 0.02)


@small_models
def test_a_tenth_of_the_coupling_leaves_a_hundredth_of_the_error_along_the_cut(query):
    _, larger, smaller = charts_of("method", query)["error"].series
    assert_allclose(np.median(larger.y / smaller.y), 100, 0.1)


def test_a_large_emitter_is_offered_the_largest_truncation_that_fits():
    large = snapshot("max_phonons=10")
    absent = plan(large)
    assert "at most 24 states, and this emitter has 33" in absent.reason
    assert (absent.remedy.label, absent.remedy.values) == ("Set L = 7", {"max_phonons": 7})
    assert question(large.changed(absent.remedy.values)) != question(large)


@pytest.mark.parametrize("state", every_way_of_counting(), ids=described)
def test_any_state_is_compared_or_its_remedies_lead_to_one_that_is(state):
    is_plain = not (state["filter.out"] or state["filter.photons"] == 3 or state.is_pulsed)
    assert why_not(needs(state), state) or is_plain
    for _ in needs(state):
        if absent := why_not(needs(state), state):
            assert plan(state) == absent
            before, state = state, mended(state, absent)
            assert question(state) != question(before)
    spectrum = plan(state)[0]
    assert np.isfinite(spectrum.tasks[0]().value)


def test_a_dark_state_says_why_and_offers_a_click_that_gives_light():
    dark = snapshot("model=TwoLevelAtom&drive=0")
    absent = plan(dark)
    assert "Nothing fills the states that emit" in absent.reason
    assert len(plan(mended(dark, absent))) == 4


def test_rounding_is_not_drawn_as_an_error():
    charts = charts_of("method", "model=IdealLaser")
    assert "agree to within rounding" in charts["error"].absent.reason
    assert charts["convergence"].caution == "In g²(0) the methods agree at every ε."
    assert_allclose([charts["cut"].y_ends, charts["trace"].y_ends], [(0.5, 2)] * 2)


def test_a_refused_solve_is_a_gap_with_its_reason(monkeypatch):
    def refuse(*_, **__):
        raise ValueError("too stiff")

    monkeypatch.setattr(FiniteCoupling, "delayed", refuse)
    stage = plan(snapshot("model=Cascade"))[-1]
    (chart,) = stage.charts([task() for task in stage.tasks])
    assert chart.absent.reason == "The solver gives no result: too stiff."
