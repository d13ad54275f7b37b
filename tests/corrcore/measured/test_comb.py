"""g²[0] from the comb of peaks that pulsed light gives."""

import pickle

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from corrcore.measured import Histogram, fit, fit_comb
from corrcore.models import TwoLevelAtom
from tests.corrcore.measured.simulated import drawn

TAU = np.arange(0, 250, 0.064)


def comb(ratio=0.12, period=13.16, lifetime=1.5, zero=101.3, height=300, floor=5, **more):
    """The mean counts. `central` is that peak's own lifetime, and `blinking` a time in ns."""
    fine = (TAU[:, None] + 0.064 * np.linspace(-0.4, 0.4, 5)).ravel()
    total = np.zeros(len(fine))
    for n in range(-int(150 / period) - 8, int(260 / period) + 8):
        own = lifetime if n else more.get("central", lifetime)
        area = 1 + np.exp(-abs(n) * period / more.get("blinking", 1e-9)) if n else ratio
        total += area * lifetime / own * np.exp(-abs(fine - zero - n * period) / own)
    total = gaussian_filter1d(total, more.get("jitter", 0.1) / 0.0128, mode="nearest")
    return floor + height * total.reshape(-1, 5).mean(axis=1)


@pytest.mark.parametrize("ratio", [0, 0.12, 0.7, 2, 40])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"lifetime": 3.5, "floor": 60},
        {"lifetime": 0.1, "floor": 0, "height": 3000},
        {"period": 50, "lifetime": 6, "zero": 125},
        {"period": 3.3, "lifetime": 0.4, "zero": 17},
        {"central": 0.3},
        {"jitter": 0.9, "lifetime": 0.7},
    ],
    ids=str,
)
def test_the_period_the_zero_and_the_ratio_are_found(ratio, changes):
    found = fit_comb(drawn(TAU, comb(ratio, **changes)))
    truth = {"period": 13.16, "zero": 101.3, "lifetime": 1.5, "floor": 5} | changes
    truth |= {"ratio": ratio, "background": truth["floor"]}
    for name in "ratio", "period", "zero", "lifetime", "background":
        assert abs(found.values[name] - truth[name]) < 4 * found.errors[name] + 2e-3 * truth[name]
    assert found.errors["ratio"] < 0.03 + 0.03 * ratio
    assert found.cautions == ()


def test_the_raw_ratio_is_that_of_plain_sums():
    data = drawn(TAU, comb())
    found = fit_comb(data)
    central, *far = (data.counts[abs(TAU - x) < 6.58].sum() for x in (101.3, *found.far_peaks))
    assert found.values["raw_ratio"] == pytest.approx(central / np.mean(far), rel=2e-3)
    assert np.nanstd(found.residuals) == pytest.approx(1, abs=0.05)
    assert pickle.loads(pickle.dumps(found)).values == found.values


@pytest.mark.parametrize("changes", [{"lifetime": 3, "floor": 30}, {"height": 1.5, "floor": 0.03}])
@pytest.mark.slow
def test_the_ratios_error_is_its_scatter(changes):
    expected = comb(**changes)
    fits = [fit_comb(drawn(TAU, expected, seed)) for seed in range(100, 160)]
    pulls = [(x.values["ratio"] - 0.12) / x.errors["ratio"] for x in fits]
    assert abs(np.mean(pulls)) < 0.45 and 0.7 < np.std(pulls) < 1.3


def test_blinking_is_a_caution():
    found = fit_comb(drawn(TAU, comb(blinking=20)))
    assert found.values["ratio"] == pytest.approx(0.12, abs=0.01)
    assert "blinks" in found.cautions[0]


def test_a_lasers_comb_needs_its_zero():
    data = drawn(TAU, comb(ratio=1))
    assert "No peak stands out" in fit_comb(data).cautions[0]
    found = fit_comb(data, zero=99)
    assert (found.values["zero"], found.values["ratio"]) == pytest.approx((101.3, 1), abs=0.03)
    with pytest.raises(ValueError, match="zero must be at a peak"):
        fit_comb(data, zero=400)


@pytest.mark.parametrize("factor", [9, 1 / 311.7])
def test_scaled_counts_and_dead_ends_change_nothing(factor):
    counts = drawn(TAU, comb() * (TAU > 20)).counts
    plain, scaled = (fit_comb(Histogram(TAU, counts * x)) for x in (1, factor))
    assert scaled.errors["ratio"] == pytest.approx(plain.errors["ratio"], rel=1e-3)
    assert scaled.values["background"] == pytest.approx(5 * factor, rel=0.2)


def test_each_fit_points_to_the_other():
    with pytest.raises(ValueError, match=r"13\.16 ns apart.*fit_comb"):
        fit(drawn(TAU, comb()), TwoLevelAtom())
    with pytest.raises(ValueError, match="for steady light, use fit"):
        fit_comb(drawn(TAU, 300 - 250 * np.exp(-abs(TAU - 90) / 4)))
