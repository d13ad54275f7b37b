"""The errors of `fit` hold the truth as often as they should, and its cautions are true."""

import math

import numpy as np
import pytest
from scipy.stats import binom

from corrcore.measured import Histogram, fit
from corrcore.measured._fitting.comb import comb_period
from corrcore.measured._fitting.goodness import goodness
from corrcore.models import IdealLaser, JaynesCummings, ShelvingEmitter, ThermalLamp, TwoLevelAtom
from tests.corrcore.measured import simulated
from tests.corrcore.measured.simulated import drawn, means

ATOM = TwoLevelAtom(drive=0, pump=0.25)  # which recovers in 0.8 units of time
TAU = 0.1 * np.arange(2000)
TRUTH = {"plateau": 1000, "zero": 71.23, "signal": 0.9, "jitter": 0.5}
MEANS = means(simulated.atom(4), TAU, **TRUTH)
THOROUGH = pytest.mark.thorough


def saying(found, words):
    return [text for text in found.cautions if words in text]


def unknown(found):
    return {name for name, error in found.errors.items() if error == math.inf}


def comb(period, lifetime, centre):
    orders = np.arange(-70, 71)
    peaks = np.exp(-abs(TAU[:, None] - 93 - period * orders) / lifetime)
    return peaks @ np.where(orders, 1, centre)


@pytest.mark.parametrize(
    ("bins", "changes", "repeats"),
    [
        (500, {}, 30),
        (10000, {"plateau": 0.6}, 10),
        pytest.param(10000, {"plateau": 0.6, "zero": 60}, 24, marks=THOROUGH),
        pytest.param(500, {"signal": 1, "jitter": 0}, 30, marks=THOROUGH),
    ],
    ids=["rich", "sparse", "more sparse ones", "at both bounds"],
)
def test_one_sigma_holds_the_truth_about_two_times_in_three(bins, changes, repeats):
    tau, truth = np.linspace(30, 130, bins), TRUTH | changes
    expected, pulls = means(simulated.atom(4), tau, **truth), []
    for seed in range(repeats):
        found = fit(drawn(tau, expected, seed), ATOM)
        pulls += [(found.values[k] - v) / found.errors[k] for k, v in (truth | {"unit": 5}).items()]
    # The five errors of one fit are correlated, and count as about three.
    low, high = np.divide(binom.interval(0.995, 3 * repeats, 0.683), 3 * repeats)
    assert low < np.mean(np.abs(pulls) <= 1) < high


def test_the_errors_are_those_of_the_closed_forms_fisher_information():
    truth = TRUTH | {"plateau": 1e5, "unit": 5}

    def curve(unit, **others):
        return means(simulated.atom(0.8 * unit), TAU, **others)

    rows = [
        curve(**truth | {k: v + 0.01}) - curve(**truth | {k: v - 0.01}) for k, v in truth.items()
    ]
    rows = np.array(rows) / 0.02 / np.sqrt(curve(**truth))
    expected = dict(zip(truth, np.sqrt(np.linalg.inv(rows @ rows.T).diagonal()), strict=True))
    found = fit(drawn(TAU, curve(**truth)), ATOM)
    assert dict(found.errors) == pytest.approx(expected, rel=0.04)
    assert found.cautions == ()


def test_a_blurred_dip_that_passes_for_a_shallow_one_gets_a_caution():
    tau = np.arange(0, 600, 2.0)
    expected = means(simulated.atom(6), tau, plateau=1400, zero=300, signal=0.6, jitter=19)
    fits = [fit(drawn(tau, expected, seed), ATOM) for seed in range(5)]
    misled = [x for x in fits if abs(x.values["signal"] - 0.6) > 4 * x.errors["signal"]]
    assert not misled
    assert any(saying(x, "only loosely") for x in fits)
    held = fit(drawn(tau, expected), ATOM, fixed={"jitter": 19})
    assert not saying(held, "only loosely")


def test_a_value_at_its_bound_is_named_and_has_an_error():
    too_deep = means(simulated.atom(4), TAU, 1000, 71.25, 1.005, 0).clip(0)
    found = fit(drawn(TAU, too_deep), ATOM, fixed={"zero": 71.25})
    assert (found.values["signal"], found.values["jitter"]) == (1, 0)
    for name in ("signal", "jitter"):
        assert saying(found, f"{name} sits at its bound")
        assert 0 < found.errors[name] < 0.1


def test_an_atoms_unit_and_pump_are_not_told_apart():
    data = drawn(TAU, MEANS)
    found, alone = fit(data, ATOM, vary=["pump"]), fit(data, ATOM)
    assert unknown(found) == {"unit", "pump"}
    assert saying(found, "can't tell unit and pump apart")
    recovery = found.values["unit"] / (1 + found.values["pump"])
    assert recovery == pytest.approx(0.8 * alone.values["unit"], rel=1e-3)
    assert found.errors["signal"] == pytest.approx(alone.errors["signal"], rel=0.02)


@THOROUGH
@pytest.mark.parametrize("seed", range(4))
def test_nor_are_they_in_a_sparse_histogram(seed):
    counts = np.random.default_rng(seed).poisson(0.003 * MEANS)
    found = fit(Histogram(TAU, counts), ATOM, vary=["pump"])
    assert saying(found, "can't tell unit and pump apart")


@THOROUGH
def test_a_shelfs_four_rates_are_not_told_apart():
    model = ShelvingEmitter(pump=0.5, shelving=0.3, deshelving=0.2)
    data = drawn(TAU, means(simulated.shelf(0.5, 0.3, 0.2, 4), TAU, **TRUTH | {"plateau": 1e5}))
    found = fit(data, model, vary=["pump", "decay", "shelving", "deshelving"])
    assert unknown(found) == {"unit", "pump", "decay", "shelving", "deshelving"}
    assert saying(found, "can't tell unit, pump, decay, shelving and deshelving apart")


def test_a_parameter_with_no_effect_is_not_determined():
    found = fit(drawn(TAU, MEANS), TwoLevelAtom(drive=0, pump=0.25, dephasing=1), ["dephasing"])
    assert unknown(found) == {"dephasing"}
    assert saying(found, "can't determine dephasing")


def test_the_final_models_truncation_is_a_caution():
    model = JaynesCummings(pump=1, max_photons=2)
    with pytest.warns(UserWarning, match="max_photons"):
        found = fit(drawn(TAU, MEANS), model)
    assert saying(found, "max_photons is too small")


@pytest.mark.parametrize(("bins", "plateau"), [(2000, 100), (40000, 0.5)], ids=["rich", "sparse"])
def test_shoulders_are_a_misfit_for_an_atom(bins, plateau):
    tau = np.linspace(0, 400, bins)
    expected = means(simulated.shelf(0.5, 0.15, 0.1, 4), tau, plateau, 170, 0.9, 0.3, fine=4)
    assert saying(fit(drawn(tau, expected), ATOM), "does not fit")


def test_a_misfit_in_a_few_bins_among_many_is_seen():
    tau = 0.25 * np.arange(30000)
    data = drawn(tau, means(simulated.atom(2), tau, 200, 900, 0.95, 1, fine=4))
    found = fit(data, ATOM, fixed={"jitter": 0, "signal": 1})
    assert found.deviance < found.degrees_of_freedom + 3 * math.sqrt(2 * len(tau))
    assert saying(found, "does not fit")


@pytest.mark.parametrize("plateau", [0.03, 1, 6, 1000])
def test_counts_that_follow_their_curve_are_seldom_called_a_misfit(plateau):
    expected, rng = MEANS * plateau / 1000, np.random.default_rng(0)
    chances = np.array([goodness(rng.poisson(expected), expected, 712).chance for _ in range(200)])
    assert np.mean(chances < 0.05) <= 0.07
    assert np.sum(chances < 0.003) <= 2


INTERFERENCE = {
    "flat": np.full(2000, 40.0),
    "flat and sparse": np.full(2000, 0.1),
    "sinusoid": 100 + 30 * np.sin(TAU),
    "ringing": 100 + 50 * (TAU > 60) * np.exp(-abs(TAU - 60) / 15) * np.sin(2 * (TAU - 60)),
    "spikes": 50 + np.bincount([100, 700, 1234], [400, 900, 300], 2000),
    "one small spike": 200 + np.bincount([700], [130], 2000),
}


@pytest.mark.parametrize("model", [ATOM, ThermalLamp()], ids=["dip", "peak"])
@pytest.mark.parametrize("name", INTERFERENCE)
def test_interference_determines_nothing(name, model):
    found = fit(drawn(TAU, INTERFERENCE[name]), model)
    assert unknown(found) == {"zero", "signal", "jitter", "unit"}
    assert saying(found, "nothing but the plateau is determined")


def test_a_sinusoid_is_not_taken_for_rabi_oscillations():
    found = fit(drawn(TAU, INTERFERENCE["sinusoid"]), TwoLevelAtom(drive=700), fixed={"unit": 700})
    assert saying(found, "oscillates without dying away")
    assert unknown(found) == {"zero", "signal", "jitter"}


def test_a_laser_has_only_a_plateau():
    found = fit(drawn(TAU, INTERFERENCE["flat"]), IdealLaser())
    assert found.errors["plateau"] == pytest.approx(math.sqrt(40 / 2000), rel=0.01)
    assert len(unknown(found)) == 4


def test_a_curve_that_does_not_level_off_is_a_caution():
    found = fit(drawn(TAU, means(simulated.atom(300), TAU, 1e5, 100, 0.9, 0)), ATOM)
    assert saying(found, "does not level off")


def test_a_dip_within_two_bins_is_a_caution():
    expected = means(simulated.atom(0.02), TAU, 1e5, 71.25, 0.9, 0, fine=200)
    assert saying(fit(drawn(TAU, expected), ATOM, fixed={"jitter": 0}), "one or two bins")


@pytest.mark.parametrize(("height", "background"), [(100, 0), (50, 100), (1, 0.1)])
@pytest.mark.parametrize("centre", [0, 1])
@pytest.mark.parametrize(("period", "lifetime"), [(3, 0.4), (12.5, 1), (12.5, 4), (50, 3)])
def test_a_comb_is_refused(period, lifetime, centre, height, background):
    with pytest.raises(ValueError, match=r"comb of peaks .* pulsed light"):
        fit(drawn(TAU, background + height * comb(period, lifetime, centre)), ATOM)


def test_the_refusal_gives_the_period_of_a_blinking_emitters_comb():
    expected = 50 * comb(12.5, 1, 0) * (1 + 2 * np.exp(-abs(TAU - 93) / 30))
    with pytest.raises(ValueError, match=r"12\.5 ns apart"):
        fit(drawn(TAU, expected), ATOM)


@pytest.mark.parametrize("unit", [0.5, 2, 8, 30, 100, 300])
def test_steady_light_is_no_comb(unit):
    curves = [simulated.rabi(drive, unit) for drive in (1, 3, 8, 20, 60)]
    curves += [simulated.atom(unit), simulated.cascade(unit), simulated.shelf(2, 0.5, 0.3, unit)]
    for g2 in curves:
        for plateau, zero in (3, 100), (300, 20), (1e5, 100):
            counts = drawn(TAU, means(g2, TAU, plateau, zero, 0.99, 0, fine=2)).counts
            assert comb_period(counts) is None
