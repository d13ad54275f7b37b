"""Previews, planes and the check of the truncation, against corrcore."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore import Sensor, Solver
from corrcore.models import Cascade, Diagram, TwoLevelAtom, VibronicDimer
from dashboard.jobs import run_here
from dashboard.page.previews import idle_content
from dashboard.studies.points import points
from dashboard.studies.previews import (
    COARSE,
    FINE,
    IdleResults,
    along,
    previews_plan,
    sliders_with_previews,
)
from dashboard.studies.sweep import plan
from dashboard.studies.truncation import doubts
from tests.dashboard.state.queries import snapshot
from tests.dashboard.studies.running import charts_of


def on_lines(model, names, width):
    sensors = [Sensor(Diagram(model).transition(x).frequency, width) for x in names]
    return Solver(model.emitter()).correlation(*sensors)


def test_filters_follow_their_lines_along_a_slider_and_dark_stretches_are_known():
    states = along(snapshot(), "delta_alpha", COARSE)
    assert states.keys() <= along(snapshot(), "delta_alpha", FINE).keys()
    found = dict(zip(states, points("correlation", [*states.values()]), strict=True))
    width = snapshot()["filter.width"]
    exact = on_lines(VibronicDimer(delta_alpha=625), ("F2>G0", "F1>G0"), width)
    assert found[625].value == approx(exact, 1e-5)
    assert [x for x, point in found.items() if point.has_stray_light and x > 0] == [1250]


def test_a_state_that_fails_is_a_gap():
    failing = snapshot("filter1.at=F9>G0&max_phonons=2")
    bad, dark, good = points(
        "correlation", [failing, snapshot("model=TwoLevelAtom&drive=0"), snapshot()]
    )
    assert math.isnan(bad.value)
    assert math.isnan(dark.value)
    assert good.value == approx(0.09256, 1e-4)


def test_uniform_decay_is_doubted_and_dipole_decay_is_the_remedy():
    doubt = doubts(now := snapshot())["correlation"]
    assert (doubt.key, doubt.now, doubt.with_more) == (
        "max_phonons",
        approx(0.09256, 1e-4),
        approx(0.1002, 1e-3),
    )
    assert doubt.remedy == ("radiative", "dipole", approx(0.0366, 1e-3))
    shown = idle_content(IdleResults(checked=now, doubts={"correlation": doubt}), now)["doubts"]
    assert shown["correlation"]["remedy"]["values"] == {"radiative": "dipole"}
    assert doubts(snapshot("radiative=dipole")) == doubts(snapshot("model=TwoLevelAtom")) == {}


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
def test_a_user_s_truncation_is_checked_and_more_levels_are_its_remedy():
    found = doubts(now := snapshot("model=KerrCavity&kerr=1&max_photons=3"))
    shown = idle_content(IdleResults(checked=now, doubts=found), now)["doubts"]["correlation"]
    more = shown["remedy"]["values"]["max_photons"]
    assert shown["remedy"]["label"] == f"Set N = {more}"
    assert doubts(now.changed({"max_photons": more})) == {}


def test_a_plane_refines_to_the_solver_s_numbers():
    query = "model=TwoLevelAtom&sweep.points=9&sweep.from=4&sweep.second=filter.width"
    image = charts_of("sweep", query)["plane"].image
    assert_allclose([image.x[[0, -1]], image.y[[0, -1]]], [[4, 35], [0.01, 1000]])
    for i, j in (0, 8), (3, 5), (7, 2):
        model = TwoLevelAtom(drive=image.x[i])
        exact = on_lines(model, ("plus>minus", "minus>plus"), image.y[j])
        assert image.values[i, j] == approx(exact, 1e-5)
    stages = plan(snapshot(query))
    assert sum(len(task()) for stage in stages for task in stage.tasks) == 81
    assert "Only 25 of the 81" in stages[0].charts([x() for x in stages[0].tasks])[0].notes[0]


def test_a_plane_needs_two_parameters():
    with pytest.raises(ValueError, match="needs two different parameters"):
        plan(snapshot("sweep.second=V"))


def test_a_sweep_s_spectrum_has_the_filters_paths():
    first, second = charts_of("sweep", "model=TwoLevelAtom&sweep.from=10&sweep.points=21")[
        "spectrum"
    ].series
    assert_allclose([first.y, -second.y], [np.sqrt(first.x**2 - 1 / 16)] * 2, 1e-6)


def test_previews_go_stale_with_any_other_slider(monkeypatch):
    monkeypatch.setattr("dashboard.studies.previews.FINE", COARSE)
    state, results = snapshot("model=Cascade"), IdleResults()
    results.take(run_here(previews_plan(state, "correlation", sliders_with_previews(state)[:1])))
    sliders = {key for key, x in Cascade.parameters.items() if x.main} | {"filter.width"}
    assert results.curves.keys() == sliders
    assert idle_content(results, state)["stale_previews"] == []
    stale = idle_content(results, state.changed({"pump": 1}))["stale_previews"]
    assert set(stale) == sliders - {"pump"}
    assert idle_content(results, snapshot())["previews"]["curves"] == {}
