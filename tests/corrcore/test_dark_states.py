"""A state that is dark by interference ends a shot. One that shines, however faintly, does not."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from benchmarks.textbook import lowering
from corrcore import Emitter, Pulse, PulsedSolver, Sensor
from tests.corrcore.peer import qutip

PLAIN, SIGMA = Sensor(0, math.inf), np.diag([1.0], 1)
FIRST, SECOND = lowering(2, 2)
LEFT, RIGHT, TOP = np.eye(3)


def atoms(phase=0):
    """They decay only together, so one superposition of their excitations is dark."""
    together = FIRST + np.exp(1j * phase) * SECOND
    return Emitter(0.7 * (FIRST.T @ FIRST + SECOND.T @ SECOND), [together], together)


def lambda_system(ratio, splitting=0):
    """Two steady fields pump it into the superposition of its ground states that neither lifts."""
    left, right = np.outer(LEFT, TOP), np.outer(RIGHT, TOP)
    drive = left + ratio * right
    return Emitter(drive + drive.T + splitting * np.outer(RIGHT, RIGHT), [left, right], left)


def dense_counts(emitter, lower, area, start):
    """N and g²[0] after a square pulse of length 0.5, from the first two factorial moments."""
    a, jumps = qutip.Qobj(emitter.channels["a"]), [qutip.Qobj(x) for x in emitter.jumps]
    state = np.kron([1, 0, 0], np.outer(start, np.conj(start)).ravel("F"))
    for rabi, time in (area / 0.5, 0.5), (0, 300):
        energy = qutip.Qobj(emitter.hamiltonian + rabi / 2 * (lower + lower.T))
        chain = np.kron(np.eye(3), qutip.liouvillian(energy, jumps).full())
        chain += np.kron(np.eye(3, k=-1), qutip.to_super(a).full())
        state = expm(chain * time) @ state
    _, count, pairs = np.einsum("nii->n", state.reshape(3, len(start), -1)).real
    return count, 2 * pairs / count**2


@pytest.mark.parametrize("phase", [0, 1])
def test_one_of_two_atoms_keeps_half_of_its_photon(phase):
    shot = PulsedSolver(atoms(phase), [], FIRST.T[:, 0])
    assert_allclose([shot.photons(PLAIN), shot.indistinguishability(PLAIN)], [0.5, 1], rtol=1e-7)
    assert_allclose(shot.photons(Sensor(0.7, 2)), 0.25, rtol=1e-7)
    assert shot.correlation(PLAIN, PLAIN) < 1e-12


@pytest.mark.parametrize("phase", [0, 1])
@pytest.mark.parametrize("area", [math.pi, 0.1])
def test_a_pulse_on_one_of_two_atoms(phase, area):
    shot = PulsedSolver(atoms(phase), [Pulse.square(FIRST, area, 0.5)], np.eye(4)[0])
    expected = dense_counts(atoms(phase), FIRST, area, np.eye(4)[0])
    assert_allclose([shot.photons(PLAIN), shot.correlation(PLAIN, PLAIN)], expected, rtol=1e-6)


@pytest.mark.parametrize("ratio", [1, 0.7])
@pytest.mark.parametrize("is_given", [True, False], ids=["given", "steady"])
def test_a_pulse_kicks_a_lambda_system_out_of_its_dark_state(ratio, is_given):
    emitter, dark = lambda_system(ratio), (ratio * LEFT - RIGHT) / math.hypot(ratio, 1)
    lower = emitter.channels["a"]
    shot = PulsedSolver(emitter, [Pulse.square(lower, math.pi, 0.5)], dark if is_given else None)
    expected = dense_counts(emitter, lower, math.pi, dark)
    assert_allclose([shot.photons(PLAIN), shot.correlation(PLAIN, PLAIN)], expected, rtol=1e-6)


@pytest.mark.parametrize(
    "emitter",
    [
        lambda_system(0.7, splitting=1e-2),
        lambda_system(0.7, splitting=1e-5),
        Emitter(np.zeros((2, 2)), [SIGMA, 1e-10 * SIGMA.T], SIGMA),
        Emitter(1e-10 * (SIGMA + SIGMA.T), [SIGMA], SIGMA),
    ],
    ids=["Λ", "Λ nearly dark", "pumped", "driven"],
)
def test_a_steady_state_that_shines_faintly_has_no_count(emitter):
    shot = PulsedSolver(emitter, [Pulse.square(emitter.channels["a"], math.pi, 0.5)])
    with pytest.raises(ValueError, match="shines in the steady state"):
        shot.photons(PLAIN)
