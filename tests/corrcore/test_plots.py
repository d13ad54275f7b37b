"""corrcore.plots: the solver's own numbers, with their units, on both backends."""

import subprocess
import sys
from math import inf

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import HoverTool, LogColorMapper
from numpy.testing import assert_array_equal

from corrcore import FiniteCoupling, PulsedSolver, Sensor, Solver, plots
from corrcore.models import Cascade, IdealLaser, PulsedAtom, TwoLevelAtom, VibronicDimer
from corrcore.plots._style import COLOURS
from dashboard.charts.look import PAPER

ATOM, SHOT = (
    Solver(TwoLevelAtom().emitter()),
    PulsedSolver(PulsedAtom().emitter(), PulsedAtom().pulses()),
)
SCAN, UNEVEN, FIXED = Sensor(np.linspace(-30, 30, 13), 2), Sensor([9, -4, 20, 0], 2), Sensor(20, 2)
TAU = np.linspace(-2, 2, 9)
PLOTS = {
    "spectrum": lambda: plots.spectrum(ATOM, SCAN),
    "cut": lambda: plots.correlation(ATOM, FIXED, SCAN, delay=0.5),
    "map": lambda: plots.correlation(ATOM, SCAN, SCAN),
    "uneven map": lambda: plots.correlation(ATOM, SCAN, FIXED, UNEVEN),
    "traces": lambda: plots.delayed(ATOM, FIXED, FIXED, tau=TAU, jitter=0.1),
    "against the delay": lambda: plots.delayed(ATOM, FIXED, SCAN, tau=TAU),
    "flux": lambda: plots.flux(SHOT, Sensor(0, inf), times=TAU),
    "comb": lambda: plots.delayed(SHOT, Sensor(0, 3), Sensor(0, 3), tau=9 * TAU, period=12),
    "finite": lambda: plots.spectrum(FiniteCoupling(ATOM.emitter, 1e-3), UNEVEN),
    "levels": lambda: plots.levels(VibronicDimer()),
    "own curve": lambda: plots.curve([3, 1, 2], [1, np.nan, 2], ("P ($)", "g"), style="dashed"),
    "own points": lambda: plots.curve([3, 1], [1, 2], style="square", colour="red", log_y=True),
    "own image": lambda: plots.image([0, 1], [0, 1, 5], [[0.5, np.nan, 2], [1, 1, 3]]),
}


@pytest.mark.parametrize("name", PLOTS)
def test_each_draws_with_both_backends_and_has_hover(name):
    plot = PLOTS[name]()
    assert hv.render(plot, "bokeh").select(HoverTool)
    hv.render(plot, "matplotlib").draw_without_rendering()


def test_they_hold_the_solver_s_numbers():
    assert_array_equal(PLOTS["spectrum"]()["S"], ATOM.spectrum(SCAN))
    assert_array_equal(PLOTS["cut"]()["g"], ATOM.correlation(FIXED, SCAN, delay=0.5))
    assert_array_equal(PLOTS["flux"]()["flux"], SHOT.flux(Sensor(0, inf), times=TAU))
    ascending = ATOM.correlation(SCAN, FIXED, UNEVEN)[:, np.argsort(UNEVEN.frequency)]
    assert_array_equal(PLOTS["uneven map"]().dimension_values("g", flat=False).T, ascending)
    scanned = PLOTS["against the delay"]().dimension_values("g", flat=False).T
    assert_array_equal(scanned, ATOM.delayed(FIXED, SCAN, tau=TAU).total)
    trace = ATOM.delayed(FIXED, FIXED, tau=TAU, jitter=0.1)
    parts = [trace.total, trace.i0, trace.i1, trace.i2]
    assert_array_equal([curve["g"] for curve in PLOTS["traces"]()], parts)
    assert (
        "80% upper exciton, 17% lower exciton + 1 phonon" in PLOTS["levels"]().get(0)["composition"]
    )


def test_labels_have_units_and_a_map_is_white_at_one():
    figure = hv.render(PLOTS["against the delay"]())
    assert (figure.xaxis.axis_label, figure.yaxis.axis_label) == ("ω₂ (γ₀)", "delay τ (1/γ₀)")
    colours = figure.select_one(LogColorMapper)
    assert colours.low * colours.high == pytest.approx(1)
    assert min(bytes.fromhex(colours.palette[len(colours.palette) // 2][1:7])) > 240
    assert COLOURS.items() <= PAPER.items()


def test_they_compose_and_take_options():
    both = PLOTS["spectrum"]() * plots.spectrum(ATOM, Sensor(SCAN.frequency, 5)).opts(color="red")
    assert len(hv.render(both.opts(width=777)).renderers) == 2
    assert len(hv.render(both + PLOTS["map"]() + PLOTS["levels"](), "matplotlib").axes) >= 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plots.spectrum(ATOM, FIXED), "scanned sensors must be 1 for this plot, but is 0"),
        (
            lambda: plots.correlation(ATOM, SCAN, SCAN, SCAN),
            "must be 1 or 2 for this plot, but is 3",
        ),
        (lambda: plots.correlation(ATOM, SCAN, Sensor([1], 2)), "two values on each axis"),
        (lambda: plots.spectrum(Cascade(), SCAN), "solver must be a Solver"),
        (lambda: plots.flux(ATOM, FIXED, times=TAU), "shot must be a PulsedSolver"),
        (lambda: plots.levels(IdealLaser()), "must have eigenstates"),
        (lambda: plots.curve([1, 2], [1]), r"y must have the shape \(2,\), but has \(1,\)"),
        (lambda: plots.curve([1, inf], [1, 2]), "x must be a 1-D array of finite numbers"),
        (lambda: plots.curve([1], [1j]), "y must hold real numbers"),
        (lambda: plots.curve([1], [1], style="wavy"), "style must be one of solid"),
        (lambda: plots.curve([1], [1], ("a", "a")), "axes must be 2 different names"),
        (lambda: plots.image([1, 2], [1, 2, 3], np.ones((3, 2))), "values must have the shape"),
    ],
)
def test_a_mistake_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_fresh_script_needs_no_set_up_and_the_solver_loads_no_plots(tmp_path):
    script = """
import sys, corrcore.models
assert not {"holoviews", "bokeh", "matplotlib", "panel"} & set(sys.modules)
from corrcore import plots
import holoviews as hv
figure = plots.levels(corrcore.models.Cascade()).opts(width=400)
hv.save(figure, sys.argv[1] + "/a.html")
hv.save(figure, sys.argv[1] + "/a.png", backend="matplotlib")
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    assert {path.name for path in tmp_path.iterdir()} == {"a.html", "a.png"}
