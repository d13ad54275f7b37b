"""Time tags as lines of text, which are recognised by a file's start and then read in pieces."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from corrcore._types import Array
from corrcore.measured._reading import header
from corrcore.measured._reading.curves import Binned, Options
from corrcore.measured._reading.tags import Piece, correlated, tag_columns, tick_of
from corrcore.measured._reading.text import quoted

START_BYTES, _PIECE_BYTES = 2**17, 2**22

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_ROW = re.compile(rf"\s*{_NUMBER}(?:\s+{_NUMBER})+\s*")
_TO_SPACES = str.maketrans(',;|"\r\ufeff', " " * 6)
_WITH_DECIMAL_COMMA = _TO_SPACES | {ord(","): ord(".")}


class Layout(NamedTuple):
    """How a file's tags are written.

    Attributes:
        above, name: The text above them, and the name of their column of times.
        marks: The table that leaves only spaces between the cells, and a point as decimal mark.
        columns: Those of the times and of the channels.
        is_whole, is_binary: Whether the times are whole numbers, and the channels read as "0101".
    """

    above: str
    name: str
    marks: dict[int, int]
    columns: tuple[int, int]
    is_whole: bool
    is_binary: bool


def layout_of_tags(start: bytes) -> Layout | None:
    """Return the layout if a file that starts with these bytes holds time tags, and else None."""
    lines = start.decode(errors="replace").split("\n")
    lines = lines[:-1] if len(start) >= START_BYTES else lines
    has_decimal_comma = any(re.search(r"\d,\d.*[;\t]|[;\t].*\d,\d", x[:200]) for x in lines[-5:])
    marks = _WITH_DECIMAL_COMMA if has_decimal_comma else _TO_SPACES
    is_row = [len(x) < 200 and bool(_ROW.fullmatch(x.translate(marks))) for x in lines]
    # A header's own numbers may look like a row or two.
    first = next((n for n in range(len(lines)) if sum(is_row[n : n + 3]) == 3), len(lines))
    rows = [x.translate(marks).split() for x, ok in zip(lines, is_row, strict=True) if ok]
    rows = rows[sum(is_row[:first]) :]
    rows = [row for row in rows if len(row) == len(rows[0])][:2000]
    if not rows or not (columns := tag_columns(np.array(rows, float))):
        return None
    above, (times, labels) = (
        "\n".join([*lines[:first], ""]),
        ([x[n] for x in rows] for n in columns),
    )
    separator = next((x for x in "\t;,|" if x in lines[first]), " ")
    name = header.column_names(above, separator, len(rows[0]))[columns[0]]
    is_binary = all(re.fullmatch("[01]{2,16}", x) for x in labels) and min(labels)[0] == "0"
    return Layout(above, name, marks, columns, all(x.isdigit() for x in times), is_binary)


def read_text_tags(file: BinaryIO, layout: Layout, options: Options, notes: list[str]) -> Binned:
    """Return the histogram of a file's tags, which have this layout."""
    tick = tick_of(layout.name, layout.above, options, notes)
    return correlated(_pieces(file, layout), tick, options, notes)


def _pieces(file: BinaryIO, layout: Layout) -> Iterator[Piece]:
    """Yield the times and the channels of a few megabytes of lines at a time."""
    number = layout.above.count("\n")
    for _ in range(number):
        file.readline()
    while data := file.read(_PIECE_BYTES) + file.readline(1000):
        lines = data.decode(errors="replace").translate(layout.marks).removesuffix("\n").split("\n")
        try:
            rows = _parsed(lines, layout)
        except ValueError:
            place = _first_damaged(lines, layout)
            raise ValueError(
                f"line {number + place + 1} must be a time tag like those above it, but is "
                f"{quoted(lines[place])}"
            ) from None
        labels = rows["label"].astype(np.int64)
        if layout.is_binary:
            labels = np.sum([(labels // 10**bit % 10) << bit for bit in range(16)], axis=0)
        yield np.ascontiguousarray(rows["time"]), labels
        number += len(lines)


def _parsed(lines: list[str], layout: Layout) -> Array:
    """Return the times and the labels of some lines, or raise `ValueError`."""
    kind = np.dtype([("time", np.int64 if layout.is_whole else float), ("label", float)])
    if not any(line.partition("#")[0].strip() for line in lines):
        return np.empty(0, kind)
    rows = np.loadtxt(lines, kind, usecols=layout.columns, ndmin=1)
    if not (np.isfinite(rows["time"]).all() and (abs(rows["label"]) < 2**53).all()):
        raise ValueError("not finite")
    return rows


def _first_damaged(lines: list[str], layout: Layout) -> int:
    """Return the index of the first line that can't be read, found by bisection."""
    low, high = 0, len(lines)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            _parsed(lines[low:middle], layout)
            low = middle
        except ValueError:
            high = middle
    return low
