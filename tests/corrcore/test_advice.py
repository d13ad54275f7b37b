"""A refusal names the real mistake, and sends no one to a call that would give a wrong number."""

import numpy as np
import pytest

from corrcore import Emitter, PulsedSolver
from tests.corrcore.peer import heom, qutip

S = qutip.destroy(2)
DRIVEN = qutip.QobjEvo([S.dag() * S, [S + S.dag(), lambda t: np.exp(-t * t)]])
BATH = heom.DrudeLorentzBath(S.dag() * S, lam=0.5, gamma=2, T=3, Nk=0)


@pytest.mark.parametrize("fock_basis", [True, False])
def test_a_bath_that_follows_the_drive_is_sent_to_heom(fock_basis):
    coupling = [(S.dag() * S, qutip.coefficient(lambda t, w: 0.1 * w * (w > 0), args={"w": 0}))]
    tensor = qutip.bloch_redfield_tensor(DRIVEN, coupling, [S], fock_basis=fock_basis)
    with pytest.raises(ValueError, match=r"time-dependent.*from_heom") as refusal:
        Emitter.from_liouvillian(tensor, S)
    assert "PulsedSolver" not in str(refusal.value)


def test_a_pulse_in_a_hamiltonian_or_a_hierarchy_is_sent_to_the_pulsed_solver():
    with pytest.raises(ValueError, match="give a pulse to PulsedSolver"):
        Emitter(DRIVEN, [S], S)
    with pytest.raises(ValueError, match=r"HEOMSolver with no pulse.*PulsedSolver"):
        Emitter.from_heom(heom.HEOMSolver(DRIVEN, BATH, max_depth=1), S)


@pytest.mark.parametrize(
    "parts",
    [
        (S.dag() * S, BATH),
        [qutip.liouvillian(S.dag() * S, [S]), BATH, 3],
        (np.diag([0, 1]), BATH),
        (S.dag() * S, [BATH, BATH]),
    ],
)
def test_the_parts_of_a_hierarchy_are_not_one(parts):
    with pytest.raises(ValueError, match=r"of its parts: pass HEOMSolver\(H, bath, max_depth\)"):
        Emitter.from_heom(parts, S)


@pytest.mark.parametrize(
    ("initial", "shape"),
    [
        ([0, 1, 0], "3,"),
        ([0, 0, 0, 1], "4,"),
        (qutip.basis(3, 1), "3, 1"),
        (np.eye(3) / 3, "3, 3"),
        (qutip.fock_dm(4, 1), "4, 4"),
    ],
)
def test_an_initial_state_of_the_wrong_size(initial, shape):
    need = "initial must be a vector of the emitter's 2 states or a 2 × 2 density matrix"
    with pytest.raises(ValueError, match=rf"{need}, but has shape \({shape}\)"):
        PulsedSolver(Emitter(0 * S, [S], S), [], initial)
