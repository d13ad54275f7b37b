"""A truncated mode that is too small gives a warning."""

import pytest

from corrcore import FiniteCoupling, Sensor, Solver, TruncationWarning
from corrcore.models import JaynesCummings, VibronicDimer
from tests.corrcore.emitters import MODELS, default_sensors

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("kind", MODELS)
def test_no_default_warns(kind):
    solver = Solver(kind().emitter())
    assert solver.correlation(*default_sensors(kind())) > 0
    for channel in solver.emitter.channels:
        assert solver.cautions(channel, order=3) == ()


@pytest.mark.parametrize("method", [Solver, FiniteCoupling])
@pytest.mark.parametrize(
    ("model", "name"),
    [
        (VibronicDimer(max_phonons=1), "max_phonons"),
        (VibronicDimer(kT=1000, omega_vib=200), "max_phonons"),
        (VibronicDimer(g=800, omega_vib=300, radiative="dipole"), "max_phonons"),
        (JaynesCummings(pump=1), "max_photons"),
    ],
    ids=repr,
)
def test_a_full_top_level_warns(method, model, name):
    with pytest.warns(TruncationWarning, match=f"{name} is too small") as caught:
        method(model.emitter())
    assert caught[0].filename == __file__


def test_more_levels_end_the_warning():
    assert Solver(JaynesCummings(pump=1, max_photons=20).emitter()).cautions(order=2) == ()


def test_coincidences_need_more_levels_than_a_spectrum():
    solver, sensor = Solver(JaynesCummings(max_photons=2, pump=1e-4).emitter()), Sensor(21, 0.1)
    assert solver.cautions() == ()
    with pytest.warns(TruncationWarning, match="2-photon coincidences") as caught:
        solver.correlation(sensor, sensor)
    assert (str(caught[0].message),) == solver.cautions(order=2)
    assert caught[0].filename == __file__


def test_a_mode_that_cannot_hold_the_photons_warns():
    solver = Solver(JaynesCummings(max_photons=2, pump=1e-4).emitter())
    assert solver.cautions(order=3)
