"""A sweep, against corrcore called directly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore import Sensor, Solver
from corrcore.models import Cascade
from dashboard.cards.registry import readout_for
from dashboard.compute.bench import Bench
from dashboard.state.needs import why_not
from dashboard.studies.axes import swept_values
from dashboard.studies.colours import colour_scale
from dashboard.studies.figure import StudyFigure
from dashboard.studies.sweep import needs, plan, question
from dashboard.studies.truncation import doubts
from tests.dashboard.state.queries import frame, snapshot
from tests.dashboard.studies.running import charts_of, described, every_way_of_counting, mended, run

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")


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
        assert "a gap at 1 of the 4 states. No light" in charts[name].notes[-1]
    assert not charts["spectrum"].image.values[0].any()


def test_a_missing_level_is_a_gap_and_a_small_truncation_is_marked():
    query = "model=JaynesCummings&sweep.parameter=max_photons&sweep.to=7&filter1.at=3u>2u"
    curve, *_, marks = charts_of("sweep", query)["correlation"].series
    assert np.isnan(curve.y).tolist() == [True] + [False] * 5
    assert (marks.x[0], marks.y[0]) == (3, curve.y[1])
    assert 7 not in marks.x


def readout_at(state, values):
    with_terms = state.changed({**values, "view.why": not state.is_pulsed})
    return readout_for(state.model_class).compute(Bench(with_terms), False)


def small(state):
    """The state with its least truncation, for a sweep of two points from the middle onwards."""
    declared = state.model_class.parameters
    least = {key: max(x.span[0], 3) for key, x in declared.items() if x.is_whole}
    return state.changed({**least, "sweep.points": 2, "sweep.from": sum(state.swept().span) / 2})


@pytest.mark.parametrize("state", every_way_of_counting(), ids=described)
def test_any_curve_is_the_readout_s_or_says_why_there_is_none(state):
    state = small(state)
    charts = run(plan(state)[:1])
    assert bool(charts.pop("spectrum").absent) == state["filter.out"]
    places = state.range("sweep")
    readouts = [readout_at(state, {state["sweep.parameter"]: x}) for x in places]
    for name, chart in charts.items():
        expected = [getattr(x, name) for x in readouts]
        if np.isnan(expected).all():
            assert question(mended(state, chart.absent)) != question(state)
        else:
            assert chart.series[0].y == approx(expected, nan_ok=True, abs=1e-12)


@pytest.mark.parametrize("state", every_way_of_counting(), ids=described)
@pytest.mark.slow
def test_any_plane_is_the_readout_s_or_says_why_there_is_none(state):
    first, second, *_ = state.options["sweep.parameter"].labels
    state = small(state).changed({"sweep.second": second})
    state = state.changed({"sweep.second_from": sum(state.swept("sweep.second").span) / 2})
    if absent := why_not(needs(state), state):
        assert (second, absent.remedy.values) == ("filter.width", {"filter.out": False})
        return
    across, up = state.range("sweep"), state.range("sweep.second")
    readouts = [readout_at(state, {first: x, second: y}) for x in across for y in up]
    for name in state.options["view.readout"].labels:
        asked = state.changed({"view.readout": name})
        expected = np.array([getattr(x, name) for x in readouts])
        absent = why_not(needs(asked), asked)
        chart = None if absent else run(plan(asked)[:1])["plane"]
        if absent or chart.absent:
            assert expected == approx([expected[0]] * 4, rel=2e-5, abs=2e-5, nan_ok=True)
        else:
            assert chart.image.values.ravel() == approx(expected, rel=2e-5, nan_ok=True)
            assert_allclose(np.isnan(colour_scale(chart.image)[0]).ravel(), np.isnan(expected))


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("filter.out=true&sweep.parameter=filter.width", "their width changes nothing"),
        ("filter.out=true&sweep.second=filter.width", "their width changes nothing"),
        ("filter1.width=1&filter2.width=2&sweep.parameter=filter.width", "width of its own"),
        ("filter.out=true&sweep.second=g&view.readout=light", "all of the light"),
        ("sweep.second=V", "two different parameters"),
    ],
)
def test_a_sweep_that_would_show_nothing_says_why_and_is_mended_by_a_click(query, reason):
    state = snapshot(query)
    absent = why_not(needs(state), state)
    assert reason in absent.reason
    state = mended(state, absent)
    assert why_not(needs(state), state) is None


@pytest.mark.parametrize(
    ("query", "name", "reason"),
    [
        ("drive=0&sweep.parameter=detuning", "spectrum", "No light"),
        ("drive=0&sweep.parameter=detuning", "correlation", "No light"),
        ("filter.out=true&filter.photons=3&sweep.from=1", "asymmetry", "0/0"),
        ("filter.out=true&sweep.second=pump", "plane", "it is 0 at every state"),
        ("filter.out=true&sweep.second=pump&view.readout=cauchy_schwarz", "plane", "0/0"),
    ],
)
def test_a_chart_with_nothing_to_see_gives_the_commonest_reason(query, name, reason):
    chart = charts_of("sweep", f"model=TwoLevelAtom&sweep.points=3&{query}")[name]
    assert reason in chart.absent.reason


def test_the_question_changes_with_what_is_counted_and_not_with_a_slider():
    others = "V=50", "filter.out=true", "filter.photons=3"
    assert [question(snapshot(x)) == question(snapshot()) for x in others] == [True, False, False]


@pytest.mark.parametrize("count", [2, 9, 61, 100])
def test_a_plane_has_as_many_points_on_a_side_as_were_asked_for(count):
    stages = plan(snapshot(f"model=Cascade&sweep.second=pump&sweep.points={count}"))
    assert stages[-1].label == f"Solving {count} × {count}"
    assert len(stages[0].tasks) <= 10


def test_a_dark_line_is_marked_where_the_readout_warns_of_it():
    query = "max_phonons=2&sweep.parameter=delta_alpha&sweep.points=3&view.efficiency=0.1"
    state = snapshot(query)
    chart = run(plan(state)[:1])["correlation"]
    curve, marks, *_ = chart.series
    strays = {x: readout_at(state, {"delta_alpha": x}).strays for x in curve.x.tolist()}
    dark = [x for x, found in strays.items() if any(y and not y.is_in_band for y in found)]
    assert marks.x.tolist() == dark
    assert f"At {len(dark)} of the 3 states a filter's own line is nearly dark" in chart.notes[0]
    plane = run(plan(state.changed({"sweep.second": "g", "sweep.second_to": 600}))[:1])["plane"]
    (dots,) = plane.series
    assert (1250, 300) in zip(dots.x, dots.y, strict=True)
    assert "dotted part" in plane.caution


def test_the_truncation_is_marked_wherever_the_page_would_doubt_the_number():
    query = "model=JaynesCummings&sweep.parameter=pump&sweep.points=5"
    state, chart = snapshot(query), charts_of("sweep", query)["correlation"]
    curve, marks = chart.series[0], next(x for x in chart.series if "truncation" in x.label)
    states = {x: state.only("model").changed({"pump": x}) for x in curve.x.tolist()}
    doubted = [x for x, at in states.items() if Bench(at).cautions() or "correlation" in doubts(at)]
    assert (marks.label, marks.x.tolist()) == ("truncation matters", doubted)
    assert f"cut off, at {len(doubted)} of the 5 states" in " ".join(chart.notes)


@pytest.mark.parametrize("more", ["", "&sweep.second=g"])
def test_the_dimer_s_doubt_is_said_in_words_and_reaches_the_notes(more):
    *_, chart = charts_of("sweep", f"max_phonons=2&sweep.from=50&sweep.points=2{more}").values()
    assert "where the basis is cut off" in chart.caution
    assert chart.notes[-1] in chart.caution


def test_pixels_stand_at_their_values_on_a_logarithmic_axis():
    query = "model=Cascade&sweep.parameter=pump&sweep.points=4"
    chart = charts_of("sweep", query)["spectrum"]
    plot = StudyFigure(chart, snapshot(query)).plot
    drawn = {key: x[0] for key, x in plot.renderers[0].data_source.data.items()}
    assert (drawn["x"], drawn["x"] + drawn["dw"]) == approx(chart.image.bounds[0])
    assert (plot.x_range.start, plot.x_range.end) == approx(chart.image.bounds[0])
    assert type(plot.x_scale).__name__ == "LogScale"
    assert_allclose(drawn["image"].T, chart.image.values)
