"""What an honest laboratory's apparatus does to a histogram, and the numbers that it reports."""

import math
import pickle

import numpy as np
import pytest

from corrcore.measured import Histogram, fit
from corrcore.models import Cascade, ShelvingEmitter, ThermalLamp, TwoLevelAtom
from tests.corrcore.measured import simulated
from tests.corrcore.measured.defects_at_random import outcome
from tests.corrcore.measured.simulated import drawn, means

ATOM, SHELF = TwoLevelAtom(drive=0, pump=0.25), ShelvingEmitter()
RATES = ("shelving", "deshelving")
TAU = np.arange(-100, 100, 0.2)
DIP = means(simulated.atom(4), TAU, 400, 7, 0.9, 0.3)


def shoulders(short, bunching, long):
    return lambda t: (
        1 - (1 + bunching) * np.exp(-abs(t) / short) + bunching * np.exp(-abs(t) / long)
    )


def said(found, words):
    return any(words in text for text in found.cautions)


def assert_summary(found, **truth):
    assert set(found.summary) == set(found.summary_errors) == set(truth)
    for name, value in truth.items():
        assert abs(found.summary[name] - value) < 3.3 * found.summary_errors[name] < value + 0.15


@pytest.mark.parametrize("divisor", [1, 391.7])
@pytest.mark.parametrize("cycle", [[0.5, 1.5], [0.5, 1, 1.5, 1], [1.1, 1.1, 0.8], [0, 2]])
def test_a_converters_pattern_is_named_and_allowed_for(cycle, divisor):
    widths = np.resize(cycle, len(TAU))
    found = fit(Histogram(TAU, drawn(TAU, DIP * widths).counts / divisor), ATOM)
    assert f"repeats every {len(cycle)} bins" in " ".join(found.notes)
    assert not said(found, "does not fit")
    assert_summary(found, g2_zero=0.19, recovery_time=4)
    assert found.response == pytest.approx(widths, abs=0.015)
    shelved = means(shoulders(3, 0.35, 15), TAU, 400, 0, 0.95, 0) * widths
    assert said(fit(Histogram(TAU, drawn(TAU, shelved).counts / divisor), ATOM), "does not fit")


def test_a_fast_rabi_oscillation_is_no_pattern():
    expected = means(simulated.rabi(2 * math.pi * 5, 8), TAU, 1e4, 0, 1, 0)
    assert fit(drawn(TAU, expected), TwoLevelAtom(drive=31.4)).notes == ()


def test_a_shoulder_is_not_silently_taken_for_the_plateau():
    tau = np.arange(-1000, 1000.0)
    data = drawn(tau, 200 * (1 - 1.15 * np.exp(-abs(tau) / 10) + 0.45 * np.exp(-abs(tau) / 150)))
    near = fit(data, ATOM, window=(-45, 45), fixed={"jitter": 0})
    (caution,) = (x for x in near.cautions if "outside" in x)
    assert float(caution.split("would be ")[1][:4]) == pytest.approx(0.3, abs=0.06)
    whole = fit(data, SHELF, RATES)
    assert_summary(whole, g2_zero=0.3, recovery_time=10, bunching=0.45 / 0.7, bunching_time=150)


@pytest.mark.parametrize(("span", "zero"), [(250, 60), (1000, 130), (3000, 1500)])
def test_a_start_stop_slope_is_fitted_and_named(span, zero):
    tau = np.arange(0, span, 0.5)
    expected = means(simulated.atom(8), tau, 350, zero, 0.85**0.5, 0) * np.exp(-tau / 1000)
    found = fit(drawn(tau, expected), ATOM)
    assert said(found, "start–stop") and not said(found, "does not fit")
    assert_summary(found, g2_zero=0.15, recovery_time=8)
    assert found.values["plateau"] == pytest.approx(350 * math.exp(-zero / 1000), rel=0.01)


@pytest.mark.parametrize("model", [ATOM, ThermalLamp()])
@pytest.mark.parametrize("width", [0.1, 0.4, 2])
def test_a_tall_peak_is_never_called_noise_or_interference(width, model):
    found = fit(drawn(TAU, 25 + 2500 * np.exp(-(((TAU - 12) / width) ** 2) / 2)), model)
    assert said(found, "a clear peak near 1") or said(found, "does not fit")
    assert not said(found, "significant") and not said(found, "interference")
    assert model is not ATOM or said(found, "ThermalLamp")


def test_counts_in_multiples_are_fitted_as_the_counts_that_they_were():
    data = drawn(TAU, DIP / 20)
    plain, scaled = fit(data, ATOM), fit(Histogram(TAU, 9 * data.counts), ATOM)
    assert "multiples of 9" in scaled.notes[0] and scaled.cautions == plain.cautions
    assert scaled.summary_errors == pytest.approx(plain.summary_errors)
    assert scaled.curve == pytest.approx(9 * plain.curve)


@pytest.mark.thorough
def test_the_errors_of_a_faint_dip_hold_in_the_tails():
    tau, distances = np.arange(300.0), []
    for seed in range(150):
        found = fit(drawn(tau, means(simulated.atom(2), tau, 15, 140.3, 0.95, 0), seed), ATOM)
        distances.append(
            abs(found.summary["recovery_time"] - 2) / found.summary_errors["recovery_time"]
        )
    assert max(distances) < 3.5 and np.median(distances) > 0.2


def test_a_second_zero_that_fits_as_well_is_named():
    tau = np.arange(300.0)
    dips = [means(simulated.atom(2), tau, 1, zero, 0.95, 0) for zero in (80, 210)]
    found = fit(Histogram(tau, np.rint(20 * dips[0] * dips[1])), ATOM, fixed={"jitter": 0})
    assert said(found, "second zero delay") or found.errors["zero"] == math.inf
    assert found.errors["zero"] > 40


def test_flashes_can_be_excluded():
    flashes = 900 * np.exp(-(((abs(TAU - 7) - 22) / 0.5) ** 2) / 2)
    data = drawn(TAU, DIP + flashes)
    assert said(fit(data, ATOM), "exclude")
    found = fit(data, ATOM, exclude=[(-17.5, -12.5), (26.5, 31.5)])
    assert found.cautions == ()
    assert_summary(found, g2_zero=0.19, recovery_time=4)
    assert np.isnan(found.residuals).sum() == 50 == len(TAU) - 5 - found.degrees_of_freedom
    assert found.curve == pytest.approx(DIP, rel=0.15)


@pytest.mark.parametrize("exclude", [[(3, 1)], [1, 2, 3], "ab", [(1, math.nan)], [(-200, 200)]])
def test_a_bad_exclusion_is_refused(exclude):
    with pytest.raises(ValueError, match=r"exclude must|more live bins"):
        fit(drawn(TAU, DIP), ATOM, exclude=exclude)


@pytest.mark.parametrize("form", ["counts", "normalised", "labelled by their starts"])
def test_widening_bins_are_fitted_as_they_are(form):
    edges = np.append(0, np.cumsum(0.5 * 2.0 ** np.repeat([0, *range(20)], 8)))
    area = edges + 1.6 * 5 * np.exp(-edges / 5) - 0.6 * 900 * np.exp(-edges / 900)
    counts = np.random.default_rng(2).poisson(3000 * (0.8 * np.diff(area) + 0.2 * np.diff(edges)))
    tau = edges[:-1] if form.startswith("label") else (edges[1:] + edges[:-1]) / 2
    values = counts / np.diff(edges) / 3000 if form == "normalised" else counts
    found = fit(Histogram(tau, values), SHELF, RATES, fixed={"jitter": 0})
    assert "unequal widths" in found.notes[0]
    if form.startswith("label"):  # each is drawn half a bin early, which only the times feel
        assert found.summary["bunching_time"] == pytest.approx(900, rel=0.1)
    else:
        assert not said(found, "does not fit")
        assert_summary(found, g2_zero=0.2, recovery_time=5, bunching=0.6, bunching_time=900)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
@pytest.mark.parametrize("rates", [(0.3, 0.25, 0.06), (2, 1e-3, 1e-4), (0.05, 3, 0.01)])
def test_a_shelfs_summary_is_its_closed_form(rates, scale):
    pump, shelving, deshelving = rates
    total = pump + 1 + shelving + deshelving
    product = pump * (shelving + deshelving) + deshelving * (1 + shelving)
    long, short = 1 / np.sort(np.roots([1, -total, product]))
    bunching = (1 - short * deshelving) / (deshelving * (long - short)) - 1
    held = {"plateau": 1, "zero": 0, "signal": 0.9, "jitter": 0, "unit": scale}
    model = ShelvingEmitter(pump=pump, shelving=shelving, deshelving=deshelving)
    found = fit(Histogram(scale * TAU, np.ones(len(TAU))), model, fixed=held)
    times = {"recovery_time": short * scale, "bunching_time": long * scale}
    assert found.summary == pytest.approx({"g2_zero": 0.19, "bunching": bunching} | times, rel=1e-3)


def test_a_curve_of_another_form_has_what_applies():
    held = {"plateau": 1, "zero": 0, "signal": 1, "jitter": 0, "unit": 2}
    lamp, driven, cascade = (
        fit(Histogram(TAU, DIP), model, fixed=held).summary
        for model in (ThermalLamp(flicker=0.25), TwoLevelAtom(drive=3), Cascade())
    )
    assert lamp == pytest.approx({"g2_zero": 2, "bunching": 1, "bunching_time": 8}, rel=1e-4)
    assert simulated.rabi(3, 2)(driven["recovery_time"]) == pytest.approx(1 - 1 / math.e, abs=1e-5)
    assert list(cascade) == ["g2_zero"]


@pytest.mark.parametrize("repeats", [1, pytest.param(25, marks=pytest.mark.thorough)])
def test_the_summary_is_determined_where_the_rates_are_not(repeats):
    tau, truth = np.arange(-500, 500.0), {"recovery_time": 8, "bunching": 0.7, "bunching_time": 90}
    expected, pulls = means(shoulders(8, 0.7, 90), tau, 500, 3, 0.9, 0), []
    for seed in range(repeats):
        found = fit(drawn(tau, expected, seed), SHELF, ("pump", *RATES), fixed={"jitter": 0})
        assert found.errors["pump"] == math.inf
        assert_summary(found, g2_zero=0.19, **truth)
        pulls += [(found.summary[k] - x) / found.summary_errors[k] for k, x in truth.items()]
    assert repeats == 1 or 0.7 < np.std(pulls) < 1.3


def test_the_covariance_is_the_inverse_of_the_closed_forms_information():
    def expected(plateau, zero, signal, unit):
        return means(simulated.atom(unit / 1.25), TAU, plateau, zero, signal, 0)

    found = fit(drawn(TAU, expected(4000, 7.05, 0.9, 5)), ATOM, fixed={"jitter": 0})
    names = ["plateau", "zero", "signal", "unit"]
    best = np.array([found.values[x] for x in names])
    rows = np.array([expected(*best + x) - expected(*best - x) for x in 1e-4 * np.eye(4)]) / 2e-4
    closed = np.linalg.inv(rows / expected(*best) @ rows.T)
    own = np.array([[found.covariance[a, b] for a in names] for b in names])
    assert abs((own - closed) / np.sqrt(np.outer(own.diagonal(), own.diagonal()))).max() < 0.03
    assert found.covariance["jitter", "unit"] == 0
    assert pickle.loads(pickle.dumps(found)).covariance == found.covariance


@pytest.mark.parametrize("seed", range(12))
def test_random_defects_never_mislead_in_silence(seed):
    kind, detail = outcome(seed)
    assert kind.startswith("within") or kind.endswith("a caution"), detail
