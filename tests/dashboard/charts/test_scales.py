import numpy as np
import pytest

from dashboard.charts.scales import colour_limits, log_ticks


@pytest.mark.parametrize("extremes", [(0.03, 1.2), (0.83, 0.85), (12, 9000), (1, 1), (0, 1e20)])
def test_colour_limits_hold_the_data_and_one(extremes):
    low, high = colour_limits(*extremes)
    assert low < 1 < high
    assert low <= max(extremes[0], 1e-12) * 1.001
    assert high >= min(extremes[1], 1e12) / 1.001


@pytest.mark.parametrize("ratio", np.geomspace(1.01, 1e24, 40))
def test_a_log_axis_always_has_a_few_ticks(ratio):
    ticks = log_ticks(0.37, 0.37 * ratio)
    assert 2 <= len(ticks) <= 8
    assert 0.37 * 0.999 <= min(ticks) < max(ticks) <= 0.37 * ratio * 1.001
