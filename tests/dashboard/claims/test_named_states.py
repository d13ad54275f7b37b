"""The page's words in states that a random choice would seldom find."""

import re

import numpy as np
import pytest
from pytest import approx

from corrcore import Emitter, Solver, TruncationWarning
from corrcore.models import Detection, Model, number, rate
from dashboard.cards.request import frame_of
from dashboard.charts.readout import readout
from dashboard.compute.bench import Bench
from dashboard.page.controls import hints
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, chart, snapshot


class LambdaAtom(Model):
    """At no detuning, two lasers trap it in a superposition of its lower levels."""

    detection = Detection((-5, 5), rate(1, "Γ", "Width.", span=(0.1, 10)), (2, 20))
    drive = number(2.0, "Ω", "Of both lasers.", span=(0.5, 5))
    detuning = number(0.0, "δ", "Between the two lasers.", span=(-2, 2))

    def build(self):
        left, right, excited = np.eye(3)
        drive = self.drive / 2 * np.outer(left + right, excited)
        hamiltonian = drive + drive.T + self.detuning * np.outer(right, right)
        jumps = [np.outer(left, excited), np.outer(right, excited)]
        return Emitter(hamiltonian, jumps, jumps[0])


def test_a_state_that_is_dark_by_interference_says_so_and_offers_a_detuning():
    state = Snapshot(LambdaAtom).changed({"filter1.at": 0, "filter2.at": 0})
    absent = frame_of(state, cards=["traces"]).traces
    assert "superposition whose ways to emit cancel" in absent.reason
    assert list(absent.remedy.values) == ["detuning"]
    assert Bench(state.changed({"drive": 5})).is_dark
    assert not Bench(state.changed(absent.remedy.values)).is_dark


@pytest.mark.parametrize(
    ("query", "who", "cause", "key"),
    [
        ("model=TwoLevelAtom&drive=0&detuning=3", "the counters", "Nothing fills", "drive"),
        ("model=JaynesCummings&g=0&filter2.channel=atom", "counter 1,", "channel cavity", "g"),
        ("V=0&g=100&filter2.channel=X2", "counter 2,", "channel X2", "V"),
        ("model=PulsedAtom&area=0", "the counters", "A shot sends no photon.", "area"),
    ],
)
def test_any_other_dark_state_names_its_counter_and_the_setting_at_fault(query, who, cause, key):
    absent = frame_of(snapshot(query), cards=["traces"]).traces
    assert f"No light reaches {who}" in absent.reason
    assert cause in absent.reason
    assert list(absent.remedy.values) == [key]
    assert not Bench(snapshot(query).changed(absent.remedy.values)).is_dark


def test_cauchy_schwarz_holds_at_zero_delay_and_is_violated_later():
    frame = frame_of(snapshot(), cards=[])
    (shown,) = readout(frame, ["cauchy_schwarz"])
    solver, (one, two, _) = Bench(snapshot()).solver, Bench(snapshot()).sensors
    later = solver.delayed(one, two, tau=[-40, 40]).total.max()
    assert shown["verdict"] == "holds at τ = 0"
    assert later**2 > solver.correlation(one, one) * solver.correlation(two, two)


def test_three_photons_of_the_cascade_leave_a_state_on_one_side():
    state = snapshot("model=Cascade&filter.photons=3&filter.out=true")
    data = frame_of(state, cards=["after"]).after
    assert data.caution.endswith("together with counter 2, so there is no state at τ < 0.")
    assert data.tau[0] == 0
    assert data.after[data.elements.index(("ground", "ground")), 0] == approx(1)


@pytest.mark.parametrize("drive", [0, 0.01])
@pytest.mark.parametrize("detuning", [-15, 15])
def test_an_atom_is_excited_upwards_on_either_side_of_the_frame(detuning, drive):
    state = snapshot(f"model=TwoLevelAtom&drive={drive}&pump=0.5&detuning={detuning}")
    frame, states = frame_of(state, cards=["levels", "after"]), state.model.eigenstates()
    if not frame.levels.is_dressed:
        for top in frame.levels.from_the_top[0].name, frame.after.elements[0][0]:
            assert abs(states[top][1]) == approx(1, 1e-3)
    assert drive or not frame.levels.is_dressed


class DrivenCascade(Model):
    """A laser lifts it by two photons at once. In that frame the middle level is the highest."""

    detection = Detection((-20, 20), rate(1, "Γ", "Width.", span=(0.1, 10)), (2, 20))
    drive = number(2.0, "Ω", "Of two photons.", span=(0.5, 5))

    def build(self):
        ground, middle, top = np.eye(3)
        drive = self.drive / 2 * np.outer(ground, top)
        steps = {"upper": np.outer(middle, top), "lower": np.outer(ground, middle)}
        return Emitter(drive + drive.T + 10 * np.outer(middle, middle), [*steps.values()], steps)


@pytest.mark.parametrize("second", ["upper", "lower"])
def test_no_photon_of_a_driven_cascade_is_drawn_upwards(second):
    state = Snapshot(DrivenCascade).changed({"filter2.channel": second})
    data = frame_of(state, cards=["levels"]).levels
    rows = [level.name for level in data.from_the_top]
    assert data.is_dressed == (second == "lower")  # on a ladder, every photon leads a rung down
    for line in () if data.is_dressed else (*data.arrows.values(), *data.others):
        assert rows.index(line.upper) < rows.index(line.lower)
    assert [photon.filter for photon in data.descent] == ([1, 2] if data.is_dressed else [])


@pytest.mark.parametrize("model", BUILT_IN)
def test_no_pump_or_dephasing_has_a_lifetime(model):
    state = Snapshot(CATALOGUE.models[model])
    keys = {"pump", "dephasing", "brightness", "shelving"} & {*state.model_class.parameters}
    said = hints(state.changed(dict.fromkeys(keys, 0.5)))
    assert said["filter.width"].startswith("lifetime")
    assert all(said[key].startswith("time scale") for key in keys)


# For each decay, the index of a level that it alone empties, once the other processes are off.
DECAYING = {
    ("TwoLevelAtom", "decay"): (1, {}),
    ("Cascade", "upper_decay"): (2, {}),
    ("Cascade", "lower_decay"): (1, {}),
    ("JaynesCummings", "decay"): (1, {}),
    ("JaynesCummings", "cavity_decay"): (2, {"pump": 0}),
    ("ShelvingEmitter", "deshelving"): (1, {}),
    ("VibronicDimer", "relaxation"): (1, {"pump": 0, "kT": 0}),
}


def test_each_lifetime_is_that_of_a_level():
    declared = {
        (name, key)
        for name in BUILT_IN
        for key, parameter in CATALOGUE.models[name].parameters.items()
        if parameter.is_decay
    }
    assert declared == DECAYING.keys()
    for (name, key), (level, values) in DECAYING.items():
        model = CATALOGUE.models[name](**values)
        leaving = sum(np.linalg.norm(jump[:, level]) ** 2 for jump in model.emitter().jumps)
        assert leaving == approx(getattr(model, key))


def test_a_top_level_whose_light_is_cancelled_has_no_share_above_the_whole():
    a = np.diag(np.sqrt([1, 2]), 1)
    top = {"levels": np.diag([0, 0, 1])}
    beat = a + 0.5j * np.eye(3)  # with a wave that cancels the cavity's own
    with pytest.warns(TruncationWarning):
        solver = Solver(Emitter(0.25 * (a + a.T), [a], beat, truncations=top))
    assert re.search(r"alone would give [\d.]+ times the light", solver.cautions(None, 1)[0])


def test_the_spectrum_s_peak_is_that_of_a_filter_with_light():
    frame = frame_of(snapshot("model=JaynesCummings&g=0&filter2.channel=atom"), cards=["spectrum"])
    assert chart("spectrum", frame).summary == "The light is brightest at 20 g₀."
