"""Format 1 of links. People keep them: if a fixed example fails, mend the code, not the example."""

import random
from contextlib import suppress

import pytest
from pytest import approx

from dashboard.state.inspection import levels_of
from dashboard.state.links import Link, write_link
from dashboard.state.options import Choice, Position, Switch
from dashboard.state.schema import RANGES, SWEPT
from dashboard.state.state import State
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, read, snapshot

SHARED_DEFAULTS = {
    "filter.shape": "lorentzian",
    **{f"filter{n}.shape": "same" for n in (1, 2, 3)},
    **{f"filter{n}.channel_{what}": 0 for n in (1, 2, 3) for what in ("angle", "phase")},
    "trace.delay": 0,
    "sweep.second": "(none)",
    "sweep.second_from": None,
    "sweep.second_to": None,
    "view.after": False,
    "view.why": False,
    "view.editor": False,
    "map.night": False,
    "trace.ratio": False,
    "view.previews": True,
    "view.readout": "correlation",
    "view.play": "(none)",
    "filter.out": False,
    "view.everything": False,
    "view.linear": False,
    "view.exact": True,
    "view.hurried": False,
    "view.run": False,
    "view.data": False,
    "view.data_unit": 1,
    "view.data_signal": 1,
    "view.data_jitter": 1e-5,
    **dict.fromkeys(["view.data_zero", "view.data_plateau", "view.data_from", "view.data_to"]),
    "view.efficiency": 0.01,
    "filter.photons": 2,
    **dict.fromkeys(["filter1.width", "filter2.width", "filter3.width"]),
    **dict.fromkeys(["spectrum.from", "spectrum.to", "trace.from", "trace.to"]),
    **dict.fromkeys(["map.x_from", "map.x_to", "map.y_from", "map.y_to", "map.low", "map.high"]),
    **dict.fromkeys(["sweep.from", "sweep.to"]),
    "map.show": "g",
    "trace.window": "short",
    "trace.parts": True,
    "trace.limits": False,
    "trace.jitter": 0,
    "sweep.points": 61,
    "view.tab": "explore",
    "view.levels": False,
    "view.theme": "light",
    "view.projector": False,
}
PARAMETERS = {
    "VibronicDimer": {
        "V": 92,
        "delta_alpha": 1042,
        "g": 267.1,
        "omega_vib": 1111,
        "mean_energy": 18000,
        "kT": 200,
        "max_phonons": 5,
        "dephasing": 5.308837458876145,
        "decay": 0.01061767491775229,
        "pump": 0.008848062431460242,
        "relaxation": 1.1060078039325303,
        "radiative": "uniform",
    },
    "TwoLevelAtom": {"drive": 20, "detuning": 0, "pump": 0, "dephasing": 0, "decay": 1},
    "JaynesCummings": {
        "g": 1,
        "detuning": 0,
        "cavity_decay": 0.1,
        "pump": 0.01,
        "decay": 0.01,
        "cavity_frequency": 20,
        "max_photons": 5,
    },
    "Cascade": {
        "upper_frequency": 8,
        "upper_decay": 1.5,
        "lower_decay": 1,
        "pump": 0.25,
        "lower_frequency": 10,
    },
}
# One column for each model, in the order above.
OWN_DEFAULTS = {
    "filter.width": (1.1060078039325303, 2, 0.1, 3),
    "filter1.at": ("F2>G0", "plus>minus", "2u>1u", "top>middle"),
    "filter2.at": ("F1>G0", "minus>plus", "1u>0", "middle>ground"),
    "filter3.at": ("F1>G1", "plus>plus", "1l>0", "middle>ground"),
    "filter1.channel": ("total", "a", "cavity", "upper"),
    "filter2.channel": ("total", "a", "cavity", "lower"),
    "filter3.channel": ("total", "a", "cavity", "lower"),
    "map.delay": (5, 1, 15, 1.25),
    "sweep.parameter": ("V", "drive", "g", "upper_frequency"),
}
WINDOWS = ((15000, 20000), (-40, 40), (16, 24), (-5, 25))
DELAYS = ((20, 1500), (4, 30), (60, 400), (5, 30))

EXAMPLES = [
    ("link=1&model=VibronicDimer", {}),
    ("link=1&model=VibronicDimer&V=120&g=300", {"V": 120, "g": 300}),
    (
        "link=1&model=VibronicDimer&max_phonons=7&radiative=dipole&filter.width=2.5"
        "&filter1.at=F3%3EG0&filter2.at=17455&filter2.channel=site1&trace.window=long",
        {
            "max_phonons": 7,
            "radiative": "dipole",
            "filter.width": 2.5,
            "filter1.at": "F3>G0",
            "filter2.at": 17455,
            "filter2.channel": "site1",
            "trace.window": "long",
        },
    ),
    (
        "link=1&model=TwoLevelAtom&detuning=-2&filter.photons=3&filter3.at=-6.5&filter3.width=4"
        "&map.x_from=-10&map.x_to=10&map.low=1e-05&map.show=delayed&map.delay=-0.5",
        {
            "detuning": -2,
            "filter.photons": 3,
            "filter3.at": -6.5,
            "filter3.width": 4,
            "map.x_from": -10,
            "map.x_to": 10,
            "map.low": 0.00001,
            "map.show": "delayed",
            "map.delay": -0.5,
        },
    ),
    (
        "link=1&model=JaynesCummings&sweep.parameter=pump&sweep.to=0.1&sweep.points=21"
        "&view.tab=sweep&view.theme=dark&view.projector=true",
        {
            "sweep.parameter": "pump",
            "sweep.to": 0.1,
            "sweep.points": 21,
            "view.tab": "sweep",
            "view.theme": "dark",
            "view.projector": True,
        },
    ),
    (
        "link=1&model=Cascade&filter1.at=auto&trace.parts=false&trace.jitter=0.2&view.levels=true",
        {"filter1.at": "auto", "trace.parts": False, "trace.jitter": 0.2, "view.levels": True},
    ),
]


@pytest.mark.parametrize(("column", "model"), list(enumerate(PARAMETERS)))
def test_every_key_and_default_is_pinned_since_a_link_omits_defaults(column, model):
    state = snapshot(f"link=1&model={model}")
    own = {key: values[column] for key, values in OWN_DEFAULTS.items()}
    expected = PARAMETERS[model] | own | SHARED_DEFAULTS
    close = {key: approx(x, rel=1e-15, abs=0) for key, x in expected.items() if type(x) is float}
    assert {key: state[key] for key in state.options} == expected | close
    assert {state.range(name) for name in ("spectrum", "map.x", "map.y")} == {WINDOWS[column]}
    for window, reach in zip(("short", "long"), DELAYS[column], strict=True):
        assert state.changed({"trace.window": window}).range("trace") == (-reach, reach)


@pytest.mark.parametrize(("query", "values"), EXAMPLES)
def test_a_fixed_example_is_read_and_written(query, values):
    link, problems = read(query)
    assert (dict(link.snapshot.overrides), problems) == (values, [])
    assert f"model={link.snapshot.model_class.__name__}" in query
    assert write_link(link) == query


def test_a_fixed_example_with_held_curves_and_a_lesson():
    query = (
        "link=1&model=VibronicDimer&g=100&hold1=default&hold2=V%3D200%26filter1.at%3DF3%253EG0"
        "&lesson=2-the-paper&lesson.step=3"
    )
    held = snapshot(), snapshot().changed({"V": 200, "filter1.at": "F3>G0"})
    link = Link(snapshot().changed({"g": 100}), held, "2-the-paper", 2)
    assert read(query) == (link, [])
    assert write_link(link) == query


def test_a_link_typed_by_hand_needs_no_version_or_model():
    assert read("v=120,5&G=300") == read("link=1&model=VibronicDimer&V=120.5&g=300")
    assert read("MODEL=cascade&Hold1=Default") == read("link=1&model=Cascade&hold1=default")


def test_a_link_typed_by_hand_starts_from_its_step():
    step = CATALOGUE.lessons["1-antibunching"].steps[3].snapshot
    place = "lesson=1-antibunching&lesson.step=4"
    assert snapshot(f"{place}&drive=5") == step.changed({"drive": 5})
    assert snapshot(f"{place}&model=TwoLevelAtom") == step
    assert snapshot(f"{place}&model=Cascade") == snapshot("model=Cascade")
    assert snapshot(f"link=1&{place}") == snapshot("model=TwoLevelAtom")


@pytest.mark.parametrize(
    ("query", "good", "named"),
    [
        ("V=abc&g=300&kT=inf&colour=red", "g=300", ["V must", "kT must", "'colour' is not"]),
        ("link=2&g=300", "g=300", ["link must be 1"]),
        ("model=Laser&g=300&drive=1", "g=300", ["model must be one of", "'drive' is not"]),
        ("model=Laser&lesson=1-antibunching", "lesson=1-antibunching", ["model must"]),
        ("lesson=none&lesson.step=2&g=300", "g=300", ["lesson must be one of counting-photons"]),
        ("lesson.step=2&g=300", "g=300", ["lesson.step needs a lesson"]),
        (
            "lesson=1-antibunching&lesson.step=99&drive=3",
            "lesson=1-antibunching&drive=3",
            ["lesson.step must be between 1 and 6"],
        ),
        ("V=1&V=2&v=3&V=1.0", "V=1", ["V is given twice"] * 2),
        ("V=x&V=2", "V=2", ["V must be a number"]),
        ("model=Cascade&Model=TwoLevelAtom", "model=Cascade", ["model is given twice"]),
        ("filter1.at=F99>G0&filter2.at=F3>G0", "filter2.at=F3>G0", ["filter1.at"]),
        ("trace.from=9&trace.to=1&map.x_to=18000", "map.x_to=18000", ["trace.from and trace.to"]),
        ("sweep.parameter=pump&sweep.to=50", "sweep.parameter=pump", ["sweep.to"]),
        ("sweep.parameter=x&sweep.to=50", "sweep.to=50", ["sweep.parameter must"]),
        ("hold2=V%3D5%26g%3D-1", "hold1=V%3D5", ["hold2: g must"]),
        ("hold1=V%3D5%26V%3D6", "hold1=V%3D5", ["hold1: V is given twice"]),
        ("hold1=V%3D5%26view.theme%3Ddark", "hold1=V%3D5", ["hold1: view.theme is not"]),
        ("hold4=V%3D5", "", ["'hold4' is not"]),
    ],
)
def test_each_bad_value_is_named_and_the_good_ones_apply(query, good, named):
    link, problems = read(query)
    assert (link, []) == read(good)
    assert len(problems) == len(named)
    assert all(name in problem for name, problem in zip(named, problems, strict=True))


def test_a_filter_on_a_level_that_the_truncation_then_removed_reads_back():
    state = State(CATALOGUE)
    state.change({"max_phonons": 10, "filter1.at": "F22>G10"})
    state.change({"max_phonons": 1})
    state.hold()
    assert read(state.link) == (Link(state.snapshot, state.held), [])


@pytest.mark.parametrize("model", [*BUILT_IN, "KerrCavity"])
def test_whatever_a_visitor_does_the_link_reads_back_whole(model):
    chance, state = random.Random(1), State(CATALOGUE, [("model", model)])
    for _ in range(300):
        key = chance.choice(list(state.snapshot.options))
        with suppress(ValueError):
            state.change({key: _any_value(chance, state.snapshot, key)})
        if chance.random() < 0.05:
            state.hold()
        assert read(state.link) == (Link(state.snapshot, state.held), [])
    assert len(state.snapshot.overrides) > 15


def test_the_link_of_every_step_reads_back_whole():
    state = State(CATALOGUE)
    for name, lesson in CATALOGUE.lessons.items():
        for index, step in enumerate(lesson.steps):
            state.open_lesson(name, index)
            assert read(state.link) == (Link(step.snapshot, step.teaching.held, name, index), [])


def _any_value(chance, state, key):
    axis = next((name for name in SWEPT if key in RANGES[name]), None)
    option = state.swept(axis) if axis else state.options[key]
    if isinstance(option, Switch):
        return chance.random() < 0.5
    if isinstance(option, Choice):
        return chance.choice(list(option.labels))
    if isinstance(option, Position) and chance.random() < 0.5:
        return ">".join(chance.choices(levels_of(state.model_class) or ["none"], k=2))
    return (chance.randint if option.whole else chance.uniform)(*option.span)
