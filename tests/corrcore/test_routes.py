"""Every route against a dense solve, with no check to mend it, and in each form that L can take."""

import ast
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import corrcore
from benchmarks.textbook import cavity, chain
from corrcore import Emitter, Sensor, Solver
from corrcore._linear import direct, generator, inverses, lindblad, projected, symmetry
from corrcore._linear.gmres import NoJumps
from corrcore._linear.maps import noise
from corrcore._linear.picker import Picker
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import assert_parts, random_emitter, tuned

X, Y = Sensor(0.3, 0.8, "x"), Sensor(-1, 1.7, "y")
AXIS = np.linspace(-3, 3, 13)


@pytest.fixture(params=["LU", "GMRES", "no matrix", "extended", "extended, no matrix"])
def route(request, monkeypatch):
    """Small emitters are sent the way that large ones take."""
    monkeypatch.setattr(Picker, "takes_modes", lambda *_: False)
    monkeypatch.setattr(Picker, "modes", lambda *_: None)
    monkeypatch.setattr(Picker, "_mend", lambda *_: True)
    monkeypatch.setattr(projected, "_SMALLEST_SECTOR", 0)
    monkeypatch.setattr(projected._Search, "_seconds", lambda *_: 0)
    monkeypatch.setattr(direct, "_LARGEST_BATCHED", 1)
    for module in lindblad, symmetry, generator:
        monkeypatch.setattr(module, "LARGEST_DENSE", 1)
    if request.param == "GMRES" or "no matrix" in request.param:
        monkeypatch.setattr(inverses.Prices, "favour_lu", lambda *_: False)
    if "no matrix" in request.param:
        monkeypatch.setattr(symmetry, "MOST_STORED", 0)
        monkeypatch.setattr(lindblad.Lindblad, "_entries", 2 * lindblad.MOST_STORED)

    def only(picker, evaluate, points, *_):
        return evaluate(
            (picker.extended if "extended" in request.param else picker.direct)[1], points
        )

    monkeypatch.setattr(Picker, "carefully", only)
    return request.param


@pytest.mark.parametrize("shape", [(0,) * 4, (0, 1, 1, 1, 2, 2)], ids=["one block", "several"])
def test_a_route_alone(route, shape):
    emitter = random_emitter(np.random.default_rng(3), shape)
    solver, pair, triple = Solver(emitter), Dense(emitter, X, Y), Dense(emitter, X, Y, X)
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


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("emitter", [chain(3), cavity(60, 3, 0.001)], ids=["modes", "Schur"])
def test_the_preconditioner_is_exact_between_jumps(emitter, transposed):
    d, drift = emitter.dimension, emitter._generator.drift()[0]
    source = noise(d * d)
    x = NoJumps(emitter._generator).at(2 + 1j, np.arange(d * d), transposed)(source).reshape(d, d)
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


@pytest.mark.parametrize(
    ("floor", "below"), [("_linear", {"_linear"}), ("_hierarchy", {"_linear", "_hierarchy"})]
)
def test_a_floor_imports_only_from_below(floor, below):
    routes = {f"corrcore._linear.{x}" for x in ("modal", "direct", "projected", "lu", "gmres")}
    for path in (Path(corrcore.__file__).parent / floor).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("corrcore."):
                assert node.module.split(".")[1] in below | {"_limits", "_types", "errors"}, path
                assert floor == "_linear" or node.module not in routes, path
