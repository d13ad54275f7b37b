"""A sweep, against corrcore called directly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore import Sensor, Solver
from corrcore.models import Cascade
from dashboard.studies.axes import swept_values
from dashboard.studies.sweep import plan
from tests.dashboard.state.queries import frame, snapshot
from tests.dashboard.studies.running import charts_of


@pytest.mark.parametrize(
    ("query", "values"),
    [
        ("sweep.points=4", [0, 200, 400, 600]),
        ("sweep.parameter=pump&sweep.points=5", [0.001, 0.01, 0.1, 1, 10]),
        ("sweep.parameter=filter.width&sweep.from=1&sweep.to=4&sweep.points=3", [1, 2, 4]),
        ("sweep.parameter=max_phonons&sweep.from=2.5&sweep.to=6", [3, 4, 5, 6]),
        ("sweep.parameter=max_phonons&sweep.points=4", [1, 4, 7, 10]),
    ],
)
def test_the_values(query, values):
    state = snapshot(query)
    assert swept_values(state, "sweep", state["sweep.points"]) == approx(values)
    assert len(plan(snapshot(query))[0].tasks) == len(values)


def test_whole_values_need_room_for_two():
    with pytest.raises(ValueError, match="must cover two whole numbers"):
        plan(snapshot("sweep.parameter=max_phonons&sweep.from=2.5&sweep.to=3.5"))


@pytest.mark.parametrize(("key", "is_log"), [("upper_frequency", False), ("pump", True)])
def test_the_curves_with_filters_that_follow_their_lines(key, is_log):
    charts = charts_of("sweep", f"model=Cascade&sweep.parameter={key}&sweep.points=4")
    image, (curve,) = charts["spectrum"].image, charts["correlation"].series
    assert {chart.log_x for chart in charts.values()} == {is_log}
    edges = (np.geomspace if is_log else np.linspace)(*image.bounds[0], 9)
    assert edges[1::2] == approx(curve.x)
    for i, value in enumerate(curve.x.tolist()):
        model = Cascade(**{key: value})
        solver, first = Solver(model.emitter()), Sensor(model.upper_frequency, 3, "upper")
        assert curve.y[i] == approx(solver.correlation(first, Sensor(10, 3, "lower")), 1e-5)
        readout = frame(f"model=Cascade&{key}={value!r}").readout
        assert charts["asymmetry"].series[0].y[i] == approx(readout.asymmetry)
        assert image.values[i].max() == approx(solver.spectrum(first), 1e-5)
        away = abs(image.y - first.frequency) > 0.2
        assert_allclose(image.values[i, away], solver.spectrum(Sensor(image.y[away], 3)), 1e-5)


def test_a_dark_state_is_a_gap():
    charts = charts_of("sweep", "model=TwoLevelAtom&sweep.points=4")
    for name in ("correlation", "asymmetry"):
        assert np.isnan(charts[name].series[0].y).tolist() == [True, False, False, False]
    assert not charts["spectrum"].image.values[0].any()


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
def test_a_missing_level_is_a_gap_and_a_small_truncation_is_marked():
    query = "model=JaynesCummings&sweep.parameter=max_photons&sweep.to=7&filter1.at=3u>2u"
    curve, marks = charts_of("sweep", query)["correlation"].series
    assert np.isnan(curve.y).tolist() == [True] + [False] * 5
    assert (marks.x[0], marks.y[0]) == (3, curve.y[1])
    assert 7 not in marks.x
