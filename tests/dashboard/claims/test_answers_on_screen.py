"""Each number in an answer can be read from the page as it is when that answer shows."""

import re
from base64 import b64decode

import numpy as np
import pytest
from scipy.signal import find_peaks

from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.page.content import content_of
from dashboard.state.state import State
from tests.dashboard.claims.screen import LESSONS, STEPS, screen

CATALOGUE = Catalogue.load()
NUMBER = re.compile(r"(?<![\w.²³⁻\\{^])-?\d+(?:\.\d+)?(?![\w/])")


def curve(page, card, label=None):
    """The points that the browser is sent, by default of a card's first curve that is no guide."""
    data = page[f"data:{card}"]
    one = next(x for x in data["series"] if (x["label"] == label if label else not x["is_guide"]))
    pairs = (data["axes"][one["axis"]], "f8"), (one["y"], "f4")
    return [np.frombuffer(b64decode(text), kind) for text, kind in pairs]


def peaks(page):
    """The frequencies of the spectrum's peaks, the highest first."""
    x, y = curve(page, "spectrum")
    found = find_peaks(y)[0]
    return x[found[np.argsort(-y[found])]]


def half_time(page):
    tau, values = curve(page, "traces", "I0")
    return np.interp(-values.max() / 2, -values[tau >= 0], tau[tau >= 0])


# What is read off a plot, and not from a number that is written on the page.
READ_OFF = {
    ("a", 1): lambda page: [curve(page, "population")[1].max()],
    ("6", 2): lambda page: [curve(page, "traces")[1].max()],
    ("meet", 2): lambda page: [round(np.ptp(peaks(page)))],
    ("meet", 4): lambda page: [
        *peaks(page),
        *map(float, re.findall(r"(\d+) cm", str(page["card:levels"]))),
    ],
    ("4", 6): lambda page: [
        curve(page, "spectrum")[1].max() / curve(page, "spectrum", "held 1")[1].max()
    ],
    ("5", 1): lambda page: [half_time(page)],
    ("2", 2): peaks,
}
# Half of the drive, a bound that the readout is below, and the ends of a challenge's range
REASONED = {("6", 3): ["15"], ("2", 3): ["0.01"], ("what", 6): ["2"]}


def page_after(lesson, number, move):
    name = next(name for name, x in CATALOGUE.lessons.items() if x is LESSONS[lesson])
    state = State(CATALOGUE)
    state.open_lesson(name, number - 1)
    state.change(dict(move))
    frame = frame_of(state.snapshot, state.held_in_view, state.cards, state.plot_options)
    return content_of(state, [frame])


def written(page):
    """The numbers of the readout, of the terms in Why and of the step's sliders."""
    texts = [x["value"].replace("−", "-") for x in page["readout"]]
    sides = (page.get("data:why") or {"sides": []})["sides"]
    texts += [cause["text"] for side in sides for cause in side["causes"]]
    sliders = [page["values"][x["key"]] for x in page["lesson"]["controls"]]
    numbers = [float(x) for text in texts for x in NUMBER.findall(text)]
    return numbers + [x for x in sliders if not isinstance(x, str)]


def numbers_in(text):
    return NUMBER.findall(re.sub(r"\$.*?\$", "", text.replace("−", "-"), flags=re.DOTALL))


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_an_answer_s_numbers_are_on_the_screen_or_were_a_moment_ago(lesson, number):
    step = screen(lesson, number).step
    teaching, challenge = step.teaching, step.teaching.challenge
    asked = f"{step.text} {step.question} {challenge.text if challenge else ''}"
    known = {"0", "1", *numbers_in(asked), *REASONED.get((lesson, number), ())}
    known |= {x for choice in teaching.choices for x in numbers_in(choice.text)}
    claims = set(numbers_in(challenge.done if challenge else step.answer)) - known
    moves = [challenge.solution] if challenge else teaching.moves
    assert bool(moves) == bool(teaching.sliders)
    if claims or challenge:
        *before, last = (page_after(lesson, number, move) for move in ((), *moves))
        assert all(last["goals"]) if challenge else last["shows_the_answer"]
        assert challenge or not any(page["shows_the_answer"] for page in before)
        seen = [x for page in (*before, last) for x in written(page)]
        seen += list(READ_OFF.get((lesson, number), lambda _: [])(last))
        for claim in claims:
            digits = len(claim.partition(".")[2])
            assert any(abs(x - float(claim)) <= 0.51 * 10**-digits for x in seen), (claim, seen)
