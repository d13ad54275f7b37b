"""A visitor's histogram apart from the browser: its points, its fit, its files and its privacy."""

import base64
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from corrcore.measured import fit
from corrcore.models import IdealLaser
from dashboard.cards.request import Request, frame_of
from dashboard.charts.measured import with_error
from dashboard.compute.measured import placed, read
from dashboard.exports.measured import (
    measured_figure,
    measured_numbers,
    measured_report,
    measured_script,
)
from dashboard.page.measured import measured_content
from dashboard.state.snapshot import Snapshot
from dashboard.studies import fitting
from dashboard.studies.fitting import EXAMPLES, Measurement
from tests.dashboard.state.queries import ROOT


@cache
def example(name):
    """The state after the usual fit, and the measurement."""
    start = EXAMPLES[name].start
    state = Snapshot(type(start)).changed(start.values() | {"filter.out": True})
    measured, _ = placed(read(fitting.example_file(name), {}))
    found = fitting.fitted(measured, state, fitting.usual_variables(state), False)
    return found.settings, Measurement(EXAMPLES[name].title, True, measured=measured, fitted=found)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_back_what_it_was_made_from(name):
    found, truth = example(name)[1].fitted, EXAMPLES[name].truth.values() | EXAMPLES[name].settings
    every = "plateau", "zero", "signal", "jitter", "unit"
    known = {key: truth[key] for key in every}
    truth |= fit(found.measured.histogram, EXAMPLES[name].truth, fixed=known).summary
    assert list(found.values)[:2] == ["g2_zero", "recovery_time"]
    assert "Simulated" in EXAMPLES[name].title
    assert found.cautions == ()
    for key, value in found.values.items():
        assert abs(value - truth[key]) < 3 * found.errors[key], key


def test_the_lab_exercise_says_what_the_examples_give():
    page, (state, own) = (ROOT / "docs" / "lab.md").read_text("utf-8"), example("molecule")
    values, errors = own.fitted.values, own.fitted.errors
    assert f"{values['g2_zero']:.2f} ± {errors['g2_zero']:.2f}" in page
    assert f"{values['unit']:.1f} ± {errors['unit']:.1f} ns for its true 4.4 ns" in page
    both = fitting.fitted(own.measured, state, ["pump", "unit", "signal", "jitter"], False)
    assert any("pump" in x and "unit" in x and "apart" in x for x in both.cautions)
    sharp = state.changed({"view.data_jitter": 1e-5})
    blind = fitting.fitted(own.measured, sharp, ["unit", "signal"], False)
    assert blind.values["unit"] > values["unit"]
    centre = example("colour centre")[1].measured
    wrong = fitting.fitted(centre, state.changed({"pump": 0.3}), ["unit", "signal"], False)
    assert any("does not fit" in x for x in wrong.cautions)


def test_the_live_curve_is_the_fitted_one_on_merged_and_zoomed_bins():
    state, own = example("colour centre")
    for window in {}, {"view.data_from": -33.3, "view.data_to": 70}:
        now = state.changed(window)
        measured = own.placed_in(now)
        points = measured.points(now)
        curve = frame_of(measured.asking_for_its_points(now), cards=["data"]).data
        residuals = points.residuals(measured.plateau * curve.between(points.edges))
        assert points.merged == (1 if window else 5)
        assert residuals.std() == approx(1, abs=0.2)


def test_normalised_data_have_the_same_residuals():
    state, own = example("molecule")
    raw = own.measured.histogram
    text = "\n".join(["t (ns),g2", *map("{:g},{:.6f}".format, raw.tau, raw.counts / 120)])
    scaled, _ = placed(read(text.encode(), {}))
    flat = np.ones(len(raw.tau))
    found, expected = (x.points(state).residuals(x.plateau * flat) for x in (scaled, own.measured))
    assert found == approx(expected, rel=0.1, abs=0.1)


def test_the_copied_script_repeats_the_fit(tmp_path, monkeypatch):
    state, own = example("molecule")
    monkeypatch.chdir(tmp_path)
    exec(measured_script(state, own, frame_of(state, cards=[])), names := {})
    assert names["data"].counts.tolist() == own.measured.histogram.counts.tolist()
    assert names["found"].values["unit"] == approx(own.fitted.values["unit"], rel=1e-3)
    assert (tmp_path / "figure.html").exists()


def test_the_figure_has_the_fit_only_while_the_sliders_do():
    def svg(state):
        return base64.b64decode(measured_figure(state, own, "svg", "column", "")["base64"]).decode()

    state, own = example("molecule")
    assert all(x in svg(state) for x in ("Simulated", "measured", "residual", "±"))
    assert "±" not in svg(state.changed({"pump": 2}))


def test_a_fit_that_finds_nothing_moves_nothing():
    measured, laser = example("molecule")[1].measured, Snapshot(IdealLaser)
    found = fitting.fitted(measured, laser, fitting.usual_variables(laser), False)
    assert found.cautions
    assert (found.settings, found.measured) == (fitting.fit_settings(laser), measured)


def test_a_value_beyond_its_slider_is_named():
    state, own = example("molecule")
    found = fitting.fitted(own.measured, state.changed({"view.data_unit": 100}), ["pump"], False)
    assert (found.settings["pump"], found.values["pump"] > 10) == (10, True)
    assert "Pump is beyond its slider" in found.cautions[-1]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (4.2134, 0.1512, "4.21 ± 0.15 ns"),
        (12345.6, 230, "12350 ± 230 ns"),
        (-0.0001, 0.2, "0.00 ± 0.20 ns"),
        (3, np.inf, "3 ns, undetermined"),
    ],
)
def test_a_value_has_the_digits_of_its_error(value, error, text):
    assert with_error(value, error, "ns") == text


def test_the_report_holds_the_histogram_and_its_fit():
    state, own = example("molecule")
    own = replace(own, name="<b>.csv", fitted=replace(own.fitted, cautions=("Too few counts.",)))
    html = base64.b64decode(measured_report(Request(state, (), ("data",)), own, "")["base64"])
    svg = base64.b64decode(html.partition(b"svg+xml;base64,")[2].partition(b'"')[0]).decode()
    assert all(x in svg for x in ("measured", "model", "residual"))
    wanted = "File: &lt;b&gt;.csv", "±", "<li>Caution: Too few counts.", "found = fit("
    assert all(x in html.decode() for x in wanted)


def csv_of(state, own):
    return base64.b64decode(measured_numbers(state, own)["base64"]).decode()


def test_the_exports_start_with_the_summary_and_say_what_was_assumed():
    state, own = example("molecule")
    found = fitting.fitted(own.measured, state, ["unit", "signal"], True, [(20, 24)])
    table = csv_of(found.settings, replace(own, fitted=found))
    assert table.splitlines()[2].startswith("# g2(0) = 0.2") and "?" not in table
    wanted = "File: Simulated: a molecule", "Model: Two-level atom", "no filters", "Pump 0.1"
    assert all(x in table for x in (*wanted, "Window: the file's", "but for 72."))


def test_a_fit_that_found_nothing_is_not_exported_as_one():
    own, laser = example("molecule")[1], Snapshot(IdealLaser)
    own = replace(own, fitted=fitting.fitted(own.measured, laser, ["unit"], False))
    table = csv_of(laser, own)
    assert "is no fit" in table and "a clear dip" in table and "+-" not in table


def test_a_dark_model_exports_the_points_and_its_reason():
    state, own = example("molecule")
    table = csv_of(state.changed({"pump": 0}), own)
    assert table.startswith("tau (ns),measured\n") and "light" in table


def test_the_script_of_a_comb_repeats_its_fit(tmp_path, monkeypatch):
    state = example("molecule")[0]
    measured, _ = placed(read(fitting.example_file(fitting.PULSED_EXAMPLE), {}))
    comb = fitting.fitted_comb(measured, state, False, None)
    own = Measurement("dot.txt", measured=measured, comb=comb)
    monkeypatch.chdir(tmp_path)
    exec(measured_script(state, own, frame_of(state, cards=[])), names := {})
    assert dict(names["found"].values) == approx(dict(comb.found.values), rel=1e-4)
    ratio = f"{comb.found.values['ratio']:.3f} ± {comb.found.errors['ratio']:.3f}"
    assert ratio in (ROOT / "docs" / "lab.md").read_text("utf-8")
    assert measured_figure(state, own, "svg", "column", "")["base64"]


@pytest.mark.parametrize("is_normalised", [False, True])
@pytest.mark.slow
def test_widening_bins_are_drawn_on_a_logarithmic_axis_under_their_curve(is_normalised):
    edges = np.append(0, np.cumsum(0.25 * 2.0 ** np.repeat([0, *range(18)], 8)))
    areas = np.diff(edges + 0.81 * 4 * np.exp(-edges / 4))
    counts = np.random.default_rng(1).poisson(4000 * areas)
    values = counts / np.diff(edges) / 4000 if is_normalised else counts
    text = "\n".join(["t (ns),g2", *map("{},{}".format, (edges[1:] + edges[:-1]) / 2, values)])
    state, (measured, _) = example("molecule")[0], placed(read(text.encode(), {}))
    found = fitting.fitted(measured, state, ["unit", "signal"], False)
    own, now = Measurement("lags.txt", measured=measured, fitted=found), found.settings
    frame = frame_of(found.measured.asking_for_its_points(now), cards=["data"])
    (text, _), (_, below) = measured_content(now, own, [frame], None)["data:data"]
    residuals = np.frombuffer(base64.b64decode(below["series"][0]["y"]), "f4")
    assert text["log_x"] and len(residuals) == len(counts) - 1
    assert residuals.std() == approx(1, abs=0.25)
