"""`fit` finds the truth from no start at all, in counts or in normalised data."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from corrcore.measured import Histogram, fit
from corrcore.models import Cascade, ShelvingEmitter, ThermalLamp, TwoLevelAtom
from tests.corrcore.measured import simulated
from tests.corrcore.measured.simulated import drawn, means

ATOM = TwoLevelAtom(drive=0, pump=0.25)  # which recovers in 0.8 units of time
TAU = 0.1 * np.arange(2000)
TRUTH = {"plateau": 300, "zero": 71.23, "signal": 0.9, "jitter": 0.5}
MEANS = means(simulated.atom(4), TAU, **TRUTH)


def assert_finds(found, truth, share=0.25):
    """Each value is within four errors of the truth, and its error is small enough to mean it."""
    for name, value in truth.items():
        assert abs(found.values[name] - value) < 4 * found.errors[name], name
        assert found.errors[name] < (math.inf if name == "jitter" else share * value), name
    assert not [text for text in found.cautions if "does not fit" in text]


def test_exact_means_give_back_their_parameters():
    found = fit(Histogram(TAU, MEANS), ATOM)
    assert dict(found.values) == pytest.approx(TRUTH | {"unit": 5}, rel=1e-3)
    assert "no noise" in found.notes[0]


@pytest.mark.parametrize("bins", [4096, 65536, pytest.param(10**6, marks=pytest.mark.thorough)])
def test_a_narrow_dip_is_found_thousands_of_bins_in_between_dead_ends(bins):
    tau, truth = 0.25 * np.arange(bins), TRUTH | {"plateau": 80, "zero": 0.19 * bins}
    expected = means(simulated.atom(1.6), tau, **truth, fine=6)
    expected[:150], expected[150], expected[-400:] = 0, 10, 0
    found = fit(drawn(tau, expected), ATOM)
    assert_finds(found, truth | {"unit": 2})
    assert found.notes[0].endswith("151 at the start and 400 at the end.")
    assert np.isnan(found.residuals).sum() == bins - 5 - found.degrees_of_freedom == 551
    assert found.curve[0] == pytest.approx(found.values["plateau"])


def test_runs_of_zeros_in_sparse_data_are_not_dead_bins():
    tau, truth = 0.002 * np.arange(80000), TRUTH | {"plateau": 0.08}
    counts = drawn(tau, means(simulated.atom(8), tau, **truth, fine=1)).counts.copy()
    counts[:40] = counts[-40:] = 0
    found = fit(Histogram(tau, counts), ATOM)
    assert_finds(found, truth | {"unit": 10}, share=0.4)
    assert found.notes == ()


@pytest.mark.parametrize("nanoseconds", [1e-3, 1e6], ids=["ps", "ms"])
def test_the_scale_of_time_changes_nothing_else(nanoseconds):
    usual, scaled = (fit(drawn(TAU * x, MEANS), ATOM) for x in (1, nanoseconds))
    for name in usual.values:
        factor = 1 if name in ("plateau", "signal") else nanoseconds
        assert scaled.values[name] == pytest.approx(factor * usual.values[name], rel=1e-3)
        assert scaled.errors[name] == pytest.approx(factor * usual.errors[name], rel=0.02)


@pytest.mark.parametrize(
    ("model", "g2"),
    [
        (ThermalLamp(flicker=0.25), simulated.lamp(8)),
        (Cascade(), simulated.cascade(2)),
        (TwoLevelAtom(drive=4), simulated.rabi(4, 2)),
        (
            ShelvingEmitter(pump=0.5, shelving=0.2, deshelving=0.1),
            simulated.shelf(0.5, 0.2, 0.1, 2),
        ),
    ],
    ids=["peak", "cascade", "beats", "shoulders"],
)
def test_any_shape_is_found(model, g2):
    assert_finds(fit(drawn(TAU, means(g2, TAU, **TRUTH)), model), TRUTH | {"unit": 2})


def test_zero_delay_may_lie_at_the_edge():
    found = fit(drawn(TAU, means(simulated.atom(4), TAU, 300, 0, 1, 0)), ATOM, fixed={"zero": 0})
    assert_finds(found, {"plateau": 300, "signal": 1, "unit": 5})


def test_a_rabi_frequency_is_found_from_a_poor_start():
    data = drawn(TAU, means(simulated.rabi(3, 8), TAU, **TRUTH))
    found = fit(data, TwoLevelAtom(drive=20), vary=["drive"])
    assert_finds(found, TRUTH | {"drive": 3, "unit": 8})
    assert found.model == TwoLevelAtom(drive=found.values["drive"])


def test_a_rate_may_leave_its_sliders_span():
    found = fit(drawn(TAU, MEANS), ATOM, vary="pump", fixed={"unit": 400})
    assert_finds(found, TRUTH | {"pump": 99})
    assert (found.values["unit"], found.errors["unit"]) == (400, 0)


@pytest.mark.thorough
@pytest.mark.parametrize(("shelving", "deshelving"), [(0.3, 0.1), (0.01, 0.004)])
def test_a_shelfs_rates_are_found_from_a_poor_start(shelving, deshelving):
    tau, truth = 0.5 * np.arange(8192), TRUTH | {"zero": 1500}
    data = drawn(tau, means(simulated.shelf(0.5, shelving, deshelving, 4), tau, **truth))
    model = ShelvingEmitter(pump=0.5, shelving=1e-3, deshelving=1)
    found = fit(data, model, vary=["shelving", "deshelving"])
    assert_finds(found, truth | {"shelving": shelving, "deshelving": deshelving, "unit": 4})


@pytest.mark.thorough
def test_a_detuning_of_zero_does_not_stall_the_search():
    data = drawn(TAU, means(simulated.rabi(4, 4), TAU, **TRUTH))
    found, alone = (fit(data, TwoLevelAtom(drive=3), x) for x in (["drive", "detuning"], "drive"))
    assert found.deviance < alone.deviance + 0.01
    assert abs(found.values["detuning"]) < 3 * found.errors["detuning"] < 3


def test_filters_are_part_of_the_fit():
    model, pair = TwoLevelAtom(drive=10), (Sensor(10, 3), Sensor(-10, 3))
    solver = Solver(model.emitter())
    expected = means(lambda t: solver.delayed(*pair, tau=t / 6).total, TAU, **TRUTH, fine=4)
    assert_finds(fit(drawn(TAU, expected), model, sensors=pair), TRUTH | {"unit": 6})


def test_a_window_keeps_an_artefact_out():
    found = fit(drawn(TAU, MEANS + 900 * (abs(TAU - 150) < 3)), ATOM, window=(-math.inf, 140))
    assert_finds(found, TRUTH | {"unit": 5})
    assert len(found.curve) == len(TAU)


@pytest.mark.parametrize(("plateau", "digits"), [(2, 3), (300, 5), (300, 16)])
def test_normalised_data_are_fitted_as_the_counts_that_they_were(plateau, digits):
    data, divisor = drawn(TAU, MEANS * plateau / 300), 1.013 * plateau
    raw, found = fit(data, ATOM), fit(Histogram(TAU, (data.counts / divisor).round(digits)), ATOM)
    for name in raw.values:
        factor = divisor if name == "plateau" else 1
        assert abs(factor * found.values[name] - raw.values[name]) < 0.05 * raw.errors[name]
        assert factor * found.errors[name] == pytest.approx(raw.errors[name], rel=0.05)
    assert_allclose(found.residuals, raw.residuals, atol=0.02)
    assert "multiples of" in found.notes[0]
    assert found.notes[0] in found.cautions


def test_normalised_data_with_no_common_step_are_weighted_by_their_scatter():
    data = drawn(TAU, MEANS * 20)
    raw, found = fit(data, ATOM), fit(Histogram(TAU, (data.counts / 6011).round(3)), ATOM)
    assert found.errors["unit"] == pytest.approx(raw.errors["unit"], rel=0.1)
    assert found.residuals.std() == pytest.approx(1, abs=0.06)
    assert found.cautions == found.notes
    assert "scatter" in found.notes[0]


def test_rates_that_add_nothing_are_not_searched_and_are_named():
    tau = np.arange(0, 200, 0.1)
    counts = np.random.default_rng(1).poisson(500 * (1 - 0.8 * np.exp(-abs(tau - 71) / 4)))
    data, atom = Histogram(tau, counts), TwoLevelAtom(drive=0, pump=0.25)
    alone, with_rates = fit(data, atom), fit(data, atom, ["pump", "decay"])
    assert with_rates.deviance == pytest.approx(alone.deviance, abs=1e-3)
    assert (with_rates.values["pump"], with_rates.values["decay"]) == pytest.approx((0.25, 1))
    assert with_rates.errors["pump"] == with_rates.errors["unit"] == np.inf
    assert any("pump" in text and "apart" in text for text in with_rates.cautions)
