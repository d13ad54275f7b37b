"""Writes the vendors' binary files from their published layouts, for the reader to read."""

import struct

import numpy as np
from sdtfile.sdtfile import BLOCK_HEADER_OLD, FILE_HEADER, MEASURE_INFO, record_dtype

T2, T3, PICOHARP_T2 = 0x01010204, 0x01010304, 0x00010203  # types of record


def _tags(magic, entries):
    """A header of PicoQuant's. A list stands for a tag with an index."""
    parts = [magic.ljust(8, b"\0"), b"1.0.00\0\0"]
    for name, value in entries.items():
        for index, one in enumerate(value) if isinstance(value, list) else [(-1, value)]:
            code, form = (0x20000008, "d") if isinstance(one, float) else (0x10000008, "q")
            parts.append(struct.pack(f"<32siI{form}", name.encode(), index, code, one))
    return b"".join([*parts, struct.pack("<32siIq", b"Header_End", -1, 0xFFFF0008, 0)])


def phu(curves, widths):
    """Histograms whose bins have these widths in ns."""

    def head(start):
        offsets = start + 4 * np.cumsum([0, *map(len, curves[:-1])])
        entries = {
            "HistoResult_NumberOfCurves": len(curves),
            "HistResDscr_HWBaseResolution": [1e-24] * len(curves),
            "HistResDscr_MDescResolution": [1e-9 * width for width in widths],
            "HistResDscr_HistogramBins": [len(curve) for curve in curves],
            "HistResDscr_DataOffset": offsets.tolist(),
        }
        return _tags(b"PQHISTO", entries)

    return head(len(head(0))) + b"".join(np.asarray(x, "<u4").tobytes() for x in curves)


def ptu(picoseconds, channels, kind=T2):
    """Ascending tags. In T3 the sync has a period of 12.5 ns, and its steps are 4 ps."""
    times, channels = np.asarray(picoseconds, np.int64), np.asarray(channels, np.int64)
    if kind == PICOHARP_T2:
        turns, rest = np.divmod(times // 4, 210698240)
        records, counts = channels << 28 | rest, np.diff(turns, prepend=0)
        records = np.insert(records, np.repeat(np.arange(len(times)), counts), 0xF000_0000)
    else:
        syncs, fine = np.divmod(times, 12500)
        turns, rest = np.divmod(syncs, 1024) if kind == T3 else np.divmod(times, 2**25)
        records = channels << 25 | rest | (fine // 4 << 10 if kind == T3 else 0)
        counts = np.diff(turns, prepend=0)
        records = np.insert(records, np.flatnonzero(counts), 0xFE00_0000 | counts[counts > 0])
    entries = {
        "Measurement_Mode": 3 if kind == T3 else 2,
        "TTResultFormat_TTTRRecType": kind,
        "TTResultFormat_BitsPerRecord": 32,
        "TTResult_NumberOfRecords": len(records),
        "MeasDesc_GlobalResolution": {T2: 1e-12, T3: 12.5e-9, PICOHARP_T2: 4e-12}[kind],
        "MeasDesc_Resolution": 4e-12,
    }
    return _tags(b"PQTTTR", entries) + records.astype("<u4").tobytes()


def sdt(counts, width):
    """One curve, whose bins have this width in ns."""
    text = b"*IDENTIFICATION\r\n  ID : \x04SPC Setup & Data File\x04\r\n*END\r\n\r\n"
    head, block = np.zeros(1, FILE_HEADER), np.zeros(1, BLOCK_HEADER_OLD)
    about = np.zeros(1, record_dtype(MEASURE_INFO, 512))
    about["adc_re"], about["tac_r"], about["tac_g"] = len(counts), 4e-9 * width * len(counts), 4
    places = np.cumsum([head.nbytes, len(text), about.nbytes, block.nbytes, 2 * len(counts)])
    head["info_offs"], head["info_length"], head["header_valid"] = places[0], len(text), 0x5555
    head["meas_desc_block_offs"], head["meas_desc_block_length"] = places[1], about.nbytes
    head["data_block_offs"], head["no_of_data_blocks"] = places[2], 1
    head["no_of_meas_desc_blocks"], block["block_length"] = 1, 2 * len(counts)
    block["data_offs"], block["next_block_offs"], block["block_type"] = places[3], places[4], 1
    parts = head, np.frombuffer(text, "u1"), about, block, np.asarray(counts, "<u2")
    return b"".join(part.tobytes() for part in parts)
