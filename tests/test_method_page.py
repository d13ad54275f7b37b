"""The method page's table leads from every equation of the paper to code that exists."""

import pkgutil
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "method.md").read_text(encoding="utf-8")
SECTION = PAGE.partition("## From the paper's equations to the code")[2].partition("\n## ")[0]
ROWS = re.findall(r"^\| (.+) \| .+ \| (.+) \|$", SECTION, re.MULTILINE)[1:]
NAMES = sorted({name for _, code in ROWS for name in re.findall(r"`(.+?)`", code)})
EQUATIONS = 51  # before the appendices


@pytest.mark.parametrize("name", NAMES)
def test_a_function_in_the_table_exists(name):
    assert callable(pkgutil.resolve_name(f"corrcore.{name}"))


def test_the_table_has_every_numbered_equation():
    found = set()
    for numbers in (numbers for numbers, _ in ROWS if numbers[0].isdigit()):
        for first, last in re.findall(r"(\d+)(?:–(\d+))?", numbers):
            found.update(range(int(first), int(last or first) + 1))
    assert found == set(range(1, EQUATIONS + 1))
