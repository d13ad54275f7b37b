"""From a file's text to its one table of numbers, and the header above it."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS
from corrcore.measured._reading import cells, header
from corrcore.measured._reading.text import quoted

# A row is a line that begins with a number. That is not a date, and no word follows it directly.
_FIRST_CELL = (
    rf"(?!\d\d?\.\d\d?\.\d\d)[+-]?\.?\d[\d.{cells.GROUPING.replace(' ', '')}]*+(?:[eE][+-]?\d++)?"
    r"""["']?(?: *+(?:[\t,;|#]|$)| ++["']?[+-]?\.?\d)"""
)
_ROW = re.compile(rf"""^[ \t,;|"'\u00a0]*+{_FIRST_CELL}.*""", re.MULTILINE)
_LABELLED_ROW = re.compile(rf"""^[^\t,;|\n]{{1,80}}+[ \t,;|"']++{_FIRST_CELL}.*""", re.MULTILINE)
_TEXT = re.compile(r"""[^\s,;|"].*""")
# A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments.
_NOT_A_COMMENT = re.compile(r"""^[ \t,;|"]*+(?!#(?![A-Z/0]++[!?]|N/A|NV|#) *[^\W\d])[^\n]""", re.M)
_TWO_CELLS = re.compile(r"""\d["']?[ \t,;|]""")
_NO_VALUE = re.compile(
    r"(?i:[+-]?(?:nan|inf|infinity|∞)|n/?a|null|none)|#[A-Z/0]+[!?]|#N/A|#NV|##+"
)
_MAX_ROWS = MAX_BINS + 1000  # a header may have some lines of numbers too


@dataclass(frozen=True)
class Table:
    """The cells of a file as numbers, with what is needed to say where each came from."""

    values: Array  # NaN where a cell is empty or holds no number
    rows: list[str]  # the text of each row, with tabs between its cells
    lines: Array  # the number of each row's line in the file
    header: str  # all the text above the first row
    separator: str
    decimal: str
    is_decimal_given: bool
    is_transposed: bool = False
    labels: int = 0  # the cells at the start of each row that transposing has left out

    @classmethod
    def of_arrays(cls, columns: Sequence[Array], names: Sequence[str]) -> "Table":
        """Return the table of a binary file's vectors, which has no text but for their names."""
        values = np.column_stack(columns).astype(float)
        values[np.isinf(values)] = np.nan
        plain = (re.sub(r"[\s\"]", " ", name) or "?" for name in names)
        above = "\t".join(plain) if any(names) else ""
        return cls(values, [], 1 + np.arange(len(values)), above, "\t", ".", is_decimal_given=True)

    def transposed(self, labels: int) -> "Table":
        return replace(self, values=self.values.T[labels:], is_transposed=True, labels=labels)

    def name_of(self, column: int) -> str:
        """Return what a column of `values` is in the file."""
        return f"line {self.lines[column]}" if self.is_transposed else f"column {column + 1}"

    def cell(self, row: int, column: int) -> tuple[str, str]:
        """Return the place and the text in the file of an element of `values`."""
        if not self.rows:
            return f"row {row + 1}, column {column + 1}", f"{self.values[row, column]:g}"
        if self.is_transposed:
            row, column = column, row + self.labels
        text = "".join(self.rows[row].split("\t", column + 1)[column : column + 1])
        return f"line {self.lines[row]}, column {column + 1}", text.strip()


def find_table(text: str, decimal: str | None, notes: list[str]) -> Table:
    """Return the longest run of rows of numbers. Rows like them must not stand outside it."""
    marker = header.COUNTS_FOLLOW.search(text)
    start = marker.end() if marker else 0
    spans = _row_spans(_ROW, text, start)
    if len(spans) < 2:
        spans = max(spans, _row_spans(_LABELLED_ROW, text, start), key=len)
    if not len(spans):
        found = _TEXT.search(text, start)
        what = f"its text begins {quoted(found[0])}" if found else "has none"
        raise ValueError(f"the file must hold rows of numbers, but {what}")
    runs = _runs(text, spans, allow_comments=not marker)
    longest = max(runs, key=len)
    body = spans[longest.start : longest.stop]
    _require_few_bins(len(body))
    lines = _line_numbers(text, body[:, 0])

    rows = [text[slice(*span)] for span in zip(*body.T.tolist(), strict=True)]
    separator = cells.find_separator(rows, decimal)
    for index, row in enumerate(rows):
        rows[index] = row = cells.with_tabs(row.partition(" #")[0], separator)
        if len(row) > MAX_BINS:
            _require_few_bins(row.count("\t") + row[0].isdigit())
    mark = _decimal_mark(rows, lines, separator, decimal)
    values = _values(rows, lines, separator, mark)
    table = Table(values, rows, lines, text[: body[0, 0]], separator, mark, decimal is not None)

    _require_no_other_rows(table, text, spans, runs, longest)
    _require_sound_ends(table, text, body[0, 0], body[-1, 1])
    notes += _notes_on_format(table)
    notes += _notes_on_skipped_text(table, text[body[-1, 1] :])
    return table


def _require_few_bins(count: int) -> None:
    if count > MAX_BINS:
        raise ValueError(f"the file must hold at most {MAX_BINS:,} bins, but holds more")


def _row_spans(row: re.Pattern[str], text: str, start: int) -> Array:
    """Return the start and the end of each row in the text."""
    spans = array("q")
    for count, match in enumerate(row.finditer(text, start)):
        if count == _MAX_ROWS:
            _require_few_bins(count)
        spans.extend(match.span())
    return np.array(spans, int).reshape(-1, 2)


def _runs(text: str, spans: Array, allow_comments: bool) -> list[range]:
    """Return the rows' indices in runs, inside which there are only empty lines and comments."""
    starts = [0]
    for index in (np.flatnonzero(spans[1:, 0] > spans[:-1, 1] + 1) + 1).tolist():
        previous, end, start, _ = spans[index - 1 : index + 1].ravel().tolist()
        between = _TEXT.search(text, end, start)
        if not between:
            continue
        # A lone number, or a lone row above the columns' names, may be a value in the header.
        if (
            allow_comments
            and (index - starts[-1] > 1 or not header.is_heading(between[0]))
            and _TWO_CELLS.search(text, previous, end)
            and not _NOT_A_COMMENT.search(text, end, start)
        ):
            continue
        starts.append(index)
    return list(map(range, starts, [*starts[1:], len(spans)]))


def _line_numbers(text: str, positions: Array) -> Array:
    """Return the number, from 1, of the line of each of some ascending positions in a text."""
    ends = positions.tolist()
    newlines = (text.count("\n", a, b) for a, b in zip([0, *ends], ends, strict=False))
    return np.asarray(1 + np.cumsum(np.fromiter(newlines, int)))


def _decimal_mark(rows: list[str], lines: Array, separator: str, given: str | None) -> str:
    """Return the rows' decimal mark, and refuse one that is in doubt or not the `given` one."""
    mark = cells.demanded_mark(cells.sample_of(rows))
    if given and mark and mark != given:
        raise ValueError(f"decimal must be '{mark}' for the numbers in this file, but is '{given}'")
    if mark := given or mark:
        return mark
    if separator == "," and not any("," in row for row in rows):
        return "."
    if mark := cells.demanded_mark(rows):
        return mark
    if found := cells.first_ambiguous(rows):
        index, number = found
        if separator == "," and "." in number:
            return "."
        raise ValueError(
            f"the mark in {quoted(number)} on line {lines[index]} may be a decimal mark or may "
            "separate thousands: give decimal, as '.' or ','"
        )
    return "."


def _values(rows: list[str], lines: Array, separator: str, mark: str) -> Array:
    """Return the rows as an array, as wide as most of them."""
    flat, lengths = array("d"), array("q")
    for row in rows:
        numbers = cells.numbers(row, mark)
        flat.extend(numbers)
        lengths.append(len(numbers))
    widths = np.array(lengths)
    width = max(1, int(np.sort(widths)[len(widths) // 2]))
    # Between spaces, nothing shows which cell of a short row is missing.
    is_odd = widths != width if separator == " " else widths > width
    if is_odd.any():
        index = int(is_odd.argmax())
        raise ValueError(
            f"line {lines[index]} must have {width} {'number' if width == 1 else 'numbers'} like "
            f"the other rows, but is {quoted(rows[index])}"
        )
    values = np.full((len(rows), width), np.nan)
    values[np.arange(width) < widths[:, None]] = flat
    values[np.isinf(values)] = np.nan
    return values


def _require_no_other_rows(
    table: Table, text: str, spans: Array, runs: list[range], longest: range
) -> None:
    """Refuse a table that goes on beyond a line of text, since that line may be a damaged row."""
    width = table.values.shape[1]
    last_line = "".join(header.last_lines(table.header, 1))
    has_heading = header.is_heading(last_line) or (width == 1 and last_line.startswith("# "))

    def is_like_the_table(index: int) -> bool:
        row = cells.with_tabs(text[slice(*spans[index])], table.separator)
        return row.count("\t") <= MAX_BINS and len(cells.numbers(row, table.decimal)) == width

    for run in runs:
        is_above = run.start < longest.start
        if run is longest or (is_above and len(run) == 1 and has_heading):
            continue
        if is_like_the_table(run[-1] if is_above else run[0]):
            end = spans[(run if is_above else longest)[-1], 1]
            found = _TEXT.search(text, end)
            assert found  # or the run would not have ended
            line = text.count("\n", 0, found.start()) + 1
            raise ValueError(
                f"line {line} stands between rows of numbers, so it must be one too, but is "
                f"{quoted(found[0])}: mend it, or keep only one table in the file"
            )


def _require_sound_ends(table: Table, text: str, start: int, end: int) -> None:
    """Refuse a damaged first or last row, which would otherwise pass for a title or a note."""
    above = text[: max(start - 1, 0)].rpartition("\n")[2]
    below = text[end + 1 :].partition("\n")[0]
    width = table.values.shape[1]
    for line, row in ((table.lines[0] - 1, above), (table.lines[-1] + 1, below)):
        first, *others = cells.with_tabs(row, table.separator).split("\t", width)
        if len(others) + 1 != width:
            continue
        is_number = cells.NUMBER[table.decimal].fullmatch
        if not all(is_number(cell) or _NO_VALUE.fullmatch(cell.strip()) for cell in others):
            continue
        is_garbled = others and not first.startswith("#") and re.search(r"(?<![^\W\d])\d", first)
        if is_garbled or _NO_VALUE.fullmatch(first.strip()):
            raise ValueError(f"line {line} must be a row of numbers, but is {quoted(row)}")


def _notes_on_format(table: Table) -> list[str]:
    """Return a note for each doubtful mark: how it was read, between columns or in a number."""
    notes = []
    text = "\t".join(table.rows)
    has_commas = "," in text
    if table.separator == "," and table.decimal == "," and not has_commas:
        notes.append("The commas were taken to separate the columns, and not as decimal marks.")
    if table.decimal == "," and has_commas:
        notes.append("The comma was taken as the decimal mark.")
    marks = "".join(x for x in cells.OTHER_MARK[table.decimal] + cells.GROUPING if x in text)
    found = re.search(rf"\d[{marks}]\d{{3}}", text) if marks else None
    if found:
        name = {".": "point", ",": "comma", "'": "apostrophe", "’": "apostrophe"}
        notes.append(f"The {name.get(found[0][1], 'space')} was taken to separate thousands.")
    return notes


def _notes_on_skipped_text(table: Table, below: str) -> list[str]:
    """Return a note for the text that was skipped above, within and `below` the table."""
    notes = []
    lines: Sequence[int] = table.lines.tolist()
    if above := header.last_lines(table.header, 1):
        notes.append(f"The numbers begin on line {lines[0]}, below {quoted(above[0])}.")
    first_row = table.rows[0].split("\t", 100)[:100]
    has_number = np.asarray(~np.isnan(table.values[:, :100]).all(axis=0))
    for column, cell in enumerate(first_row):
        if cell.strip() and not has_number[column : column + 1].any():
            notes.append(f"Text among the columns, such as {quoted(cell)}, was not read as data.")
            break
    skipped = lines[-1] - lines[0] + 1 - len(lines)
    if skipped:
        first = lines[int((np.diff(lines) > 1).argmax())] + 1
        notes.append(
            f"Line {first} is empty or a comment, and was skipped."
            if skipped == 1
            else f"{skipped:,} empty lines or comments were skipped, from line {first} on."
        )
    if found := _TEXT.search(below):
        notes.append(f"The text below line {lines[-1]} was skipped: {quoted(found[0])}.")
    return notes
