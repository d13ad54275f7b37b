import math

import numpy as np
import pytest
from bokeh.colors import RGB
from dashboard.figures.scales import colour_limits, diverging_palette, log_ticks, steady


def test_limits_hold_still_while_the_data_wanders():
    limits = steady(None, 0, 1)
    assert all(steady(limits, 0.01, high) == limits for high in (0.8, 1.05, 0.9))


@pytest.mark.parametrize(("low", "high"), [(0, 3), (0, 0.1), (-5, 1), (2, 2), (0, 0), (0, 1e-30)])
def test_limits_follow_data_that_leaves_them(low, high):
    start, end = steady(steady(None, 0, 1), low, high)
    assert start < low <= high < end
    assert end - start <= 2 * (high - low) or low == high


@pytest.mark.parametrize("extremes", [(0.03, 1.2), (0.83, 0.85), (12, 9000), (1, 1), (0, 1e20)])
def test_colour_limits_hold_the_data_and_one(extremes):
    low, high = colour_limits(*extremes)
    assert low < 1 < high
    assert low <= max(extremes[0], 1e-12) * 1.001
    assert high >= min(extremes[1], 1e12) / 1.001


@pytest.mark.parametrize(("low", "high"), [(0.02, 1.5), (0.5, 100), (0.1, 10)])
def test_the_palette_is_neutral_at_one_blue_below_and_red_above(low, high):
    colours = [RGB.from_hex_string(colour) for colour in diverging_palette(low, high)]
    at_one = colours[int(len(colours) * math.log(1 / low) / math.log(high / low))]
    assert min(at_one.r, at_one.g, at_one.b) > 240
    assert colours[0].b > colours[0].r
    assert colours[-1].r > colours[-1].b


@pytest.mark.parametrize("ratio", np.geomspace(1.01, 1e24, 40))
def test_a_log_axis_always_has_a_few_ticks(ratio):
    ticks = log_ticks(0.37, 0.37 * ratio)
    assert 2 <= len(ticks) <= 8
    assert 0.37 * 0.999 <= min(ticks) < max(ticks) <= 0.37 * ratio * 1.001
