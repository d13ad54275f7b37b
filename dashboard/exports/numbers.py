"""A chart's numbers as CSV, and an image's as NPZ."""

import io
import unicodedata
from collections.abc import Sequence

import numpy as np

from dashboard.charts.chart import Chart, Image
from dashboard.frame.bench import Filter
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

_PLAIN = str.maketrans(
    {"⁻": "^-", "−": "-", "·": "*", "∝": "~", "→": ">", ",": ";", "#": "", '"': ""}
)


def csv(chart: Chart, notes: Sequence[str]) -> bytes:
    """The names come first and the comments after, the one order that NumPy and pandas both read."""
    if image := chart.image:
        x, y = np.meshgrid(image.x, image.y, indexing="ij")
        names, columns = [chart.x_label, chart.y_label, image.label], [x, y, image.values]
    else:
        series = [one for one in chart.series if one.colour != "ghost"]
        names, columns = [chart.x_label], [series[0].x]
        if any(one.x is not series[0].x for one in series):
            columns = [np.unique(np.concatenate([one.x for one in series]))]
        for one in series:
            column = one.y
            if one.x is not columns[0]:
                column = np.full(len(columns[0]), np.nan)
                column[np.searchsorted(columns[0], one.x)] = one.y
            unit = chart.y_label.partition(" (")[2]
            names.append(f"{one.label} ({unit}" if unit else one.label)
            columns.append(column)
    header = [
        ",".join(map(_ascii, names)),
        *(f"# {_ascii(note)}" for note in (chart.title, *notes)),
    ]
    table, file = np.column_stack([np.ravel(column) for column in columns]), io.BytesIO()
    np.savetxt(file, table, "%.12g", ",", header="\n".join(header), comments="")
    return file.getvalue()


def npz(chart: Chart, image: Image, notes: Sequence[str]) -> bytes:
    file = io.BytesIO()
    np.savez(
        file,
        x=image.x,
        y=image.y,
        values=image.values,
        labels=[chart.x_label, chart.y_label, image.label],
        settings=list(notes),
    )
    return file.getvalue()


def settings(snapshot: Snapshot, filters: Sequence[Filter] = ()) -> list[str]:
    """Every setting that a number depends on, under its name in a link."""
    keys = [key for key in snapshot.options if "." not in key or key.startswith("filter")]
    lines = [f"model = {snapshot.model_class.__name__}"]
    for key in (key for key in (*keys, "trace.jitter") if snapshot[key] is not None):
        unit = "" if isinstance(snapshot[key], str) else getattr(snapshot.options[key], "unit", "")
        lines.append(f"{key} = {spelled(snapshot[key])} {unit}".strip())
    unit = snapshot.model_class.units.frequency
    return lines + [f"filter {n} is at {x.frequency!r} {unit}" for n, x in enumerate(filters, 1)]


def _ascii(text: str) -> str:
    """Spelled so that it opens alike in every encoding: "ω₁ (cm⁻¹)" is "omega1 (cm^-1)"."""
    letters = unicodedata.normalize("NFKC", text.translate(_PLAIN))
    return "".join(c if c.isascii() else _letter_name(c) for c in letters)


def _letter_name(letter: str) -> str:
    name = unicodedata.name(letter, "?")
    if not name.startswith("GREEK"):
        return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
    word = name.split()[-1]
    return word.title() if letter.isupper() else word.lower()
