"""A notebook's model whose code changes while its class stays the same object."""

import asyncio
import importlib
import pickle
import sys

import numpy as np
import pytest

import dashboard
from corrcore import Solver
from corrcore.models import TwoLevelAtom
from dashboard.cards.request import Request, frame_plan
from dashboard.compute.frame import Detail
from dashboard.server.site import Site
from dashboard.state.snapshot import Snapshot

HELPER = """
import numpy as np
from corrcore import Emitter

def atom(drive, detuning):
    sigma = np.array([[0, 1], [0, 0]])
    hamiltonian = {factor} * drive * (sigma + sigma.T) + detuning * sigma.T @ sigma
    return Emitter(hamiltonian, [sigma], {{"{channel}": sigma}})
"""
CELL = """
import edited_helper
from corrcore.models import Detection, Model, rate

DETUNING = 0

def scaled(drive):
    return drive

class Mine(Model):
    drive = rate(2.0, "Ω", "The drive.", span=(0.1, 10))
    detection = Detection((-30, 30), rate(2.0, "Γ", "The width.", span=(0.1, 100)), (5, 30))

    def build(self):
        return edited_helper.atom(scaled(self.drive), DETUNING)
"""


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """The names of a notebook that has run `CELL`, and `edit`, which reloads its helper."""

    def edit(factor=1, channel="a"):
        text = HELPER.format(factor=factor, channel=channel)
        (tmp_path / "edited_helper.py").write_text(text, "utf-8")
        importlib.reload(importlib.import_module("edited_helper"))

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    edit()
    names = {"__name__": "__main__", "edit": edit}
    exec(CELL, names)
    yield names
    del sys.modules["edited_helper"]


def shown(model):
    """Return the readout of a new page that offers a model."""
    site = Site(classes=[model])
    return asyncio.run(
        site.result_of(frame_plan(Request(Snapshot(model), (), ()), Detail.FULL))
    ).readout


@pytest.mark.parametrize(
    "change",
    ["edit(factor=3)", "edit(3, 'renamed')", "def scaled(x): return x / 4", "DETUNING = 5"],
)
def test_the_next_app_has_the_code_as_it_is_now(notebook, change):
    model, link = notebook["Mine"], "model=Mine"
    before, old = shown(model), dashboard.app(link, models=[model]).state
    old_emitter, old_sensors = old.model.emitter(), old.sensors
    exec(change, notebook)
    after, state = shown(model), dashboard.app(link, models=[model]).state
    emitter = model().build()
    assert type(state.model) is model
    assert np.array_equal(state.model.emitter().hamiltonian, emitter.hamiltonian)
    assert not np.array_equal(old_emitter.hamiltonian, emitter.hamiltonian)
    assert state.sensors != old_sensors
    assert state.sensors == tuple(one.sensor for one in after.filters)
    assert after.correlation == pytest.approx(Solver(emitter).correlation(*state.sensors), rel=1e-4)
    assert after.correlation != pytest.approx(before.correlation, rel=1e-2)


def test_the_library_builds_a_new_model_with_the_code_as_it_is_now(notebook):
    model = notebook["Mine"]
    assert model().emitter() is model().emitter()
    notebook["edit"](factor=3)
    assert model().emitter().hamiltonian[0, 1] == 6


def test_a_state_keeps_its_version_and_built_in_models_have_only_one():
    class Mine(TwoLevelAtom):
        pass

    Site(classes=[Mine])
    own, built_in = Snapshot(Mine), Snapshot(TwoLevelAtom).changed({"drive": 3})
    Site(classes=[Mine, TwoLevelAtom])
    assert Snapshot(Mine) != own == own.changed({"drive": 3}).only("filter")
    assert pickle.loads(pickle.dumps(built_in)) == Snapshot(TwoLevelAtom).changed({"drive": 3})
