"""The files that laboratories have: other layouts of text, binary files and time tags."""

import io
import pickle
import re
import tracemalloc
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from corrcore.measured import Histogram
from corrcore.measured._reading import text_tags, vendors
from tests.corrcore.measured import vendor_files
from tests.corrcore.measured.test_reading import COUNTS, NS, PS, read, refusal, rows

FROM_ZERO = 0.25 * np.arange(12)
LAGS = np.r_[1:17, 18:33:2, 36:65:4, 72:129:8].astype(float)


def saved(save, *arguments, **arrays):
    save(file := io.BytesIO(), *arguments, **arrays)
    return file.getvalue()


def dump(*curves):
    form = "-----------\nCurve#  {}\nnBins:  12\nResol:  2.500000E-10\nCounts:\n{}"
    parts = (form.format(n, rows("{n}", counts=x)) for n, x in enumerate(curves))
    return "Tag version: 1.0\nHW_Version  2.0\n" + "".join(parts)


QUDI = (
    "#Saved Data from the class Autocorrelation\n#\n#Parameters:\n#===========\n#Bin width=250\n"
    "#Count length=12\n#Time (s)=600\n#\n#Data:\n#=====\n#Time (ps)\tg2(t)\tg2(t) norm\n"
    + "".join(f"{t:.15e}\t{n:.15e}\t{n / 1050:.15e}\n" for t, n in zip(PS, COUNTS, strict=True))
)
BLOCK = "Title : run 3\n*BLOCK 1 Decay  ( Time[ns]  No_of_photons )\n" + rows("{t} {n}") + "*END\n"
LAYOUTS = {
    "Qudi": (QUDI, NS),
    "Qudi with spaces": (QUDI.replace("\t", "  "), NS),
    "unit apart": ("# Unit Time Diff: s\n# Unit N: 1\n" + rows("{t}e-9 {n}"), NS),
    "dump": (dump([0] * 12, COUNTS), FROM_ZERO),
    "block": (BLOCK, NS),
    "starts and ends": (
        "Start (ns),End (ns),Counts\n"
        + "".join(f"{t - 0.125},{t + 0.125},{n}\n" for t, n in zip(NS, COUNTS, strict=True)),
        NS,
    ),
    "starts": ("Bin start (ns),Counts\n" + rows("{t},{n}", np.subtract(NS, 0.125)), NS),
    "units in the cells": ("Delay,Counts\n" + rows("{t:g} ns,{n}").replace("0.25 n", "250 p"), NS),
    "phu": (vendor_files.phu([[0] * 5, COUNTS], [0.004, 0.25]), FROM_ZERO),
    "sdt": (vendor_files.sdt(COUNTS, 0.25), FROM_ZERO),
    "npz": (saved(np.savez_compressed, tau_ps=PS, counts=COUNTS, power=3.0), NS),
    "npz with edges": (saved(np.savez, counts=COUNTS, edges_ns=np.r_[NS, 1.5] - 0.125), NS),
    "npz beside objects": (saved(np.savez, t_ns=NS, n=COUNTS, about=np.array({"a": 1})), NS),
    "npy with fields": (saved(np.save, np.rec.fromarrays([NS, COUNTS], names="t_ns,counts")), NS),
    "mat": (saved(savemat, {"delay_ns": NS, "counts": COUNTS, "who": "me"}), NS),
    "mat with a structure": (saved(savemat, {"run": {"time_ps": PS, "counts": COUNTS}}), NS),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_reads_with_no_argument(name):
    content, tau = LAYOUTS[name]
    data = read(content)
    assert_allclose(data.tau, tau, rtol=1e-6)
    assert data.counts.tolist() == COUNTS


@pytest.mark.parametrize(
    ("content", "argument", "tau"),
    [
        (saved(np.save, [NS, COUNTS]), {"time_unit": "ns"}, NS),
        (saved(np.save, np.transpose([PS, COUNTS])), {"time_unit": "ps"}, NS),
        (saved(np.save, COUNTS), {"bin_width": 0.25}, FROM_ZERO),
        (saved(savemat, {"x": NS, "y": COUNTS}), {"time_unit": "ns"}, NS),
        (dump([7] * 12, COUNTS), {"curve": 2}, FROM_ZERO),
        (BLOCK + BLOCK.replace("BLOCK 1", "BLOCK 2"), {"curve": 2}, NS),
        (vendor_files.phu([COUNTS, [3, 4]], [0.25, 1]), {"curve": 1}, FROM_ZERO),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_refusal_names_the_one_argument_that_is_needed(content, argument, tau):
    assert f"give {next(iter(argument))}" in refusal(content)
    data = read(content, **argument)
    assert_allclose(data.tau, tau, rtol=1e-6)
    assert data.counts.tolist() == COUNTS


def test_bins_that_widen_are_kept_as_they_are_unless_one_is_missing():
    text = "Lag (s)\tg2\n" + rows("{t:.3e}\t{n}", LAGS * 1e-9, 1 + np.exp(-LAGS / 30))
    assert_allclose(read(text).tau, LAGS, rtol=1e-3)
    assert "line" in refusal(re.sub(r"4\.400e-08.*\n", "", text))
    edges = np.r_[0, np.cumsum(np.repeat([1, 2, 4], 8))]
    data = Histogram((edges[1:] + edges[:-1]) / 2, np.diff(edges))
    assert_allclose(data.edges, edges)
    assert pickle.loads(pickle.dumps(data)) == data


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def test_nothing_in_a_file_is_run():
    objects = np.array([Trap()], object)
    assert "pickled" in refusal(saved(np.save, objects))
    assert "pickled" in refusal(saved(np.savez, counts=objects))
    assert "binary" in refusal(pickle.dumps([Trap(), np.arange(999.0)]))


def test_a_file_that_unpacks_to_far_too_much_is_refused():
    with zipfile.ZipFile(
        file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("counts.npy", bytes(201 * 10**6))
    assert "at most 200 MB" in refusal(file.getvalue())
    lying = saved(np.save, COUNTS).replace(b"(12,), }" + b" " * 11, b"(9999999999999,), }")
    assert "damaged" in refusal(lying)


def clicks(count=3000, seed=0):
    """Ascending times in ps on a clock of 4 ps, and channels 1 and 2."""
    rng = np.random.default_rng(seed)
    return 4 * np.cumsum(rng.geometric(1 / 30_000, count)) + 10**9, rng.integers(1, 3, count)


def all_pairs(first, second, width, longest):
    half = round(longest / width)
    delays = np.subtract.outer(second, first).ravel()
    return np.histogram(delays + 1e-6 * width, width * (np.arange(-half, half + 2) - 0.5))[0]


TIMES, CHANNELS = clicks()
PAIRS = all_pairs(TIMES[CHANNELS == 1], TIMES[CHANNELS == 2], 20_000, 400_000)
TAGS = {
    "time first": "Time (ps),Channel\n" + rows("{t},{n}", TIMES, CHANNELS),
    "channel first": "# all times are in ps\r\n" + rows("{n}\t{t}\r", TIMES, CHANNELS),
    "with an index": "i;t [ps];ch\n" + rows("{i};{t};{n}", TIMES, CHANNELS),
    "ns and commas": "t (ns);ch\n"
    + rows("{t:.3f};{n}", TIMES / 1e3 + 1e-4, CHANNELS).replace(".", ","),
    "binary masks": "time_ps pattern\n" + rows("{t} {n:04b}", TIMES, CHANNELS),
    "T2": vendor_files.ptu(TIMES, CHANNELS),
    "T3": vendor_files.ptu(TIMES, CHANNELS, vendor_files.T3),
    "PicoHarp": vendor_files.ptu(TIMES, CHANNELS - 1, vendor_files.PICOHARP_T2),
    "npz": saved(np.savez, time_ps=TIMES.astype(np.uint64), channel=CHANNELS),
    "mat": saved(savemat, {"a_ps": TIMES[CHANNELS == 1], "b_ps": TIMES[CHANNELS == 2]}),
}


@pytest.mark.parametrize("name", TAGS)
def test_tags_give_all_their_pairs_across_the_pieces(name, monkeypatch):
    monkeypatch.setattr(text_tags, "_PIECE_BYTES", 3000)
    monkeypatch.setattr(vendors, "_RECORDS", 200)
    data = read(TAGS[name], bin_width=20, longest=400)
    assert_allclose(data.tau, np.arange(-400, 401, 20))
    assert abs(data.counts - PAIRS).sum() <= 2 * (name == "ns and commas")  # a tie may round apart
    usual = read(TAGS[name])
    assert (usual.tau[-1], np.diff(usual.tau)[0]) == pytest.approx((500, 0.25), rel=0.01)


def test_the_channels_are_the_two_detectors_or_the_given_ones():
    sync = np.arange(TIMES[0], TIMES[-1], 50_000)
    times, labels = np.r_[TIMES, sync], np.r_[CHANNELS, 0 * sync]
    order = np.argsort(times, kind="stable")
    text = "t (ps) channel\n" + rows("{t} {n}", times[order], labels[order])
    assert read(text, bin_width=20, longest=400).counts.tolist() == PAIRS.tolist()
    swapped = read(text, bin_width=20, longest=400, channels=(2, 1))
    assert (swapped.counts == all_pairs(*(TIMES[n == CHANNELS] for n in (2, 1)), 20e3, 400e3)).all()
    assert "channels must be two that have tags (0, 1 and 2)" in refusal(text, channels=(1, 7))


def test_a_mask_of_two_bits_is_a_click_of_both():
    masks = np.where(np.arange(len(TIMES)) % 50, CHANNELS, 3)
    data = read("t (ps),mask\n" + rows("{t},{n}", TIMES, masks), bin_width=20, longest=400)
    expected = all_pairs(TIMES[masks & 1 > 0], TIMES[masks & 2 > 0], 20_000, 400_000)
    assert data.counts.tolist() == expected.tolist()


@pytest.mark.parametrize("form", ["{t} {n}", "{n},{t}", "{t}", "{t},{t}7"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("count", [40, 3000])
def test_no_argument_ever_loads_tags_as_a_histogram(form, encoding, count):
    content = rows(form, TIMES[:count], CHANNELS[:count]).encode(encoding)
    assert "time" in refusal(content)
    for more in {}, {"bin_width": 1}, {"curve": 1}, {"bin_width": 1, "curve": "sum"}:
        try:
            data = read(content, "ps", **more)
        except ValueError as error:
            assert "give" not in str(error)
        else:
            assert any("holds time tags" in note for note in data.notes)


def test_a_clock_s_tick_and_a_damaged_tag():
    text = rows("{t} {n}", TIMES // 4, CHANNELS)
    assert read(text, "4 ps", bin_width=20, longest=400).counts.tolist() == PAIRS.tolist()
    assert "line 3001 must be a time tag" in refusal(text + "12x4 1\n", "4 ps")


@pytest.mark.parametrize(
    "content", [LAYOUTS[x][0] for x in ("phu", "sdt", "npz")] + [TAGS["T2"]], ids=len
)
def test_a_damaged_binary_file_is_read_or_refused(content):
    assert re.search("damaged|cut short", refusal(content[:-9]))
    rng = np.random.default_rng(0)
    for _ in range(60):
        damaged = bytearray(content[:2000]) + content[2000:]
        for place in rng.integers(8, min(len(content), 700), 3):
            damaged[place] = rng.integers(256)
        try:
            read(bytes(damaged))
        except ValueError as error:
            assert len(str(error)) < 300


def test_memory_does_not_grow_with_a_file_of_tags(tmp_path, monkeypatch):
    monkeypatch.setattr(vendors, "_RECORDS", 2**14)
    peaks = []
    for count in 100_000, 800_000:
        (path := tmp_path / "tags.ptu").write_bytes(vendor_files.ptu(*clicks(count)))
        tracemalloc.start()
        Histogram.read(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize("scale", [1, 0.37])
def test_from_tags_counts_all_pairs_in_any_order(scale):
    rng = np.random.default_rng(1)
    first, second = (scale * rng.integers(0, 5000, count) for count in (700, 900))
    data = Histogram.from_tags(first, second, 3.1, 200)
    assert data.counts.tolist() == all_pairs(first, second, 3.1, 200).tolist()
    late = Histogram.from_tags(np.array([2**62]), np.array([2**62 + 1], np.uint64), 1, 2)
    assert late.counts.tolist() == [0, 0, 0, 1, 0]
    assert not Histogram.from_tags([], second, 1, 5).counts.any()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, np.nan], [2], 1, 5), "first must"),
        (([1], [[2]], 1, 5), "second must"),
        (([1], [2], 0, 5), "bin must"),
        (([1], [2], 1e-3, 1e6), "longest delay must"),
        ((np.zeros(9), np.zeros(200_000), 1, 5), "check the unit"),
    ],
)
def test_from_tags_names_a_bad_argument(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Histogram.from_tags(*arguments)
