"""Copy as Python: the script runs, and gives the numbers on the screen."""

from dataclasses import replace

import holoviews as hv
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore.models import Cascade
from dashboard.cards.request import frame_of
from dashboard.cards.traces import LIMITS, PARTS
from dashboard.exports.script import script
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import ROOT, frame, snapshot


@pytest.fixture(autouse=True)
def saved(monkeypatch):
    """The figures that a script would write."""
    monkeypatch.setattr(hv, "save", lambda figure, _: figures.append(hv.render(figure)))
    return (figures := [])


@pytest.mark.parametrize(
    "query",
    [
        "",
        "V=150&radiative=dipole&filter2.at=17455&spectrum.from=17000&map.y_to=18000&trace.jitter=1",
        "model=TwoLevelAtom&detuning=3&filter.photons=3&trace.jitter=1&trace.window=long",
        "model=TwoLevelAtom&detuning=3&filter.photons=3&map.show=delayed&map.delay=-0.3",
        "model=JaynesCummings&filter2.channel=atom&filter1.width=0.4&map.show=ratio&trace.to=-1",
        "model=Cascade&map.show=delayed&trace.limits=true&trace.from=0",
        "model=KerrCavity&kerr=15",
        "model=Cascade&filter.shape=flat2&filter2.shape=notch&filter1.channel_angle=30"
        "&filter1.channel_phase=90",
        "model=ThermalLamp&filter2.at=5&map.show=ratio&trace.ratio=true",
    ],
)
def test_the_script_gives_the_frame_s_numbers(query, monkeypatch, capsys, saved):
    monkeypatch.chdir(ROOT / "assets")
    shown, names = frame(query), {}
    exec(text := script(shown), names)

    for n, curve in shown.spectrum.curves.items():
        suffix = str(n) * (n > 1)
        drawn = np.interp(names[f"omega{suffix}"].frequency, shown.spectrum.frequency, curve)
        assert_allclose(names[f"spectrum{suffix}"], drawn, 1e-4)
    assert_allclose(names["omega1"].frequency, shown.cut.frequency, 1e-12)
    assert_allclose(names["cut"], shown.cut.values, 1e-4)
    assert_allclose([names["x"].frequency, names["y"].frequency], [shown.map.x, shown.map.y], 1e-12)
    assert_allclose(names["colours"], shown.map.values, 1e-4)

    tau, curves = shown.traces.tau, shown.traces.curves
    for side, sign in (("forward", 1), ("backward", -1)):
        drawn = sign * tau > 0
        assert (f"{side}_trace" in names) == drawn.any()
        for name in curves.keys() - {"ratio"} if drawn.any() else ():
            result = names[f"{side}_{'limits' if name in LIMITS else 'trace'}"]
            found = np.interp(sign * tau[drawn], result.tau, getattr(result, name))
            assert_allclose(found, curves[name][drawn], 1e-4, 1e-5)
    assert curves.keys() >= set(PARTS)

    printed = [float(line.split()[1]) for line in capsys.readouterr().out.splitlines()]
    readout = shown.readout
    assert printed == approx([readout.correlation, readout.asymmetry, readout.cauchy_schwarz], 1e-4)
    assert len([x for x in text.splitlines() if x and not x.startswith("#")]) < 110
    spectrum, image, cut, *others = names["figure"]
    traces = others[readout.filters[2:] == ()]  # after the terms, which only pairs have
    assert_allclose(cut.get(0)["g"], shown.cut.values, 1e-4)
    drawn = image.dimension_values(2, flat=False)
    assert_allclose(drawn if "-0.3" in query else drawn.T, shown.map.values, 1e-4)
    assert len(spectrum.traverse(specs=[hv.Curve])) == len(shown.spectrum.curves)
    assert traces.range(0) == approx((tau[0], tau[-1]))
    assert len(saved) == 1
    assert "matplotlib.pyplot" not in text
    assert str(ROOT) not in text


@pytest.mark.parametrize("photons", [2, 3])
def test_it_gives_the_map_against_the_delay(photons):
    shown, names = frame(f"model=TwoLevelAtom&map.show=scan&filter.photons={photons}"), {}
    exec(script(shown), names)
    assert_allclose(names["colours"], shown.map.values, 1e-4)


def test_a_model_from_a_notebook_is_left_to_the_notebook():
    mine = type("Mine", (Cascade,), {"__module__": "a_notebook"})
    shown, names = frame_of(Snapshot(mine)), {"Mine": mine}
    exec(text := script(shown), names)
    assert "# Run this where Mine is defined." in text
    assert_allclose(names["cut"], shown.cut.values, 1e-4)


@pytest.mark.parametrize("query", ["model=JaynesCummings&g=0", "model=ThermalLamp&filter.out=true"])
def test_in_the_dark_or_with_no_filter_it_draws_the_one_curve_there_is(query):
    cards = ("spectrum", "map", "cut", "traces", "levels", "after")
    exec(script(frame_of(snapshot(query), cards=cards)), names := {})
    plot, *levels = names["figure"]
    assert len(levels) == ("JaynesCummings" in query)
    assert np.isfinite(plot.traverse(specs=[hv.Curve])[0].dimension_values(1)).all()


def test_a_model_s_words_are_no_tex_and_no_code(monkeypatch):
    words = "$\\bad$ '\"\nraise SystemExit"
    monkeypatch.setattr(Cascade, "title", words)
    monkeypatch.setattr(Cascade, "units", replace(Cascade.units, frequency=words, time=words))
    exec(script(frame_of(Snapshot(Cascade).changed({"pump": 0.31}))), names := {})
    (figure := hv.render(names["figure"], "matplotlib")).draw_without_rendering()
    assert any("\\bad" in axes.get_xlabel() for axes in figure.axes)
