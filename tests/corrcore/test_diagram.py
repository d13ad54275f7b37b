"""Level diagrams, and the transitions behind the lines."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Solver
from corrcore.models import Cascade, Diagram, JaynesCummings, TwoLevelAtom, VibronicDimer
from tests.corrcore.emitters import MODELS


@pytest.mark.parametrize(
    "model", [kind() for kind in MODELS] + [JaynesCummings(detuning=-2)], ids=repr
)
def test_levels_are_the_eigenstates(model):
    levels, hamiltonian = Diagram(model).levels, model.emitter().hamiltonian
    vectors = np.array(list(model.eigenstates().values())).T
    assert [level.name for level in levels] == list(model.eigenstates())
    assert_allclose(vectors.conj().T @ vectors, np.eye(len(hamiltonian)), atol=1e-12)
    assert_allclose(hamiltonian @ vectors, vectors * [x.energy for x in levels], atol=1e-9)
    assert_allclose(sum(level.population for level in levels), 1)


@pytest.mark.parametrize("kind", MODELS)
def test_the_strongest_transitions_are_lines(kind):
    transitions, lines = Diagram(kind()).transitions(), Solver(kind().emitter()).lines()
    strengths = [transition.strength for transition in transitions]
    assert strengths == sorted(strengths, reverse=True)
    for transition in transitions[:4]:
        gaps = [
            np.hypot(x.frequency - transition.frequency, x.width - transition.width) for x in lines
        ]
        assert min(gaps) < 1e-6


def test_the_dimers_main_transitions():
    first, second = Diagram(VibronicDimer()).transitions()[:2]
    assert (first.name, second.name) == ("F1>G0", "F2>G0")
    assert_allclose([first.frequency, second.frequency], [17439.3, 18483.3], atol=0.1)


def test_the_mollow_sidebands_join_the_dressed_states():
    diagram = Diagram(TwoLevelAtom(drive=12, detuning=5))
    names = "plus>minus", "minus>plus", "plus>plus"
    assert_allclose([diagram.transition(x).frequency for x in names], [13, -13, 0], atol=0.01)


def test_a_dark_transition_still_has_its_frequency():
    hidden = Diagram(Cascade()).transition("middle>ground", "upper")
    assert (hidden.frequency, hidden.strength) == (10, 0)
    assert Diagram(TwoLevelAtom(drive=0, detuning=1)).transitions() == ()


@pytest.mark.parametrize("name", ["top", "top>attic", "top>middle>ground"])
def test_an_unknown_transition_is_refused(name):
    with pytest.raises(ValueError, match="among ground, middle, top"):
        Diagram(Cascade()).transition(name)
