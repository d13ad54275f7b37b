"""What a setting accepts, and that no input leaves a snapshot outside the limits."""

import pickle
import re

import pytest

from corrcore.models import VibronicDimer
from dashboard.state.options import Number, rounded
from dashboard.state.schema import RANGES
from tests.dashboard.state.queries import BUILT_IN, snapshot

DIMER = snapshot()
NONSENSE = [[1], [], {"a": 1}, "nan", "inf", "-inf", "1e999", 10**400, 1e308, "<b>", "1_0", "0x10"]
NONSENSE += [float("nan"), float("inf"), "1" * 100_000 + "x", "1 2", "1,2,3", "\0"]


@pytest.mark.parametrize(
    ("key", "given", "value"),
    [
        ("V", "120,5", 120.5),
        ("V", " 120.5\t", 120.5),
        ("V", "\xa0120\xa0", 120.0),
        ("V", ",5", 0.5),
        ("V", "+1,2E2", 120.0),
        ("V", "1,042", 1.042),  # 1042 is out of range, so there is no doubt
        ("V", 600, 600.0),
        ("V", "-0", 0.0),
        ("map.delay", "−2", -2.0),
        ("max_phonons", "7.0", 7),
        ("radiative", " DIPOLE ", "dipole"),
        ("filter.photons", "3", 3),
        ("trace.parts", "Off", False),
        ("trace.limits", 1, True),
        ("filter1.at", "18515", 18515.0),
        ("filter1.at", " f3 > g0 ", "F3>G0"),
        ("filter1.at", "F3→G0", "F3>G0"),
        ("filter1.at", "F3->G0", "F3>G0"),
        ("filter1.at", "Auto", "auto"),
        ("filter1.width", " ", None),
    ],
)
def test_a_value_is_read_as_people_type_it(key, given, value):
    assert repr(DIMER.changed({key: given})[key]) == repr(value)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"V": "600.1"}, "V must be between 0 and 600 cm⁻¹, but is '600.1'"),
        ({"V": ""}, "V must be a number"),
        ({"V": None}, "V must be a number"),
        ({"V": True}, "V must be a number, but is True"),
        ({"delta_alpha": "1,042"}, "delta_alpha (Δα) must be written as 1.042 or as 1042"),
        ({"max_phonons": 2.5}, "max_phonons (L) must be a whole number"),
        ({"max_phonons": 11}, "between 1 and 10"),
        ({"sweep.points": 202}, "between 2 and 201"),
        ({"filter.width": 0}, "between 0.1 and 1000"),
        ({"filter.photons": 4}, "one of 2, 3"),
        ({"filter1.at": "F99>G0"}, "upper>lower with levels among G0"),
        ({"filter1.at": "F2>F1>G0"}, "upper>lower"),
        ({"filter1.at": ">"}, "upper>lower"),
        ({"drive": 1}, "'drive' is not a setting of Vibronic dimer"),
        ({"V": 1, "v": 2}, "V is given twice"),
        ({"spectrum.from": 18000, "spectrum.to": 17000}, "must rise, but are 18000 and 17000"),
        ({"spectrum.from": 21000}, "must rise, but are 21000 and 20000"),
        ({"map.x_from": 18000, "map.x_to": 18000.000001}, "must be further apart"),
        ({"sweep.from": 700}, "must lie between 0 and 600"),
    ],
)
def test_a_refusal_names_the_setting_and_the_cause(values, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        DIMER.changed(values)


@pytest.mark.parametrize("model", BUILT_IN)
def test_nonsense_is_refused_briefly_by_every_setting(model):
    start = snapshot(f"model={model}")
    for key in start.options:
        for value in NONSENSE:
            after, (problem,) = start.changed_where_valid([(key, value)])
            assert after == start
            assert key in problem
            assert len(problem) < 300


@pytest.mark.parametrize("model", BUILT_IN)
def test_the_model_accepts_both_ends_of_every_slider(model):
    start = snapshot(f"model={model}")
    for key in start.model_class.parameters:
        if isinstance(option := start.options[key], Number):
            assert [getattr(start.changed({key: x}).model, key) for x in option.span] == [
                *option.span
            ]


def test_the_defaults_are_exactly_the_library_s():
    back = DIMER.changed({"pump": 1}).changed({"pump": repr(VibronicDimer().pump)})
    assert back == DIMER
    assert back.overrides == ()
    assert back.model == VibronicDimer()


def test_a_snapshot_is_a_value():
    one, other = snapshot("V=1&g=2"), snapshot("g=2&V=1")
    assert len({one, other, pickle.loads(pickle.dumps(one))}) == 1
    assert (one.changed({"V": 5})["V"], one["V"]) == (5, 1)
    with pytest.raises(AttributeError):
        one.overrides = ()
    with pytest.raises(TypeError):
        one.options["V"] = None


def test_an_end_that_is_not_set_follows_the_model():
    assert snapshot("spectrum.to=18000").range("spectrum") == (15000, 18000)
    assert snapshot("trace.window=long&trace.from=0").range("trace") == (0, 1500)
    assert snapshot("sweep.parameter=g").range("sweep") == (0, 800)


@pytest.mark.parametrize(
    ("query", "choice", "name"),
    [
        ("trace.window=long&trace.from=100", {"trace.window": "short"}, "trace"),
        ("sweep.from=100&sweep.to=200", {"Sweep.Parameter": "pump"}, "sweep"),
        ("map.low=0.1&map.high=2", {"map.show": "ratio"}, "map.colour"),
    ],
)
def test_a_new_choice_clears_the_range_that_was_set_under_the_old_one(query, choice, name):
    zoomed, ((key, value),) = snapshot(query), choice.items()
    assert [zoomed.changed(choice)[end] for end in RANGES[name]] == [None, None]
    assert zoomed.changed(choice)[key.lower()] == value
    assert zoomed.changed({key: zoomed[key.lower()]}) == zoomed


def test_a_click_keeps_only_the_digits_that_it_could_aim_at():
    assert rounded(17439.28849, 5) == 17439
    assert rounded(-0.123456, 0.008) == -0.123
