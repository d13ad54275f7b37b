"""The binary files of PicoQuant and of Becker & Hickl, through `ptufile` and `sdtfile`."""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS
from corrcore.measured._reading.curves import Binned, Options, chosen_numbers, evenly_binned, summed
from corrcore.measured._reading.tags import Piece, correlated
from corrcore.measured._reading.text import quoted

MOST_UNPACKED = 200_000_000  # bytes

_RECORDS = 2**20  # in one piece
# In every type of record this is a photon at the very start of the present period of the clock.
_PROBE = np.array([0x1000_0000], np.uint32)


@contextmanager
def unless_damaged(kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a file of this kind into a refusal."""
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"the file must be a sound {kind} file, but is damaged or cut short: "
            f"{quoted(str(error) or type(error).__name__)}"
        ) from None


def read_phu(data: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the chosen curve of PicoQuant's file of histograms."""
    import ptufile

    with unless_damaged(".phu"):
        tags = ptufile.PhuFile(io.BytesIO(data)).tags
        places = zip(tags["HistResDscr_HistogramBins"], tags["HistResDscr_DataOffset"], strict=True)
        curves = [np.frombuffer(data, "<u4", max(bins, 0), offset) for bins, offset in places]
        # The library's own `histogram_resolutions` is that of the hardware, before any binning.
        usual = [tags.get("MeasDesc_Resolution", 0)] * len(curves)
        widths = [1e9 * float(x) for x in tags.get("HistResDscr_MDescResolution", usual)]
        pairs = list(zip(curves, widths, strict=True))
    return _chosen(pairs, options, notes)


def read_sdt(data: bytes, options: Options, notes: list[str]) -> Binned:
    """Return the chosen curve of Becker & Hickl's file of histograms."""
    import sdtfile

    with unless_damaged(".sdt"):
        head = np.frombuffer(data, np.dtype(sdtfile.sdtfile.FILE_HEADER).newbyteorder("<"), 1)[0]
    blocks = int(head["reserved1" if head["no_of_data_blocks"] == 0x7FFF else "no_of_data_blocks"])
    packed = (x[1] for x in re.finditer(rb"PK\x01\x02.{20}(.{4})", data, re.DOTALL))
    largest = max([len(data), *(int.from_bytes(size, "little") for size in packed)])
    if blocks * largest > 5 * MOST_UNPACKED or largest > MOST_UNPACKED:
        raise ValueError("the file must hold a few curves, but unpacks to far more, as images do")
    # The library reads only a real file. This one has no name, and is gone at once.
    with unless_damaged(".sdt"), tempfile.TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        found = sdtfile.SdtFile(_without_name(file))
        heads = zip(found.data, found.times, found.block_headers, strict=True)
        parts = [(x, t, sdtfile.BlockType(head.block_type), head) for x, t, head in heads]
        if any(x.size < head.block_length // kind.dtype.itemsize for x, _, kind, head in parts):
            raise EOFError("a block ends early")
        curves = [
            (row, 1e9 * float(f"{times[1] - times[0]:.7g}"))
            for values, times, kind, _ in parts
            if kind.contents in ("DECAY_BLOCK", "PAGE_BLOCK") and values.ndim <= 2
            for row in np.atleast_2d(values)
        ]
    if not curves:
        raise ValueError("the file must hold a histogram, but has only images or other data")
    return _chosen(curves, options, notes)


def _without_name(file: Any) -> BinaryIO:
    """Return a reader of an open file whose name is a text, as `sdtfile` needs."""
    raw = io.FileIO(file.fileno(), closefd=False)
    raw.name = "data.sdt"
    return io.BufferedReader(raw)


def _chosen(curves: list[tuple[Array, float]], options: Options, notes: list[str]) -> Binned:
    """Return the histogram of some curves, each with the width of its bins in ns."""
    if sum(len(counts) for counts, _ in curves) > 100 * MAX_BINS:
        raise ValueError(f"the file must hold at most {100 * MAX_BINS:,} bins in all, but has more")
    numbers = chosen_numbers([bool(counts.any()) for counts, _ in curves], options.curve, notes)
    return summed([evenly_binned(*curves[n], options, notes) for n in numbers], notes)


def read_ptu(file: BinaryIO, options: Options, notes: list[str]) -> Binned:
    """Return the histogram of PicoQuant's file of time tags, in the mode T2 or T3."""
    import ptufile

    with unless_damaged(".ptu"):
        ptu = ptufile.PtuFile(file)
        count, period, fine = ptu.number_records, ptu.global_resolution, ptu.tcspc_resolution
        present = (file.seek(0, io.SEEK_END) - ptu.record_offset) // 4
        if present < count:
            raise EOFError(f"{present:,} of {count:,} records")
        if not (1e-15 < period < 1 and (1e-15 < fine < 1 or not ptu.is_t3)):
            raise ValueError("no resolution")
        ptu.decode_records(_PROBE)
    tick, step = (1e-3, fine * 1e12) if ptu.is_t3 else (period * 1e9, 1)
    return correlated(_pieces(file, ptu), tick, options, notes, step)


def _pieces(file: BinaryIO, ptu: Any) -> Iterator[Piece]:
    """Yield the photons' times and channels: in ticks of the clock for T2, and in ps for T3."""
    file.seek(ptu.record_offset)
    elapsed = 0
    for start in range(0, ptu.number_records, _RECORDS):
        records = np.frombuffer(file.read(4 * min(_RECORDS, ptu.number_records - start)), "<u4")
        # The library counts the clock's overflows from the start of each piece. The probe's time
        # says how many this one had.
        decoded = ptu.decode_records(np.concatenate([records, _PROBE]))
        photons = decoded[:-1][decoded["channel"][:-1] >= 0]
        times = photons["time"].astype(np.int64) + elapsed
        elapsed += int(decoded["time"][-1])
        if ptu.is_t3:
            seconds = times * ptu.global_resolution + photons["dtime"] * ptu.tcspc_resolution
            times = np.rint(1e12 * seconds).astype(np.int64)
        yield times, photons["channel"].astype(np.int64)
