"""An emitter's lines, and the frequency grid that resolves them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from corrcore.models import Cascade, JaynesCummings, TwoLevelAtom, VibronicDimer
from tests.corrcore.emitters import MODELS, atom, default_sensors, dimer, tuned

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")

STATES = [(model(), None) for model in MODELS] + [
    (VibronicDimer(), 0.1),
    (VibronicDimer(), 30),
    (VibronicDimer(V=0, g=0), 0.1),
    (VibronicDimer(V=300, delta_alpha=0, g=500, radiative="dipole"), None),
    (VibronicDimer(dephasing=0.05, relaxation=0.05), 0.1),
    (TwoLevelAtom(), 0.01),
    (TwoLevelAtom(drive=24, detuning=13, decay=10), 0.01),
    (TwoLevelAtom(drive=0.25), 0.01),
    (TwoLevelAtom(drive=7, detuning=9, decay=0.1), 0.01),
    (JaynesCummings(cavity_decay=0.01, pump=0.003), 0.005),
    (Cascade(upper_decay=0.03, lower_decay=0.03, pump=0.01), 0.03),
]
states = pytest.mark.parametrize(("model", "width"), STATES, ids=repr)


def test_the_mollow_triplet():
    centre, *sides, elastic = Solver(atom(1000)).lines()
    assert_allclose([centre.frequency, centre.width, centre.weight], [0, 1, 0.25], atol=1e-5)
    for line, sign in zip(sorted(sides, key=lambda side: side.frequency), (-1, 1), strict=True):
        assert_allclose([line.frequency, line.width, line.weight], [sign * 1000, 1.5, 0.125], 1e-5)
    assert (elastic.frequency, elastic.width) == (0, 0)
    assert_allclose(elastic.weight, 1 / (4 * 1000**2), rtol=1e-5)


def test_the_dimer_has_its_two_main_lines():
    assert_allclose(
        [x.frequency for x in Solver(dimer()).lines()[:2]], [17439.3, 18483.3], atol=0.1
    )


@states
def test_weights_add_up_to_the_intensity(model, width):
    solver = Solver(model.emitter())
    for channel, a in model.emitter().channels.items():
        intensity = np.trace(a @ solver.steady_state() @ a.conj().T).real
        weights = [line.weight for line in solver.lines(channel)]
        assert_allclose(sum(weights), intensity, rtol=1e-7, atol=1e-30)
        assert weights == sorted(weights, reverse=True)


def assert_peaks_resolved(curve, grid):
    """Each peak that stands out, on a grid with seven more points in every interval."""
    fine = np.interp(np.arange(8 * len(grid) - 7) / 8, np.arange(len(grid)), grid)
    values = curve(fine)
    peaks = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    assert len(peaks)
    drawn = np.maximum(values[peaks // 8 * 8], values[peaks // 8 * 8 + 8])
    assert (drawn / values[peaks]).min() > 0.99


@states
def test_the_grid_resolves_the_spectrum(model, width):
    solver, width = Solver(model.emitter()), width or model.detection.linewidth.default
    grid = solver.frequency_grid(*model.detection.window, width)
    assert (grid[0], grid[-1]) == model.detection.window
    assert (np.diff(grid) > 0).all()
    assert len(grid) < 3000
    assert_peaks_resolved(lambda w: solver.spectrum(Sensor(w, width)), grid)


@states
@pytest.mark.parametrize("offset", [0, 0.031], ids=["on a line", "off the lines"])
def test_the_grid_resolves_a_cut(model, width, offset):
    solver, (first, fixed, _) = Solver(model.emitter()), default_sensors(model, width)
    fixed = tuned(fixed, fixed.frequency + offset * np.ptp(model.detection.window))
    grid = solver.frequency_grid(
        *model.detection.window, first.linewidth, first.channel, include=fixed.frequency
    )
    assert_peaks_resolved(lambda w: solver.correlation(tuned(first, w), fixed), grid)


def test_a_dark_channel_has_no_lines_and_an_even_grid():
    solver = Solver(atom(0))
    assert solver.lines() == ()
    assert_allclose(solver.frequency_grid(0, 1, 0.001, points=11), np.linspace(0, 1, 11))
