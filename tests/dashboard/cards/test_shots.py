"""A pulsed model in the dashboard: its parts, its sweep, its exports, and a user's own."""

import base64
from pathlib import Path

import holoviews as hv
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.special import erf

from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import Request, frame_of
from dashboard.catalogue import Catalogue
from dashboard.exports.downloads import numbers_file, report_file
from dashboard.exports.script import script
from dashboard.state.snapshot import Snapshot
from dashboard.studies import sweep
from tests.dashboard.state.queries import chart, read, snapshot

OWN = """
import math
import numpy as np
from corrcore import Emitter, Pulse
from corrcore.models import Detection, PulsedModel, number, rate

class Raman(PulsedModel):
    period = 20
    detection = Detection((-5, 5), rate(1, "Γ", "Width.", span=(0.1, 10)), (50, 90))
    drive = number(3, "Ω", "Drive.", span=(0, 5))

    def build(self):
        back, on = np.outer([1, 0, 0], [0, 0, 1]), np.outer([0, 1, 0], [0, 0, 1])
        return Emitter(np.zeros((3, 3)), [0.5 * back, 2 * on], on)

    def pulses(self):
        lower = np.outer([1, 0, 0], [0, 0, 1])
        return [Pulse(lower, lambda t: self.drive * math.sin(t), 0, math.pi)]

    def initial(self):
        return [1, 0, 0]
"""
SHOT = ("flux", "spectrum", "map", "traces")


def shown(query="", cards=SHOT):
    link, problems = read(f"model=PulsedAtom&{query}")
    assert problems == []
    return frame_of(link.snapshot, link.held, cards)


def area(x, y, low, high):
    inside = (low <= x) & (x <= high)
    return np.trapezoid(y[inside], x[inside])


def test_the_cards_agree_with_the_readout_and_the_reference():
    frame = shown(cards=(*SHOT, "histogram"))
    numbers, tau, comb = frame.readout, frame.traces.tau, frame.traces.curves["total"]
    found = numbers.photons, numbers.correlation, numbers.indistinguishability
    assert found == approx((0.677782451, 0.003572629, 0.998269527), rel=1e-5)
    assert np.trapezoid(frame.flux.counted, frame.flux.time) == approx(numbers.photons, rel=0.02)
    assert area(tau, comb, 6, 18) == approx(12, rel=0.01)
    assert frame.histogram.rates == approx([numbers.photons / 12] * 2)
    assert frame.histogram.bins.means.mean() == approx(4 / 5, rel=0.01)
    assert "fully reset before each pulse, every 12/γ₀" in chart("traces", frame).help


def test_with_no_filter_the_middle_peak_has_the_area_g2():
    frame = shown("filter.out=true&area=2")
    tau, comb = frame.traces.tau, frame.traces.curves["total"]
    assert area(tau, comb, -6, 6) / 12 == approx(frame.readout.correlation, rel=0.02)


def test_no_pulse_is_darkness_and_a_held_curve_is_its_own_state():
    frame = shown("area=0&hold1=area%3D1")
    assert (frame.readout.photons, frame.flux.counted.any()) == (0, False)
    assert "No light" in frame.map.reason
    assert_allclose(frame.held[0].flux.counted, shown().flux.counted)


@pytest.mark.parametrize("setting", ["filter.photons=3", "map.show=delayed", "trace.jitter=1"])
def test_what_does_not_apply_is_refused(setting):
    (problem,) = read(f"model=PulsedAtom&{setting}")[1]
    assert problem.startswith(setting.partition("=")[0])


def test_a_sweep_of_the_area_has_a_gap_only_in_the_dark():
    (stage,) = sweep.plan(snapshot("model=PulsedAtom&sweep.points=5"))
    _, pairs, overlap = (x.series for x in stage.charts([task() for task in stage.tasks]))
    assert pairs[0].y[:3] == approx([np.nan, 0.003572629, 3.546810432], rel=1e-5, nan_ok=True)
    assert overlap[0].y[2] == approx(0.921833667, rel=1e-5)


@pytest.mark.parametrize(
    "query", ["area=2&filter2.at=1&filter1.shape=notch", "filter.out=true", "area=0"]
)
def test_the_script_and_the_downloads_work(query, monkeypatch, capsys):
    monkeypatch.setattr("holoviews.save", lambda figure, _: hv.render(figure))
    exec(script(frame := shown(query)), names := {})
    printed = [float(line.split()[1]) for line in capsys.readouterr().out.splitlines()]
    numbers = frame.readout.photons, frame.readout.correlation, frame.readout.indistinguishability
    assert printed == approx([x for x in numbers if not np.isnan(x)], rel=1e-5)
    if "colours" in names:
        assert_allclose(names["colours"], frame.map.values, rtol=1e-5)
    request = Request(frame.snapshot, (), ("flux",))
    assert numbers_file(request, "csv")["file"] == "corrcore-flux.csv"
    assert report_file(request, "")["file"] == "corrcore-report.html"


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
def test_a_users_model_declares_its_pulses_and_its_start(tmp_path):
    (path := tmp_path / "raman.py").write_text(OWN)
    state = Snapshot(Catalogue.load([path]).models["Raman"]).changed({"filter.out": True})
    frame = frame_of(state, cards=(*SHOT, "clicks"))
    assert 0.5 < frame.readout.photons < 1
    assert frame.readout.correlation == 0
    assert sum(map(len, frame.clicks.times)) == approx(80 * frame.readout.photons, abs=12)
    path.write_text(OWN.replace("period = 20", ""))
    with pytest.raises(ValueError, match="Raman must declare `period`"):
        Catalogue.load([path])


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize(("emptying", "is_told"), [(0.005, True), (2, False)])
def test_a_source_that_is_not_reset_is_told_on_its_comb_and_in_its_files(emptying, is_told):
    model = Catalogue.load([Path(__file__).parents[1] / "browser" / "shelved.py"]).models["Shelved"]
    state = Snapshot(model).changed({"filter.out": True, "emptying": emptying})
    frame = frame_of(state, cards=(names := ("flux", "traces", "histogram")))
    flux, comb, bars = (text["caution"] for text, _ in drawn_cards(frame, state, names).values())
    assert (flux, frame.readout.cautions) == ("", ())
    assert comb == bars
    assert comb.startswith("8.57% of the source is not reset") if is_told else not comb
    request = Request(state, (), ("traces",))
    for message in numbers_file(request, "csv"), report_file(request, ""):
        text = base64.b64decode(message["base64"]).decode()
        assert ("Caution: the emitter has not returned to its start" in text) == is_told


@pytest.mark.parametrize("query", ["", "area=0.3", "area=0.5", "area=2", "length=1", "dephasing=1"])
def test_the_pulsed_atom_is_reset_at_every_mark_of_its_lesson(query):
    assert chart("traces", shown(f"filter.out=true&{query}", ("traces",))).caution == ""


@pytest.mark.parametrize("turns", [0.6, 2])
def test_under_a_short_pulse_the_population_follows_the_area_so_far(turns):
    atom = shown(f"area={turns}&length=0.01", ["reexcitation"]).reexcitation
    during = abs(atom.time) < 0.03
    time = atom.time[during]
    from_middle = np.pi * turns / 2 * erf(2 * np.sqrt(np.log(2)) * time / 0.01)
    so_far, later = np.pi * turns / 2 + from_middle, from_middle[time >= 0]
    assert_allclose(atom.excited[during], np.sin(so_far / 2) ** 2, atol=0.03)
    assert_allclose(atom.after_photon[: len(later)], np.sin(later / 2) ** 2, atol=0.03)
