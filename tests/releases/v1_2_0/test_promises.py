"""Release 1.2.0 (commit c6206bd) gave the numbers in this folder. Never edit a file in it."""

import json
from pathlib import Path

import pytest

from tests.releases.reading import differences, plain, presented
from tests.releases.v1_2_0 import program

HERE = Path(__file__).parent
MODEL, LESSON = HERE / "model.py", HERE / "workshop.toml"
PROGRAM = json.loads((HERE / "program.json").read_text("utf-8"))
FITS = json.loads((HERE / "fits.json").read_text("utf-8"))
LINKS = dict(map(json.loads, (HERE / "links.jsonl").read_text("utf-8").splitlines()))

# The dashboard solves to 1e-5.
TOLERANCES = {
    "exact": (1e-12, 0),
    "teaching": (1e-12, 0),
    "format 3": (1e-12, 0),
    "solved": (2e-5, 1e-8),
    "after a click": (2e-5, 1e-8),
}
# A fit's curve comes from a table, its search stops well within an error, and errors are estimates.
FIT_TOLERANCES = {"evaluated": (1e-4, 1e-3), "values": (2e-3, 0), "errors": (0.05, 0)}


def test_the_program_gives_the_same_numbers():
    assert differences(plain(program.results()), PROGRAM, rtol=1e-6, atol=5e-8) == []


def test_the_fits_find_the_same_values():
    found = plain(program.fits())
    for kind, recorded in FITS.items():
        assert differences(found[kind], recorded, *FIT_TOLERANCES[kind]) == []


@pytest.mark.parametrize("query", LINKS)
def test_a_link_opens_whole(query):
    found = presented(query, MODEL, LESSON, kinds=LINKS[query])
    for kind, recorded in LINKS[query].items():
        assert differences(found[kind], recorded, *TOLERANCES[kind]) == []
