"""The reader of histogram files. It goes from bytes to `text`, to a `table`, and to a `layout`.

Each step adds what it assumed to a list of notes. Every search is linear in the size of the file.
"""

import reprlib

import numpy as np

from corrcore._checks import positive_number
from corrcore._types import Array
from corrcore.measured._reading.header import UNITS
from corrcore.measured._reading.layout import Curve, delays_and_counts
from corrcore.measured._reading.table import find_table
from corrcore.measured._reading.text import Source, read_text

__all__ = ["Curve", "Source", "read_file"]


def read_file(
    path: Source, time_unit: str | None, bin_width: float | None, curve: Curve, decimal: str | None
) -> tuple[Array, Array, list[str]]:
    """Return the delays in ns, the counts and the notes. `Histogram.read` has the arguments."""
    if time_unit is not None:
        _require_one_of("time_unit", time_unit, [*UNITS, "us", "μs"], "fs, ps, ns, us, ms or s")
        time_unit = time_unit if time_unit in UNITS else "µs"
    if bin_width is not None:
        bin_width = positive_number("bin_width", bin_width)
    if isinstance(curve, int | np.integer) and not isinstance(curve, bool) and curve >= 1:
        curve = int(curve)
    elif curve is not None:
        _require_one_of("curve", curve, ["sum"], "a whole number from 1, or 'sum'")
    if decimal is not None:
        _require_one_of("decimal", decimal, [".", ","], "'.' or ','")

    notes: list[str] = []
    table = find_table(read_text(path, notes), decimal, notes)
    tau, counts = delays_and_counts(table, time_unit, bin_width, curve, notes)
    return tau, counts, notes


def _require_one_of(name: str, value: object, choices: list[str], description: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be {description}, but is {reprlib.repr(value)}")
