"""CSV and NPZ files, as NumPy and pandas read them."""

import base64
import io
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dashboard.cards.request import Request
from dashboard.charts.chart import Chart, Series
from dashboard.exports.downloads import numbers_file
from dashboard.exports.numbers import csv, settings
from tests.dashboard.state.queries import chart as chart_of
from tests.dashboard.state.queries import frame, read
from tests.dashboard.studies.running import charts_of

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.CouplingWarning")

LIVE = "spectrum", "map", "cut", "traces", "levels"
BUSY = "model=Cascade&filter.photons=3&trace.limits=true&map.show=delayed&hold1=pump%3D1"


def text_of(query, chart):
    shown = frame(query)
    return csv(chart_of(chart, shown), settings(shown.snapshot, shown.readout.filters)).decode(
        "ascii"
    )


def downloaded(query, card):
    link = read(query)[0]
    message = numbers_file(Request(link.snapshot, link.held, (card,)), "csv")
    return base64.b64decode(message["base64"]).decode("ascii")


def assert_read_alike(chart, notes):
    text = csv(chart, notes).decode("ascii")
    plain = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
    named = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    table = pd.read_csv(io.StringIO(text), comment="#")
    assert list(table.columns) == text.partition("\n")[0].split(",")
    assert "?" not in text
    assert_array_equal(named.tolist(), plain)
    assert_allclose(table.to_numpy(), plain, 1e-9)
    if image := chart.image:
        x, y, values = plain.T.reshape(3, *image.values.shape)
        assert_allclose(x[:, 0], image.x, 1e-14)
        assert_allclose(y[0], image.y, 1e-14)
        assert_allclose(values, image.values, 1e-6)
        return
    series = [one for one in chart.series if one.colour != "held"]
    held = [one for one in chart.series if one.colour == "held"]
    x, *ys = plain.T[1 + len(series) :] if held else [None]  # of the one held state
    for one, y in zip(held, ys, strict=True):
        assert_allclose(x[~np.isnan(x)], one.x, 1e-14)
        assert_allclose(y[~np.isnan(x)], one.y, 1e-14)
    for one, column in zip(series, plain.T[1 : 1 + len(series)], strict=True):
        assert_allclose(plain[~np.isnan(column), 0], one.x[~np.isnan(one.y)], 1e-14)
        assert_allclose(column[~np.isnan(column)], one.y[~np.isnan(one.y)], 1e-14)


@pytest.mark.parametrize("query", ["", BUSY, "model=KerrCavity&map.show=ratio&trace.jitter=0.1"])
def test_every_live_chart(query):
    shown = frame(query)
    for chart in LIVE:
        assert_read_alike(chart_of(chart, shown), settings(shown.snapshot, shown.readout.filters))


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize(
    ("study", "query"),
    [
        ("sweep", "model=TwoLevelAtom&sweep.points=4"),
        ("sweep", "model=JaynesCummings&sweep.parameter=pump&sweep.points=5"),
        ("method", "model=Cascade"),
    ],
)
def test_every_chart_of_a_study(study, query):
    for chart in charts_of(study, query).values():
        assert_read_alike(chart, settings(frame(query).snapshot))


def test_a_file_states_its_units_and_every_parameter():
    lines = text_of("V=120.123456789", "spectrum").splitlines()
    assert lines[:4] == [
        "omega (cm^-1),S (per cm^-1)",
        "# Spectrum",
        "# model = VibronicDimer",
        "# V = 120.123456789 cm^-1",
    ]
    assert {"# radiative = uniform", "# filter1.at = F2>G0", "# trace.jitter = 0 ps"} <= set(lines)
    assert any(line.startswith("# filter 2 is at 174") for line in lines)


def test_the_levels_are_named():
    assert "# levels by row: ground middle top\n" in text_of(BUSY, "levels")


def test_the_map_states_its_delay():
    assert "# map.delay = 1.25 1/gamma0\n" in text_of(BUSY, "map")
    assert "map.delay" not in text_of("", "map")


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize("chart", LIVE)
def test_a_caution_goes_with_the_numbers(chart):
    text = downloaded("model=JaynesCummings&pump=1", chart)
    assert "# Caution: max_photons" in text
    assert (
        "# Caution: g2(0): This number depends on where the basis is cut off. It is 0.9103" in text
    )


def test_a_held_curve_keeps_its_own_number_of_photons():
    names = downloaded("model=TwoLevelAtom&filter.photons=3&hold1=drive%3D5", "traces").split("\n")[
        0
    ]
    assert names == "tau (1/gamma0),g3,I0,I1,I2,held 1: tau (1/gamma0),held 1: g2(tau)"


def test_a_note_of_several_lines_stays_a_comment():
    assert b"# one two\n" in csv(chart_of("cut", frame()), ["one\ntwo"])


def test_the_map_as_npz_needs_no_pickle():
    shown = frame(BUSY)
    message = numbers_file(Request(shown.snapshot, (), ("map",)), "npz")
    assert message["file"] == "corrcore-map.npz"
    with np.load(io.BytesIO(base64.b64decode(message["base64"])), allow_pickle=False) as file:
        for name in ("x", "y", "values"):
            assert_array_equal(file[name], getattr(shown.map, name))
        assert list(file["labels"]) == ["ω₁ (γ₀)", "ω₂ (γ₀)", "g³(1.25/γ₀)"]
        assert {"model = Cascade", "map.delay = 1.25 1/γ₀"} <= set(file["settings"])


def test_held_curves_are_columns_with_the_settings_that_differ():
    text = downloaded("hold1=V%3D200", "traces")
    table = pd.read_csv(io.StringIO(text), comment="#")
    assert_allclose(table["held 1: g2(tau)"].dropna(), frame("V=200").traces.curves["total"], 1e-6)
    assert "# held 1: V = 200" in text


@pytest.mark.parametrize("start", ["=", "+", "-", "@", " =", "x, =", "x; ="])
def test_a_model_s_words_start_no_formula_in_a_spreadsheet(start):
    words, x = f"{start}SUM(A1)", np.arange(2.0)
    text = csv(Chart("x", words, "", words, words, (Series(words, x, x),)), [words]).decode()
    cells = re.split("[,;\n]", text)
    assert sum("SUM(A1)" in cell for cell in cells) == 4
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
