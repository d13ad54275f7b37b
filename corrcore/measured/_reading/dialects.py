"""Text that is not yet one plain table: curves one under another, and units inside the cells."""

import re

import numpy as np

from corrcore.measured._reading import header
from corrcore.measured._reading.curves import Binned, Options, chosen_numbers, evenly_binned, summed
from corrcore.measured._reading.layout import delays_and_counts
from corrcore.measured._reading.table import find_table

_FLAGS = re.IGNORECASE | re.MULTILINE
_DUMPED_CURVE = re.compile(r"^[ \t]*Curve ?#.*\n(?:.*\n){0,5}?[ \t]*Counts:.*", _FLAGS)
_RESOLUTION = re.compile(
    r"^[ \t]*Resol\w*:[ \t]*(\d+(?:[.,]\d*)?(?:e[+-]?\d+)?)[ \t]*(\S*)", _FLAGS
)
_BLOCK = re.compile(r"^\*BLOCK [^(\n]{0,40}\n?\(([^\n]{1,200})\)[ \t]*$", _FLAGS)
_HAS_A_COUNT = re.compile(r"^(?:[ \t]*\S+[ \t,;]+)?[ \t]*0*\.?0*[1-9][^\s,;]*[ \t]*$", _FLAGS)
_WITH_UNIT = re.compile(
    r"(?<![\w.+-])([+-]?\d{1,20}(?:[.,]\d{1,20})?(?:[eE][+-]?\d{1,3})?) ?([fpnuµm]?)s(?![\w/])"
)
_MOST_CURVES = 1000


def histogram_in(text: str, options: Options, notes: list[str]) -> Binned:
    """Return the histogram in the text of a file."""
    starts = [*_DUMPED_CURVE.finditer(text)] or [*_BLOCK.finditer(text)]
    if not starts:
        return _table(text, options, notes)
    if len(starts) > _MOST_CURVES:
        raise ValueError(f"the file must hold at most {_MOST_CURVES} curves, but has more")
    ends = [*(x.start() for x in starts[1:]), len(text)]
    bodies = [text[x.end() : end] for x, end in zip(starts, ends, strict=True)]
    numbers = chosen_numbers([bool(_HAS_A_COUNT.search(x)) for x in bodies], options.curve, notes)
    own = options._replace(curve=None)
    return summed([_section(text, starts[n], bodies[n], own, notes) for n in numbers], notes)


def _section(
    text: str, start: re.Match[str], body: str, options: Options, notes: list[str]
) -> Binned:
    """Return one curve of a text, from its heading and the `body` below that."""
    above = "\n" * text.count("\n", 0, start.end())  # so that its lines keep their numbers
    if start.re is _BLOCK:
        return _table(above + "\t".join(start[1].split()) + body, options, notes)
    table = find_table(f"{above}Counts{body}", options.decimal, notes)
    counts = delays_and_counts(table, options._replace(bin_width=1.0), []).counts
    stated, width = _RESOLUTION.search(start[0]), 0.0
    if stated:  # in seconds, unless it says otherwise
        unit = header.unit_in_name(stated[2]) or "s"
        width = float(stated[1].replace(",", ".")) * 10.0 ** header.UNITS[unit]
        width = width if stated[2] or width < 1e6 else 0  # then it is in some other unit
    return evenly_binned(np.asarray(counts), width, options, notes)


def _table(text: str, options: Options, notes: list[str]) -> Binned:
    """Return the histogram of one table, whose times may each carry their own unit."""
    lines = [x for x in text[len(text) // 2 :][:5000].split("\n")[1:] if x.strip()]
    if lines and sum(bool(_WITH_UNIT.match(x.lstrip(' \t"'))) for x in lines) > len(lines) / 2:
        text, options = _WITH_UNIT.sub(_in_nanoseconds, text), options._replace(time_unit="ns")
        notes.append("Each time has its own unit in the file, and was converted to ns.")
    return delays_and_counts(find_table(text, options.decimal, notes), options, notes)


def _in_nanoseconds(cell: re.Match[str]) -> str:
    """Return a cell such as "-1.5 ps" as a bare number of ns."""
    power = header.UNITS[f"{cell[2].replace('u', 'µ')}s"]
    return f"{float(cell[1].replace(',', '.')) * 10.0**power:.12e}"
