"""The files of NumPy and MATLAB, whose arrays are taken as the columns of a table.

Only numbers are loaded. Nothing in a file is unpickled, or run in any other way.
"""

import io
import math
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS, first_uneven
from corrcore.measured._pairs import ascending
from corrcore.measured._reading.curves import Binned, Options, listed
from corrcore.measured._reading.layout import delays_and_counts
from corrcore.measured._reading.table import Table
from corrcore.measured._reading.tags import correlated, runs_like_tags, tag_columns, tick_of
from corrcore.measured._reading.text import quoted
from corrcore.measured._reading.vendors import MOST_UNPACKED, unless_damaged

_TOO_LARGE = f"the file must unpack to at most {MOST_UNPACKED // 10**6} MB, but is larger"
_LARGEST_WITH_STRUCTURES = 10**6  # bytes. The size of a structure shows only once it is loaded.


def read_npy(data: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the histogram in a file of `numpy.save`."""
    return _histogram({"": _array(data)}, options, notes)


def read_npz(data: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the histogram in a file of `numpy.savez`. Any other archive is refused."""
    members = []
    if zipfile.is_zipfile(io.BytesIO(data)):
        with unless_damaged(".npz"):
            archive = zipfile.ZipFile(io.BytesIO(data))
        members = [x for x in archive.infolist() if x.filename.endswith(".npy")]
    if not members:
        raise ValueError(
            "the file must hold a table, but is a workbook (.xlsx, .ods), or a zip or .npz archive "
            "that is damaged or has no arrays: save the table as CSV or text"
        )
    if sum(member.file_size for member in members) > MOST_UNPACKED:
        raise ValueError(_TOO_LARGE)
    with unless_damaged(".npz"):
        contents = {x.filename.removesuffix(".npy"): archive.read(x) for x in members}
    has_numbers = {name: x for name, x in contents.items() if not _is_pickled(x)}
    arrays = {name: _array(x) for name, x in (has_numbers or contents).items()}
    return _histogram(arrays, options, notes)


def read_mat(data: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the histogram in a MATLAB file of version 5 to 7."""
    from scipy.io import loadmat, whosmat

    with unless_damaged(".mat"):
        variables = whosmat(io.BytesIO(data))
    if 8 * sum(math.prod(shape) for _, shape, _ in variables) > MOST_UNPACKED:
        raise ValueError(_TOO_LARGE)
    skipped = {"cell", "object", "function", "opaque", "sparse", "char"}
    skipped |= {"struct"} if len(data) > _LARGEST_WITH_STRUCTURES else set()
    with unless_damaged(".mat"):
        names = [name for name, _, kind in variables if kind not in skipped]
        found = loadmat(io.BytesIO(data), variable_names=names, simplify_cells=True)
    return _histogram({name: found[name] for name in names if name in found}, options, notes)


def _is_pickled(data: bytes) -> bool:
    """Return whether the header of a .npy file announces Python's objects."""
    return b"'|O'" in data[:1000].partition(b"}")[0]


def _array(data: bytes) -> Array:
    """Return the array of a .npy file."""
    if _is_pickled(data):
        raise ValueError(
            "the file must hold numbers, but holds pickled objects, which could run code and are "
            "never loaded: save plain arrays, as with numpy.savez(path, tau_ns=tau, counts=counts)"
        )
    with unless_damaged(".npy"):
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))


def _columns(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    """Yield each vector of real numbers in a variable, with its name."""
    if isinstance(value, dict) or getattr(getattr(value, "dtype", None), "names", None):
        for field in value if isinstance(value, dict) else value.dtype.names:
            yield from _columns(field, value[field])
    elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        value = value.squeeze()
        if value.ndim == 1 and len(value) > 1:
            yield name, value
        elif value.ndim == 2 and value.size:
            yield from (("", x) for x in (value if value.shape[0] < value.shape[1] else value.T))


def _histogram(variables: dict[str, Any], options: Options, notes: list[str]) -> Binned:
    """Return the histogram that some variables hold, as bins or as time tags."""
    columns = [column for name, value in variables.items() for column in _columns(name, value)]
    if not columns:
        raise ValueError("the file must hold a vector or a matrix of real numbers, but has none")
    clicks = [(name, x) for name, x in columns if runs_like_tags(x[:2000])]
    if len(clicks) == 2:  # those of each detector
        tick = tick_of(clicks[0][0], "", options, notes)
        labels = np.repeat([1, 2], [len(x) for _, x in clicks])
        times = _as_times(np.concatenate([ascending(x) for _, x in clicks]))
        return correlated([(times, labels)], tick, options, notes)
    columns = [(name, _as_centres(x, columns)) for name, x in columns]
    lengths = Counter(len(x) for _, x in columns)
    length = max(lengths, key=lambda n: (min(lengths[n], 2), n))
    if others := [quoted(name) for name, x in columns if len(x) != length]:
        notes.append(f"Arrays of other lengths were left out: {listed(others, most=3)}.")
    names, arrays = zip(*(column for column in columns if len(column[1]) == length), strict=True)
    if tags := tag_columns(np.column_stack([x[:2000] for x in arrays[:6]]).astype(float)):
        piece = _as_times(arrays[tags[0]]), arrays[tags[1]].astype(np.int64)
        return correlated([piece], tick_of(names[tags[0]], "", options, notes), options, notes)
    if length > MAX_BINS:
        raise ValueError(f"the file must hold at most {MAX_BINS:,} bins, but holds more")
    return delays_and_counts(Table.of_arrays(arrays, names), options, notes)


def _as_times(times: Array) -> Array:
    """Return tags' times as 64-bit whole numbers or doubles, and refuse any that is not finite."""
    if not np.isfinite(times).all():
        raise ValueError("the tags' times must be finite, but some are not")
    return times.astype(float if times.dtype.kind == "f" else np.int64)


def _as_centres(values: Array, columns: list[tuple[str, Array]]) -> Array:
    """Return the centres of bins if `values` are their edges, as `numpy.histogram` gives them."""
    has_bins = any(len(other) == len(values) - 1 for _, other in columns)
    is_axis = has_bins and (first_uneven(values) is None or (np.diff(values) > 0).all())
    return np.asarray(values[1:] / 2 + values[:-1] / 2) if is_axis else values
