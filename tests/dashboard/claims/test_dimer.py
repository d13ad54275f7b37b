"""The claims of the lessons on the dimer, and on the three parts of g²."""

import numpy as np
from pytest import approx
from scipy.signal import find_peaks

from corrcore import FiniteCoupling
from tests.dashboard.claims.screen import differences, recovery, screen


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
