"""A chart's numbers as CSV, and an image's as NPZ."""

import io
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.compute.bench import FilterSetting
from dashboard.compute.frame import Frame
from dashboard.state.links import model_pair
from dashboard.state.snapshot import HELD, Snapshot

_PLAIN = str.maketrans({"⁻": "^-", "−": "-", "–": "-", "·": "*", "∝": "~", "→": ">", '"': "'"})
_PLAIN |= str.maketrans({"×": "x", "±": "+-", "≈": "~", "—": "-", "√": "sqrt", "∞": "inf"})
_PLAIN |= str.maketrans(dict.fromkeys("“”‘’", "'") | {"≥": ">=", "≤": "<=", "°": "deg"})
_IN_A_NAME = str.maketrans({",": ";", "#": ""})

# Where a spreadsheet would start a formula: in any cell, whether commas or semicolons end them.
_FORMULA = re.compile(r"(?:^|(?<=[,;]))(?=\s*[=+\-@])", re.MULTILINE)


def csv(chart: Chart, notes: Sequence[str]) -> bytes:
    """Return a chart's numbers as a CSV file, with the `notes` as comments.

    The names come first and the comments after: the one order that NumPy and pandas both read.
    """
    names, columns = _image_table(chart, chart.image) if chart.image else _series_table(chart)
    header = [
        ",".join(_ascii(_symbolic(name)).translate(_IN_A_NAME) for name in names),
        *(f"# {_ascii(note)}" for note in (chart.title, *_all_notes(chart, notes))),
    ]
    digits = ["%.7g" if column.dtype == np.float32 else "%.15g" for column in columns]
    table, file = np.column_stack([np.ravel(column) for column in columns]), io.BytesIO()
    np.savetxt(file, table, digits, ",", header=_FORMULA.sub("'", "\n".join(header)), comments="")
    return file.getvalue()


def npz(chart: Chart, image: Image, notes: Sequence[str]) -> bytes:
    """Return a chart's image as an NPZ file, with the `notes` as its settings."""
    file = io.BytesIO()
    np.savez(
        file,
        x=image.x,
        y=image.y,
        values=image.values,
        labels=[_symbolic(chart.x_label), _symbolic(chart.y_label), image.label],
        settings=_all_notes(chart, notes),
    )
    return file.getvalue()


def settings(snapshot: Snapshot, filters: Sequence[FilterSetting] = ()) -> list[str]:
    """Return a line for every setting that a number depends on, under its name in a link."""
    keys = [key for key in snapshot.options if "." not in key or key.startswith("filter")]
    lines = [" = ".join(model_pair(snapshot.model_class))]
    lines += [words.stored(snapshot, k) for k in (*keys, "trace.jitter") if snapshot[k] is not None]
    unit = snapshot.model_class.units.frequency
    places = (f"filter {n} is at {one.frequency!r} {unit}" for n, one in enumerate(filters, 1))
    return lines + [place.strip() for place in places]


def held_settings(chart: Chart, frame: Frame) -> list[str]:
    """Return the settings in which each held curve of a chart differs from the live state."""
    now, lines = frame.snapshot.only(*HELD), list[str]()
    shown = {one.origin.number for one in chart.series if one.origin}
    for n, then in enumerate((held_state.snapshot for held_state in frame.held), start=1):
        if n in shown:
            changes = [words.stored(then, key) for key in then.options if then[key] != now[key]]
            lines += (f"held {n}: {change}" for change in changes or ["the same settings"])
    return lines


def _all_notes(chart: Chart, notes: Sequence[str]) -> list[str]:
    """Return a chart's own notes and the given ones, each once."""
    return list(dict.fromkeys((*chart.notes, *notes)))


def _image_table(chart: Chart, image: Image) -> tuple[list[str], list[Array]]:
    """Return the names and the columns of an image, with a row for each pixel."""
    x, y = np.meshgrid(image.x, image.y, indexing="ij")
    veil = {} if image.veil is None else {"beyond a night": image.veil.astype(int)}
    return [chart.x_label, chart.y_label, image.label, *veil], [x, y, image.values, *veil.values()]


def _series_table(chart: Chart) -> tuple[list[str], list[Array]]:
    """Return the names and the columns of the live curves, and then of each held state's.

    Each state has its own column of x. The shorter columns end in NaN.
    """
    live = [one for one in chart.series if not one.origin]
    names, columns = [chart.x_label, *map(chart.quantity_of, live)], _on_one_axis(live)
    held = [(one.origin, one) for one in chart.series if one.origin]
    for n in dict.fromkeys(origin.number for origin, _ in held):
        own = {origin.quantity: one for origin, one in held if origin.number == n}
        names += [f"held {n}: {name}" for name in (chart.x_label, *own)]
        columns += _on_one_axis([*own.values()])
    length = max(map(len, columns))
    return names, [np.append(x, np.full(length - len(x), np.nan, np.float32)) for x in columns]


def _on_one_axis(series: Sequence[Series]) -> list[Array]:
    """Return a column of x, and one for each curve, which has NaN at the points of the others."""
    if all(np.array_equal(one.x, series[0].x) for one in series):
        return [series[0].x, *(one.y for one in series)]
    x = np.unique(np.concatenate([one.x for one in series]))
    columns = np.full((len(series), len(x)), np.nan)
    for column, one in zip(columns, series, strict=True):
        column[np.searchsorted(x, one.x)] = one.y
    return [x, *columns]


def _symbolic(label: str) -> str:
    """Return an axis's label with its symbol alone, by which programs find the column."""
    return label.replace("frequency ω", "ω").replace("delay τ", "τ")


def _ascii(text: str) -> str:
    """Return a text as one line of ASCII: "ω₁ (cm⁻¹)" is "omega1 (cm^-1)"."""
    letters = unicodedata.normalize("NFKC", " ".join(text.translate(_PLAIN).split()))
    return "".join(c if c.isascii() else _letter_name(c) for c in letters)


def _letter_name(letter: str) -> str:
    """Return the name of a Greek letter, another without its accent, or else "?"."""
    name = unicodedata.name(letter, "?")
    if not name.startswith("GREEK"):
        return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
    word = name.split()[-1]
    return word.title() if letter.isupper() else word.lower()
