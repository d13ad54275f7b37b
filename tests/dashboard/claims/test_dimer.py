"""The claims of the lessons on the dimer, and on the three parts of g²."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from corrcore import FiniteCoupling
from dashboard.cards.registry import cards_for
from dashboard.cards.request import frame_of
from dashboard.charts.plot_options import with_plot_options
from tests.dashboard.claims.screen import STEPS, differences, recovery, screen

UPPER, LOWER, SHAKING = "upper exciton", "lower exciton", "lower exciton + 1 phonon"


def refilling(s):
    return frame_of(
        s.bench.snapshot, cards=["recovery"], plot_options=s.step.teaching.plot_options
    ).recovery


def pauses(s, state):
    """The delays, red photon first, at which a state's refilling pauses."""
    data = refilling(s)
    tau, values = -data.tau[data.tau < 0][::-1], data.curves[state][data.tau < 0][::-1]
    slope = np.gradient(values, tau)
    return tau[find_peaks(-slope, prominence=slope.max() / 4)[0]]


def holds(s, other):
    """Whether the step's grey curve is that of another screen."""
    return s.step.teaching.held_in_view == (
        other.bench.snapshot.only("model", "filter", "trace.jitter"),
    )


@pytest.mark.parametrize(("lesson", "number"), [x for x in STEPS if x[0] in ("meet", *"245")])
def test_the_fixed_axes_hold_the_curves_and_are_well_filled(lesson, number):
    step = screen(lesson, number).step
    teaching, cards = step.teaching, cards_for(step.snapshot.model_class)
    marked = {x.key: x.marks[-1] for x in teaching.sliders if x.marks}
    names = [axes.card for axes in teaching.plot_options.axes]
    assert set(names) >= {"traces", "recovery"} & set(teaching.cards)
    frames = [
        frame_of(step.snapshot.changed(moved), teaching.held_in_view, names, teaching.plot_options)
        for moved in ({}, marked)
    ]
    for name in names:
        charts = [
            with_plot_options(cards[name].chart(frame), frame.plot_options) for frame in frames
        ]
        curves = [x for c in charts for x in c.series if not x.is_guide or x.colour == "held"]
        values, ends = np.concatenate([x.y for x in curves]), charts[0].y_ends
        low, high = np.log(ends) if charts[0].log_y else ends
        values = np.log(values) if charts[0].log_y else values
        assert low - 1e-9 <= values.min() < values.max() <= high
        assert np.ptp(values) > (high - low) / 3


def test_meet_1_a_smaller_gap_draws_the_lines_together():
    (red, blue), (redder, bluer) = (
        screen("meet", 1).moved(delta_alpha=600).peaks,
        screen("meet", 1).peaks,
    )
    assert redder < red < blue < bluer
    assert red + blue == approx(redder + bluer, abs=1)
    assert holds(screen("meet", 1), screen("meet", 1))


def test_meet_2_the_link_pushes_them_apart():
    s = screen("meet", 2)
    assert np.ptp(s.peaks) == approx(np.hypot(s["delta_alpha"], 2 * s["V"]), abs=0.5)
    s.says("600", s["delta_alpha"])
    s.says("1000", round(np.ptp(s.moved(V=400).peaks)))


def test_meet_3_phonons_add_lines_mostly_below():
    s, coupled = screen("meet", 3), screen("meet", 3).moved(g=270)
    assert len(s.peaks) == 2
    s.says("1111", coupled.line("F1>G0") - coupled.line("F1>G1"))
    assert coupled.peaks[0] < coupled.line("F1>G1") < s.peaks[0] < s.peaks[1] < coupled.peaks[-1]
    assert coupled.height("F1>G1") > 100 * coupled.height("F4>G0")
    # The lines far right start with one phonon more than the blue pair, and end with none.
    far_right = coupled.peaks[coupled.peaks > 19000]
    pair = np.array([coupled.line("F4>G0"), coupled.line("F5>G0")])
    assert far_right[np.argsort(-coupled.spectrum(far_right))[:2]] == approx(pair, abs=1)
    assert pair.mean() - s.peaks[1] == approx(s["omega_vib"], rel=0.03)
    for level in ("F4", "F5"):
        assert coupled.share(level, 1, 1) + coupled.share(level, 2, 2) > 0.8


def test_meet_4_the_names_of_the_lines():
    s = screen("meet", 4)
    assert [x.frequency for x in s.sensors] == approx([s.line("F2>G0"), s.line("F1>G0")])
    s.says("18483", s.line("F2>G0"))
    s.says("1111", s.line("F2>G0") - s.line("F2>G1"))
    s.says("17372", s.line("F2>G1"))
    assert s.peaks[s.peaks < s.line("F1>G0") - 1][-1] == approx(s.line("F2>G1"), abs=1)
    assert s.height("F2>G1") < s.height("F1>G0") / 10


def test_meet_5_the_dimer_holds_one_photon():
    s = screen("meet", 5)
    s.says("0.09", s.g0)
    s.says("4.8", s.bench.model.units.lifetime(s["filter.width"]))
    assert [one.follows for one in s.bench.filters] == ["F2>G0", "F1>G0"]
    assert s.moved(width=10).asymmetry < -0.5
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
    assert [s.sensors[1].frequency - red, s.sensors[0].frequency - blue] == approx(
        [16, 32], abs=0.5
    )
    s.says("18505", s.moved(g=189).line("F2>G0"))


def test_2_3_the_cut_is_antibunched():
    s = screen(2, 3)
    assert s.cut.max() < 1
    s.says("0.17", s.g0)
    assert s.moved(width=30).g0 < 0.01


def test_2_4_the_trace_is_lopsided():
    s = screen(2, 4)
    curves = refilling(s).curves
    assert (curves[UPPER] > 2 * curves[LOWER]).all()
    assert s.bench.model.units.lifetime(s["decay"]) == approx(500)
    late = refilling(s.moved(**{"trace.window": "long"}))
    for state in UPPER, LOWER:
        assert late.curves[state][abs(late.tau) > 500] == approx(1, abs=0.01)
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
    fewer, more = (s.moved(radiative="dipole", max_phonons=phonons).g0 for phonons in (5, 7))
    assert fewer == approx(more, rel=1e-3)


def test_2_6_the_finite_coupling_errs_as_its_square():
    s = screen(2, 6)
    methods = [FiniteCoupling(s.solver.emitter, epsilon) for epsilon in (1e-2, 1e-3)]
    excess = [method.correlation(*s.sensors) - s.g0 for method in methods]
    losses = [[s.solver.spectrum(x) - method.spectrum(x) for method in methods] for x in s.sensors]
    for coarse, fine in (excess, *losses):
        assert fine > 0
        assert coarse / fine == approx(100, rel=0.02)


def test_2_7_the_findings_are_stronger_on_the_lines():
    s = screen(2, 7)
    lines = [line.frequency for line in s.solver.lines()[1::-1]]
    assert [sensor.frequency for sensor in s.sensors] == approx(lines)
    s.says("0.09", s.g0)
    assert holds(s, screen(2, 4))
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
    assert min(gaps.values()) == approx(59, abs=0.5)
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
    assert (s.moved(g=0).trace.total < s.trace.total).all()
    # Each side follows its exciton, a filter's lifetime behind.
    data, lag = refilling(s), s.bench.model.units.lifetime(s["filter.width"])
    for state, sign in (UPPER, -1), (LOWER, 1):
        earlier = np.interp(sign * (20 - lag), data.tau, data.curves[state])
        assert s.at(sign * 20).total == approx(earlier, rel=0.1)


def test_4_4_dephasing_alone_gives_the_asymmetry():
    s = screen(4, 4)
    assert s["g"] == 0
    assert s.asymmetry < -0.6
    assert s.moved(dephasing=0.05).population("F1") < s.population("F1") / 20
    assert not len(s.landings())
    shuffled = s.moved(dephasing=100)
    s.says("-0.11", shuffled.asymmetry)
    curves = refilling(shuffled).curves
    assert curves[LOWER] == approx(curves[UPPER], abs=0.05)


def test_4_5_the_staircase_is_the_vibronic_beat():
    s, doubled = screen(4, 5), screen(4, 5).moved(g=200)
    assert s["dephasing"] == approx(screen(4, 3)["dephasing"] / 10, rel=0.1)
    period = 2 * np.pi / (s.gap * s.bench.model.units.radians)
    s.says("1.4", period)
    # The upper exciton is emptiest half a period after it is filled.
    assert s.landings() == approx(period * np.array([0.5, 1.5, 2.5]), abs=0.15)
    assert pauses(s, UPPER) == approx(s.landings(), abs=0.15)
    assert pauses(s, SHAKING) == approx(period * np.array([1, 2, 3]), abs=0.15)
    assert s["omega_vib"] > 40 * s.gap
    assert doubled.gap == approx(2 * s.gap, rel=0.03)
    assert np.diff(doubled.landings()).mean() == approx(period / 2, rel=0.05)
    assert not len(s.moved(g=0).landings())


def test_4_6_off_resonance_there_are_no_steps():
    s = screen(4, 6)
    assert differences(s, screen(4, 5)) == {"delta_alpha", "filter1.at"}
    assert s.share("F3", 1, 0) > 0.95
    assert not len(s.landings())
    assert s.asymmetry < screen(4, 5).asymmetry < -0.7
    resonant = screen(4, 5)
    assert holds(s, resonant)
    s.says("6", resonant.at(-5).total / s.at(-5).total)
    s.says("16", s.solver.flux(s.sensors[0]) / resonant.solver.flux(resonant.sensors[0]))
    assert s.population("F3") > 7 * (resonant.population("F2") + resonant.population("F3"))


def test_4_7_jitter_keeps_only_the_asymmetry():
    s, sharp = screen(4, 7), screen(4, 5)
    assert differences(s, sharp) == {"trace.jitter"}
    assert s["trace.jitter"] == approx(np.diff(sharp.landings()).mean() / 2, rel=0.05)
    assert not len(s.landings())
    assert s.at(-4).total > 5 * s.at(4).total
    s.says("0.7", s["trace.jitter"])
    s.says("1.4", 2 * np.pi / (s.gap * s.bench.model.units.radians))
    assert holds(s, sharp)
    assert len(pauses(s, UPPER)) == 3

    def ripple(jitter):
        """The amplitude at the beat's frequency, above a smooth ramp."""
        tau = np.linspace(-5, -2, 61)
        phase = s.gap * s.bench.model.units.radians * tau
        terms = np.transpose([np.cos(phase), np.sin(phase), tau**0, tau, tau**2])
        return np.hypot(*np.linalg.lstsq(terms, s.moved(jitter=jitter).at(tau).total)[0][:2])

    assert ripple(s.shown["trace.jitter"]) > ripple(0) / 2
    assert ripple(0.5) < ripple(0) / 10


def test_4_8_a_filter_resolves_the_lines_or_their_beat():
    s, narrow = screen(4, 8), screen(4, 8).moved(width=5)
    s.says("23", s.gap)
    assert (len(s.peaks), len(s.landings())) == (1, 3)
    assert (len(narrow.peaks), len(narrow.landings())) == (2, 0)


def test_5_1_i0_leaks_at_the_filters_rate():
    s, pumped = screen(5, 1), screen(5, 1).moved(pump=3)
    for one in (s, pumped):
        assert one.trace.i0 == approx(one.g0 * np.exp(-one["filter.width"] * abs(one.tau)))
    assert pumped.g0 > s.g0
    s.says("0.46", np.log(2) / s["filter.width"])


def test_5_2_i2_is_the_atoms_recovery():
    s, wide = screen(5, 2), screen(5, 2).moved(width=100)
    assert s.at([0, s.tau[-1]]).i2 == approx([0, 1], abs=0.001)
    atom, quick = refilling(s), refilling(wide)
    assert atom.curves["excited"].min() > 0.4 > 0.02 > quick.curves["excited"].min()
    assert (s.at(atom.tau).i2 < atom.curves["excited"]).all()
    lags = [max(x.curves["excited"] - y.at(x.tau).i2) for x, y in ((atom, s), (quick, wide))]
    assert lags[1] < lags[0] / 10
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


def test_5_5_i1_starts_as_a_line_that_cancels_the_corner_of_i0():
    s = screen(5, 5)
    tau = [0.005, 0.01, 1]
    exact, short = s.at(tau), s.solver.asymptotes(*s.sensors, tau=tau)
    assert [exact.i1[1] / exact.i1[0], exact.i2[1] / exact.i2[0]] == approx([2, 4], rel=0.01)
    for limit, part in ((short.i1_short, exact.i1), (short.i2_short, exact.i2)):
        assert limit[:2] == approx(part[:2], rel=0.02)
        assert limit[2] > 1.5 * part[2]
    for one in s, s.moved(width=5):
        near = one.at([0, 1e-4, 1 / one["filter.width"]])
        assert near.i1[1] == approx(near.i0[0] - near.i0[1], rel=1e-3)
        assert near.i1[1] > 1e-5
        assert 0.02 < near.total[2] - near.total[0] < (1 - near.total[0]) / 5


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


def test_5_7_i2_follows_its_long_delay_form_after_a_few_filter_lifetimes():
    s, leads = screen(5, 7), []
    for one in s, s.shown:
        tau = np.linspace(3 / one["filter.width"], 8, 200)
        exact, limit = one.at(tau), one.solver.asymptotes(*one.sensors, tau=tau).i2_long
        assert (limit > exact.i2 - 1e-9).all()
        assert (limit[-1], exact.i2[-1], exact.total[-1]) == approx((1, 1, 1), abs=0.005)
        leads.append((one.solver.asymptotes(*one.sensors, tau=[1]).i2_long - one.at(1).i2).item())
    assert leads[1] < min(0.06, leads[0] / 5)
    assert s.shown.at(1).i2 < 0.8  # the atom is still refilling
