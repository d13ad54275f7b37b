"""Pulsed light, against reference values, closed forms and real cavities behind the emitter."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from corrcore import WAVENUMBERS, Emitter, Pulse, PulsedSolver, Sensor, Solver, TruncationWarning
from corrcore.models import Cascade, JaynesCummings, TwoLevelAtom

SIGMA = np.array([[0.0, 1], [0, 0]])
ATOM, PLAIN = Emitter(0 * SIGMA, [SIGMA], SIGMA), Sensor(0, math.inf)
SQUARE = Pulse.square(SIGMA, math.pi, 1)
PI, TWO_PI = (Pulse.gaussian(SIGMA, n * math.pi, 0.1) for n in (1, 2))


def numbers(shot, sensor):
    return shot.photons(sensor), shot.correlation(sensor, sensor), shot.indistinguishability(sensor)


@pytest.mark.parametrize(
    ("pulse", "sensor", "expected"),
    [
        (SQUARE, PLAIN, (1.074036982, 0.165461746, 0.865354290)),
        (SQUARE, Sensor(0, 2), (0.761104960, 0.093476897, 0.957172902)),
        (SQUARE, Sensor(1.3, 2), (0.433294700, 0.146633627, 0.928853604)),
        (PI, PLAIN, (1.014343312, 0.028890249, 0.972189636)),
        (PI, Sensor(0, 2), (0.677782451, 0.003572629, 0.998269527)),
        (TWO_PI, PLAIN, (0.103171331, 8.254876968, 0.372554370)),
        (TWO_PI, Sensor(0, 2), (0.030700123, 3.546810432, 0.921833667)),
    ],
)
def test_the_reference_values(pulse, sensor, expected):
    assert numbers(PulsedSolver(ATOM, [pulse]), sensor) == approx(expected, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize(("start", "stop"), [(5, 6), (4, 5)])
def test_a_part_of_another_pulse_has_only_its_own_area(start, stop):
    whole = Pulse.gaussian(SIGMA, math.pi, 1e-3, centre=5)
    half = Pulse(SIGMA, whole.envelope, max(start, whole.start), min(stop, whole.stop))
    assert PulsedSolver(ATOM, [half]).photons(PLAIN) == approx(math.sin(math.pi / 4) ** 2, abs=1e-3)


def test_two_colours_and_the_flux():
    shot, blue = PulsedSolver(ATOM, [SQUARE]), Sensor(1.3, 2)
    assert shot.correlation(blue, Sensor(-1.3, 2)) == approx(0.109736375, abs=1e-9)
    assert shot.flux(blue, times=[-1, 1.5, 1e9]) == approx([0, 0.212704779, 0], abs=1e-9)
    assert shot.flux(Sensor([0, 1.3, 2], 2), times=[1, 1.5])[1, 1] == approx(0.212704779, abs=1e-9)


@pytest.mark.parametrize("initial", [[0, 1], np.diag([0, 1]), [[0], [1j]]])
def test_an_excited_atom_gives_one_perfect_photon(initial):
    shot, omega = PulsedSolver(ATOM, [], initial), np.linspace(-3, 3, 7)
    assert shot.photons(Sensor(omega, 0.4)) == approx(0.2 * 0.7 / (omega**2 + 0.7**2))
    assert numbers(shot, PLAIN) == approx((1, 0, 1), abs=1e-9)
    assert numbers(shot, Sensor(1, 0.4))[1:] == approx((0, 1), abs=1e-9)
    assert shot.flux(PLAIN, times=[0, 2]) == approx(np.exp([0, -2]))
    tau = np.linspace(-12, 12, 9)
    comb = sum(np.exp(-abs(tau - 5 * k)) / 2 for k in range(-12, 13) if k)
    assert shot.delayed(PLAIN, PLAIN, tau=tau, period=5).total == approx(comb)


def test_dephasing_spoils_the_overlap():
    emitter = Emitter(0 * SIGMA, [SIGMA, 0.6**0.5 * SIGMA.T @ SIGMA], SIGMA)
    assert PulsedSolver(emitter, [], [0, 1]).indistinguishability(PLAIN) == approx(1 / 1.6)


def chirped(t):
    return 6 * math.exp(-((t - 1) ** 2) * 4) * complex(math.cos(3 * t * t), math.sin(3 * t * t))


def test_real_cavities_behind_a_chirped_and_detuned_atom_count_the_same():
    """Some of the light meets each two-sided cavity. The counts' moments obey linear equations."""
    filters, levels = [(0.7, 1.5), (-1.1, 2.5)], 4

    def placed(operator, place):
        factors = [np.eye(size) for size in (2, levels, levels)]
        factors[place] = operator
        return np.kron(np.kron(factors[0], factors[1]), factors[2])

    sigma, mode = placed(SIGMA, 0), np.diag(np.sqrt(np.arange(1, levels)), 1)
    share, energy = 1e-2, 0.4 * sigma.T @ sigma + 0j  # weak, so that few levels are exact
    jumps, outputs = [(1 - 2 * share) ** 0.5 * sigma, 0.3**0.5 * sigma.T @ sigma], []
    for place, (omega, width) in enumerate(filters, start=1):
        b = placed(mode, place)
        given, out = share**0.5 * sigma, (width / 2) ** 0.5 * b
        energy += omega * b.T @ b + 0.5j * (given.T @ out - out.T @ given)
        jumps += [given + out, out]
        outputs.append(out)
    loss, size = sum(c.T @ c for c in jumps), len(sigma)

    def change(t, flat):
        states = flat.reshape(4, size, size)
        drive = chirped(t) * sigma.T / 2 * (t < 3)
        drift = -1j * (energy + drive + drive.conj().T) - loss / 2
        result = drift @ states + states @ drift.conj().T + sum(c @ states @ c.T for c in jumps)
        for bit, out in zip((1, 2), outputs, strict=True):
            result[[bit, 3]] += out @ states[[0, 3 - bit]] @ out.T
        return result.ravel()

    state = np.eye(1, 4 * size**2, dtype=complex)[0]
    for span in (-1, 3), (3, 28):
        state = solve_ivp(change, span, state, "DOP853", rtol=1e-9, atol=1e-14).y[:, -1]
    _, first, second, both = np.trace(state.reshape(4, size, size), axis1=1, axis2=2).real

    emitter = Emitter(0.4 * SIGMA.T @ SIGMA, [SIGMA, 0.3**0.5 * SIGMA.T @ SIGMA], SIGMA)
    shot, sensors = (
        PulsedSolver(emitter, [Pulse(SIGMA, chirped, -1, 3)]),
        [Sensor(*x) for x in filters],
    )
    assert [shot.photons(x) for x in sensors] == approx([first / share, second / share], rel=1e-7)
    assert shot.correlation(*sensors) == approx(both / first / second, rel=1e-7)


@pytest.mark.parametrize(
    "pair", [(PLAIN, PLAIN), (Sensor(1, 2), PLAIN), (Sensor(1.3, 2), Sensor(-0.5, 1))]
)
def test_the_central_peak_has_the_area_g2_and_the_others_are_of_two_shots(pair):
    shot, (x, w) = PulsedSolver(ATOM, [SQUARE]), np.polynomial.legendre.leggauss(24)
    edges = np.array([-30, -8, -1, 0, 1, 8, 30])
    half = np.diff(edges)[:, None] / 2
    tau, weights = (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()
    assert shot.delayed(*pair, tau=tau).total @ weights == approx(shot.correlation(*pair), rel=1e-7)
    times = np.linspace(0, 30, 30001)
    for delay in -0.6, 2:
        product = shot.flux(pair[0], times=times) * shot.flux(pair[1], times=times + delay)
        expected = np.trapezoid(product, times) / shot.photons(pair[0]) / shot.photons(pair[1])
        assert shot.delayed(*pair, tau=100 + delay, period=100).total == approx(expected, rel=1e-6)


def test_scans_and_higher_orders_match_their_points():
    shot, axis = PulsedSolver(ATOM, [Pulse.square(SIGMA, 9, 2)]), np.array([-2.0, 0.5, 1, 4])
    scan, other = Sensor(axis, 2), Sensor(axis[:3], 1)
    for sensors in (scan, scan), (scan, other), (scan, PLAIN, scan), (other, Sensor(1, 3), scan):
        values = shot.correlation(*sensors)
        places = iter((2, 1))
        fixed = [
            Sensor(x.frequency[next(places)], x.linewidth) if np.ndim(x.frequency) else x
            for x in sensors
        ]
        assert values[2, 1] == approx(shot.correlation(*fixed[::-1]), rel=1e-7)
    wide = Sensor(0, 3000)
    assert shot.correlation(PLAIN, wide, PLAIN) == approx(
        shot.correlation(PLAIN, PLAIN, PLAIN), rel=3e-3
    )


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_cavity_that_starts_with_n_photons_has_their_factorial_moments(order):
    lower = np.diag(np.sqrt(np.arange(1, 6)), 1)
    shot = PulsedSolver(Emitter(0 * lower, [lower], lower), [], np.eye(6)[5])
    sensors = [PLAIN, Sensor(0.3, 1), PLAIN, Sensor(-1, 2)][:order]
    assert shot.correlation(*sensors) == approx(math.perm(5, order) / 5**order)


@pytest.mark.parametrize("levels", [7, 10], ids=["by tables", "by iteration"])
def test_a_pulsed_cavity_stays_coherent(levels):
    lower = np.diag(np.sqrt(np.arange(1, levels)), 1)
    shot = PulsedSolver(Emitter(0 * lower, [lower], lower), [Pulse.square(lower, 0.2, 1)])
    assert shot.photons(PLAIN) == approx(0.04 * (1 - 2 * (1 - math.exp(-0.5))), rel=1e-7)
    assert shot.correlation(Sensor([0, 1], 1), Sensor([0.5, 2], 2)) == approx(1, rel=1e-7)
    assert shot.indistinguishability(Sensor(1, 1)) == approx(1, rel=1e-7)


def test_no_pulse_is_stepped_over():
    short = PulsedSolver(ATOM, [Pulse.gaussian(SIGMA, math.pi, 1e-4)])
    expected = numbers(short, PLAIN)
    assert expected == approx((1, 0, 1), abs=4e-5)
    spike = Pulse.gaussian(SIGMA, math.pi, 1e-4, centre=3.3).envelope
    assert numbers(PulsedSolver(ATOM, [Pulse(SIGMA, spike, 0, 10)]), PLAIN) == approx(
        expected, rel=1e-6
    )
    apart = PulsedSolver(ATOM, [Pulse.gaussian(SIGMA, math.pi, 1e-4, centre=t) for t in (0, 1e6)])
    for sensor in PLAIN, Sensor(1, 2):
        count, g2, overlap = numbers(short, sensor)
        assert numbers(apart, sensor)[:2] == approx((2 * count, (1 + g2) / 2), rel=1e-8)
        assert apart.indistinguishability(sensor) == approx(overlap / 2, rel=1e-6)
    assert apart.delayed(PLAIN, PLAIN, tau=1e6 + 1).total == approx(math.exp(-1) / 8, rel=1e-3)


def test_an_envelope_may_jump():
    stepped = Pulse(SIGMA, lambda t: math.pi if 0 < t < 1 else 0, -0.37, 2.2)
    assert numbers(PulsedSolver(ATOM, [stepped]), PLAIN)[:2] == approx((1.074036982, 0.165461746))


def test_units_and_the_laboratory_frame_change_nothing():
    rate = 1 / WAVENUMBERS.radians  # a lifetime of 1 ps
    emitter = Emitter(
        300 * SIGMA.T @ SIGMA, [rate**0.5 * SIGMA], rate**0.5 * SIGMA, units=WAVENUMBERS
    )
    shot = PulsedSolver(emitter, [Pulse.square(SIGMA, math.pi, 1, frequency=300)])
    sensor = Sensor(300 + 1.3 * rate, 2 * rate)
    assert numbers(shot, sensor) == approx((0.433294700, 0.146633627, 0.928853604))
    assert shot.flux(sensor, times=1.5) == approx(0.212704779)
    plain = PulsedSolver(ATOM, [SQUARE]).delayed(PLAIN, PLAIN, tau=0.7).total
    assert shot.delayed(PLAIN, PLAIN, tau=0.7).total == approx(plain)


def test_an_atom_with_two_ground_states_needs_only_its_initial_state():
    left, right = np.outer([1, 0, 0], [0, 0, 1]), np.outer([0, 1, 0], [0, 0, 1])
    emitter = Emitter(np.diag([0, 0.7, 0]), [left, 3**0.5 * right], left)
    assert PulsedSolver(emitter, [], [0, 0, 1]).photons(PLAIN) == approx(1 / 4)
    with pytest.raises(ValueError, match="an initial state will do"):
        PulsedSolver(emitter, [Pulse.square(left, 1, 1)])


def test_a_cascade_gives_one_photon_of_each_kind_in_order():
    shot = PulsedSolver(Cascade(pump=0).emitter(), [], [0, 0, 1])
    upper, lower = (Sensor(0, math.inf, name) for name in ("upper", "lower"))
    assert shot.correlation(upper, lower) == approx(1)
    assert shot.delayed(upper, lower, tau=[-1, 1]).total == approx([0, math.exp(-1)], abs=1e-9)
    assert shot.indistinguishability(lower) == approx(1.5 / 2.5)


def test_a_steady_state_that_shines_has_a_flux_but_no_count():
    emitter, sensor = TwoLevelAtom(drive=2).emitter(), Sensor(1, 2)
    shot = PulsedSolver(emitter, [SQUARE])
    steady = Solver(emitter).flux(sensor)
    assert shot.flux(sensor, times=[-5, 0, 1e4]) == approx([steady] * 3)
    for count in shot.photons, shot.spectrum, shot.indistinguishability:
        with pytest.raises(ValueError, match="shines in the steady state"):
            count(sensor)


def test_clicks_have_the_solvers_moments():
    shot = PulsedSolver(ATOM, [Pulse.square(SIGMA, 2 * math.pi, 1)])
    (times,) = shot.clicks(shots=4000, period=100, seed=0)
    counts = np.bincount((times // 100).astype(int), minlength=4000)
    mean = shot.photons(PLAIN)
    assert counts.mean() == approx(mean, rel=0.05)
    assert (counts * (counts - 1)).mean() == approx(
        shot.correlation(PLAIN, PLAIN) * mean**2, rel=0.08
    )


def test_a_truncation_that_a_pulse_overfills_is_told():
    emitter = JaynesCummings(pump=0, max_photons=2, cavity_frequency=0, cavity_decay=1).emitter()
    with pytest.warns(TruncationWarning, match="max_photons is too small"):
        PulsedSolver(emitter, [Pulse.gaussian(emitter.channels["cavity"], 3, 0.1)])


def test_it_survives_pickling():
    shot = pickle.loads(pickle.dumps(PulsedSolver(ATOM, [PI])))
    assert shot.photons(PLAIN) == approx(1.014343312)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda: PulsedSolver(ATOM, [Pulse(SIGMA, lambda t: math.nan, 0, 1)]),
            "envelope must be finite",
        ),
        (lambda: PulsedSolver(ATOM, [Pulse(SIGMA, lambda t: None, 0, 1)]), "must give one number"),
        (lambda: Pulse(SIGMA, 3, 0, 1), "envelope must be a function"),
        (lambda: Pulse(SIGMA, abs, 1, 1), "stop must be later"),
        (lambda: Pulse.gaussian(SIGMA, 1, 0), "fwhm must be positive"),
        (lambda: PulsedSolver(ATOM, SQUARE), "pulses must be a list"),
        (lambda: PulsedSolver(ATOM, [Pulse.square(np.eye(3), 1, 1)]), "the emitter's shape"),
        (lambda: PulsedSolver(ATOM, [], [1, 1]), "initial must be .* add up to 2"),
        (lambda: PulsedSolver(ATOM, [], [[1, 1], [0, 0]]), "initial must be .* not Hermitian"),
        (lambda: PulsedSolver(ATOM, [], np.diag([2, -1])), "initial must be .* negative"),
        (lambda: PulsedSolver(ATOM, [], [0, math.nan]), "initial must be finite"),
        (lambda: PulsedSolver(ATOM, [], [0, 0, 1]), "initial must be"),
        (lambda: PulsedSolver(ATOM).correlation(PLAIN, PLAIN), "emits no light"),
        (lambda: PulsedSolver(ATOM, [SQUARE]).photons(Sensor(1e9, 1)), "frame of its laser"),
        (lambda: Emitter([SIGMA, [SIGMA, math.sin]], [SIGMA], SIGMA), "PulsedSolver"),
    ],
)
def test_bad_input_is_refused_by_its_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
