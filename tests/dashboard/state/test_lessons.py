"""Format 1 of lessons, as people write and save it."""

import codecs
import re
from pathlib import Path

import pytest

from dashboard.catalogue import CARDS
from dashboard.state.lessons import Lesson, Step, as_step, read_lesson
from dashboard.state.teaching import Teaching
from tests.dashboard.state.queries import CATALOGUE, snapshot

EXAMPLE = Path(__file__).with_name("lesson_format_1.toml")
TEXT = EXAMPLE.read_text("utf-8")
EXPECTED = Lesson(
    "Résonance à deux couleurs",
    (
        Step("The defaults", "A step needs no state.", "", "", snapshot(), Teaching()),
        Step(
            "Pairs from the dark",
            "The filters sit **between** the lines,\nwhere g² is large.",
            "Is the order of the clicks important?",
            "No.",
            snapshot(
                "model=TwoLevelAtom&drive=12.5&filter.width=3&filter1.at=-6.25"
                "&filter2.at=plus>minus&filter2.width=0.1&trace.parts=false&map.show=ratio"
            ),
            Teaching(),
        ),
    ),
    1,
)
SAVED = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16, big end": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16, no mark": TEXT.encode("utf-16-le"),
    "utf-16, big end, no mark": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "crlf in utf-16": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "cr": TEXT.replace("\n", "\r").encode(),
    "separate accents": TEXT.replace("é", "e\u0301").encode(),
    "capital keys": re.sub(r"(?m)^(\[.*|\S+ =)", lambda key: key[0].upper(), TEXT).encode(),
    "capital values": TEXT.replace("TwoLevelAtom", "twolevelatom")
    .replace("ratio", "Ratio")
    .encode(),
    "decimal comma in quotes": TEXT.replace("12.5", '"12,5"').encode(),
}


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "mine.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_lesson(path, CATALOGUE.models, CARDS)

    return load


def test_the_fixed_example():
    assert read_lesson(EXAMPLE, CATALOGUE.models, CARDS) == EXPECTED


@pytest.mark.parametrize("way", SAVED)
def test_it_reads_the_same_however_it_is_saved(load, way):
    assert load(SAVED[way]) == EXPECTED


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_code_page_is_not_guessed(load, line_end):
    with pytest.raises(ValueError, match=r"mine.toml: line 3: .*0xE9.*code page.*as UTF-8"):
        load(TEXT.replace("\n", line_end).encode("cp1252"))


def test_a_damaged_utf16_file_is_not_blamed_on_a_code_page(load):
    with pytest.raises(ValueError, match=r"line 26: the byte 0x0A is not UTF-16: save"):
        load(TEXT.encode("utf-16")[:-1])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 4", "format must be 1, 2 or 3 for this release .* but is 4"),
        ("format = 1", "", "format must be 1, .* missing"),
        ("format = 1", "format = 1\nauthor = 'A'", "a key must be one of .* 'author'"),
        ("12.5", "12,5", ".*line 19, column 11"),
        ('"No."', "“No.”", ".*line 15, column 10.*left double quotation mark"),
        ("format = 1", "format =\xa01", ".*line 2, column 9.*no-break space"),
        ("12.5", "99", r"step 2: drive \(Ω\) must be between 0 and 35 γ₀, but is 99"),
        ("12.5", "nan", r"step 2: drive \(Ω\) must be a number"),
        ("drive =", "V =", "step 2: 'V' is not a setting of Two-level atom"),
        ('"TwoLevelAtom"', '"Atom"', "step 2: model must be one of VibronicDimer, "),
        ("drive = 12.5", 'Model = "Cascade"', "step 2: model is given twice"),
        ("drive = 12.5", '"filter.width" = 4', "step 2: filter.width is given twice"),
        ("plus>minus", "up>down", "step 2: filter2.at .* among minus, plus, but is 'up>down'"),
        ('answer = "No."', "", "step 2: answer must be text in quotes, but is missing"),
        ('"The defaults"', "3", "step 1: title must be text in quotes, but is 3"),
        ('"The defaults"', '"A"\nTitle = "B"', "step 1: title is spelled in two ways"),
        ('"The defaults"', '"A"\nV = 3', "step 1: a key must be one of .* 'V'"),
        ('"The defaults"', '"A"\nstate = 3', r"step 1: state must be a table under \[step.state\]"),
        (TEXT[TEXT.index("[[step]]") :], "", "there must be at least one step"),
        (TEXT[TEXT.index("[[step]]") :], "step = [1]", "step 1: a table of title"),
        (TEXT, "", "format must be 1"),
        (TEXT, f"```toml\n{TEXT}```\n", "line 1: ```toml is a Markdown code fence"),
        (TEXT, f"Here it is:\n\n~~~\n{TEXT}~~~", "line 3: ~~~ is a Markdown code fence"),
        (TEXT, f"{TEXT}```\n", "line 27: ``` is a Markdown code fence"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_mistake_is_told_with_its_file_place_and_cause(load, old, new, message):
    with pytest.raises(ValueError, match=f"mine.toml: {message}"):
        load(TEXT.replace(old, new))


def test_a_missing_file_is_told_plainly(tmp_path):
    with pytest.raises(ValueError, match=r"none.toml: can't be read"):
        read_lesson(tmp_path / "none.toml", CATALOGUE.models, CARDS)


@pytest.mark.parametrize(
    "query",
    [
        "",
        "V=0.30000000000000004&radiative=dipole&max_phonons=1&filter1.at=F9>G0&map.low=1e-07",
        "model=KerrCavity&filter.photons=3&filter3.width=2&trace.limits=true&view.levels=true",
        "model=Cascade&sweep.parameter=filter.width&sweep.to=5&view.tab=sweep&trace.from=-1",
    ],
)
def test_a_copied_step_pastes_back_to_the_same_state_without_the_look(load, query):
    copied = as_step(snapshot(f"{query}&view.theme=dark&view.projector=true"))
    assert load(TEXT + copied).steps[-1].snapshot == snapshot(query)
