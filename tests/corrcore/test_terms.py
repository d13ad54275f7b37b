"""The terms of a trace, against checked values, closed forms and a dense matrix exponential."""

import pickle
from math import inf, pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from corrcore import Emitter, Sensor, Solver, diagnostics, plots
from corrcore.models import Cascade, IdealLaser, TwoLevelAtom, VibronicDimer

PLAIN = Sensor(0, inf)
BLUE, RED = Sensor(18483.25, 2), Sensor(17439.29, 2)
SIGMA = np.array([[0, 1], [0, 0]])


def terms_of(model, first, second):
    return Solver(model.emitter()).terms(first, second, model.eigenstates())


def assert_adds_up(solver, first, second, tolerance=1e-7):
    """Returns the terms. None of them may tower over the curve."""
    terms = solver.terms(first, second)
    times = [term.time for term in terms] or [1]
    tau = np.r_[0, np.geomspace(0.013 * min(times), 7 * max(times), 53)]
    total = solver.delayed(first, second, tau=tau).total
    values = np.reshape([term.at(tau) for term in terms], (-1, len(tau)))
    assert 1 + values.sum(axis=0) == approx(total, abs=tolerance, rel=tolerance)
    assert abs(values).max(initial=0) <= 35 * abs(total - 1).max() + 1e-12
    for term in terms:
        assert term.rate > 0 and 0 <= term.share <= 1
        assert term.at(0) == approx(term.amplitude.real, abs=1e-9 * (1 + abs(total).max()))
    return terms


@pytest.mark.parametrize(
    ("sensors", "kind", "levels", "rate", "amplitude"),
    [
        ((BLUE, RED), "relaxation", ("F1", "F1"), 0.0725541, -1.14487),
        ((BLUE, RED), "relaxation", ("F2", "F2"), 0.678199, 0.16999),
        ((BLUE, RED), "filter", (), 2, 0.0198019),
        ((BLUE, RED), "relaxation", ("F3", "F3"), 3.52788, 0.0148734),
        ((RED, BLUE), "relaxation", ("F2", "F2"), 0.678199, -0.576603),
        ((RED, BLUE), "relaxation", ("F1", "F1"), 0.0725541, -0.551366),
        ((RED, BLUE), "relaxation", ("F3", "F3"), 3.52788, 0.224829),
        ((RED, BLUE), "beat", ("G0", "F2"), 3.80907, -0.209329),
        ((RED, BLUE), "filter", (), 2, 0.174726),
    ],
)
def test_the_dimer_s_leading_terms(sensors, kind, levels, rate, amplitude):
    leading = terms_of(VibronicDimer(), *sensors)[:7]
    [term] = [x for x in leading if (x.kind, x.levels) == (kind, levels)]
    assert (term.rate, term.amplitude.real) == approx((rate, amplitude), rel=2e-5)


def test_the_dimer_s_coherence_has_no_part_behind_narrow_filters():
    first, second, *others = terms_of(VibronicDimer(), BLUE, RED)
    assert (first.share, second.share, first.time) == approx((0.77, 0.51, 73.17), abs=0.006)
    term = next(x for x in others if (x.kind, x.levels) == ("coherence", ("F3", "F2")))
    assert (term.rate, term.frequency) == approx((4.54067, 80.9783), rel=1e-5)
    assert abs(term.amplitude) == approx(2.1e-8, rel=0.03)


def test_it_shows_behind_wide_ones():
    dimer = VibronicDimer(delta_alpha=1096, g=100, dephasing=0.5)
    terms = terms_of(dimer, Sensor(17445, 100), Sensor(18550, 100))
    term = next(x for x in terms[:6] if x.kind == "coherence")
    assert set(term.levels) == {"F2", "F3"}
    assert (term.frequency, term.period) == approx((23.4, 1.42), rel=0.015)
    eigenvalues = np.linalg.eigvals(dimer.emitter().liouvillian().toarray())
    assert abs(eigenvalues + complex(term.rate, term.frequency)).min() < 1e-8


def test_the_order_is_that_of_the_area_under_the_square():
    terms, tau = terms_of(VibronicDimer(), RED, BLUE)[:6], np.linspace(0, 900, 200_001)
    areas = [np.trapezoid(term.at(tau) ** 2, tau) for term in terms]
    assert areas == sorted(areas, reverse=True)
    assert abs(terms[0].amplitude) < abs(terms[1].amplitude)


def test_the_paper_s_filter_cancels_a_phonon_s_relaxation_in_one_small_term():
    width = VibronicDimer.detection.linewidth.default
    solver = Solver(VibronicDimer().emitter())
    terms = assert_adds_up(solver, Sensor(17455, width), Sensor(18515, width))
    assert max(abs(term.amplitude) for term in terms) < 1  # and not +22.7 and −22.6
    [term] = [x for x in terms[:5] if x.rate == approx(width, rel=0.02)]
    assert term.is_cluster and term.levels == ("1", "1")


@pytest.mark.parametrize("drive", [0.3, 1, 20, 1e3])
def test_a_driven_atom_has_its_closed_form(drive):
    [term] = terms_of(TwoLevelAtom(drive=drive), PLAIN, PLAIN)
    swing = sqrt(drive**2 - 1 / 16)
    assert (term.kind, term.is_cluster) == ("coherence", False)
    assert (term.rate, term.frequency, term.period) == approx((0.75, swing, 2 * pi / swing))
    assert term.amplitude == approx(-1 - 0.75j / swing)


@pytest.mark.parametrize(
    "offset", [0, *(s * 10.0**-n for n in (2, 4, 6, 9, 12, 15) for s in (1, -1))]
)
def test_an_exceptional_point_is_one_term(offset):
    solver = Solver(TwoLevelAtom(drive=0.25 * (1 + offset)).emitter())
    terms = assert_adds_up(solver, PLAIN, PLAIN)
    if abs(offset) <= 1e-9:
        tau = np.linspace(0, 12, 25)
        assert len(terms) == 1 and terms[0].is_cluster
        assert terms[0].at(tau) == approx(-(1 + 0.75 * tau) * np.exp(-0.75 * tau), abs=1e-7)
    assert_adds_up(solver, Sensor(0.1, 0.75), Sensor(0, 0.75))


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-7, 9e-4, 1.1e-3, 1e-2, 0.1])
def test_a_filter_as_wide_as_the_decay(gap):
    sensor = Sensor(0, 1.5 * (1 + gap))
    assert_adds_up(Solver(TwoLevelAtom(drive=0, pump=0.5).emitter()), sensor, sensor)


@pytest.mark.parametrize("steps", [2, 3, 4, 6])
def test_a_jordan_block(steps):
    """A ladder of equal rates, all of whose levels are reset to the top at one rate."""
    basis = np.eye(steps + 1)
    jumps = [np.outer(basis[n], basis[n + 1]) for n in range(steps)]
    jumps += [0.3**0.5 * np.outer(basis[-1], state) for state in basis]
    emitter = Emitter(np.diag(np.arange(steps + 1.0)), jumps, jumps[0])
    solver, tau = Solver(emitter), np.linspace(0, 15, 16)
    terms = assert_adds_up(solver, PLAIN, PLAIN)
    generator, clicked = emitter.liouvillian().toarray(), np.diag(basis[0]).ravel()
    later = [(expm(generator * t) @ clicked)[steps + 2].real for t in tau]
    expected = np.array(later) / solver.flux(PLAIN)
    assert 1 + sum(term.at(tau) for term in terms) == approx(expected, abs=1e-7)
    assert_adds_up(solver, Sensor(1, 0.7), Sensor(1, 1.3))


@pytest.mark.parametrize("seed", range(24))
def test_random_emitters_add_up_over_many_decades(seed):
    dice = np.random.default_rng(seed)
    size, unit = dice.integers(2, 5), 10 ** dice.uniform(-6, 6)

    def matrix():
        return dice.normal(size=(size, size)) + 1j * dice.normal(size=(size, size))

    energy, lowering = matrix() * 10 ** dice.uniform(-2, 1.5), np.triu(matrix(), 1)
    jumps = [unit**0.5 * x for x in (lowering, 10 ** dice.uniform(-2, 0) * matrix())]
    solver = Solver(Emitter(unit * (energy + energy.conj().T), jumps, lowering))
    widths = np.where(dice.random(2) < 0.25, inf, 10 ** dice.uniform(-2, 2, 2))
    assert_adds_up(solver, *(Sensor(unit * dice.normal(), unit * x) for x in widths))


def test_a_cascade_fills_its_middle_level():
    upper, lower = Sensor(0, inf, "upper"), Sensor(0, inf, "lower")
    terms = terms_of(Cascade(), upper, lower)
    assert 1 + sum(term.at(0) for term in terms) == approx(17 / 3)
    assert all(ket == bra for ket, bra in (term.levels for term in terms))


def test_coherent_light_has_no_terms():
    assert terms_of(IdealLaser(), PLAIN, PLAIN) == ()
    assert terms_of(IdealLaser(), Sensor(0, 1), Sensor(1, 2)) == ()


def test_with_a_jitter_both_sides_add_up():
    solver, tau = Solver(VibronicDimer().emitter()), np.linspace(-20, 20, 41)
    ahead = sum(term.at(tau, jitter=3) for term in solver.terms(BLUE, RED))
    behind = sum(term.at(-tau, jitter=3) for term in solver.terms(RED, BLUE))
    assert 1 + ahead + behind == approx(solver.delayed(BLUE, RED, tau=tau, jitter=3).total)


def test_an_emitter_with_no_hamiltonian_is_named_by_its_basis():
    emitter = Emitter.from_liouvillian(
        TwoLevelAtom(drive=0, pump=0.5).emitter().liouvillian(), SIGMA
    )
    with diagnostics() as calls:
        [term] = Solver(emitter).terms(PLAIN, PLAIN)
    assert (term.levels, term.share) == (("1", "1"), approx(2 / 3))
    assert calls[-1].error < 1e-7
    assert pickle.loads(pickle.dumps(term)).at(1.0) == term.at(1.0)


def test_refusals():
    solver = Solver(TwoLevelAtom().emitter())
    with pytest.raises(ValueError, match="one frequency"):
        solver.terms(Sensor([0, 1], 1), PLAIN)
    with pytest.raises(ValueError, match="vector of 2 numbers"):
        solver.terms(PLAIN, PLAIN, {"up": [1, 0, 0]})
    with pytest.raises(ValueError, match="length 1"):
        solver.terms(PLAIN, PLAIN, {"up": [1, np.nan]})
    with pytest.raises(ValueError, match="map names"):
        solver.terms(PLAIN, PLAIN, PLAIN)
    with pytest.raises(ValueError, match="other order"):
        solver.terms(PLAIN, PLAIN)[0].at(-1)


def test_a_large_emitter_is_refused():
    mode = np.diag(np.sqrt(np.arange(1, 70)), 1)
    solver = Solver(Emitter(mode + mode.T + 0.1 * (mode.T @ mode) ** 2, [mode], mode))
    with pytest.raises(ValueError, match="block of 4900 elements"):
        solver.terms(PLAIN, PLAIN)


def test_a_plot_draws_them_in_place_of_the_parts():
    dimer, tau = VibronicDimer(), np.linspace(-20, 20, 41)
    solver, states = Solver(dimer.emitter()), dimer.eigenstates()
    _, *drawn = plots.delayed(solver, BLUE, RED, tau=tau, terms=2, states=states)
    assert [x.label for x in drawn][::2] == ["τ > 0, 1: relaxation F1", "τ < 0, 1: relaxation F1"]
    assert drawn[3]["g"] == approx(1 + solver.terms(RED, BLUE)[1].at(-tau[:21] + 0.0))
    with pytest.raises(ValueError, match="two sensors"):
        plots.delayed(solver, BLUE, RED, RED, tau=[0, 1], terms=True)
