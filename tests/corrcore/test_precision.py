"""Where eigenvectors or doubles fail, the solver must still be right, or say so."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, FiniteCoupling, PrecisionError, Sensor, Solver
from corrcore.models import Cascade, JaynesCummings, VibronicDimer
from tests.corrcore.dense import Dense, Precise
from tests.corrcore.emitters import assert_parts, atom, default_sensors, tuned

UPPER, LOWER = Sensor(8, 1e-2, "upper"), Sensor(10, 3, "lower")
AWKWARD = {
    "exceptional point": (atom(0.25), Sensor(0, 0.75), Sensor(0, 1.5)),
    "near an exceptional point": (atom(0.25 + 1e-11), Sensor(0.5, 1), Sensor(0, 1.5)),
    "exceptional, with narrow filters": (atom(0.25), Sensor(0, 1e-5), Sensor(0, 1e-5)),
    "very weak drive": (atom(1e-6), Sensor(0, 1), Sensor(3, 1)),
    "weak drive, narrow filters": (atom(1e-4), Sensor(0.5, 1e-4), Sensor(-0.5, 1e-4)),
    "very strong drive": (atom(1e6), Sensor(1e6, 1), Sensor(-1e6, 2)),
    "very broad filters": (atom(2), Sensor(0, 1e6), Sensor(0, 1e6)),
    "very unequal filters": (atom(2), Sensor(0, 1e5), Sensor(2, 1e-5)),
    "far wings": (atom(2, pump=0.1), Sensor(1e5, 1), Sensor(-3e4, 1)),
    "rates eight decades apart": (Cascade(upper_decay=1e4, pump=1e-4).build(), UPPER, LOWER),
    "slow middle level": (Cascade(upper_decay=1e4, lower_decay=1e-4).build(), UPPER, LOWER),
    "faint pump": (atom(0, pump=1e-8), Sensor(0, 1), Sensor(0, 1)),
    "exceptional populations": (Cascade(upper_decay=1, pump=4).build(), UPPER, LOWER),
    "exceptional cavity": (
        JaynesCummings(g=0.25, cavity_decay=1.02, max_photons=1).build(),
        Sensor(20, 0.52),
        Sensor(20.1, 1),
    ),
}
awkward = pytest.mark.parametrize("name", AWKWARD)

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")


@awkward
def test_maps(name):
    emitter, first, second = AWKWARD[name]
    solver, offsets = Solver(emitter), np.linspace(-2, 2, 15)
    rows, columns = (tuned(x, x.frequency + offsets) for x in (first, second))
    values, spectrum = solver.correlation(rows, columns), solver.spectrum(rows)
    for i, j in (7, 7), (0, 14), (3, 4):
        exact = Precise(
            emitter, tuned(first, rows.frequency[i]), tuned(second, columns.frequency[j])
        )
        assert_allclose(values[i, j], exact.correlation(), rtol=1e-7)
        assert_allclose(spectrum[i], exact.spectrum(), rtol=1e-7)


@awkward
def test_delays(name):
    emitter, first, second = AWKWARD[name]
    solver, tau = Solver(emitter), [-0.7, 1e-4, 2 / second.linewidth]
    expected = np.array([Precise(emitter, first, second).parts(delay) for delay in tau])
    assert_parts(solver.delayed(first, second, tau=tau), expected)
    assert_allclose(solver.at_times(first, second, times=[0.7, 0]), expected[0].sum(), rtol=1e-7)
    scans = (tuned(x, x.frequency + np.arange(-1, 3)) for x in (first, second))
    assert_allclose(solver.correlation(*scans, delay=-0.7)[1, 1], expected[0].sum(), rtol=1e-7)


@pytest.mark.parametrize("rtol", [1e-5, 1e-7])
@pytest.mark.parametrize(
    ("values", "width"),
    [
        ({"V": 0}, 0.1),
        ({"delta_alpha": 0}, 1000),
        ({"g": 0}, 1.1060078039325303),
        ({"V": 0, "delta_alpha": 0, "g": 0}, 0.1),
        ({"V": 600, "delta_alpha": 2500, "g": 800, "pump": 0.001}, 1000),
        ({"delta_alpha": 1111, "V": 0, "kT": 0, "pump": 10, "radiative": "dipole"}, 0.1),
    ],
    ids=str,
)
def test_corners_of_the_dimers_sliders(values, width, rtol):
    model = VibronicDimer(max_phonons=3, **values)
    solver, pair = Solver(model.emitter(), rtol=rtol), default_sensors(model, width)[:2]
    axis = np.linspace(*model.detection.window, 32)
    image = solver.correlation(Sensor(axis, width), Sensor(axis, width))
    for flat in image.argmin(), image.argmax(), 0, 500:
        sensors = [Sensor(axis[index], width) for index in divmod(flat, 32)]
        assert_allclose(image.flat[flat], Dense(model.emitter(), *sensors).correlation(), rtol=rtol)
    expected = np.array([Dense(model.emitter(), *pair).parts(delay) for delay in (-2, 0.01)])
    assert_parts(solver.delayed(*pair, tau=[-2, 0.01]), expected, rtol)


@pytest.mark.parametrize("unit", [1e-15, 1e15])
@pytest.mark.parametrize("name", ["exceptional point", "very weak drive", "slow middle level"])
def test_the_size_of_the_unit_is_immaterial(name, unit):
    emitter, *sensors = AWKWARD[name]

    def results(unit):
        jumps = [jump * unit**0.5 for jump in emitter.jumps]
        solver = Solver(Emitter(emitter.hamiltonian * unit, jumps, emitter.channels))
        a, b = (Sensor(x.frequency * unit, x.linewidth * unit, x.channel) for x in sensors)
        scan, tau = tuned(a, a.frequency + unit * np.arange(9)), np.array([-1, 0.5]) / unit
        return np.r_[
            solver.spectrum(scan) * unit,
            solver.correlation(scan, scan).ravel(),
            solver.correlation(a, b, b),
            solver.delayed(a, b, tau=tau).total,
            solver.delayed(a, b, tau=tau, jitter=0.2 / unit).total,
            solver.at_times(a, b, b, times=[0, *tau]),
            solver.lines()[0].weight,
            FiniteCoupling(solver.emitter, 1e-7 * unit).spectrum(a) * unit,
        ]

    assert_allclose(results(unit), results(1), rtol=1e-7)


@pytest.mark.parametrize("strength", [1e-30, 1e30])
def test_the_size_of_the_dipole_is_immaterial(strength):
    plain, sensors = atom(), [Sensor(10, 2), Sensor(-10, 1)] * 3
    scaled = Solver(Emitter(plain.hamiltonian, plain.jumps, plain.channels["a"] * strength))
    assert_allclose(scaled.correlation(*sensors), Solver(plain).correlation(*sensors), rtol=1e-9)
    assert_allclose(scaled.spectrum(sensors[0]), Solver(plain).spectrum(sensors[0]) * strength**2)


def test_a_tight_tolerance_is_met():
    emitter, pair = atom(0.26), (Sensor(0, 0.1), Sensor(40, 3))
    solver, exact = Solver(emitter, rtol=1e-12), Precise(emitter, *pair)
    assert_allclose(solver.correlation(*pair), exact.correlation(), rtol=1e-12)
    assert_parts(solver.delayed(*pair, tau=1), exact.parts(1), rtol=1e-12)


@pytest.mark.parametrize("sensor", [Sensor(0, 1e-30), Sensor(1e9, 1), Sensor(1e20, 1)], ids=repr)
def test_an_answer_below_all_rounding_is_refused(sensor):
    with pytest.raises(PrecisionError, match="lost in rounding"):
        Solver(atom(2)).correlation(sensor, sensor)
