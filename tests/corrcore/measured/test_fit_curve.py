"""With nothing to vary, `fit` gives the formula's bin averages. Its arguments and its result."""

import dataclasses
import gc
import math
import pickle
import weakref

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import poisson

from corrcore import Sensor, Solver, Units
from corrcore.measured import Histogram, fit
from corrcore.models import (
    Cascade,
    JaynesCummings,
    PulsedAtom,
    ThermalLamp,
    TwoLevelAtom,
    VibronicDimer,
    choice,
)
from tests.corrcore.measured import simulated

ATOM = TwoLevelAtom(drive=0, pump=0.25)
TAU = np.linspace(-6, 6, 301)
ONES = Histogram(TAU, np.ones(len(TAU)))
KNOWN = {"plateau": 7, "zero": 0.3, "signal": 0.8, "jitter": 0.1}
CURVES = {
    "atom": (ATOM, lambda unit: simulated.atom(unit / 1.25)),
    "beats": (TwoLevelAtom(drive=20), lambda unit: simulated.rabi(20, unit)),
    "exceptional point": (TwoLevelAtom(drive=0.25), lambda unit: simulated.rabi(0.25, unit)),
    "cascade": (Cascade(), simulated.cascade),
    "lamp": (ThermalLamp(flicker=0.25), lambda unit: simulated.lamp(4 * unit)),
}


class Odd(TwoLevelAtom):
    colour = choice("red", "c", "Is no number.", among=("red", "blue"))


@pytest.mark.parametrize(
    ("unit", "jitter"), [(1, 0), (1, 0.3), (0.02, 0), (0.02, 0.1), (500, 0.02)]
)
@pytest.mark.parametrize("name", CURVES)
def test_the_curve_is_the_blurred_average_over_bins_of_any_width(name, unit, jitter):
    (model, g2), values = CURVES[name], KNOWN | {"jitter": jitter}
    expected = simulated.means(g2(unit), TAU, **values, fine=600)
    assert_allclose(fit(ONES, model, fixed=values | {"unit": unit}).curve, expected, rtol=2e-5)


@pytest.mark.parametrize("jitter", [0, 0.01], ids=["sharp", "blurred"])
def test_the_dimers_beats_are_averaged_in_bins_that_hold_several(jitter):
    pair, tau = (
        (Sensor(17455, 1000), Sensor(18515, 1000)),
        0.1 * (np.arange(-20, 20) + 0.5),
    )  # in ps
    fine = (tau[:, None] + 0.1 * (np.arange(200) - 99.5) / 200).ravel()
    exact = Solver(VibronicDimer().emitter()).delayed(*pair, tau=fine, jitter=jitter).total
    values = {"plateau": 1, "zero": 0, "signal": 1, "jitter": jitter / 1000}
    found = fit(Histogram(tau / 1000, np.ones(40)), VibronicDimer(), sensors=pair, fixed=values)
    assert_allclose(found.curve, exact.reshape(40, -1).mean(axis=1), atol=1e-6)
    assert found.values == values


@pytest.mark.parametrize(("name", "nanoseconds"), [("ps", 1e-3), ("ns", 1), ("µs", 1e3)])
def test_a_physical_unit_of_time_is_converted(name, nanoseconds):
    model = type("Real", (TwoLevelAtom,), {"units": Units("f", name, 2 * math.pi)})(drive=0, pump=1)
    tau = TAU * nanoseconds
    values = {"plateau": 1, "zero": 0, "signal": 1, "jitter": 0}
    expected = simulated.means(simulated.atom(nanoseconds / 4 / math.pi), tau, **values, fine=400)
    assert_allclose(
        fit(Histogram(tau, ONES.counts), model, fixed=values).curve, expected, atol=1e-6
    )


def test_swapping_the_sensors_mirrors_the_curve():
    pair = Sensor(0, math.inf, "lower"), Sensor(0, math.inf, "upper")
    values = KNOWN | {"zero": 0, "unit": 1}
    swapped = fit(ONES, Cascade(), sensors=pair, fixed=values).curve
    assert_allclose(swapped[::-1], fit(ONES, Cascade(), fixed=values).curve, rtol=1e-9)


def test_the_deviance_is_twice_the_log_likelihood_ratio_in_the_window():
    data = simulated.drawn(TAU, np.full(len(TAU), 2.0))
    found = fit(data, ATOM, window=(-1, 2), fixed=KNOWN | {"unit": 1})
    inside = (TAU > -1.001) & (TAU < 2.001)
    counts, means = data.counts[inside], found.curve[inside]
    ratios = 2 * (poisson.logpmf(counts, counts) - poisson.logpmf(counts, means))
    assert found.deviance == pytest.approx(ratios.sum())
    assert_allclose(found.residuals[inside], np.sign(counts - means) * np.sqrt(ratios))
    assert_array_equal(np.isnan(found.residuals), ~inside)
    assert (found.degrees_of_freedom, found.cautions) == (76, ())
    assert set(found.errors.values()) == {0}


@pytest.mark.parametrize("counts", [np.zeros(301), 100.0 * (np.arange(301) % 20 == 0)])
def test_no_data_are_refused_when_nothing_varies(counts):
    values = KNOWN | {"unit": 1}
    found = fit(Histogram(TAU, counts), ATOM, fixed=values)
    assert_array_equal(found.curve, fit(ONES, ATOM, fixed=values).curve)


def test_a_fit_is_immutable_and_can_be_pickled():
    found = fit(ONES, ATOM, fixed=KNOWN | {"unit": 1})
    copy = pickle.loads(pickle.dumps(found))
    assert (copy.model, copy.values, copy.errors) == (ATOM, found.values, found.errors)
    assert_array_equal(copy.curve, found.curve)
    for result in (found, copy):
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.deviance = 0
        with pytest.raises(TypeError):
            result.values["zero"] = 0
        with pytest.raises(ValueError, match="read-only"):
            result.curve[0] = 0


def test_nothing_keeps_the_data_after_a_fit():
    data = simulated.drawn(TAU, simulated.means(simulated.atom(1), TAU, 100, 0, 0.9, 0.1))
    references = weakref.ref(data), weakref.ref(data.counts)
    found = fit(data, ATOM)
    del data
    gc.collect()
    assert found.cautions == ()
    assert [reference() for reference in references] == [None, None]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": [1, 2]}, "data must be a Histogram"),
        ({"model": TwoLevelAtom}, "model must be a Model"),
        ({"model": PulsedAtom()}, "steady light, but PulsedAtom is pulsed"),
        ({"vary": ["pmup"]}, "'pmup' is unknown"),
        ({"vary": ["jitter"]}, "'jitter' varies anyway"),
        ({"vary": None}, "vary must be names"),
        ({"model": JaynesCummings(), "vary": ["max_photons"]}, "is a whole number"),
        ({"model": Odd(), "vary": ["colour"]}, "is a choice"),
        ({"fixed": {"pump": 1}}, "keeps its value unless it is in vary"),
        ({"fixed": ["zero"]}, "fixed must be a mapping"),
        ({"model": VibronicDimer(), "fixed": {"unit": 1}}, "already 1 ps"),
        ({"fixed": {"signal": 1.1}}, "from 0 to 1, but is 1.1"),
        ({"fixed": {"jitter": -1}}, "jitter must be ≥ 0"),
        ({"fixed": {"unit": 0}}, "unit must be positive"),
        ({"fixed": {"zero": math.nan}}, "zero must be finite"),
        ({"sensors": [Sensor(0, 1)]}, "a pair of Sensors"),
        ({"sensors": [Sensor([0, 1], 1), Sensor(0, 1)]}, "one frequency"),
        ({"window": 3}, "two delays"),
        ({"window": (2, 1)}, "must rise"),
        ({"window": (7, 9)}, "run from -6 to 6 ns"),
        ({"window": (0, 0.1)}, "more live bins"),
        ({"data": Histogram(TAU, np.zeros(301))}, "every bin is empty"),
        ({"model": TwoLevelAtom(drive=0)}, "no light"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(**{"data": ONES, "model": ATOM, **arguments})
