"""Every physical claim of the shipped lessons, against the solver, at the step's own state.

There is one test for each step. `says` ties a computed number to the digits in the step's words.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from corrcore import Emitter, FiniteCoupling, Sensor, Solver
from dashboard.cards.readout import ReadoutPart, asymmetry
from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.frame.bench import Bench
from dashboard.page.lesson import goals_met
from dashboard.state.lessons import Step

# By the first word of the name, which is a number for some.
LESSONS = {name.split("-")[0]: lesson for name, lesson in Catalogue.load().lessons.items()}
STEPS = [(n, k) for n, lesson in LESSONS.items() for k in range(1, len(lesson.steps) + 1)]


@dataclass(frozen=True)
class Screen:
    """What a student sees at a step, perhaps after moving some controls."""

    step: Step
    bench: Bench

    def __getitem__(self, key):
        return self.bench.snapshot[key]

    def moved(self, **values):
        keys = {"width": "filter.width", "jitter": "trace.jitter"}
        keys |= {f"at{n}": f"filter{n}.at" for n in (1, 2, 3)}
        changes = {keys.get(name, name): value for name, value in values.items()}
        return Screen(self.step, Bench(self.bench.snapshot.changed(changes)))

    def says(self, digits, value):
        step, challenge = self.step, self.step.teaching.challenge
        texts = [step.text, step.question, step.answer]
        texts += [challenge.text, challenge.done] if challenge else []
        words = " ".join([*texts, *(x.text for x in step.teaching.choices)]).replace("−", "-")
        assert re.search(rf"(?<![\d.]){re.escape(digits)}(?!\.?\d)", words)
        assert f"{value:.{len(digits.partition('.')[2])}f}" == digits

    @property
    def solver(self):
        return self.bench.solver

    @property
    def sensors(self):
        return self.bench.sensors[: self["filter.photons"]]

    @property
    def g0(self):
        return self.solver.correlation(*self.sensors)

    @property
    def shot(self):
        return frame_of(self.bench.snapshot, cards=[]).readout

    @property
    def light(self):
        return ReadoutPart().compute(self.bench, False).light

    @property
    def pair_rate(self):
        return np.prod([self.solver.flux(sensor) for sensor in self.sensors])

    @property
    def asymmetry(self):
        return asymmetry(self.bench)

    @property
    def ratio(self):
        return self.g0**2 / np.prod([self.solver.correlation(s, s) for s in self.sensors])

    @property
    def gap(self):
        return self.line("F3>G0") - self.line("F2>G0")

    @cached_property
    def tau(self):
        return np.linspace(*self.bench.snapshot.range("trace"), 1601)

    @cached_property
    def trace(self):
        return self.at(self.tau)

    @cached_property
    def omega(self):
        window, fixed = self.bench.snapshot.range("spectrum"), self.sensors[1].frequency
        return self.solver.frequency_grid(*window, self["filter.width"], include=[fixed])

    @property
    def cut(self):
        return self.solver.correlation(self.bench.scan(1, self.omega), *self.sensors[1:])

    @property
    def peaks(self):
        return self.omega[find_peaks(self.spectrum(self.omega))[0]]

    def at(self, tau):
        return self.solver.delayed(*self.sensors, tau=tau, jitter=self["trace.jitter"])

    def map(self, x, y):
        return self.solver.correlation(self.bench.scan(1, x), self.bench.scan(2, y))

    def spectrum(self, omega):
        return self.solver.spectrum(self.bench.scan(1, omega))

    def line(self, name):
        return self.bench.diagram.transition(name).frequency

    def height(self, name):
        return self.spectrum(self.line(name))

    def population(self, name):
        return next(level.population for level in self.bench.diagram.levels if level.name == name)

    def share(self, level, exciton, phonons):
        """Of an exciton, 1 or 2, with this many phonons, in a level of the dimer."""
        return abs(self.bench.model.eigenstates()[level].reshape(3, -1)[exciton, phonons]) ** 2

    def crests(self, part="total", prominence=0.01):
        """The positive delays at which a curve peaks."""
        found = self.tau[find_peaks(getattr(self.trace, part), prominence=prominence)[0]]
        return found[found > 0]

    def swing(self):
        """The largest rise of g² from one trough to the next crest, for τ > 0."""
        values = self.trace.total[self.tau >= 0]
        return (values - np.minimum.accumulate(values)).max()

    def landings(self):
        """The delays, red photon first, at which the climb slows to under half its pace."""
        tau = np.linspace(0, 5, 501)
        slope = np.gradient(self.at(-tau).total)
        return tau[find_peaks(-slope, prominence=slope.max() / 2)[0]]


@cache
def screen(lesson, number):
    step = LESSONS[str(lesson)].steps[number - 1]
    return Screen(step, Bench(step.snapshot))


def differences(a, b):
    """The settings in which two screens differ."""
    return {key for key in a.bench.snapshot.options if a[key] != b[key]}


def recovery(s):
    """The unfiltered g²(τ) of a pumped atom: its excited population from empty, over its mean."""
    return 1 - np.exp(-(s["decay"] + s["pump"]) * abs(s.tau))


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_each_step_is_short_converged_and_has_its_test(lesson, number):
    s = screen(lesson, number)
    assert len(s.step.text.split()) <= 52
    assert max(len(s.step.question.split()), len(s.step.answer.split())) <= 35
    assert s.bench.cautions() == ()
    assert any(name.startswith(f"test_{lesson}_{number}_") for name in globals())


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_a_challenge_starts_unmet_and_is_met_at_the_marks(lesson, number):
    step = screen(lesson, number).step
    if challenge := step.teaching.challenge:
        marked = step.snapshot.changed({x.key: x.marks[-1] for x in step.teaching.sliders})
        assert not all(goals_met(challenge, frame_of(step.snapshot, cards=[])))
        assert all(goals_met(challenge, frame_of(marked, cards=[])))
    assert step.teaching.cards


def test_counting_1_a_brighter_laser_clicks_more_often_and_at_random():
    for brightness in 0.5, 2:
        (times,) = (
            screen("counting", 1).moved(brightness=brightness).solver.clicks(count=3000, seed=0)
        )
        waits = np.diff(times)
        assert [waits.mean(), waits.std()] == approx([1 / brightness] * 2, rel=0.08)


def test_counting_2_a_negative_delay_has_counter_2_first():
    screen("counting", 2).says("-2", 3 - 5)
    cascade = screen(1, 5)  # whose counter 1 sees the earlier photon
    assert cascade.at(-0.2).total < 1 < cascade.at(0.2).total


def test_counting_3_a_lasers_bars_are_flat():
    state = screen("counting", 3).step.snapshot
    assert frame_of(state, cards=["histogram"]).histogram.means == approx(1)


def test_counting_4_brightness_cancels():
    s, brighter = screen("counting", 4), screen("counting", 4).moved(brightness=1)
    s.says("0.5", s["brightness"])
    assert brighter.pair_rate == approx(4 * s.pair_rate)
    assert brighter.trace.total == approx(1) == s.trace.total


def test_counting_5_a_lamp_is_as_bright_and_clumped():
    s = screen("counting", 5)
    assert s.pair_rate == approx(screen("counting", 1).pair_rate)
    assert s.g0 > 1


def test_counting_6_faster_flicker_narrows_the_peak():
    s, faster = screen("counting", 6), screen("counting", 6).moved(flicker=1)
    for one in s, faster:
        s.says("2", one.g0)
        assert one.at(1 / one["flicker"]).total == approx(1 + np.exp(-1))
    assert s.trace.total[[0, -1]] == approx(1, abs=0.01)


def test_counting_7_one_atom_never_clicks_twice_at_once():
    assert screen("counting", 7).g0 == approx(0, abs=1e-12)


def test_counting_8_the_pump_narrows_the_dip():
    for s in screen("counting", 8), screen("counting", 8).moved(pump=5):
        assert s.trace.total == approx(recovery(s), abs=1e-9)


def test_counting_9_the_three_sources():
    s = screen("counting", 9)
    trains = frame_of(s.step.snapshot, cards=["sources"]).sources
    for digits, train in zip("120", trains, strict=True):
        s.says(digits, abs(train.correlation))
    assert screen("counting", 1).moved(brightness=0.05).g0 == approx(1)


def test_what_1_a_filter_on_the_line_passes_half():
    s = screen("what", 1)
    assert (len(s.peaks), s.solver.lines()[0].frequency) == (1, 0)
    assert s.moved(at1=0).light == approx(0.5)


def test_what_2_narrow_is_sharp_and_dim():
    s, narrow = screen("what", 2), screen("what", 2).moved(width=0.2)
    s.says("10", s.step.teaching.held[0]["filter.width"])
    s.says("50", 100 * s.light)
    s.says("9", 100 * narrow.light)
    assert narrow.spectrum(0) > s.spectrum(0)


def test_what_3_pairs_go_as_the_square_of_the_light():
    s, narrow = screen("what", 3), screen("what", 3).moved(width=0.2)
    s.says("10", s.light / narrow.light)
    s.says("100", s.pair_rate / narrow.pair_rate)


def test_what_4_a_slow_filter_fills_the_dip():
    s = screen("what", 4)
    assert s.trace.total == approx(recovery(s), abs=0.03)
    s.says("0.5", s.moved(width=2).g0)


def test_what_5_the_dip_is_won_by_smearing_the_line():
    s, wide = screen("what", 5), screen("what", 5).moved(width=30)
    assert s.g0 > 1.5
    assert s.trace.total.min() > 0.95
    assert wide.spectrum(8) > 0.75 * wide.spectrum(0)


def test_what_6_the_compromise_is_the_lines_own_width():
    s = screen("what", 6)
    s.says("2", s.solver.lines()[0].width)
    lower, one = s.solver.emitter.channels["a"], np.eye(2)
    jumps = [np.kron(*two) for c in s.solver.emitter.jumps for two in ((c, one), (one, c))]
    light = {"first": np.kron(lower, one), "second": np.kron(one, lower)}
    atoms = Solver(Emitter(np.zeros((4, 4)), jumps, light))
    counters = [Sensor(0, np.inf, name) for name in light]
    s.says("0.5", np.mean([atoms.correlation(a, b) for a in counters for b in counters]))
    assert s.moved(width=2.01).g0 < 0.5 < s.moved(width=1.99).g0


def test_a_1_a_pi_pulse_gives_one_photon():
    s = screen("a", 1)
    assert s.shot.photons < 0.3
    assert s.moved(area=1).shot.photons == approx(1, abs=0.02)


def test_a_2_the_middle_tooth_is_missing():
    s = screen("a", 2)
    s.says("0.03", s.shot.correlation)
    assert s.bench.shot.flux(s.sensors[0], times=s.bench.model.period) < 1e-5


def test_a_3_a_long_pulse_gives_two_photons():
    s, longer = screen("a", 3), screen("a", 3).moved(length=1)
    assert s["length"] == 0.1
    s.says("0.18", longer.shot.correlation)
    assert longer.shot.photons > s.shot.photons > 1


def test_a_4_a_full_swing_gives_pairs():
    s = screen("a", 4).moved(area=2)
    s.says("0.10", s.shot.photons)
    s.says("8.3", s.shot.correlation)
    assert s.shot.correlation * s.shot.photons > 0.8  # the share of photons that have a partner


def test_a_5_dephasing_spoils_only_the_overlap():
    s, jostled = screen("a", 5), screen("a", 5).moved(dephasing=1)
    s.says("0.97", s.shot.indistinguishability)
    s.says("0.49", jostled.shot.indistinguishability)
    assert jostled.shot.correlation == approx(s.shot.correlation, rel=0.01)


def test_a_6_a_filter_trades_brightness_for_quality():
    wide, narrow = screen("a", 6).shot, screen("a", 6).moved(width=0.6).shot
    assert narrow.correlation < wide.correlation / 4
    assert narrow.indistinguishability > 0.8 > wide.indistinguishability
    assert narrow.photons == approx(0.25, abs=0.05)


def test_meet_1_a_smaller_gap_draws_the_lines_together():
    (red, blue), (redder, bluer) = (
        screen("meet", 1).moved(delta_alpha=600).peaks,
        screen("meet", 1).peaks,
    )
    assert redder < red < blue < bluer
    assert red + blue == approx(redder + bluer, abs=1)


def test_meet_2_the_link_pushes_them_apart():
    s = screen("meet", 2)
    assert np.ptp(s.peaks) == approx(np.hypot(s["delta_alpha"], 2 * s["V"]), abs=0.5)
    s.says("1000", round(np.ptp(s.moved(V=400).peaks)))


def test_meet_3_phonons_add_lines_mostly_below():
    s, coupled = screen("meet", 3), screen("meet", 3).moved(g=270)
    assert len(s.peaks) == 2
    s.says("1111", coupled.line("F1>G0") - coupled.line("F1>G1"))
    assert coupled.height("F1>G1") > 100 * coupled.height("F4>G0")


def test_meet_4_the_names_of_the_lines():
    s = screen("meet", 4)
    assert [x.frequency for x in s.sensors] == approx([s.line("F2>G0"), s.line("F1>G0")])
    s.says("1111", s.line("F1>G0") - s.line("F1>G1"))


def test_meet_5_the_dimer_holds_one_photon():
    s = screen("meet", 5)
    s.says("0.09", s.g0)
    assert s.moved(**{"filter.out": True}).g0 == approx(0, abs=1e-9)


def test_1_1_distant_clicks_are_independent():
    assert screen(1, 1).trace.total[[0, -1]] == approx(1, abs=0.005)


def test_1_2_the_dip_narrows_with_the_pump():
    for pump in (0.1, screen(1, 2)["pump"], 3, 10):
        s = screen(1, 2).moved(pump=pump)
        assert s.g0 < 0.04
        assert s.at(1 / (s["decay"] + pump)).total == approx(1 - np.exp(-1), abs=0.05)


def test_1_3_the_curve_is_the_refilling_atom():
    s = screen(1, 3)
    s.says("0.2", 1 / (s["decay"] + s["pump"]))
    assert s["pump"] > screen(1, 2)["pump"]
    assert s.trace.total == approx(recovery(s), abs=0.05)
    assert s.trace.total.max() <= 1 + 1e-9
    assert screen(1, 4).at(np.pi / screen(1, 4)["drive"]).total > 1.5


def test_1_4_rabi_oscillations():
    s, harder = screen(1, 4), screen(1, 4).moved(drive=20)
    s.says("1.8", s.trace.total.max())
    assert s.crests()[0] == approx(np.pi / s["drive"], rel=0.02)
    assert np.diff(harder.crests()).mean() == approx(np.diff(s.crests()).mean() / 2, rel=0.02)
    assert max(s.g0, harder.g0, s.moved(drive=35).g0) < 0.07


def test_1_5_a_cascade_is_bunched_in_one_order():
    s = screen(1, 5)
    assert [sensor.channel for sensor in s.sensors] == ["upper", "lower"]
    s.says("4.7", s.trace.total[s.tau > 0].max())
    assert s.at(np.linspace(-1, -0.05, 20)).total.max() < 1
    dimmer = s.moved(pump=0.05)
    assert dimmer.trace.total.max() > 3 * s.trace.total.max()
    assert dimmer.spectrum(8) < s.spectrum(8)


def test_1_6_one_atom_is_bunched_and_antibunched():
    s = screen(1, 6)
    values = s.map(*[np.linspace(*s.bench.snapshot.range("map.x"), 41)] * 2)
    assert values.min() < 0.2
    assert values.max() > 10


def test_2_1_clusters_are_a_phonon_apart():
    s = screen(2, 1)
    assert s.bench.model == type(s.bench.model)()
    s.says("1111", s["omega_vib"])
    s.says("18515", s.sensors[0].frequency)
    s.says("17455", s.sensors[1].frequency)
    clusters = np.split(s.peaks, np.flatnonzero(np.diff(s.peaks) > 500) + 1)
    tallest = [cluster[s.spectrum(cluster).argmax()] for cluster in clusters]
    assert np.diff(tallest) == approx([s["omega_vib"]] * 4, rel=0.07)


def test_2_2_the_quoted_frequencies_miss_the_lines():
    s = screen(2, 2)
    red, blue, neighbour = (line.frequency for line in s.solver.lines()[:3])
    s.says("17439", red)
    s.says("18483", blue)
    assert s.sensors[1].frequency == approx(neighbour, abs=2)
    assert s.spectrum(s.sensors[0].frequency) < 0.05 * min(s.height("F2>G0"), s.height("F3>G0"))
    s.says("189", s["g"] / np.sqrt(2))
    s.says("17455", s.moved(g=189).line("F1>G0"))
    s.says("18505", s.moved(g=189).line("F2>G0"))


def test_2_3_the_cut_is_antibunched():
    s = screen(2, 3)
    assert s.cut.max() < 1
    s.says("0.17", s.g0)
    s.says("4.8", s.bench.model.units.lifetime(s["filter.width"]))
    assert s.moved(width=30).g0 < 0.01


def test_2_4_the_trace_is_lopsided():
    s = screen(2, 4)
    s.says("0.40", s.at(-10).total)
    s.says("0.24", s.at(10).total)
    assert s.trace.i1[s.tau < -0.1].max() < 0 < s.trace.total.min()
    assert s.at([-100, 100]).total.max() < 0.99 < s.at([-500, 500]).total.min()


def test_2_5_the_recovery_depends_on_the_truncation():
    s = screen(2, 5)
    lifetime = s.bench.model.units.lifetime(s["pump"] + (s["max_phonons"] + 1) * s["decay"])
    s.says("73", lifetime)
    near, far = 1 - s.at([400, 600]).total
    assert 200 / np.log(near / far) == approx(lifetime, rel=0.01)
    s.says("0.17", s.g0)
    s.says("0.20", s.moved(max_phonons=7).g0)
    for phonons in (5, 7):
        s.says("0.067", s.moved(radiative="dipole", max_phonons=phonons).g0)


def test_2_6_the_finite_coupling_errs_as_its_square():
    s = screen(2, 6)
    methods = [FiniteCoupling(s.solver.emitter, epsilon) for epsilon in (1e-2, 1e-3)]
    excess = [method.correlation(*s.sensors) - s.g0 for method in methods]
    loss = [s.solver.spectrum(s.sensors[1]) - method.spectrum(s.sensors[1]) for method in methods]
    for coarse, fine in (excess, loss):
        assert fine > 0
        assert coarse / fine == approx(100, rel=0.02)


def test_2_7_the_findings_are_stronger_on_the_lines():
    s = screen(2, 7)
    lines = [line.frequency for line in s.solver.lines()[1::-1]]
    assert [sensor.frequency for sensor in s.sensors] == approx(lines)
    s.says("0.09", s.g0)
    s.says("-0.21", screen(2, 4).asymmetry)
    s.says("-0.60", s.asymmetry)
    assert s.trace.i1.min() > -1e-9


def test_3_1_a_wide_filter_sees_swings_and_no_lines():
    s, narrow = screen(3, 1), screen(3, 1).moved(width=2)
    assert (len(s.peaks), len(narrow.peaks)) == (1, 3)
    assert np.diff(s.crests()) == approx(2 * np.pi / s["drive"], rel=0.02)
    assert narrow.swing() < 0.02 * s.swing()


def test_3_2_no_width_gives_both():
    s = screen(3, 2)
    assert s.peaks == approx([-s["drive"], 0, s["drive"]], abs=0.3)
    assert np.ptp(s.trace.total) < 0.3
    full = s.moved(width=1000).swing()
    tried = [s.moved(width=width) for width in (0.1, 1, 5, 10, 12, 13, 14, 15, 20, 30, 100)]
    outcomes = {(len(one.peaks) == 3, bool(one.swing() > full / 2)) for one in tried}
    assert outcomes == {(True, False), (False, False), (False, True)}


def test_3_3_a_filter_fills_the_dip():
    s = screen(3, 3)
    (line,) = s.solver.lines()
    assert line.width == approx(s["decay"] + s["pump"]) == s["filter.width"]
    s.says("0.5", s.g0)
    assert s.moved(width=0.5).g0 == approx(1)
    for width in (0.01, 0.2, 1000):
        assert s.moved(width=width).g0 == approx(2 * line.width / (line.width + 3 * width))


def test_3_4_a_narrow_slice_is_thermal():
    s = screen(3, 4)
    width = s["filter.width"]
    s.says("1.8", s.g0)
    assert (s.at(1 / width).total - 1) / (s.g0 - 1) == approx(np.exp(-1), rel=0.1)
    assert s.spectrum(0.5) > s.spectrum(0) / 2
    assert s.moved(at1=0.5).g0 < 1
    assert s.moved(at1=width / 2).g0 > (s.g0 + 1) / 2 > s.moved(at1=width).g0


def test_3_5_the_dimer_makes_the_same_trade():
    s, wide = screen(3, 5), screen(3, 5).moved(width=100)
    s.says("81", s.gap)
    assert s.peaks == approx([s.line("F2>G0"), s.line("F3>G0")], abs=1)
    s.says("4.8", s.bench.model.units.lifetime(s["filter.width"]))
    s.says("0.09", s.g0)
    assert len(wide.peaks) == 1
    s.says("0.001", wide.g0)


def test_3_6_jitter_erases_fast_beats():
    s = screen(3, 6)
    sigma = s["trace.jitter"]
    assert differences(s, screen(3, 1)) == {"trace.jitter"}
    s.says("0.15", sigma)
    assert sigma == approx(np.pi / s["drive"], rel=0.05)
    assert s.trace.total == approx(1, abs=0.05)
    assert 8 < 2 * np.pi / 5 / sigma < 9
    assert len(s.moved(drive=5).crests(prominence=0.1)) >= 1
    for drive, digits in ((20, "0.01"), (5, "0.75")):
        s.says(digits, factor := np.exp(-((drive * sigma) ** 2) / 2))
        late = np.linspace(2, 5, 601)
        blurred, sharp = (s.moved(drive=drive, jitter=j).at(late).total - 1 for j in (sigma, 0))
        assert np.linalg.norm(blurred) / np.linalg.norm(sharp) == approx(factor, rel=0.1)


def test_4_1_the_lines_avoid_each_other():
    s = screen(4, 1)
    assert min(s.share("F2", 1, 0), s.share("F3", 2, 1)) > 0.8
    nudged, beyond = s.moved(delta_alpha=800), s.moved(delta_alpha=1500)
    assert nudged.line("F2>G0") > s.line("F2>G0")
    assert nudged.line("F3>G0") < s.line("F3>G0")
    gaps = {value: s.moved(delta_alpha=value).gap for value in (900, 1090, 1096, 1102, 1300)}
    s.says("1096", min(gaps, key=gaps.get))
    s.says("59", min(gaps.values()))
    assert s.height("F2>G0") > 100 * s.height("F3>G0")
    assert beyond.height("F3>G0") > 100 * beyond.height("F2>G0")


def test_4_2_resonance_feeds_the_red_line():
    s, uncoupled = screen(4, 2), screen(4, 2).moved(g=0)
    assert np.hypot(s["delta_alpha"], 2 * s["V"]) == approx(s["omega_vib"], abs=1)
    for level in ("F2", "F3"):
        assert [s.share(level, 1, 0), s.share(level, 2, 1)] == approx([0.5, 0.5], abs=0.15)
    assert s.population("F1") > 1.5 * screen(4, 1).population("F1")
    assert s.height("F1>G0") > 10 * max(s.height("F2>G0"), s.height("F3>G0"))
    assert uncoupled.population("F1") < s.population("F1") / 2
    assert uncoupled.height("F1>G0") < s.height("F1>G0") / 2
    assert uncoupled.height("F2>G0") > uncoupled.height("F1>G0")
    assert uncoupled.gap < 1


def test_4_3_red_comes_first():
    s = screen(4, 3)
    assert s.sensors[1].frequency < s.sensors[0].frequency
    assert (s.trace.total > s.trace.total[::-1])[s.tau < 0].all()
    s.says("-0.60", s.asymmetry)
    s.says("-0.62", s.moved(g=0).asymmetry)


def test_4_4_dephasing_alone_gives_the_asymmetry():
    s = screen(4, 4)
    assert s["g"] == 0
    assert s.asymmetry < -0.6
    assert s.moved(dephasing=0.05).population("F1") < s.population("F1") / 20
    resonant = screen(4, 5)
    assert resonant["filter.width"] > resonant.gap
    assert not len(resonant.moved(width=resonant.gap / 5).landings())


def test_4_5_the_staircase_is_the_vibronic_beat():
    s, doubled = screen(4, 5), screen(4, 5).moved(g=200)
    assert s["dephasing"] == approx(screen(4, 3)["dephasing"] / 10, rel=0.1)
    period = 2 * np.pi / (s.gap * s.bench.model.units.radians)
    s.says("1.4", period)
    # The upper exciton is emptiest half a period after it is filled.
    assert s.landings() == approx(period * np.array([0.5, 1.5, 2.5]), abs=0.15)
    assert abs(s.landings() + s.step.teaching.pointers[0].x).min() < 0.15
    assert doubled.gap == approx(2 * s.gap, rel=0.03)
    assert np.diff(doubled.landings()).mean() == approx(period / 2, rel=0.05)
    assert not len(s.moved(g=0).landings())


def test_4_6_off_resonance_there_are_no_steps():
    s = screen(4, 6)
    assert differences(s, screen(4, 5)) == {"delta_alpha", "filter1.at"}
    assert s.share("F3", 1, 0) > 0.95
    assert not len(s.landings())
    assert s.asymmetry < screen(4, 5).asymmetry < -0.7
    s.says("0.7", screen(4, 7)["trace.jitter"])


def test_4_7_jitter_keeps_only_the_asymmetry():
    s, sharp = screen(4, 7), screen(4, 5)
    assert differences(s, sharp) == {"trace.jitter"}
    assert s["trace.jitter"] == approx(np.diff(sharp.landings()).mean() / 2, rel=0.05)
    assert not len(s.landings())
    assert s.at(-4).total > 5 * s.at(4).total
    assert len(s.moved(jitter=0.1).landings()) >= 2


def test_5_1_i0_leaks_at_the_filters_rate():
    s, pumped = screen(5, 1), screen(5, 1).moved(pump=5)
    for one in (s, pumped):
        assert one.trace.i0 == approx(one.g0 * np.exp(-one["filter.width"] * abs(one.tau)))
    assert pumped.g0 > s.g0


def test_5_2_i2_is_the_atoms_recovery():
    s, wide = screen(5, 2), screen(5, 2).moved(width=100)
    assert s.at([0, s.tau[-1]]).i2 == approx([0, 1], abs=0.001)
    assert max(wide.trace.i0.max(), abs(wide.trace.i1).max()) < 0.015
    assert wide.trace.i2 == approx(recovery(wide), abs=0.03)


def test_5_3_i1_is_a_cross_term():
    s, detuned = screen(5, 3), screen(5, 3).moved(at2=6)
    assert s.at([0, 20]).i1 == approx(0, abs=1e-6)
    assert s.trace.i1.min() > -1e-9
    assert s.trace.i1.max() > 0.1
    assert detuned.trace.i1.min() < -0.2
    for trace in (s.trace, detuned.trace):
        assert (trace.i1**2 <= 4 * trace.i0 * trace.i2 + 1e-12).all()


def test_5_4_i1_beats_at_the_detuning():
    s = screen(5, 4)
    s.says("6", s["filter2.at"])
    for one in (s, s.moved(at2=12)):
        assert np.diff(one.crests("i1", 1e-3)) == approx(2 * np.pi / one["filter2.at"], rel=0.02)
    late = s.tau > 0.3
    assert np.corrcoef(np.diff(s.trace.i1[late]), np.diff(s.trace.i2[late]))[0, 1] < -0.8
    assert s.trace.total.min() > 0
    assert len(find_peaks(abs(s.trace.i1[s.tau < 0]))[0]) == 1
    assert (np.diff(s.trace.i2[s.tau < 0]) < 0).all()


def test_5_5_each_limit_holds_in_its_regime():
    def limits(one, tau):
        return one.solver.asymptotes(*one.sensors, tau=tau)

    s = screen(5, 5)
    tau = [0.005, 0.01, 1]
    exact, short = s.at(tau), limits(s, tau)
    assert [exact.i1[1] / exact.i1[0], exact.i2[1] / exact.i2[0]] == approx([2, 4], rel=0.01)
    for limit, part in ((short.i1_short, exact.i1), (short.i2_short, exact.i2)):
        assert limit[:2] == approx(part[:2], rel=0.02)
        assert limit[2] > 1.5 * part[2]
    tried = [s.moved(width=width) for width in (0.5, s["filter.width"], 100)]
    narrow, here, wide = (abs(limits(one, s.tau).i2_long - one.trace.i2).max() for one in tried)
    assert narrow > here > 0.05 > wide


def test_5_6_the_dimers_i1_is_negative_off_the_line():
    s, on_line = screen(5, 6), screen(5, 6).moved(at1=18483)
    before = s.tau < -0.1
    s.says("32", s["filter1.at"] - s.line("F2>G0"))
    s.says("49", s.line("F3>G0") - s["filter1.at"])
    assert s.trace.i1[before].max() < 0 < on_line.trace.i1[before].min()
    assert np.corrcoef(np.diff(s.trace.i1[before]), np.diff(s.trace.i2[before]))[0, 1] < -0.9
    rings = [len(find_peaks(one.trace.i1[before], prominence=0.002)[0]) for one in (s, on_line)]
    assert rings[0] >= 3
    assert rings[1] == 1


def test_6_1_the_triplet_comes_from_the_dressed_states():
    for s in (screen(6, 1), screen(6, 1).moved(drive=30)):
        minus, plus = s.bench.diagram.levels
        assert plus.energy - minus.energy == approx(s["drive"])
        lines = [s.line(name) for name in ("minus>plus", "plus>plus", "plus>minus")]
        assert lines == approx([-s["drive"], 0, s["drive"]], abs=0.01)
        assert s.peaks == approx(lines, abs=0.3)
    assert screen(6, 2).g0 < 1


def test_6_2_the_sidebands_alternate():
    s, opposite = screen(6, 2), screen(6, 2).moved(at2=-20)
    s.says("0.22", s.g0)
    s.says("1.3", opposite.g0)
    s.says("1.5", opposite.trace.total.max())
    assert s.trace.total.max() < 1 < opposite.trace.total.min()


def test_6_3_leapfrog_pairs_add_up_to_the_splitting():
    s = screen(6, 3)
    assert s["filter1.at"] == s["filter2.at"] == s["drive"] / 2
    assert s.spectrum(s["filter1.at"]) < 0.1 * s.height("plus>minus")
    s.says("20", s.g0)
    axis = np.arange(1.0, 30)
    values = s.moved(drive=30).map(axis, axis)
    assert axis[list(np.unravel_index(values.argmax(), values.shape))] == approx(15)
    s.says("42", values.max())


def test_6_4_there_are_three_stripes():
    def tall(one):
        return one.omega[find_peaks(one.cut, prominence=2)[0]]

    s = screen(6, 4)
    sums = s["drive"] * np.array([-1, 0, 1])
    assert sums - s["filter2.at"] == approx([-10, 10, 30])
    assert tall(s) == approx([-10, 10, 30], abs=0.5)
    assert tall(s.moved(at2=-30)) == approx([10, 30], abs=0.5)
    assert max(s.map(total - s["drive"], s["drive"]) for total in sums) < 2


def test_6_5_leapfrog_pairs_break_cauchy_schwarz():
    s, twins = screen(6, 5), screen(6, 5).moved(at1=10, at2=10)
    assert s["filter1.at"] + s["filter2.at"] == 0
    s.says("800", round(s.ratio, -2))
    assert twins.g0 == approx(s.g0, rel=0.05)
    assert twins.ratio == approx(1)


def test_6_6_three_photons_share_a_leap():
    s = screen(6, 6)
    s.says("30", s["drive"])
    assert [sensor.frequency for sensor in s.sensors] == [s["drive"] / 3] * 3
    s.says("4", s.solver.correlation(*s.sensors[:2]))
    s.says("132", s.g0)
    middle = Sensor(0, s["filter.width"])
    bright = s.solver.correlation(middle, middle, middle) * s.spectrum(0) ** 3
    assert s.g0 * s.spectrum(s["filter1.at"]) ** 3 < 0.01 * bright
    moved = s.moved(at2=5)
    assert moved.omega[moved.cut.argmax()] == approx(15, abs=1)
