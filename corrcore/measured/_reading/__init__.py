"""The reader of a laboratory's files. Each step adds what it assumed to a list of notes.

- `text.py`, `dialects.py`, `table.py`, `layout.py`: from bytes to text, to one table, and to its
  columns of times and counts. Every search is linear in the size of the file.
- `vendors.py`, `arrays.py`: binary files, which libraries parse.
- `text_tags.py`, `tags.py`: time tags, which are correlated in pieces.
"""

import io
import os
import re
import reprlib
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from corrcore._checks import positive_number
from corrcore.measured._reading import arrays, vendors
from corrcore.measured._reading.curves import Binned, Curve, Options
from corrcore.measured._reading.dialects import histogram_in
from corrcore.measured._reading.header import UNITS
from corrcore.measured._reading.text import text_of, whole_content
from corrcore.measured._reading.text_tags import START_BYTES, layout_of_tags, read_text_tags

__all__ = ["Curve", "Source", "checked_options", "read_file"]

Source: TypeAlias = str | os.PathLike[str] | BinaryIO

_BY_SIGNATURE = {
    rb"PQHISTO": vendors.read_phu,
    rb"(?s:.{30,200})\*IDENTIFICATION": vendors.read_sdt,
    rb"\x93NUMPY": arrays.read_npy,
    rb"PK\x03\x04": arrays.read_npz,
    rb"MATLAB 5": arrays.read_mat,
}
_TIME_UNIT = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)? ?([fpnuµμm]?s)")


def checked_options(
    time_unit: Any, bin_width: Any, curve: Any, decimal: Any, channels: Any, longest: Any
) -> Options:
    """Return the arguments of `Histogram.read`, or refuse one by its name."""
    tick = 1.0
    if time_unit is not None:
        found = _TIME_UNIT.fullmatch(time_unit) if isinstance(time_unit, str) else None
        if not found or not (tick := float(found[1] or 1)):
            raise _refusal("time_unit", "fs, ps, ns, us, ms or s", time_unit)
        time_unit = found[2] if found[2] in UNITS else "µs"
    if _is_whole(curve) and curve >= 1:
        curve = int(curve)
    elif curve is not None and (not isinstance(curve, str) or curve != "sum"):
        raise _refusal("curve", "a whole number from 1, or 'sum'", curve)
    if decimal is not None and (not isinstance(decimal, str) or decimal not in (".", ",")):
        raise _refusal("decimal", "'.' or ','", decimal)
    if channels is not None:
        pair = tuple(channels) if isinstance(channels, tuple | list | np.ndarray) else ()
        if len(pair) != 2 or not all(_is_whole(x) and abs(x) < 2**53 for x in pair):
            raise _refusal("channels", "two whole numbers, such as (1, 2)", channels)
        if pair[0] == pair[1]:
            raise _refusal("channels", "two different ones", channels)
        channels = int(pair[0]), int(pair[1])
    bin_width = None if bin_width is None else positive_number("bin_width", bin_width)
    longest = None if longest is None else positive_number("longest", longest)
    return Options(time_unit, bin_width, curve, decimal, channels, longest, tick)


def read_file(path: Source, options: Options) -> tuple[Binned, list[str]]:
    """Return a file's bins, and the notes on how they were read."""
    if isinstance(path, str | os.PathLike):
        with Path(path).open("rb") as file:
            return read_file(file, options)
    if not hasattr(path, "read") or not isinstance(path.read(0), bytes):
        raise _refusal("path", "a path or a file opened in binary mode", path)
    if not (hasattr(path, "seekable") and path.seekable()) or path.tell():
        path = io.BytesIO(whole_content(path))
    start, notes = path.read(START_BYTES), list[str]()
    path.seek(0)
    binned = _read(path, start, options, notes)
    if (options.channels or options.longest) and not any("time tags" in x for x in notes):
        notes.append("The file holds no time tags, so channels and longest were not used.")
    return binned, notes


def _read(file: BinaryIO, start: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the bins of a file, by the reader that its first bytes call for."""
    if start.startswith(b"PQTTTR"):
        return vendors.read_ptu(file, options, notes)
    for signature, reader in _BY_SIGNATURE.items():
        if re.match(signature, start) and b"\0" in start[:200]:
            return reader(whole_content(file), options, notes)
    if layout := layout_of_tags(start):
        return read_text_tags(file, layout, options, notes)
    return histogram_in(text_of(whole_content(file), notes), options, notes)


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _refusal(name: str, need: str, value: object) -> ValueError:
    """Return the error for an argument that is not what it needs to be."""
    return ValueError(f"{name} must be {need}, but is {reprlib.repr(value)}")
