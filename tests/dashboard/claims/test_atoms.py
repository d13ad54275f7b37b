"""The claims of the lessons on one atom: filters, the Mollow triplet and pulses."""

import numpy as np
from pytest import approx
from scipy.signal import find_peaks

from corrcore import Emitter, Sensor, Solver
from dashboard.cards.request import frame_of
from tests.dashboard.claims.screen import differences, recovery, screen


def card(s, name):
    return frame_of(s.bench.snapshot, cards=[name]).parts[name]


def way(s):
    """For each arrow down the ladder, its filter and the levels at its ends."""
    return [(x.filter, x.upper, x.lower) for x in card(s, "levels").descent]


def test_what_1_a_filter_on_the_line_passes_half():
    s = screen("what", 1)
    assert (len(s.peaks), s.solver.lines()[0].frequency) == (1, 0)
    assert s.moved(at1=0).light == approx(0.5)
    assert s["decay"] == 1


def test_what_2_narrow_is_sharp_and_dim():
    s, narrow = screen("what", 2), screen("what", 2).moved(width=0.2)
    s.says("10", s.step.teaching.held[0]["filter.width"])
    s.says("50", 100 * s.light)
    s.says("9", 100 * narrow.light)
    assert narrow.spectrum(0) > s.spectrum(0) > s.moved(width=10).spectrum(0)
    assert s["filter.width"] / narrow["filter.width"] == 10
    assert narrow.light / s.light == approx(narrow.spectrum(0) / s.spectrum(0) / 10)


def test_what_3_pairs_go_as_the_square_of_the_light():
    s, narrow = screen("what", 3), screen("what", 3).moved(width=0.2)
    assert s.light > 0.9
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
    s.says("0.94", card(s.moved(area=1), "population").excited.max())
    assert card(s.moved(area=1, length=0.01), "population").excited.max() > 0.99


def test_a_2_the_middle_tooth_is_missing():
    s = screen("a", 2)
    s.says("0.03", s.shot.correlation)
    assert s.bench.shot.flux(s.sensors[0], times=s.bench.model.period) < 1e-5


def test_a_3_a_long_pulse_gives_two_photons():
    s, longer = screen("a", 3), screen("a", 3).moved(length=1)
    assert s["length"] == 0.1
    s.says("0.18", longer.shot.correlation)
    assert longer.shot.photons > s.shot.photons > 1
    assert card(s, "reexcitation").after_photon.max() > 0.4


def test_a_4_a_full_swing_gives_pairs():
    s = screen("a", 4).moved(area=2)
    s.says("0.10", s.shot.photons)
    s.says("8.3", s.shot.correlation)
    atom = card(s, "reexcitation")
    assert min(atom.excited.max(), atom.after_photon.max()) > 0.9
    assert atom.excited[atom.time > 2 * s["length"]].max() < 0.05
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
    widest = screen("a", 6).moved(width=1.2).shot  # it misses the goal, so no winner is brighter
    assert widest.indistinguishability < 0.8
    assert widest.photons < 0.5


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
    atom = card(s, "recovery")
    assert atom.curves["excited"] == approx(1 - np.exp(-abs(atom.tau) / 0.2), abs=0.05)
    assert s.trace.total.max() <= 1 + 1e-9
    assert screen(1, 4).at(np.pi / screen(1, 4)["drive"]).total > 1.5


def test_1_4_rabi_oscillations():
    s, harder = screen(1, 4), screen(1, 4).moved(drive=20)
    s.says("1.8", s.trace.total.max())
    assert s.crests()[0] == approx(np.pi / s["drive"], rel=0.02)
    assert np.diff(harder.crests()).mean() == approx(np.diff(s.crests()).mean() / 2, rel=0.02)
    assert max(s.g0, harder.g0, s.moved(drive=35).g0) < 0.07
    assert harder.at(0.05).total > 2 * s.at(0.05).total


def test_1_5_a_cascade_is_bunched_in_one_order():
    s = screen(1, 5)
    assert [sensor.channel for sensor in s.sensors] == ["upper", "lower"]
    s.says("4.7", s.trace.total[s.tau > 0].max())
    assert s.at(np.linspace(-1, -0.05, 20)).total.max() < 1
    dimmer = s.moved(pump=0.05)
    assert dimmer.trace.total.max() > 3 * s.trace.total.max()
    chance = dimmer.pair_rate / s.pair_rate
    true = chance * dimmer.trace.total.max() / s.trace.total.max()
    powers = np.log([true, chance]) / np.log(dimmer["pump"] / s["pump"])
    assert powers.round().tolist() == [1, 2]


def test_1_6_one_atom_is_bunched_and_antibunched():
    s = screen(1, 6)
    axis = np.linspace(*s.bench.snapshot.range("map.x"), 41)
    values = s.map(axis, axis)
    assert values.min() < 0.2
    assert values.max() > 10
    assert len(s.peaks) == 3
    assert s.spectrum(axis[(values > 10).any(axis=1)]).max() < 0.2 * s.height("plus>minus")


def test_3_1_a_wide_filter_sees_swings_and_no_lines():
    s, narrow = screen(3, 1), screen(3, 1).moved(width=2)
    assert (len(s.peaks), len(narrow.peaks)) == (1, 3)
    assert s.spectrum(s.omega).min() > 0.6 * s.spectrum(0)
    assert 1 / narrow["filter.width"] > 2 * np.pi / s["drive"]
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
    assert (len(s.shown.peaks), s.shown.swing() > full / 2) == (1, False)


def test_3_3_a_filter_fills_the_dip():
    s = screen(3, 3)
    (line,) = s.solver.lines()
    assert line.width == approx(s["decay"] + s["pump"]) == s["filter.width"]
    s.says("0.5", s.g0)
    assert (s.moved(width=0.5).g0, s.shown.g0) == (approx(1), approx(2, abs=0.1))
    assert s.solver.correlation(*[Sensor(0, np.inf)] * 2) == approx(0)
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
    assert s.sensors[1].frequency < s.omega.min()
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
    for drive, left in ((20, 0.01), (5, 0.75)):
        assert (factor := np.exp(-((drive * sigma) ** 2) / 2)) == approx(left, abs=0.005)
        late = np.linspace(2, 5, 601)
        blurred, sharp = (s.moved(drive=drive, jitter=j).at(late).total - 1 for j in (sigma, 0))
        assert np.linalg.norm(blurred) / np.linalg.norm(sharp) == approx(factor, rel=0.1)


def test_6_1_the_triplet_comes_from_the_dressed_states():
    for s in (screen(6, 1), screen(6, 1).moved(drive=30)):
        minus, plus = s.bench.diagram.levels
        assert plus.energy - minus.energy == approx(s["drive"])
        lines = [s.line(name) for name in ("minus>plus", "plus>plus", "plus>minus")]
        assert lines == approx([-s["drive"], 0, s["drive"]], abs=0.01)
        assert s.peaks == approx(lines, abs=0.3)
        assert s.line("minus>minus") == approx(0, abs=1e-9)
        assert s.solver.flux(Sensor(0, np.inf)) == approx(0.5, abs=0.001)


def test_6_2_the_sidebands_alternate():
    s, opposite = screen(6, 2), screen(6, 2).moved(at2=-20)
    s.says("20", s.sensors[0].frequency)
    assert way(s) == [(1, "plus", "minus"), (0, "minus", "plus"), (2, "plus", "minus")]
    s.says("-20", card(s, "levels").descent[1].frequency)
    assert way(opposite) == [(1, "plus", "minus"), (2, "minus", "plus")]
    s.says("0.22", s.g0)
    s.says("1.3", opposite.g0)
    s.says("1.5", opposite.trace.total.max())
    assert s.trace.total.max() < 1 < opposite.trace.total.min()


def test_6_3_leapfrog_pairs_add_up_to_the_splitting():
    s = screen(6, 3)
    assert s["filter1.at"] == s["filter2.at"] == s["drive"] / 2
    assert s.spectrum(s["filter1.at"]) < 0.1 * s.height("plus>minus")
    s.says("20", s.g0)
    assert way(s) == way(s.moved(drive=30, at1=15, at2=15)) == [(1, "plus", ""), (2, "", "minus")]
    assert way(s.moved(drive=30)) == [(1, "plus", ""), (2, "", "")]
    axis = np.arange(1.0, 30)
    values = s.moved(drive=30).map(axis, axis)
    assert axis[list(np.unravel_index(values.argmax(), values.shape))] == approx(15)
    s.says("4", s.moved(drive=30).g0)


def test_6_4_there_are_three_ways_to_leap():
    def tall(one):
        return one.omega[find_peaks(one.cut, prominence=2)[0]]

    s = screen(6, 4)
    sums = s["drive"] * np.array([-1, 0, 1])
    assert sums - s["filter2.at"] == approx([-10, 10, 30])
    assert tall(s) == approx([-10, 10, 30], abs=0.5)
    assert tall(s.moved(at2=-30)) == approx([10, 30], abs=0.5)
    ends = [(x[0][1], x[1][2]) for x in (way(s.moved(at1=at)) for at in (-10, 10, 30))]
    assert ends == [("minus", "plus"), ("plus", "plus"), ("plus", "minus")]
    assert max(s.map(total - s["drive"], s["drive"]) for total in sums) < 2


def test_6_5_leapfrog_pairs_break_cauchy_schwarz():
    s, twins = screen(6, 5), screen(6, 5).moved(at1=10, at2=10)
    assert way(s) == [(1, "plus", ""), (2, "", "plus")]
    s.says("800", round(s.ratio, -2))
    assert twins.g0 == approx(s.g0, rel=0.05)
    assert twins.ratio == approx(1)


def test_6_6_three_photons_share_a_leap():
    s = screen(6, 6)
    s.says("30", s["drive"])
    assert [sensor.frequency for sensor in s.sensors] == [s["drive"] / 3] * 3
    s.says("4", s.solver.correlation(*s.sensors[:2]))
    s.says("132", s.g0)
    assert way(s) == [(1, "plus", ""), (2, "", ""), (3, "", "minus")]
    middle = Sensor(0, s["filter.width"])
    bright = s.solver.correlation(middle, middle, middle) * s.spectrum(0) ** 3
    assert s.g0 * s.spectrum(s["filter1.at"]) ** 3 < 0.01 * bright
    moved = s.moved(at2=5)
    assert moved.omega[moved.cut.argmax()] == approx(15, abs=1)
