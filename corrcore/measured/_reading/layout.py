"""From a table to a histogram: the column of times and its unit, and the columns of counts."""

from typing import NoReturn

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import first_uneven, widens
from corrcore.measured._reading import cells, header
from corrcore.measured._reading.curves import Binned, Curve, Options, listed
from corrcore.measured._reading.table import Table
from corrcore.measured._reading.tags import runs_like_tags, tag_columns
from corrcore.measured._reading.text import quoted

MAX_COLUMNS = 10_000


def delays_and_counts(table: Table, options: Options, notes: list[str]) -> Binned:
    """Return the bins of a table, with their delays rising."""
    time_unit, bin_width, curve = options.time_unit, options.bin_width, options.curve
    if options.tick != 1:
        raise ValueError("time_unit must be a unit alone, such as 'ps', for a file of bins")
    if table.rows:
        table, names = _with_bins_in_rows(table, notes)
    else:
        names = header.column_names(table.header, table.separator, table.values.shape[1])
    _refuse_tags(table.values[:2000])
    stated = header.bin_widths(table.header, table.separator)
    has_number = np.asarray(~np.isnan(table.values).all(axis=0))
    columns = np.flatnonzero(has_number).tolist()
    if not columns:
        _refuse_cell(table, *table.cell(0, 0))
    has_width = bin_width is not None or stated is not None
    time, spare = _time_column(table, names, columns, has_width, time_unit)
    ends = _column_of_ends(table.values, time, columns)
    spare = [column for column in spare if column != ends]
    curves = [column for column in columns if column not in (time, ends, *spare)]
    if stated and len(stated[0]) >= len(has_number):
        # With a width for each column, all are curves, and a blank one keeps its number.
        time, spare, curves = None, [], list(range(len(has_number)))
    for column in spare:
        notes.append(f"{_title(table, names, column)} only labels the bins, and was left out.")
    chosen = _chosen_curves(table, names, curves, curve, notes)

    edges = None
    if time is None:
        width = _width(stated, np.searchsorted(curves, chosen).tolist(), bin_width, notes)
        with np.errstate(over="ignore"):
            tau = width * np.arange(len(table.values))
        if time_unit:
            notes.append("The file has no column of times, so time_unit was not used.")
    else:
        tau, edges = _delays(table, names[time], time, ends, time_unit, notes)
        if bin_width is not None:
            notes.append("The file has a column of times, so bin_width was not used.")
    counts = _counts(table, chosen, notes)
    if tau[0] > tau[-1]:
        notes.append("The times fall in the file, so the order of the bins was reversed.")
        return Binned(tau[::-1], counts[::-1], None if edges is None else edges[::-1])
    return Binned(tau, counts, edges)


def _refuse_tags(values: Array) -> None:
    """Refuse a table of time tags that the reader of tags could not take."""
    are_tags = [runs_like_tags(column) for column in values.T[:2]]
    if tag_columns(values) or all(are_tags):
        raise ValueError(
            "the file must hold a histogram, or in UTF-8 a time and a channel on each line, but "
            "seems to hold time tags in another form: load them, and use Histogram.from_tags"
        )


def _column_of_ends(values: Array, starts: int | None, columns: list[int]) -> int | None:
    """Return the column in which each row has the time at which the next row `starts`, if any."""
    if starts is None or len(columns) < 3 or len(values) < 3:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        slack = 0.05 * abs(np.diff(values[:, starts]))
        for column in columns[:5]:
            if (abs(values[:-1, column] - values[1:, starts]) < slack).all():
                return column
    return None


def _with_bins_in_rows(table: Table, notes: list[str]) -> tuple[Table, list[str]]:
    """Return the table with one bin in each row, and the names of its columns."""
    values = table.values
    rows, columns = values.shape
    names = header.column_names(table.header, table.separator, min(columns, MAX_COLUMNS))
    is_named = any(map(header.names_times, names[:3])) or header.COUNTS_FOLLOW.search(table.header)
    if (rows, columns) == (2, 2) and not is_named:
        raise ValueError(
            "the file's four numbers may be two rows or two columns: write names above the "
            "columns, such as 'Time (ns)' and 'Counts'"
        )
    has_labels = bool(np.isnan(values[:, 0]).all())
    first = values[0, int(has_labels) :]
    runs_across = rows <= 2 or (_is_axis(first) and not _is_axis(values[:, 0]))
    if len(first) > max(rows, 2) and runs_across and not (is_named and all(names) and rows > 1):
        notes.append("The bins run along the rows of the file, and not down its columns.")
        names = header.column_names(table.header, cells.ONE_COLUMN, rows)
        if has_labels:
            names = [row[:100].partition("\t")[0] for row in table.rows]
        table = table.transposed(labels=int(has_labels))
    rows, columns = table.values.shape
    if rows < 2:
        raise ValueError(f"the file must hold at least 2 bins, but has only line {table.lines[0]}")
    if columns > MAX_COLUMNS:
        raise ValueError(f"the file must hold at most {MAX_COLUMNS:,} columns, but has {columns:,}")
    return table, names


def _is_axis(values: Array) -> bool:
    """Return whether values nearly always rise, or fall, as times do even in a damaged file."""
    with np.errstate(over="ignore"):
        steps = np.diff(values[~np.isnan(values)])
    return bool(max((steps > 0).sum(), (steps < 0).sum()) > 0.8 * len(steps))


def _is_index(values: Array) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def _time_column(
    table: Table, names: list[str], columns: list[int], has_width: bool, time_unit: str | None
) -> tuple[int | None, list[int]]:
    """Return the column of times if there is one, and other columns that only label the bins."""
    values = table.values.T
    if len(columns) == 1:
        if len(values[0]) > 20 and _is_axis(values[columns[0]]):
            raise ValueError(
                f"the file must hold counts, but {table.name_of(columns[0])} has its only numbers, "
                "and they run like times"
            )
        return None, []
    times = [x for x in columns if header.names_times(names[x])]
    times = [x for x in times if x == columns[0] or _is_axis(values[x])]
    indices = [x for x in columns if header.names_index(names[x]) and _is_index(values[x])]
    if not times:
        may_number_bins = not time_unit and (has_width or columns[0] in indices)
        return _unnamed_time_column(values, columns, has_width, may_number_bins)
    # One with a unit is preferred, such as "Time (ns)" beside "Time bin".
    time = next((x for x in times if header.unit_in_name(names[x])), times[0])
    has_unit = time_unit or header.unit_in_name(names[time])
    if has_width and not has_unit and _is_index(values[time]):
        return None, sorted({*indices, time})
    indices += [x for x in columns if x < time and _is_index(values[x])]
    spare = sorted({*indices, *times} - {time})
    return time, spare if len(spare) + 1 < len(columns) else []


def _unnamed_time_column(
    values: Array, columns: list[int], has_width: bool, may_number_bins: bool
) -> tuple[int | None, list[int]]:
    """Return the column of times and those of labels, judged from the first two columns' values.

    If the first `may_number_bins`, then 0, 1, 2, … there is not taken for times.
    """
    first, second = columns[:2]
    is_second_times = _is_axis(values[second]) and _is_even(values[second])
    if _is_index(values[first]):
        if len(columns) > 2 and is_second_times:
            return second, [first]
        if may_number_bins:
            return None, [first]
    if _is_axis(values[first]):
        return first, []
    if is_second_times and len(values[second]) > 5:
        return second, []
    return None if has_width else first, []


def _is_even(times: Array) -> bool:
    """Return whether most steps are alike, which a few rising counts are not."""
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(times)
        usual = np.sort(steps)[len(steps) // 2]
        return bool((abs(steps - usual) < 0.3 * abs(usual)).mean() > 0.8)


def _chosen_curves(
    table: Table, names: list[str], curves: list[int], curve: Curve, notes: list[str]
) -> list[int]:
    """Return the columns whose sum is the histogram."""
    is_filled = ((table.values != 0) & ~np.isnan(table.values)).any(axis=0)
    filled = [column for column in curves if is_filled[column]]
    if not filled:
        raise ValueError("the file must hold some counts, but they are all zero")
    number = {column: index + 1 for index, column in enumerate(curves)}
    if isinstance(curve, int):
        if curve > len(curves) or not is_filled[curves[curve - 1]]:
            raise ValueError(
                f"curve must be one that holds counts ({listed([number[x] for x in filled])}), "
                f"but is {curve}"
            )
        if len(curves) > 1:
            place = table.name_of(curves[curve - 1])
            notes.append(f"The counts are curve {curve} of {len(curves)}, in {place}.")
        return [curves[curve - 1]]

    notes += _notes_on_empty_curves([number[x] for x in curves if not is_filled[x]])
    measured = _without_derived_columns(table, names, filled, notes)
    if len(measured) > 1:
        if curve is None:
            raise ValueError(
                f"the file holds {len(measured)} curves with counts "
                f"({listed([number[x] for x in measured])}): give curve, as one of these numbers "
                f"or 'sum'{_doubt_about_commas(table)}"
            )
        notes.append(f"The counts are the sum of {len(measured)} curves.")
    return measured


def _notes_on_empty_curves(numbers: list[int]) -> list[str]:
    """Return a note that the curves of these numbers were left out, if there are any."""
    if len(numbers) > 1:
        return [f"Curves {listed(numbers)} are empty, and were left out."]
    return [f"Curve {number} is empty, and was left out." for number in numbers]


def _without_derived_columns(
    table: Table, names: list[str], columns: list[int], notes: list[str]
) -> list[int]:
    """Return the columns but for error bars, fits and normalised copies, and note any of those."""
    measured = [column for column in columns if not header.names_errors(names[column])] or columns
    if any(header.names_raw_counts(names[column]) for column in measured):
        measured = [column for column in measured if not header.names_normalised(names[column])]
    if len(measured) == 2:
        measured = _without_scaled_copy(table.values, measured, names)
    derived = sorted({*columns} - {*measured})
    if derived:
        titles = [quoted(names[x]) if names[x] else table.name_of(x) for x in derived]
        notes.append(f"What seems derived from the counts was left out: {listed(titles, most=3)}.")
    return measured


def _without_scaled_copy(values: Array, pair: list[int], names: list[str]) -> list[int]:
    """Return only the whole counts among two columns, if the other is just those normalised."""
    for counts, other in pair, pair[::-1]:
        whole, scaled = values[:, counts], values[:, other]
        if (whole % 1 == 0).all() and not (scaled % 1 == 0).all():
            is_copy = np.allclose(scaled, whole * scaled.sum() / whole.sum(), 0.02, 1e-3)
            if is_copy or "norm" in names[other].casefold():
                return [counts]
    return pair


def _width(
    stated: tuple[list[float], str] | None, curves: list[int], given: float | None, notes: list[str]
) -> float:
    """Return the width in ns of the bins of some curves, which are counted from 0."""
    widths: set[float] = set()
    if stated and len(stated[0]) == 1:
        widths = {*stated[0]}
    elif stated and max(curves) < len(stated[0]):
        widths = {stated[0][index] for index in curves}
    if len(widths) > 1:
        raise ValueError(
            f"curves with bins of {min(widths):g} and {max(widths):g} ns can't be summed: give "
            "curve as a number"
        )
    width = widths.pop() if widths else 0.0
    if given is not None:
        source = f"as given, and not the header's {width:g} ns" if width else "as given"
        width = given
    elif stated and 0 < width < 1e12:
        source = f"as {quoted(stated[1])} says"
    else:
        raise ValueError(
            "the file holds counts alone, and does not say how wide their bins are: give "
            "bin_width, in ns"
        )
    notes.append(f"The bins are {width:g} ns wide, {source}. The first was put at 0 ns.")
    return width


def _delays(
    table: Table, name: str, column: int, ends: int | None, given: str | None, notes: list[str]
) -> tuple[Array, Array | None]:
    """Return the bins' centres in ns, and their edges if the file has them.

    The times are in one `column`, with the `given` unit or the file's own. Another may have `ends`.
    """
    times, edges = _complete(table, [column])[:, 0], None
    if ends is not None:
        edges = np.append(times, _complete(table, [ends])[-1])
    else:
        _require_regular_steps(table, name, column, times)
        if (edge := header.edge_in_name(name)) < 0:
            edges = np.append(times, 2 * times[-1] - times[-2])
        elif edge:
            edges = np.append(2 * times[0] - times[1], times)
    if edges is not None:
        notes.append("The file's times are the bins' edges, so each bin was put between its two.")
    power = header.UNITS[_unit_of_times(table, name, column, given, notes)]

    def in_ns(values: Array) -> Array:
        with np.errstate(over="ignore"):
            return values * float(10**power) if power >= 0 else values / float(10**-power)

    if edges is None:
        return in_ns(times), None
    return in_ns(edges[1:] / 2 + edges[:-1] / 2), in_ns(edges)


def _require_regular_steps(table: Table, name: str, column: int, times: Array) -> None:
    """Refuse times that neither keep equal steps nor widen them steadily, and say where."""
    falls = 2 * (times[1:] < times[:-1]).sum() > len(times)
    row = first_uneven(-times if falls else times)
    if row is not None and not widens(-times if falls else times):
        place, text = table.cell(row, column)
        advice = "is a row missing or out of order, or are the times rounded too coarsely?"
        if not _is_axis(times) and not header.names_times(name):
            advice = "if the file holds counts alone, give bin_width" + _doubt_about_commas(table)
        raise ValueError(
            f"the times must advance in equal or widening steps, but go from "
            f"{quoted(table.cell(row - 1, column)[1])} to {quoted(text)} at {place}: {advice}"
        )


def _unit_of_times(
    table: Table, name: str, column: int, given: str | None, notes: list[str]
) -> str:
    """Return the unit of a column of times, and note where it came from. Refuse one with none."""
    times, unit = table.values[:, column], header.unit_in_name(name)
    stated = (unit, name) if unit else header.unit_in_prose(table.header)
    if given:
        unit, source = given, "as given"
        if stated and stated[0] != given:
            source += f", and not in the header's {stated[0]}"
    elif stated:
        unit, source = stated[0], f"as {quoted(stated[1])} says"
    else:
        other = ", or bin_width if they only number the bins" if _is_index(times) else ""
        raise ValueError(
            f"the file does not name the unit of the times in {table.name_of(column)}, which run "
            f"from {times[0]:g} to {times[-1]:g}: give time_unit, such as 'ps'{other}"
        )
    notes.append(f"The times in {table.name_of(column)} are in {unit}, {source}.")
    return unit


def _counts(table: Table, columns: list[int], notes: list[str]) -> Array:
    """Return the sum of some columns as counts, and refuse a negative one."""
    values = _complete(table, columns)
    if any(runs_like_tags(x) and len(x) > 50 and x[-1] > 1e4 for x in values[:2000].T[:5]):
        _refuse_tags(np.column_stack([values[:2000, 0]] * 2))
    is_negative = values < 0
    if is_negative.any():
        place, text = _first_cell(table, is_negative, columns)
        raise ValueError(
            f"counts must not be negative, but {place} is {quoted(text)}: if a background was "
            "subtracted, use the counts from before that"
        )
    with np.errstate(over="ignore"):
        counts: Array = values.sum(axis=1)
    if (counts != np.round(counts)).any():
        _require_no_hidden_thousands(table, values, columns)
        notes.append("The values are not whole numbers, so they were presumably normalised.")
    stated = header.stated_bins(table.header)
    if stated not in (None, len(counts)):
        notes.append(f"The header announces {stated:,} bins, but the file holds {len(counts):,}.")
    return counts


def _require_no_hidden_thousands(table: Table, values: Array, columns: list[int]) -> None:
    """Refuse counts such as 987 and 1.094, in which the times' decimal mark separates thousands."""
    is_whole = values == np.round(values)
    if table.is_decimal_given or not 100 <= values.max() < 1000 or values[~is_whole].min() < 1:
        return
    place, text = _first_cell(table, ~is_whole, columns)
    if values[~is_whole].max() < 100 and cells.first_ambiguous([text]):
        raise ValueError(
            f"the mark in {quoted(text)} at {place} seems to separate thousands, though it is a "
            f"decimal mark elsewhere: remove it there, or give decimal as '{table.decimal}'"
        )


def _first_cell(table: Table, is_marked: Array, columns: list[int]) -> tuple[str, str]:
    """Return the place and the text of the first marked cell in some columns."""
    row, index = divmod(int(is_marked.argmax()), len(columns))
    return table.cell(row, columns[index])


def _complete(table: Table, columns: list[int]) -> Array:
    """Return some columns, which must have a number in every row."""
    values = table.values[:, columns]
    is_missing = np.isnan(values)
    if is_missing.any():
        _refuse_cell(table, *_first_cell(table, is_missing, columns))
    return values


def _refuse_cell(table: Table, place: str, text: str) -> NoReturn:
    advice, other = "", cells.OTHER_MARK[table.decimal]
    if cells.NUMBER[other].fullmatch(text) and not cells.NUMBER[table.decimal].fullmatch(text):
        advice = f": if that is one, give decimal as '{other}'"
    raise ValueError(
        f"{place} must be a number, but is {quoted(text) if text else 'empty'}{advice}"
    )


def _doubt_about_commas(table: Table) -> str:
    """Return advice to add to a refusal if each row could be one number, such as 1,5."""
    may_be_one = table.separator == "," and table.values.shape[1] == 2
    return ", and decimal as ',' if each row is one number" if may_be_one else ""


def _title(table: Table, names: list[str], column: int) -> str:
    """Return how a note opens on a column: with its place, and any name."""
    place = table.name_of(column).capitalize()
    return f"{place}, {quoted(names[column])}," if names[column] else place
