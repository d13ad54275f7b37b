"""What is made of a lecturer's own file: its TeX, what its steps ask, and its challenges."""

import logging

import pytest

from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.offline.step_states import StepStates
from dashboard.page.lesson import goals_met
from dashboard.state.lessons import as_step
from tests.dashboard.state.queries import snapshot

ATOM = "[step.state]\nmodel = 'TwoLevelAtom'\ndrive = 0\npump = 0.5\nfilter1.at = 0\nfilter2.at = 0"
WIDTH = "cards = ['traces']\nsliders = ['filter.width']\n"


@pytest.fixture
def read(tmp_path):
    def step_of(lines, version=3, head="[[step]]\ntitle = 'A'\n", state=ATOM):
        text = "" if "text =" in f"\n{lines}{head}".replace(".text", "") else "text = 'Look.'\n"
        path = tmp_path / "mine.toml"
        path.write_text(
            f"format = {version}\ntitle = 'Mine'\n{head}{text}{lines}\n{state}", "utf-8"
        )
        return Catalogue.load(lessons=[path]).lessons["mine"].steps[0]

    return step_of


def challenge(goal):
    return f"challenge.text = 'Try.'\nchallenge.done = 'Good.'\nchallenge.goals = [{{ {goal} }}]"


@pytest.mark.parametrize("quotes", ['"', '"""', "'", "'''"])
@pytest.mark.parametrize(
    "tex", [r"g(\tau)", r"\beta", r"\frac{\nu}{\rho}", r"\gamma\,\Omega", r"\underbrace{x}\ne\{"]
)
def test_tex_is_read_as_it_was_typed_in_any_quotes(read, quotes, tex):
    step = read(f"text = {quotes}See ${tex}$.{quotes}\nequations = [{quotes}{tex}{quotes}]")
    assert (step.text, step.teaching.equations, step.mistakes) == (f"See ${tex}$.", (tex,), ())


@pytest.mark.parametrize(
    ("typed", "version", "meant"),
    [
        (r"$\\tau\\,\\nu$", 3, r"$\tau\,\nu$"),
        (r"One\ntwo, $5 or\t$6, $a\n+b$ \u00b2", 3, "One\ntwo, $5 or\t$6, $a\n+b$ ²"),
        (r"$a\nu$", 2, "$a\nu$"),
    ],
)
def test_what_toml_was_meant_to_read_stays(read, typed, version, meant):
    assert read(f'text = "{typed}"  # "$\\tau', version).text == meant


def test_a_backslash_outside_a_formula_is_named(read):
    assert read(r'text = "The \beta line"').mistakes == (
        r"text: in double quotes, \beta loses its first letter: use single quotes",
    )
    with pytest.raises(ValueError, match=r"line 5.* single quotes"):
        read(r'text = "The \gamma line"')


def test_a_copied_step_takes_tex_and_an_apostrophe(read):
    copied = as_step(snapshot("V=120")).replace("What to look at.", r"The atom's \beta and $\nu$.")
    assert read("", head=copied, state="").text == r"The atom's \beta and $\nu$."


@pytest.mark.parametrize(
    ("sliders", "question", "moves"),
    [
        ("{ key = 'pump', marks = [3] }", "Why?", [{"pump": 3}]),
        ("{ key = 'pump', marks = [3, 0.5, 7] }", "Drag it to 3.", [{"pump": 7}, {"pump": 3}]),
        ("'pump'", "Will g² rise to 2? Raise **P** from 0.5 to 3.3.", [{"pump": 3.3}]),
        ("'pump'", "Will it rise to 2?", []),
        ("'pump'", "Drag it to 99.", []),
        (
            "'pump', 'filter2.at'",
            "Set P = 2, and move filter 2 to −6.",
            [{"pump": 2, "filter2.at": -6}],
        ),
        ("'trace.window'", "Set **Window** to long recovery.", [{"trace.window": "long"}]),
    ],
)
def test_a_step_s_moves_come_from_its_marks_and_its_words(read, sliders, question, moves):
    step = read(f"cards = ['traces']\nsliders = [{sliders}]\nquestion = '{question}'\nanswer = 'A'")
    assert [dict(move) for move in step.teaching.moves] == moves
    smallest = StepStates(step, rung=5).values
    assert all(value in smallest[key] for move in moves for key, value in move.items())


def test_a_step_that_shows_everything_moves_the_slider_that_it_names(read):
    step = read("question = 'Drag Ω to 7.5. What then?'\nanswer = 'A'", version=1)
    assert step.teaching.moves == ((("drive", 7.5),),)


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("measure = 'photons', above = 0.5", "photons is not measured for steady light"),
        ("measure = 'light', above = 45", "never above 45: write a share of 1"),
        ("measure = 'correlation', above = 3", "no position of the step's sliders"),
        ("measure = 'pump', above = 1", "no position of the step's sliders"),
    ],
)
def test_a_goal_that_can_t_hold_is_named_and_the_lesson_still_opens(read, caplog, goal, cause):
    with caplog.at_level(logging.ERROR):
        step = read(WIDTH + challenge(goal))
    assert "mine.toml: step 1: challenge: " in caplog.text
    assert cause in caplog.text
    assert (cause in step.mistakes[0], step.teaching.challenge.solution) == (True, ())


@pytest.mark.parametrize(
    ("controls", "goal"),
    [
        (WIDTH, "measure = 'correlation', above = 0.95, below = 1.05"),
        (WIDTH, "measure = 'correlation', above = 0.9999, below = 1.0001"),
        ("", "measure = 'correlation', above = 1.5, below = 1.51"),
        ("", "measure = 'filter1.at', above = 3.1, below = 3.2"),
        (
            "cards = ['spectrum']\nsliders = ['filter1.at', 'pump']\n",
            "measure = 'filter1.at', above = 3.1, below = 3.2",
        ),
    ],
)
def test_a_solution_is_found_and_is_among_the_stops_of_the_smallest_file(read, controls, goal):
    step = read(controls + challenge(goal))
    solved, states = step.teaching.challenge, StepStates(step, rung=5)
    assert step.mistakes == ()
    frame = frame_of(step.snapshot.changed(dict(solved.solution)), cards=())
    assert goals_met(solved, frame) == [True]
    assert all(value in states.values[key] for key, value in solved.solution)
