"""Filters of other shapes, against cascaded cavities in QuTiP and against convolved spectra."""

import math
import pickle
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.integrate import quad, simpson
from scipy.sparse.linalg import expm_multiply, splu

from benchmarks.cascaded import Cascaded
from corrcore import Emitter, FiniteCoupling, Pulse, PulsedSolver, Sensor, Solver, diagnostics
from corrcore.models import TwoLevelAtom
from tests.corrcore.emitters import atom, dimer, parts_of, random_emitter, tuned

FORMS = [("etalon", 2), ("etalon", 4), ("flat", 2), ("flat", 3), ("flat", 4), ("notch", 1)]
BANDS = FORMS[:-1]
PLAIN = Sensor(0, math.inf, "y")
AXIS = np.linspace(-3, 3, 13)


def shaped(frequency, linewidth, form, channel=None):
    return Sensor(frequency, linewidth, channel, shape=form[0], stages=form[1])


PAIRS = {
    "etalon, flat": (shaped(0.5, 0.8, FORMS[0], "x"), shaped(-1, 1.7, FORMS[2], "y")),
    "Lorentzian, flat": (Sensor(0.5, 0.8, "x"), shaped(-1, 1.7, FORMS[3], "y")),
    "one etalon twice": (shaped(0.5, 2, FORMS[1], "x"),) * 2,
    "one notch twice": (shaped(0.5, 0.6, FORMS[5], "x"),) * 2,
    "notch, etalon": (shaped(0.5, 0.6, FORMS[5], "x"), shaped(-1, 1.7, FORMS[0], "y")),
    "flat, notch": (shaped(0.5, 0.6, FORMS[2], "x"), shaped(-1, 1.7, FORMS[5], "y")),
    "plain, notch": (PLAIN, shaped(-1, 1.7, FORMS[5], "y")),
    "flat, plain": (shaped(0.5, 3, FORMS[4], {"x": 1, "y": 0.5j}), PLAIN),
}


@cache
def source(excitations=(0, 0, 0)):
    return random_emitter(np.random.default_rng(5), excitations)


class Cavities:
    """Normally ordered moments of the cascaded cavities' fields, by the regression theorem."""

    def __init__(self, emitter, sensors, photons=2):
        joint = Cascaded(emitter, sensors, 10.0 ** (photons - 6), photons)
        self.fields = [x.full() for x in joint.fields]
        self.matrix, size = joint.liouvillian.to("csr").data.as_scipy(), len(self.fields[0])
        # Refinement keeps the digits of elements as small as ε⁴, which QuTiP's own solve loses.
        system = sparse.vstack([np.eye(size).reshape(1, -1), self.matrix[1:]], "csc")
        factors, vector, unit = splu(system), np.zeros(size**2), np.arange(size**2) == 0
        for _ in range(5):
            vector = vector + factors.solve(unit - system @ vector)
        self.state = vector.reshape((size, size), order="F")
        self.fluxes = [np.trace(x @ self.state @ x.conj().T).real for x in self.fields]

    def later(self, state, time):
        vector = expm_multiply(self.matrix * time, state.ravel(order="F"))
        return vector.reshape(state.shape, order="F")

    def at_times(self, times):
        state, now = self.state, min(times)
        for m in np.argsort(times, kind="stable"):
            state, now = self.later(state, times[m] - now), times[m]
            state = self.fields[m] @ state @ self.fields[m].conj().T / self.fluxes[m]
        return np.trace(state).real


@cache
def cavities(pair):
    return Cavities(source(), PAIRS[pair])


@pytest.mark.parametrize(
    ("form", "flux", "g", "parts"),
    [
        (("etalon", 1), 0.11781232436, 0.35157030865, None),
        (("flat", 1), 0.11781232436, 0.35157030865, None),
        (("etalon", 2), 0.10908974875, 0.14281202539, [0.05438486, -0.05005903, 0.09162319]),
        (("flat", 2), 0.11058225153, 0.07128714464, [0.05986915, -0.0346657, 0.06026953]),
        (("flat", 3), 0.11080664504, 0.06088697034, None),
    ],
)
def test_the_mollow_sideband(form, flux, g, parts):
    solver, sensor = Solver(TwoLevelAtom(drive=20).emitter()), shaped(20, 8, form)
    assert_allclose([solver.flux(sensor), solver.correlation(sensor, sensor)], [flux, g], 1e-9)
    if parts:
        trace = solver.delayed(sensor, sensor, tau=0.3)
        assert_allclose([trace.i0, trace.i1, trace.i2], parts, atol=1e-8)


def test_a_notch_on_the_laser_leaves_pairs():
    solver, notch = Solver(TwoLevelAtom(drive=0.2).emitter()), Sensor(0, 0.2, shape="notch")
    assert_allclose(solver.flux(notch), 0.0019400352734, 1e-9)
    assert_allclose(solver.correlation(notch, notch), 272.885401, 1e-8)


@pytest.mark.parametrize("form", FORMS)
def test_the_transmission_is_the_stated_one_and_half_at_half_the_width(form):
    x, n = np.array([0, 0.3, 1, -1, 4, 50]), form[1]
    expected = {
        "etalon": (1 + x**2 * (2 ** (1 / n) - 1)) ** -n,
        "flat": 1 / (1 + x ** (2 * n)),
        "notch": x**2 / (1 + x**2),
    }[form[0]]
    assert_allclose(shaped(7, 3, form).transmission(7 + 1.5 * x), expected, 1e-12, 1e-30)
    assert expected[2] == pytest.approx(0.5)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("width", [1e-3, 0.7, 40])
def test_the_flux_is_the_spectrum_convolved_with_the_transmission(form, width):
    # A pumped atom has one Lorentzian line, of full width 1.5 and weight 1/3.
    solver, sensor = Solver(TwoLevelAtom(drive=0, pump=0.5).emitter()), shaped(2, width, form)

    def passed(angle):
        return sensor.transmission(0.75 * math.tan(angle)) / (3 * math.pi)

    edges = np.arctan((2 + width * np.array([-300, -10, -1, 0, 1, 10, 300])) / 0.75)
    flux, _ = quad(passed, -np.pi / 2, np.pi / 2, points=edges, epsabs=0, epsrel=1e-10, limit=500)
    assert_allclose(solver.flux(sensor), flux, 1e-8)
    if form in BANDS:
        area, _ = quad(lambda x: sensor.transmission(2 + width * x) * width, -np.inf, np.inf)
        assert_allclose(solver.spectrum(sensor), flux / area, 1e-7)


@pytest.mark.parametrize("form", BANDS)
def test_the_lines_add_up_to_the_spectrum_behind_any_band(form):
    solver, scan = Solver(source()), shaped(AXIS, 0.9, form)
    assert_allclose(sum(x.spectrum(scan) for x in solver.lines()), solver.spectrum(scan), 1e-7)


@pytest.mark.parametrize("stages", [2, 3, 4])
@pytest.mark.parametrize("distance", [3, 30, 300, 1e5])
def test_a_steep_flank_keeps_its_digits_or_is_refused(stages, distance):
    # A driven cavity's light is all at the laser's frequency, so the flux is the transmission.
    sensor = Sensor(distance, 2, shape="flat", stages=stages)
    lamp = Emitter(np.zeros((2, 2)), [np.diag([1.0], 1)], np.eye(2))
    if distance ** (2 * stages - 1) > 1e24:
        with pytest.raises(ValueError, match="lost in rounding"):
            Solver(lamp).flux(sensor)
    else:
        assert_allclose(Solver(lamp).flux(sensor), 1 / (1 + distance ** (2.0 * stages)), 1e-7)


@pytest.mark.parametrize("route", ["eigenbasis", "krylov", "extended"])
@pytest.mark.parametrize("pair", PAIRS)
def test_each_route_alone_agrees_with_cascaded_cavities(pair, route):
    (first, second), truth = PAIRS[pair], cavities(pair)
    solver, delays = Solver(source())._forced(route, is_checked=False), [-0.7, 0, 1.1]
    expected = [truth.at_times([0, x]) for x in delays]
    assert_allclose([solver.flux(first), solver.flux(second)], truth.fluxes, 1e-6)
    assert_allclose(solver.correlation(first, second), expected[1], 1e-6)
    assert_allclose(solver.delayed(first, second, tau=delays).total, expected, 1e-6)
    if route == "extended":
        return
    assert_allclose(solver.at_times(first, second, times=[1, 0.3]), expected[0], 1e-6)
    rows, columns = (tuned(x, x.frequency + AXIS) for x in (first, second))
    assert_allclose(solver.correlation(rows, columns)[6, 6], expected[1], 1e-6)
    assert_allclose(solver.correlation(rows, second)[6], expected[1], 1e-6)
    columns = tuned(second, second.frequency + AXIS[6:8])
    assert_allclose(solver.correlation(rows, columns, delay=1.1)[6, 0], expected[2], 1e-6)
    if route == "eigenbasis":
        assert_allclose(solver.delayed(first, columns, tau=delays).total[0], expected, 1e-6)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_coherence_and_the_state_after_a_click(pair):
    (first, _), truth, solver = PAIRS[pair], cavities(pair), Solver(source())
    field, flux = truth.fields[0], truth.fluxes[0]
    g1 = np.trace(truth.later(field @ truth.state, 0.8) @ field.conj().T) / flux
    assert_allclose(solver.coherence(first, tau=0.8), g1, atol=1e-6)
    joint = truth.later(field @ truth.state @ field.conj().T / flux, 0.4)
    state = np.einsum("injn->ij", joint.reshape(3, len(joint) // 3, 3, -1))
    assert_allclose(solver.state_after(first, tau=0.4), state, atol=1e-6)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_terms_add_up_and_a_jitter_blurs_them(pair):
    solver, tau = Solver(source()), np.linspace(0, 6, 25)
    there, back = solver.terms(*PAIRS[pair]), solver.terms(*PAIRS[pair][::-1])
    trace = solver.delayed(*PAIRS[pair], tau=tau)
    assert_allclose(1 + sum(x.at(tau) for x in there), trace.total, 1e-6)
    assert sum(x.kind == "filter" for x in there) <= 1
    blurred = sum(x.at(tau, jitter=0.3) for x in there) + sum(x.at(-tau, jitter=0.3) for x in back)
    assert_allclose(solver.delayed(*PAIRS[pair], tau=tau, jitter=0.3).total, 1 + blurred, 1e-6)


@pytest.mark.parametrize("route", ["eigenbasis", "krylov"])
def test_three_photons_behind_three_kinds_of_filter(route):
    sensors = shaped(0.5, 0.8, FORMS[0], "x"), shaped(0, 1, FORMS[5], "y"), Sensor(1, 2, "x")
    emitter = source((0, 0))
    truth, solver = Cavities(emitter, sensors, 3), Solver(emitter)._forced(route, False)
    scans = [tuned(x, x.frequency + AXIS) for x in sensors]
    expected = truth.at_times([0, 0, 0])
    assert_allclose(solver.correlation(*scans)[6, 6, 6], expected, 1e-5)
    assert_allclose(solver.correlation(sensors[0], *scans[1:])[6, 6], expected, 1e-5)
    assert_allclose(solver.correlation(*scans[:2], sensors[2])[6, 6], expected, 1e-5)
    times = [0.9, 0.4, 0]
    assert_allclose(solver.at_times(*sensors, times=times), truth.at_times(times), 1e-5)


@pytest.mark.parametrize("form", FORMS)
def test_a_symmetric_map_in_sectors_is_its_points(form):
    emitter, scan = source((0, 1, 1, 2)), shaped(AXIS, 1.3, form)
    values = Solver(emitter)._forced("eigenbasis", False).correlation(scan, scan)
    for row, column in (0, 0), (2, 9), (11, 5):
        pair = tuned(scan, AXIS[row]), tuned(scan, AXIS[column])
        assert_allclose(values[row, column], Solver(emitter).correlation(*pair), 1e-7)


@pytest.mark.parametrize("form", [FORMS[0], FORMS[2]])
def test_the_dimers_map_and_trace_stay_on_the_fast_route(form):
    solver, scan = Solver(dimer()), shaped(np.linspace(17300, 18700, 48), 20, form)
    with diagnostics() as calls:
        solver.correlation(scan, scan)
        solver.delayed(tuned(scan, 18483), tuned(scan, 17439), tau=np.linspace(-20, 20, 201))
    assert [call.route for call in calls] == ["eigenbasis"] * 2


@pytest.mark.parametrize("stages", [2, 3, 4])
@pytest.mark.parametrize("miss", [0, 1e-9, 1e-4, 1e-2])
def test_an_etalon_whose_stages_are_as_fast_as_the_atom(stages, miss):
    sensor = Sensor(0, 1.5 * (1 + miss) * math.sqrt(2 ** (1 / stages) - 1), stages=stages)
    solver, tau = Solver(TwoLevelAtom(drive=0, pump=0.5).emitter()), np.linspace(0, 12, 13)
    expected = solver._forced("direct").delayed(sensor, sensor, tau=tau)
    assert_allclose(
        parts_of(solver.delayed(sensor, sensor, tau=tau)), parts_of(expected), atol=1e-7
    )
    terms = solver.terms(sensor, sensor)
    assert_allclose(1 + sum(x.at(tau) for x in terms), expected.total, 1e-6)


@pytest.mark.parametrize("pair", ["etalon, flat", "one notch twice", "flat, notch", "flat, plain"])
def test_a_shot_agrees_with_plain_counters_on_cascaded_cavities(pair):
    sigma, sensors = np.diag([1.0], 1), PAIRS[pair]
    emitter = Emitter(np.diag([0, 0.3]), [sigma, 0.4 * sigma.T @ sigma], {"x": sigma, "y": -sigma})
    joint = Cascaded(emitter, sensors, epsilon=1e-3)
    whole = Emitter.from_liouvillian(joint.liouvillian, dict(zip("12", joint.fields, strict=True)))
    plain = [Sensor(0, math.inf, name) for name in "12"]
    ours = PulsedSolver(emitter, [Pulse.gaussian(sigma, 4, 0.5)])
    truth = PulsedSolver(whole, [Pulse.gaussian(joint.lifted(sigma), 4, 0.5)], rtol=1e-6)
    times = np.array([-1.5, 0.2, 1, 3])
    assert_allclose(ours.photons(sensors[0]), truth.photons(plain[0]), 1e-4)
    fluxes = ours.flux(sensors[0], times=times), truth.flux(plain[0], times=times)
    assert_allclose(*fluxes, 1e-4, 1e-9)
    assert_allclose(ours.correlation(*sensors), truth.correlation(*plain), 1e-4)
    overlaps = ours.indistinguishability(sensors[0]), truth.indistinguishability(plain[0])
    assert_allclose(*overlaps, 1e-4)
    for period in None, 60:
        peaks = [
            x.delayed(*y, tau=times, period=period) for x, y in [(ours, sensors), (truth, plain)]
        ]
        assert_allclose(peaks[0].total, peaks[1].total, 1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_the_counts_of_a_shot_are_the_areas_of_its_curves(form):
    sigma = np.diag([1.0], 1)
    solver = PulsedSolver(Emitter(0 * sigma, [sigma], sigma), [Pulse.gaussian(sigma, np.pi, 0.4)])
    sensor, times = shaped(0.5, 3, form), np.linspace(0, 30, 1501)
    area = simpson(solver.flux(sensor, times=times - 2), x=times)
    assert_allclose(solver.photons(tuned(sensor, [0.5, 1]))[0], area, 1e-6)
    area = 2 * simpson(solver.delayed(sensor, sensor, tau=times).total, x=times)
    assert_allclose(solver.correlation(sensor, sensor), area, 1e-4)


def test_a_shape_is_part_of_a_sensor():
    flat = Sensor(1, 2, shape="flat", stages=2)
    assert pickle.loads(pickle.dumps(flat)) == flat
    assert len({flat, Sensor(1, 2, stages=2), Sensor(1, 2), Sensor(1, 2, shape="notch")}) == 4
    assert repr(flat).endswith("shape='flat', stages=2)")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Sensor(0, 1, shape="gauss"), "shape must be one of"),
        (lambda: Sensor(0, 1, stages=5), "stages must be at most 4"),
        (lambda: Sensor(0, 1, stages=1.5), "stages must be a whole number"),
        (lambda: Sensor(0, 1, shape="notch", stages=2), "stages must be 1 for a notch"),
        (lambda: Sensor(0, math.inf, shape="notch"), "finite for a notch"),
        (lambda: Solver(atom()).spectrum(Sensor(0, 1, shape="notch")), "no finite area"),
        (lambda: Solver(atom()).asymptotes(*[Sensor(0, 1, stages=2)] * 2, tau=1), "Lorentzian"),
        (lambda: FiniteCoupling(atom()).spectrum(Sensor(0, 1, stages=2)), "use Solver"),
        (lambda: FiniteCoupling(atom()).correlation(Sensor(0, 1, shape="notch")), "use Solver"),
        (lambda: Solver(atom()).correlation(*[Sensor(0, 1, stages=4)] * 4), "number of blocks"),
    ],
)
def test_what_a_shape_cannot_do_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
