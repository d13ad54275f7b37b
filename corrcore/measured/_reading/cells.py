"""From rows of text to numbers: the separator, the decimal mark and thousands separators."""

import re
from array import array
from collections.abc import Sequence
from itertools import islice, pairwise
from math import nan

from corrcore.measured._bins import MAX_BINS

ONE_COLUMN = ""  # in place of a separator
OTHER_MARK = {".": ",", ",": "."}
# What separates thousands under either decimal mark: apostrophes, and spaces of several widths.
GROUPING = "'’ \u00a0\u2009\u202f"


def _number(mark: str) -> str:
    """Return the pattern of a cell that holds one number, written with this decimal mark."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{OTHER_MARK[mark]}{GROUPING}]\d{{3}}){{1,6}}"
    digits = rf"(?:{grouped}|\d++)(?:[{mark}]\d*+)?|[{mark}]\d++"
    return rf"[{GROUPING}]*+[+-]?(?:{digits})(?:[eE][+-]?\d++)?[{GROUPING}]*+"


NUMBER = {mark: re.compile(_number(mark)) for mark in OTHER_MARK}
# A cell that is a number with this mark, and not with the other.
_DECISIVE = {
    mark: re.compile(rf"\t(?!{_number(other)}\t){_number(mark)}(?=\t)")
    for mark, other in OTHER_MARK.items()
}
_AMBIGUOUS = re.compile(r"(?<![^\t])[ ']*+[+-]?[1-9]\d{0,2}[.,]\d{3}[ ']*+(?![^\t])")
_FOR_FLOAT = {
    mark: str.maketrans(mark, ".", other + GROUPING) for mark, other in OTHER_MARK.items()
}


def find_separator(rows: Sequence[str], decimal: str | None) -> str:
    """Return what separates the cells of most rows, or `ONE_COLUMN`."""
    sample = [re.sub(r'"[^"]*"', "0", row[:2000]).partition("#")[0] for row in sample_of(rows)]

    def most_rows_have(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, row)) for row in sample) >= len(sample)

    for separator in ";|":
        if most_rows_have(f"^[^a-df-zA-DF-Z]*[{separator}]"):
            return separator
    # A comma that is not between digits can't be part of a number.
    if most_rows_have(r"^[^a-df-zA-DF-Z]*\d *,(?!\d)"):
        return ","
    if most_rows_have(r"\S *\t"):
        return "\t"
    if most_rows_have(r"^[^a-df-zA-DF-Z]*[\d.'] +'?[+-]?\.?\d"):
        return " "
    if most_rows_have(",") and not _are_single_numbers([row.strip() for row in sample], decimal):
        return ","
    return ONE_COLUMN


def with_tabs(row: str, separator: str) -> str:
    """Return a row with no quotes, and one tab between its cells."""
    if separator == " ":
        row = re.sub(r"[ \t]+", "\t", row.replace('"', "").strip(), count=MAX_BINS + 2)
    elif separator == ONE_COLUMN:
        row = row.strip(" \t,;")
    elif separator != "\t":
        parts = row.replace("\t", " ").split('"', 2 * MAX_BINS + 2)
        parts[::2] = [outside.replace(separator, "\t") for outside in parts[::2]]
        row = "".join(parts)
    return row.replace('"', "").rstrip()


def demanded_mark(rows: Sequence[str]) -> str | None:
    """Return the mark that most numbers demand in rows with tabs, or None if none demands one."""
    text = "\t".join(["", *rows, ""])
    if "." not in text and "," not in text:
        return None
    points, commas = (len(list(islice(_DECISIVE[mark].finditer(text), 100))) for mark in ".,")
    if not points and not commas:
        return None
    return "," if commas > points else "."


def first_ambiguous(rows: Sequence[str]) -> tuple[int, str] | None:
    """Return the first number like 1,234 or 1.234, after the index of its row."""
    for index, row in enumerate(rows):
        found = _AMBIGUOUS.search(row) if "." in row or "," in row else None
        if found:
            return index, found[0]
    return None


def numbers(row: str, mark: str) -> Sequence[float]:
    """Return the cells of a row with tabs up to its last number, with NaN for all that are none."""
    if OTHER_MARK[mark] not in row and "_" not in row:
        try:
            return array("d", map(float, row.replace(mark, ".").split("\t")))
        except ValueError:
            pass
    is_number, plain = NUMBER[mark].fullmatch, _FOR_FLOAT[mark]
    values = [float(x.translate(plain)) if x and is_number(x) else nan for x in row.split("\t")]
    while values and values[-1] is nan:
        values.pop()
    return values


def sample_of(rows: Sequence[str]) -> Sequence[str]:
    """Return up to 200 rows, from all over the table."""
    return rows[:: len(rows) // 200 + 1]


def _are_single_numbers(rows: list[str], decimal: str | None) -> bool:
    """Return whether rows such as 1,25 or 1,234 are one number each, and not two."""
    leading = [row.partition(",")[0] for row in rows]
    if not all(re.fullmatch(r"\d{1,18}", digits) for digits in leading):
        return False
    rises = sum(int(a) < int(b) for a, b in pairwise(leading))
    if rises > 0.6 * (len(rows) - 1):
        return False  # a column of times
    if all(NUMBER[","].fullmatch(row) for row in rows) and (
        decimal == "," or any(re.search(r",0\d", row) for row in rows)
    ):
        return True
    is_grouped = all(NUMBER["."].fullmatch(row) for row in rows)
    return is_grouped and any(len(digits) < 3 for digits in leading)
