"""An emitter can be given in any of the usual forms."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from corrcore import WAVENUMBERS, Emitter, FiniteCoupling, Sensor, Solver, rate_from_lifetime
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import BLUE, LOWER, RED, assert_parts, atom, dimer, random_emitter
from tests.corrcore.peer import qutip

EMITTER = random_emitter(np.random.default_rng(0), (0, 1, 1))
PAIR = Sensor(1, 0.7, "x"), Sensor(-1.5, 1.3, "y")
FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    sparse.csr_array,
    sparse.coo_matrix,
    sparse.dok_array,
    qutip.Qobj,
    lambda matrix: qutip.Qobj(matrix).to("dia"),
]


@pytest.mark.parametrize("form", FORMS)
def test_operators(form):
    channels = {name: form(a) for name, a in EMITTER.channels.items()}
    emitter = Emitter(form(EMITTER.hamiltonian), map(form, EMITTER.jumps), channels)
    assert_allclose(Solver(emitter).correlation(*PAIR), Dense(EMITTER, *PAIR).correlation(), 1e-9)
    assert list(Emitter(emitter.hamiltonian, emitter.jumps, channels["x"]).channels) == ["a"]


@pytest.mark.parametrize(
    "form", [lambda x: x, qutip.Qobj.full, lambda x: sparse.csr_array(x.full())]
)
def test_a_liouvillian_is_stacked_as_qutips(form):
    given = qutip.liouvillian(qutip.Qobj(EMITTER.hamiltonian), list(map(qutip.Qobj, EMITTER.jumps)))
    assert_allclose(EMITTER.liouvillian().toarray(), given.full(), atol=1e-14)
    solver = Solver(Emitter.from_liouvillian(form(given), EMITTER.channels))
    assert_parts(solver.delayed(*PAIR, tau=0.6), Dense(EMITTER, *PAIR).parts(0.6))


@pytest.mark.parametrize("cutoff", [0.1, -1], ids=["secular", "not secular"])
def test_a_bloch_redfield_generator(cutoff):
    lower = qutip.destroy(2)
    energy = 0.7 * lower.dag() * lower + 2 * (lower + lower.dag())
    bath = lower.dag() * lower, lambda w: 0.3 / (1 + np.exp(-w / 2))
    tensor = qutip.bloch_redfield_tensor(
        energy, [bath], [lower], sec_cutoff=cutoff, fock_basis=True
    )
    emitter, pair = Emitter.from_liouvillian(tensor, lower), (Sensor(4, 1), Sensor(-4, 2))
    solver, dense = Solver(emitter), Dense(emitter, *pair)
    assert_allclose(emitter.liouvillian().toarray(), tensor.full(), atol=1e-15)
    assert_allclose(solver.steady_state(), qutip.steadystate(tensor).full(), atol=1e-12)
    assert_allclose(solver.spectrum(pair[0]), dense.spectrum(), rtol=1e-9)
    assert_parts(solver.delayed(*pair, tau=-0.8), dense.parts(-0.8))
    assert_allclose(FiniteCoupling(emitter, 1e-4).correlation(*pair), dense.correlation(), 1e-6)


def test_the_default_channel_is_the_first():
    solver = Solver(EMITTER)
    assert solver.spectrum(Sensor(1, 2)) == solver.spectrum(Sensor(1, 2, "x"))
    assert solver.spectrum(Sensor(1, 2)) != solver.spectrum(Sensor(1, 2, "y"))


def test_integer_operators():
    emitter, sensor = Emitter([[0, 5], [5, 0]], [LOWER.astype(int)], LOWER > 0), Sensor(10, 2)
    assert_allclose(Solver(emitter).spectrum(sensor), Solver(atom(10)).spectrum(sensor))


@pytest.mark.parametrize("given", [False, True], ids=["operators", "liouvillian"])
def test_a_solver_survives_pickling(given):
    emitter = dimer()
    if given:
        emitter = Emitter.from_liouvillian(
            emitter.liouvillian(), emitter.channels, units=WAVENUMBERS
        )
    solver, blue = pickle.loads(pickle.dumps((Solver(emitter), BLUE)))
    expected = Solver(dimer()).delayed(BLUE, RED, tau=3).total
    assert_allclose(solver.delayed(blue, RED, tau=3).total, expected, rtol=1e-7)


def test_lifetimes_convert_without_two_pi():
    assert_allclose(rate_from_lifetime(4.8), 1.1060078039325303, rtol=1e-14)
    assert_allclose(WAVENUMBERS.lifetime(1.1060078039325303), 4.8, rtol=1e-14)


def test_the_library_imports_no_interface_and_no_qutip():
    script = """
import sys, corrcore, corrcore.models
corrcore.Solver(corrcore.models.TwoLevelAtom().emitter()).spectrum(corrcore.Sensor(0, 1))
print(*sys.modules)
"""
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "corrcore.solver" in modules
    assert not {"panel", "bokeh", "holoviews", "param", "qutip", "dashboard"} & set(modules)
