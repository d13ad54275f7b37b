"""A model's own parameter may have any of the names that a fit uses."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from corrcore import Emitter
from corrcore.measured import fit
from corrcore.models import Detection, Model, rate
from dashboard.compute.measured import placed, read
from dashboard.page.measured import measured_content
from dashboard.state.snapshot import Snapshot
from dashboard.studies import fitting

NAMES = "jitter", "unit", "signal", "zero", "plateau"


@cache
def pumped_by(name):
    """Return the class of an atom whose pump has this name."""

    def build(self):
        sigma = np.array([[0, 1], [0, 0]])
        return Emitter(0 * sigma, [sigma, getattr(self, name) ** 0.5 * sigma.T], sigma)

    width = rate(2.0, "Γ", "The filters' width.", span=(0.1, 100))
    declared = {name: rate(0.5, "P", "The pump.", span=(0.01, 10)), "build": build}
    return type("Atom", (Model,), declared | {"detection": Detection((-9, 9), width, (5, 30))})


@cache
def molecule():
    return placed(read(fitting.example_file("molecule"), {}))[0]


@cache
def on_the_page(name):
    """Return the card's panel and the sliders, after a fit of all but the unit of time."""
    state = Snapshot(pumped_by(name)).changed({"filter.out": True, "view.data_unit": 4.4})
    vary = [x for x, key in fitting.variables(state).items() if key != "view.data_unit"]
    found = fitting.fitted(molecule(), state, vary, False)
    after, measured = found.settings, found.measured
    own = fitting.Measurement("molecule", measured=measured, fitted=found)
    sliders = [after[name], after["view.data_signal"], after["view.data_jitter"]]
    return measured_content(after, own, [], None)["measured"], sliders


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_the_library_keeps_it_apart_from_the_fit_s_own(name):
    data, fixed = molecule().histogram, {"unit": 4.4}
    plain = fit(data, pumped_by("pump")(), ["pump"], fixed=fixed)
    found = fit(data, pumped_by(name)(), [name], fixed=fixed)
    assert list(found.values) == [f"model.{name}", *list(plain.values)[1:]]
    assert list(found.values.values()) == approx(list(plain.values.values()))
    assert list(found.errors.values()) == approx(list(plain.errors.values()))
    assert getattr(found.model, name) == found.values[f"model.{name}"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_the_page_offers_both_and_moves_each_one_s_slider(name):
    (panel, sliders), (plain, plain_sliders) = on_the_page(name), on_the_page("pump")
    assert sliders == approx(plain_sliders)
    assert panel["usual"][1:] == plain["usual"][1:]
    own = f"{name.capitalize()} (the model's)"
    assert [label for _, label in panel["variables"]] == [own, "Unit of time", "Signal", "Jitter"]
    renamed = [(own if n == 2 else label, x) for n, (label, x) in enumerate(plain["fit"]["rows"])]
    assert panel["fit"]["rows"] == renamed
