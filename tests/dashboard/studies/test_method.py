"""The comparison of the two methods, against corrcore called directly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import FiniteCoupling, Sensor, Solver
from corrcore.models import Cascade
from dashboard.studies.method import plan
from tests.dashboard.state.queries import snapshot
from tests.dashboard.studies.running import charts_of

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.CouplingWarning")
small_models = pytest.mark.parametrize("query", ["model=Cascade", "model=TwoLevelAtom&detuning=4"])


def test_the_points_are_the_original_method_s_and_the_lines_are_exact():
    charts = charts_of("method", "model=Cascade&filter.photons=3&trace.jitter=1")
    emitter, first, second = Cascade().emitter(), Sensor(8, 3, "upper"), Sensor(10, 3, "lower")
    quantities = {
        "spectrum": lambda method, x: method.spectrum(Sensor(x, 3, "upper")),
        "cut": lambda method, x: method.correlation(Sensor(x, 3, "upper"), second),
        "trace": lambda method, x: method.delayed(first, second, tau=x).total,
    }
    for name, quantity in quantities.items():
        exact, *finite = charts[name].series
        assert_allclose(exact.y, quantity(Solver(emitter), exact.x), 1e-5)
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


def test_a_large_emitter_is_refused_at_once():
    with pytest.raises(ValueError, match="at most 24 states, but this emitter has 33"):
        plan(snapshot("max_phonons=10"))
