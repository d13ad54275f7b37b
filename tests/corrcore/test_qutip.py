"""What QuTiP's users pass."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.textbook import lowering
from corrcore import Emitter, Sensor, Solver
from tests.corrcore.emitters import random_matrix
from tests.corrcore.peer import piqs, qutip

S, ONE = qutip.destroy(2), Sensor(0, 1)
H = 0.7 * S.dag() * S + 2 * (S + S.dag())


@pytest.mark.parametrize(("rates", "drive"), [((0.5, 1, 1), 0), ((0.3, 0.7, 0.13), 0.4)])
def test_a_dicke_basis_gives_the_answer_of_explicit_atoms(rates, drive):
    decay, pump, together = rates
    lower, atoms = piqs.jspin(4, "-"), lowering(2, 2, 2, 2)
    dicke = piqs.Dicke(
        4, drive * (lower + lower.dag()), decay, pumping=pump, collective_emission=together
    )
    jumps = [rate**0.5 * x for s in atoms for rate, x in ((decay, s), (pump, s.T))]
    explicit = Emitter(
        drive * (sum(atoms) + sum(atoms).T), [*jumps, together**0.5 * sum(atoms)], sum(atoms)
    )
    found, expected = (
        Solver(x).delayed(ONE, ONE, tau=[0, 1]).total
        for x in (Emitter.from_liouvillian(dicke.liouvillian(), lower), explicit)
    )
    assert_allclose(found, expected, rtol=1e-6)
    assert drive or found[0] == pytest.approx(1.5408785)


def test_a_dicke_basis_with_only_collective_decay_has_several_steady_states():
    dicke = piqs.Dicke(4, collective_emission=1, collective_pumping=0.5)
    with pytest.raises(ValueError, match="more than one steady state"):
        Solver(Emitter.from_liouvillian(dicke.liouvillian(), piqs.jspin(4, "-")))


def test_a_faint_loss_still_breaks_the_trace():
    with pytest.raises(ValueError, match="must preserve the trace"):
        Emitter.from_liouvillian(qutip.liouvillian(H, [S]).full() - 1e-6 * np.eye(4), S)


def redfield(energy, **options):
    a = qutip.destroy(energy.shape[0])
    return qutip.bloch_redfield_tensor(
        energy, [(a.dag() * a, lambda w: 0.3 * (w > 0))], [a], **options
    )


def random_energy(states, seed):
    matrix = random_matrix(np.random.default_rng(seed), states)
    return qutip.Qobj(matrix + matrix.conj().T if seed % 2 else (matrix + matrix.T).real)


def answer(generator, states):
    solver = Solver(Emitter.from_liouvillian(generator, qutip.destroy(states)))
    return np.r_[solver.correlation(ONE, Sensor(2, 1)), solver.steady_state().ravel()]


@pytest.mark.parametrize("seed", range(4))
def test_a_tensor_with_its_basis(seed):
    energy = random_energy(3, seed)
    tensor, basis = redfield(energy, fock_basis=True), qutip.Qobj(np.linalg.eigh(energy.full())[1])
    turned = qutip.sprepost(basis.dag(), basis) @ tensor @ qutip.sprepost(basis, basis.dag())
    assert_allclose(answer((turned, basis), 3), answer(tensor, 3), atol=1e-9)


def test_the_pair_that_qutip_returns():
    assert_allclose(answer(redfield(H), 2), answer(redfield(H, fock_basis=True), 2), atol=1e-9)


@pytest.mark.parametrize("states", [2, 3, 4])
@pytest.mark.parametrize("seed", range(4))
def test_a_pair_that_qutip_got_wrong_is_refused(states, seed):
    energy = random_energy(states, seed)
    try:
        found = answer(redfield(energy), states)
    except ValueError as refusal:
        assert "fock_basis=True" in str(refusal)
    else:
        assert_allclose(found, answer(redfield(energy, fock_basis=True), states), atol=1e-9)


def test_a_constant_qobjevo_is_its_operator():
    evo, expected = qutip.QobjEvo, Solver(Emitter(H, [S], S)).spectrum(ONE)
    for emitter in (
        Emitter(evo(H), [evo(S)], evo(S)),
        Emitter.from_liouvillian(evo(qutip.liouvillian(H, [S])), S),
    ):
        assert_allclose(Solver(emitter).spectrum(ONE), expected)


@pytest.mark.parametrize(
    "varying",
    [
        [H, [H, lambda t: t]],
        [H, "cos(t)"],
        [H.full(), [H.full(), np.ones(5)]],
        qutip.QobjEvo([H, lambda t: t]),
        lambda t: H,
    ],
)
def test_time_dependence_is_named(varying):
    for attempt in (
        lambda: Emitter(varying, [S], S),
        lambda: Emitter(H, [varying], S),
        lambda: Emitter.from_liouvillian(varying, S),
    ):
        with pytest.raises(ValueError, match="time-dependent"):
            attempt()


@pytest.mark.parametrize("form", [lambda x: x, qutip.Qobj.full, qutip.QobjEvo])
def test_a_liouvillian_in_the_place_of_h(form):
    with pytest.raises(ValueError, match="from_liouvillian"):
        Emitter(form(qutip.liouvillian(H, [S])), [], S)
