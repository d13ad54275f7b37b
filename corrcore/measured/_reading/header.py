"""What the text above a table says: the columns' names, the unit of time and the bins' width."""

import re
from itertools import islice

from corrcore.measured._reading import cells

# The power of ten that turns each unit into ns.
UNITS = {"fs": -6, "ps": -3, "ns": 0, "µs": 3, "ms": 6, "s": 9}

_PREFIXES = {"femto": "f", "pico": "p", "nano": "n", "micro": "µ", "milli": "m", "u": "µ"}
_UNIT = r"(?P<prefix>(?a:femto|pico|nano|micro|milli)|[fpnuµm])?s(?:ec(?:ond)?s?)?(?![^\W_])"
_TIME = r"(?:time|delay|lag|tau|zeit|temps|tiempo|τ|[Δd]?t(?![a-z]))"
_BLANK = ' \t\n,;|"'


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE | re.MULTILINE)


def _entry(key: str) -> re.Pattern[str]:
    """Return the pattern of one of PicoQuant's entries, whose value is on the next line."""
    return _pattern(rf'#[ ]?{key}[ \t,;|"]*+\n[\s,;|]*+(?P<value>"?\d.*)')


COUNTS_FOLLOW = _pattern(r'^[ \t,;|"]*+#counts[ \t,;|"]*+$')
_WIDTHS = _entry(r"(?P<prefix>[pn])s/(?:channel|bin)")
_CHANNELS = _entry(r"(?:channels|bins) per curve")
_WIDTH = _pattern(rf'bin[ _]?(?:width|size)[ \t:=,;"]{{1,9}}(?P<value>\d[\d.,]{{0,20}}) ?{_UNIT}')

_UNIT_IN_NAME = _pattern(rf"(?:^|(?<=[ (\[{{/_,:-])){_UNIT}")
# As in "Time (10 ns)" or "Time / 1e-9 s", where the unit alone would mislead.
_FACTOR = _pattern(r"(?<![^\W\d])\d")
_UNIT_IN_PROSE = _pattern(
    rf"(?:^[#% \t\"]{{0,9}}{_TIME}(?: differences?| delay)?[ \t]?[(\[/_] ?"
    rf"|\b(?:times|delays?|tau|τ)(?: is| are)? in |^[#% \t\"]{{0,9}}time(?: is)? in "
    rf"|\b(?:(?:time|delay|tau|lag)(?:[ _](?:diff\w*|axis|tags?|stamps?))?[ _]|^[#% \t\"]{{0,9}})"
    rf"units?[ \t:=,;]{{1,4}}"
    rf"|\bunits?[ _](?:of )?(?:time|delay|tau|lag)\w*(?:[ _]\w{{1,12}})?[ \t]?[:=,;][ \t]{{0,3}})"
    rf"{_UNIT}(?![)\]]?[ \t:=,;\"]{{1,9}}\d)"
)
_TIME_NAME = _pattern(rf"(?<![a-z]){_TIME}")
_COUNTS_NAME = _pattern(
    r"count|coinc|events|photons|\braw\b|(?<![a-z])g[ ^_(]{0,2}[2²(⁽]|norm|rate|intensity"
)
_INDEX_NAME = _pattern(
    r"(?:index|idx|i|#|no\.?|nr\.?|row|id|(?:bin|channel)(?:[ _](?:no\.?|number|index))?)"
)
_EDGE_NAME = _pattern(r"(?<![a-z])(?:(?P<start>start|begin|left)|end|right)(?![a-z]|.{0,3}stop)")
_ERROR_NAME = _pattern(r"(?<![a-z])(?:err|sigma|std|sd\b|uncert|fit|resid|sqrt)|[σ±]")
_NORMALISED_NAME = _pattern(r"norm|(?<![a-z])g[ ^_(]{0,2}[2²(⁽]")


def last_lines(text: str, count: int) -> list[str]:
    """Return the last lines that are not empty, with the very last first."""
    lines: list[str] = []
    while len(lines) < count:
        end = len(text.rstrip(_BLANK))
        if not end:
            break
        start = text.rfind("\n", 0, end) + 1
        lines.append(text[start:].partition("\n")[0])
        text = text[:start]
    return lines


def column_names(text: str, separator: str, width: int) -> list[str]:
    """Return a name for each column, all empty if the header has none.

    The names are on the last line, or on the last two if units have a line of their own.
    """
    rows = []
    for line in last_lines(text, 3):
        if not re.search(r"\w", line):
            continue  # a rule under the names
        names = _split_names(line[: 100 * width].lstrip("#%"), separator, width)
        is_entry = width == 2 and any(map(cells.NUMBER["."].fullmatch, names))  # "Time (s), 600"
        if len(names) < width or is_entry:
            break
        rows.append(names[:width])
        if not any(re.fullmatch(rf"[(\[]?{_UNIT}[)\]]?", name, re.I) for name in names):
            break
    return [" ".join(parts).strip() for parts in zip(*rows[::-1], strict=True)] or [""] * width


def is_heading(line: str) -> bool:
    """Return whether a line seems to name the columns below it."""
    return bool(_TIME_NAME.search(line[:200]) or _COUNTS_NAME.search(line[:200]))


def names_times(name: str) -> bool:
    return not _COUNTS_NAME.search(name) and bool(_TIME_NAME.search(name) or unit_in_name(name))


def edge_in_name(name: str) -> int:
    """Return −1 if a column is named as the bins' starts, 1 if as their ends, and else 0."""
    found = _EDGE_NAME.search(name)
    return 0 if not found else -1 if found["start"] else 1


def names_raw_counts(name: str) -> bool:
    return bool(_COUNTS_NAME.search(name)) and not names_normalised(name)


def names_index(name: str) -> bool:
    return bool(_INDEX_NAME.fullmatch(name))


def names_errors(name: str) -> bool:
    """Return whether a column holds error bars or an earlier fit."""
    return bool(_ERROR_NAME.search(name))


def names_normalised(name: str) -> bool:
    return bool(_NORMALISED_NAME.search(name))


def unit_in_name(name: str) -> str | None:
    """Return the key in `UNITS` that a column's name gives, if it gives exactly one."""
    units = {_unit(found) for found in _UNIT_IN_NAME.finditer(name)}
    return units.pop() if len(units) == 1 and not _FACTOR.search(name) else None


def unit_in_prose(text: str) -> tuple[str, str] | None:
    """Return the unit of a phrase such as "delays in ps", and the phrase, unless two disagree."""
    found = {_unit(x): x[0] for x in islice(_UNIT_IN_PROSE.finditer(text[-100_000:]), 100)}
    return found.popitem() if len(found) == 1 else None


def bin_widths(text: str, separator: str) -> tuple[list[float], str] | None:
    """Return the stated width of each curve's bins in ns, and the words that state it."""
    found = _WIDTHS.search(text) or _WIDTH.search(text[-100_000:])
    if not found:
        return None
    value = found["value"][:100_000]
    if found.re is _WIDTHS and separator == ",":
        value = cells.with_tabs(value, separator)
    elif "." in value:
        value = value.replace(",", " ")
    # No width is so large that its mark would separate thousands.
    numbers = re.findall(r"\d+(?:\.\d+)?(?:[eE][+-]?\d+)?", value.replace(",", "."))
    scale = 10.0 ** UNITS[_unit(found)]
    return [float(number) * scale for number in numbers], found[0].partition("\n")[0].strip(_BLANK)


def stated_bins(text: str) -> int | None:
    """Return the number of bins that PicoQuant's header announces."""
    found = _CHANNELS.search(text)
    digits = found["value"].strip(_BLANK) if found else ""
    return int(digits) if re.fullmatch(r"\d{1,9}", digits) else None


def _unit(found: re.Match[str]) -> str:
    """Return the key in `UNITS` for a match of the pattern of a unit."""
    prefix = (found["prefix"] or "").casefold().replace("μ", "µ")
    return _PREFIXES.get(prefix, prefix) + "s"


def _split_names(line: str, separator: str, width: int) -> list[str]:
    """Return the names on a line for so many columns, or none if it has too few.

    A script may have used another separator here than in its rows.
    """
    for mark in (separator, "\t", ";", ","):
        if mark not in (" ", cells.ONE_COLUMN):
            names = cells.with_tabs(line, mark).split("\t")
            if len(names) >= width and (mark == separator or len(names) == width):
                return [name.strip(" '")[:100] for name in names]
    # Between spaces: names in quotes, names set wide apart, or words with their units in brackets.
    for pattern in (r'"[^"]{0,100}"', r"\S+(?: \S+)*", r"\S+(?: ?[(\[][^)\]]{0,20}[)\]])?"):
        if len(names := re.findall(pattern, line)) == width:
            return [name.strip('"')[:100] for name in names]
    return []
