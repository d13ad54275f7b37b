"""Every route against a dense solve, with no check to mend it, and in each form that L can take."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import corrcore
from benchmarks.textbook import cavity, chain
from corrcore import Emitter, Sensor, Solver
from corrcore._linear.accuracy import selection
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.arithmetic import maps
from corrcore._linear.arithmetic.rounding import noise
from corrcore._linear.generators import base
from corrcore._linear.resolvent.choice import SolveCosts
from corrcore._linear.resolvent.gmres import NoJumpPreconditioner
from corrcore._linear.resolvent.triangular import TriangularModes
from corrcore._linear.routes import krylov
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import assert_parts, random_emitter, tuned

X, Y = Sensor(0.3, 0.8, "x"), Sensor(-1, 1.7, "y")
AXIS = np.linspace(-3, 3, 13)


@pytest.fixture(params=["LU", "GMRES", "no matrix", "extended", "extended, no matrix"])
def route(request, monkeypatch):
    """The limits of size are lowered, so that small emitters are stored as large ones are."""
    for module in maps, krylov:
        monkeypatch.setattr(module, "ALWAYS_DENSE", 0)
    for module in maps, base:
        monkeypatch.setattr(module, "LARGEST_DENSE", 1)
    if request.param == "GMRES" or "no matrix" in request.param:
        monkeypatch.setattr(SolveCosts, "prefers_lu", lambda *_: False)
    if "no matrix" in request.param:
        monkeypatch.setattr(maps, "MOST_STORED", 0)
    return "extended" if "extended" in request.param else "krylov"


@pytest.mark.parametrize("shape", [(0,) * 4, (0, 1, 1, 1, 2, 2)], ids=["one block", "several"])
def test_a_route_alone(route, shape):
    emitter = random_emitter(np.random.default_rng(3), shape)
    solver = Solver(emitter)._forced(route, is_checked=False)
    pair, triple = Dense(emitter, X, Y), Dense(emitter, X, Y, X)
    assert_allclose(solver.spectrum(X), pair.spectrum(), rtol=1e-9)
    assert_allclose(solver.correlation(X, Y), pair.correlation(), rtol=1e-9)
    assert_parts(solver.delayed(X, Y, tau=-0.2), pair.parts(-0.2), 1e-9)
    if "extended" in route:
        return
    assert_allclose(solver.at_times(X, Y, X, times=[0, 1, 0.3]), triple.at_times([0, 1, 0.3]), 1e-9)
    rows, columns = tuned(X, AXIS + 0.3), tuned(Y, AXIS)
    assert_allclose(solver.spectrum(rows)[6], pair.spectrum(), rtol=1e-8)
    assert_allclose(solver.correlation(rows, Y, X)[6], triple.correlation(), rtol=1e-7)
    assert_allclose(solver.correlation(rows, columns)[6, 4], pair.correlation(), rtol=1e-7)
    delayed = solver.correlation(rows, tuned(Y, AXIS[3:5]), delay=0.4)
    assert_allclose(delayed[6, 1], pair.parts(0.4).sum(), rtol=1e-7)


@pytest.mark.parametrize("ending", ["grown", "corrected singly", "too large"])
def test_every_pixel_of_a_subspace_is_right_however_its_growth_ends(ending, monkeypatch):
    axis = Sensor(np.linspace(-6, 6, 24), 1)
    expected = Solver(chain(4)).correlation(axis, axis)
    solver = Solver(chain(4))._forced("krylov", is_checked=ending == "too large")
    if ending == "too large":
        monkeypatch.setattr(krylov, "_MOST_VECTORS", 40)
    if ending == "corrected singly":

        def few(search):
            return 300 * (len(search._sides) == 2 and len(search._space.basis) > 10)

        monkeypatch.setattr(krylov._Search, "_points_to_correct_singly", few)
    assert_allclose(solver.correlation(axis, axis), expected, rtol=2e-8)


def test_a_curve_that_settles_early_needs_no_costly_eigenvectors(monkeypatch):
    monkeypatch.setattr(selection, "HOPEFUL_SECONDS", 0)
    monkeypatch.setattr(Routes, "_seconds_for_solves", lambda *_: np.inf)
    monkeypatch.delattr(selection, "modes_of")
    trace = Solver(cavity(18, 1, 0.05)).delayed(Sensor(0, 2), Sensor(1, 2), tau=1e4)
    assert_allclose(trace.total, 1, rtol=1e-7)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("emitter", [chain(3), cavity(60, 3, 0.001)], ids=["modes", "Schur"])
def test_the_preconditioner_is_exact_between_jumps(emitter, transposed):
    d, drift = emitter.dimension, emitter._generator.drift()[0]
    source = noise(d * d)
    inverse = NoJumpPreconditioner(emitter._scaled()).at(2 + 1j, np.arange(d * d), transposed)
    x, drift = inverse(source).reshape(d, d), emitter._scaled().scaled(drift)
    drift = drift.T if transposed else drift
    assert_allclose(((2 + 1j) * x - drift @ x - x @ drift.conj().T).ravel(), source, atol=1e-9)


@pytest.mark.parametrize("count", [2, 6], ids=["by LU", "by GMRES"])
def test_a_large_emitter_with_a_conserved_spin_is_refused(count):
    atoms = chain(count)
    total = atoms.channels["a"]
    with pytest.raises(ValueError, match="more than one steady state"):
        Solver(Emitter(total + total.T, [total], total))


def test_a_stationary_coherence_is_a_second_steady_state():
    flip = np.array([[0, 1], [1, 0]])
    with pytest.raises(ValueError, match="more than one steady state"):
        Solver(Emitter(0 * flip, [flip], flip))


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-6, 0.9e-3, 1.1e-3, 0.1])
def test_coinciding_exponents_cost_no_digits(gap):
    exponents = {n: np.array([-1.0 - n * gap + 2j]) for n in range(3)}
    modes = TriangularModes(exponents, {0: {}, 1: {0: np.ones((1, 1))}, 2: {1: np.ones((1, 1))}})
    rest, found = {0: np.ones(1), 1: 0, 2: 0}, 0
    for origin, z in modes.exponents.items():
        vectors = modes.eigenvectors(origin)
        for key, matrix in vectors.items():
            rest[key] = rest[key] - rest[origin] @ matrix
        later = rest[origin] * np.exp(z)
        found += (later @ vectors[2] if vectors else later).sum()
    chain = np.diag([x[0] for x in exponents.values()]) + np.eye(3, k=1)
    assert_allclose(found, expm(chain)[0, 2], rtol=1e-9)


# From the bottom up. Each may import only from itself and from those before it.
ROOMS = ["arithmetic", "generators", "resolvent", "propagation", "routes", "accuracy"]
ORDER = [*(f"_linear.{room}" for room in ROOMS), "_hierarchy", "_pulsed"]
UTILITIES = [
    "_cache",
    "_channels",
    "_filters",
    "_diagnostics",
    "_jumps",
    "_limits",
    "_progress",
    "_types",
    "errors",
]


@pytest.mark.parametrize("part", ORDER)
def test_a_part_imports_only_from_below(part):
    allowed = tuple(f"corrcore.{x}" for x in [*ORDER[: ORDER.index(part) + 1], *UTILITIES])
    routes = tuple(f"corrcore._linear.routes.{x}" for x in ("direct", "eigenbasis", "krylov"))
    paths = list((Path(corrcore.__file__).parent / part.replace(".", "/")).glob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), f"corrcore.{part}")
                assert not module.startswith("corrcore") or module.startswith(allowed), path
                assert part.startswith("_linear") or not module.startswith(routes), path
