"""A chart's numbers as CSV, and an image's as NPZ."""

import io
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image
from dashboard.compute.bench import FilterSetting
from dashboard.compute.frame import Frame
from dashboard.state.snapshot import HELD, Snapshot

_PLAIN = str.maketrans({"⁻": "^-", "−": "-", "–": "-", "·": "*", "∝": "~", "→": ">", '"': "'"})
_IN_A_NAME = str.maketrans({",": ";", "#": ""})

# Where a spreadsheet would start a formula: in any cell, whether commas or semicolons end them.
_FORMULA = re.compile(r"(?:^|(?<=[,;]))(?=\s*[=+\-@])", re.MULTILINE)


def csv(chart: Chart, notes: Sequence[str]) -> bytes:
    """Names first and comments after: the one order that NumPy and pandas both read."""
    names, columns = _image_table(chart, chart.image) if chart.image else _series_table(chart)
    header = [
        ",".join(_ascii(_symbolic(name)).translate(_IN_A_NAME) for name in names),
        *(f"# {_ascii(note)}" for note in (chart.title, *chart.notes, *notes)),
    ]
    digits = ["%.7g" if column.dtype == np.float32 else "%.15g" for column in columns]
    table, file = np.column_stack([np.ravel(column) for column in columns]), io.BytesIO()
    np.savetxt(file, table, digits, ",", header=_FORMULA.sub("'", "\n".join(header)), comments="")
    return file.getvalue()


def npz(chart: Chart, image: Image, notes: Sequence[str]) -> bytes:
    file = io.BytesIO()
    np.savez(
        file,
        x=image.x,
        y=image.y,
        values=image.values,
        labels=[_symbolic(chart.x_label), _symbolic(chart.y_label), image.label],
        settings=[*chart.notes, *notes],
    )
    return file.getvalue()


def settings(snapshot: Snapshot, filters: Sequence[FilterSetting] = ()) -> list[str]:
    """Every setting that a number depends on, under its name in a link."""
    keys = [key for key in snapshot.options if "." not in key or key.startswith("filter")]
    lines = [f"model = {snapshot.model_class.__name__}"]
    lines += [words.stored(snapshot, k) for k in (*keys, "trace.jitter") if snapshot[k] is not None]
    unit = snapshot.model_class.units.frequency
    places = (f"filter {n} is at {one.frequency!r} {unit}" for n, one in enumerate(filters, 1))
    return lines + [place.strip() for place in places]


def held_settings(chart: Chart, frame: Frame) -> list[str]:
    """Return the settings in which each held curve of a chart differs from the live state."""
    now, labels, lines = frame.snapshot.only(*HELD), {x.label for x in chart.series}, list[str]()
    for n, then in enumerate((held_state.snapshot for held_state in frame.held), start=1):
        if f"held {n}" in labels:
            changes = [words.stored(then, key) for key in then.options if then[key] != now[key]]
            lines += (f"held {n}: {change}" for change in changes or ["the same settings"])
    return lines


def _image_table(chart: Chart, image: Image) -> tuple[list[str], list[Array]]:
    x, y = np.meshgrid(image.x, image.y, indexing="ij")
    return [chart.x_label, chart.y_label, image.label], [x, y, image.values]


def _series_table(chart: Chart) -> tuple[list[str], list[Array]]:
    """Return the live curves, and then two columns for each held one, on its own points.

    The shorter columns end in NaN.
    """
    names, columns = _live_table(chart)
    for one in (one for one in chart.series if one.colour == "held"):
        names += [f"{one.label}: {chart.x_label}", f"{one.label}: {chart.y_label}"]
        columns += [one.x, one.y]
    length = max(map(len, columns))
    return names, [np.append(x, np.full(length - len(x), np.nan, np.float32)) for x in columns]


def _live_table(chart: Chart) -> tuple[list[str], list[Array]]:
    """Return the curves on one axis. Where their points differ, each has NaN at the others'."""
    series = [one for one in chart.series if one.colour != "held"]
    x, unit = series[0].x, chart.y_label.partition(" (")[2].removesuffix(")")
    names = [chart.x_label, *(words.with_unit(one.label, unit) for one in series)]
    if all(np.array_equal(one.x, x) for one in series):
        return names, [x, *(one.y for one in series)]
    x = np.unique(np.concatenate([one.x for one in series]))
    columns = np.full((len(series), len(x)), np.nan)
    for column, one in zip(columns, series, strict=True):
        column[np.searchsorted(x, one.x)] = one.y
    return names, [x, *columns]


def _symbolic(label: str) -> str:
    """Programs find a column by its name, so that does not follow the screen's wording."""
    return label.replace("frequency ω", "ω").replace("delay τ", "τ")


def _ascii(text: str) -> str:
    """One line that opens alike in every encoding: "ω₁ (cm⁻¹)" is "omega1 (cm^-1)"."""
    letters = unicodedata.normalize("NFKC", " ".join(text.translate(_PLAIN).split()))
    return "".join(c if c.isascii() else _letter_name(c) for c in letters)


def _letter_name(letter: str) -> str:
    name = unicodedata.name(letter, "?")
    if not name.startswith("GREEK"):
        return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
    word = name.split()[-1]
    return word.title() if letter.isupper() else word.lower()
