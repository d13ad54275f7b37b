"""Histograms are read as instruments write them and as people save them, or refused by name."""

import io
import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corrcore.measured import Histogram

PS = [-1500, -1250, -1000, -750, -500, -250, 0, 250, 500, 750, 1000, 1250]
NS = [time / 1000 for time in PS]
COUNTS = [1094, 1210, 987, 1003, 840, 412, 55, 398, 871, 1020, 1175, 1066]


def rows(form, times=NS, counts=COUNTS):
    """One line for each bin, from a format with its time t, its count n and its index i."""
    pairs = enumerate(zip(times, counts, strict=True))
    return "".join(form.format(t=t, n=n, i=i) + "\n" for i, (t, n) in pairs)


def read(content, *args, **kwargs):
    data = content.encode() if isinstance(content, str) else content
    return Histogram.read(io.BytesIO(data), *args, **kwargs)


def refusal(content, *args, **kwargs):
    with pytest.raises(ValueError) as caught:
        read(content, *args, **kwargs)
    assert caught.type is ValueError
    assert len(str(caught.value)) < 300
    return str(caught.value)


def assert_holds(data, tau=NS, counts=COUNTS):
    np.testing.assert_allclose(data.tau, tau, rtol=1e-14)
    assert data.counts.tolist() == list(counts)
    assert all(re.fullmatch(r"[A-Z\d].*\.", note) for note in data.notes)


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1 : number] = [] if line is None else [line]
    return "\n".join(lines)


def picoquant(widths, body, key="#ns/channel"):
    return (
        "second cross from the left\n\nAPD1 20k\n695\nTime 1000s\n\n"
        "#TimeHarp 200  Histogram Data\t\t\t03.05.2024 15:51:51\n"
        f"#channels per curve\n12\n#display curve no.\n0\n{key}\n{widths}\n#counts\n{body}"
    ).replace("\n", "\r\n")


SWAP_MARKS = str.maketrans(".,", ",.")
SWABIAN = '"Time differences (ps)"\t"Counts per bin"\n' + rows("{t}\t{n}", PS)
CSV = "Delay (ns),Counts\n" + rows("{t},{n}")
SAME_HISTOGRAM = {
    "Swabian": SWABIAN,
    "commas": CSV,
    "semicolons and seconds": "t / s;N\n" + rows("{t:.3E};{n}", [t * 1e-9 for t in NS]),
    "decimal comma": "Zeit [ns];Anzahl\n" + rows("{t};{n}").replace(".", ","),
    "decimal comma and spaces": "tau (ns) counts\n" + rows("{t:8} {n:6}").replace(".", ","),
    "decimal comma in quotes": "tau_ns,counts\n" + rows('"{t}"|{n}').translate({46: 44, 124: 44}),
    "thousands commas": "t (ns)\tN\n" + rows("{t}\t{n:,}"),
    "thousands commas in quotes": "t (ns),N\n" + rows('{t},"{n:,}"'),
    "thousands points": "t (ns);N\n" + rows("{t};{n:,}").translate(SWAP_MARKS),
    "thousands spaces": "t (ps);N\n" + rows("{t:,};{n:,}", PS).replace(",", "\u202f"),
    "thousands apostrophes": "t (ps);N\n" + rows("{t:,};{n:,}", PS).replace(",", "'"),
    "all quoted": '"Delay (ns)","Counts"\n' + rows('"{t}","{n}"'),
    "comma and space": "# delay in ns, counts\n" + rows("{t}, {n}"),
    "bars": "Delay (ns)|Counts\n" + rows("{t}|{n}"),
    "titles": "Molecule 3\n19.02.2023\nPower (mW),0.5\n\n" + CSV,
    "a header's entry like a row": "bins,width\n12,250\n" + CSV,
    "units on their own line": "Delay,Counts\nns,1/bin\n" + rows("{t},{n}"),
    "a rule under the names": "Delay (ns)  Counts  Error\n----------\n" + rows("{t} {n} 3"),
    "unit in prose": "# All delays are in picoseconds.\n" + rows("{t} {n}", PS),
    "empty rows": CSV.replace("\n", "\n,\n \n"),
    "empty cells around": ",Delay (ns),Counts,,\n" + rows(",{t},{n},,"),
    "trailing notes": CSV + "\nTotal,10131\nLaser drifted after 10 min\n",
    "comments": with_line(CSV, 3, "# realigned\n-1.25,1210 # odd"),
    "CR": CSV.replace("\n", "\r"),
    "no last line end": CSV.rstrip(),
    "minus signs and full width": CSV.replace("-", "−").replace("(ns)", "（ｎｓ）"),
    "index": ",tau (ns),counts\n" + rows("{i},{t},{n}"),
    "index last": "tau (ns),counts,bin\n" + rows("{t},{n},{i}"),
    "error and normalised": "tau (ns),g2,Counts,Error\n" + rows("{t},0.5,{n},nan", NS),
    "times in two units": "t (ns),t (ps),N\n" + rows("{t},{t}e3,{n}"),
    "counts first": "Counts,Delay (ns)\n" + rows("{n},{t}"),
    "a column named S": "# times in ns\nt,S\n" + rows("{t},{n}"),
    "remarks": "Delay (ns),Counts,Remark\n" + rows('{t},{n},"fine, run 2"'),
    "labels": "Run,Delay (ns),Counts\n" + rows("A,{t},{n}"),
    "falling times": "Delay (ns),Counts\n" + rows("{t},{n}", NS[::-1], COUNTS[::-1]),
    "labelled rows": f"Delay (ns),{str(NS)[1:-1]}\nCounts,{str(COUNTS)[1:-1]}\n",
}


@pytest.mark.parametrize("name", SAME_HISTOGRAM)
def test_every_way_to_write_a_histogram_gives_the_same_one(name):
    assert_holds(read(SAME_HISTOGRAM[name]))


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_its_mark(encoding, mark):
    text = mark + "Time (μs)\tCounts\n" + rows("{t}\t{n}")
    assert_holds(read(text.encode(encoding)), tau=PS)


def test_a_code_page_never_turns_microseconds_into_seconds():
    text = "Time (µs)\tCounts\n" + rows("{t}\t{n}")
    assert_holds(read(text.encode("cp1252")), tau=PS)
    for garbled in (text.encode("cp850"), text.encode("ascii", "replace")):
        assert "give time_unit" in refusal(garbled)


def test_a_path_is_read_like_a_file_object(tmp_path):
    path = tmp_path / "g2.txt"
    path.write_text(SWABIAN)
    assert Histogram.read(path) == Histogram.read(str(path)) == read(SWABIAN)


def test_the_notes_say_what_was_assumed():
    text = "Run 3\nTime[ns];G(t)[]\n-0,5;1,02\n\n0;0,125\n0,5;0,98\nThe end\n"
    data = read(text.encode("utf-8-sig"))
    assert_holds(data, [-0.5, 0, 0.5], [1.02, 0.125, 0.98])
    assert data.notes == (
        "The comma was taken as the decimal mark.",
        "The numbers begin on line 3, below “Time[ns];G(t)[]”.",
        "Line 4 is empty or a comment, and was skipped.",
        "The text below line 6 was skipped: “The end”.",
        "The times in column 1 are in ns, as “Time[ns]” says.",
        "The values are not whole numbers, so they were presumably normalised.",
    )


@pytest.mark.parametrize("width", ["0.8875", "0,8875"])
def test_timeharp_keeps_its_dead_bins(width):
    counts = [0, 0, *COUNTS[2:-1], 0]
    data = read(picoquant(width, rows("{n}", counts=counts)))
    assert_holds(data, 0.8875 * np.arange(12), counts)


def test_a_truncated_picoquant_file_is_noted():
    data = read(picoquant("0.5", "7\n3\n9\n"))
    assert "The header announces 12 bins, but the file holds 3." in data.notes


@pytest.mark.parametrize("empty", ["0", ""])
def test_hydraharp_has_a_width_for_each_curve(empty):
    one = picoquant("0.004\t0.016\t0.004\t", rows(f"{empty}\t{{n}}\t0\t"), "#ns/bin")
    assert_holds(read(one), 0.016 * np.arange(12))
    assert "Curves 1 and 3 are empty, and were left out." in read(one).notes
    assert "curve must be one that holds counts (2), but is 3" in refusal(one, curve=3)

    two = picoquant("0.004\t0.016\t0.008\t", rows(f"{empty}\t{{n}}\t7\t"), "#ns/bin")
    assert "2 curves with counts (2 and 3): give curve" in refusal(two)
    assert_holds(read(two, curve=3), 0.008 * np.arange(12), [7] * 12)
    assert "can't be summed" in refusal(two, curve="sum")


def test_snapshots_need_a_unit_and_are_summed_on_request():
    snapshots = np.random.default_rng(0).poisson(2, (12, 120))
    file = io.BytesIO()
    np.savetxt(file, np.column_stack([PS, snapshots]), fmt="%d")
    text = file.getvalue()
    assert "120 curves with counts (1, 2, …, 120): give curve" in refusal(text, "ps")
    assert "give time_unit" in refusal(text, curve="sum")
    assert_holds(read(text, "ps", curve="sum"), counts=snapshots.sum(axis=1))
    assert_holds(read(text, "ps", curve=np.int64(120)), counts=snapshots[:, -1])


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_two_rows_are_read_like_two_columns(delimiter):
    file = io.BytesIO()
    np.savetxt(file, [NS, COUNTS], delimiter=delimiter)
    assert_holds(read(file.getvalue(), "ns"))


def test_four_numbers_need_names():
    assert "two rows or two columns" in refusal("0 1\n5 7\n", "ns")
    assert_holds(read("t n\n0 1\n5 7\n", "ns"), [0, 5], [1, 7])


@pytest.mark.parametrize(
    ("unit", "ns"),
    [("fs", 1e-6), ("ps", 1e-3), ("ns", 1), ("us", 1e3), ("µs", 1e3), ("ms", 1e6), ("s", 1e9)],
)
def test_a_unit_is_taken_from_the_header_or_overrides_it(unit, ns):
    assert_holds(read(CSV.replace("ns", unit)), np.multiply(NS, ns))
    data = read(CSV, unit)
    assert_holds(data, np.multiply(NS, ns))
    assert ("not in the header's ns" in data.notes[-1]) == (unit != "ns")


@pytest.mark.parametrize(
    "header",
    [
        "",
        "Time,Counts/s",
        "Time (10 ns),N",
        "Time 1000s",
        "Integration time (s),600",
        "Time (s): 9",
    ],
)
def test_a_unit_is_not_guessed(header):
    text = header + "\n" + rows("{t},{n}")
    assert "give time_unit" in refusal(text)
    assert_holds(read(text, "ns"))


@pytest.mark.parametrize(
    "text",
    [
        rows("{n}"),
        "Counts\n" + rows("{n}"),
        rows("{i} {n}"),
        "Channel,Counts\n" + rows("{i},{n}"),
        "Time bin,Counts\n" + rows("{i},{n}"),
        str(COUNTS)[1:-1],
    ],
)
def test_counts_alone_need_a_width(text):
    assert "bin_width" in refusal(text)
    assert_holds(read(text, bin_width=0.25), 0.25 * np.arange(12))


def test_a_stated_width_is_used_unless_one_is_given():
    text = "Bin width: 250 ps\n" + rows("{n}")
    assert_holds(read(text), 0.25 * np.arange(12))
    assert_holds(read(text, bin_width=2), 2 * np.arange(12))


def test_an_argument_that_does_not_apply_is_noted():
    assert "bin_width was not used" in read(CSV, bin_width=3).notes[-1]
    assert "time_unit was not used" in read(rows("{n}"), "ps", bin_width=3).notes[-1]


def test_a_column_of_text_is_noted():
    assert any("“fine, run 2”" in note for note in read(SAME_HISTOGRAM["remarks"]).notes)


def test_an_unnamed_index_is_not_taken_for_the_times():
    assert_holds(read(rows("{i} {t} {n}"), "ns"))


def test_a_normalised_column_gives_way_only_to_counts():
    assert "give curve" in refusal("t (ns),g2,Background\n" + rows("{t},0.5,{n}"))


@pytest.mark.parametrize(("mark", "other"), [",.", ".,"])
def test_a_mark_that_may_separate_thousands_is_not_guessed(mark, other):
    text = "t (ns);N\n0;1,234\n1;1,050\n2;2,500\n".replace(",", mark)
    assert re.search(f"“1{mark}234” on line 2 .*give decimal", refusal(text))
    assert read(text, decimal=mark).counts.tolist() == [1.234, 1.05, 2.5]
    assert read(text, decimal=other).counts.tolist() == [1234, 1050, 2500]


def test_commas_in_a_single_column():
    assert "give decimal" in refusal(rows("{n:,}"), bin_width=1)
    assert read(rows("{n:,}"), bin_width=1, decimal=".").counts.tolist() == COUNTS
    text = "1,25\n0,5\n1,75\n"
    assert "decimal" in refusal(text, bin_width=1)
    assert read(text, bin_width=1, decimal=",").counts.tolist() == [1.25, 0.5, 1.75]


def test_one_mark_in_both_roles_is_refused():
    text = "t (ns);N\n" + rows("{t};{n:,}").replace(",", ".")
    assert "“1.094” at line 2, column 2 seems to separate thousands" in refusal(text)


@pytest.mark.parametrize("number", [2, 3, 7, 12, 13])
@pytest.mark.parametrize(
    "form",
    ["{},n/a", "{},", "{},nan", "{},1e999", "{},1_0", "{},-4", "{},5,6", "#REF!,5", "x {},5"],
)
def test_a_damaged_row_is_named(form, number):
    text = with_line(CSV, number, form.format(NS[number - 2]))
    assert re.search(rf"\bline {number}\b", refusal(text))


@pytest.mark.parametrize("line", ["oops", "#N/A", "12 13", "1.2.3", "# 55"])
def test_a_damaged_count_is_named_where_no_time_would_show_the_gap(line):
    assert "line 7" in refusal(with_line(rows("{n}"), 7, line), bin_width=1)


def test_a_missing_row_is_named():
    assert "from “-0.5” to “0.0” at line 7" in refusal(with_line(CSV, 7, None))


def test_a_second_table_is_not_dropped():
    assert "line 14 stands between rows" in refusal(CSV + CSV)
    assert "stands between rows" in refusal(2 * picoquant("0.5", rows("{n}")))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PQHISTO\0" + bytes(99), ".phu"),
        (b"PQTTTR\0\0" + bytes(99), ".ptu"),
        (b"PK\x03\x04" + bytes(99), ".xlsx"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (np.arange(999.0).tobytes(), "is binary"),
        (np.random.default_rng(0).bytes(999), "is binary"),
        (b"", "must hold rows of numbers"),
        (b"Time (ns),Counts\n", "must hold rows of numbers"),
        (b"Time (ns),Counts\n0,5\n", "at least 2 bins"),
        (b"Time (ns),Counts\n0,0\n1,0\n2,0\n", "all zero"),
        ("\n".join(map(str, range(50))).encode(), "run like times"),
        (b"\x1b[2J" + b"a" * 9999, "“?[2Jaaa"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_histogram_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content)


def test_the_size_limits():
    assert "at most 20 MB" in refusal(bytes(20_000_001))
    assert "at most 1,000,000 bins" in refusal(b"1\n" * 1_000_001, bin_width=1)
    assert "at most 1,000,000 bins" in refusal(b"1," * 1_000_001, bin_width=1)
    assert "at most 10,000 columns" in refusal((b"1," * 10_001 + b"\n") * 3, bin_width=1)


@pytest.mark.parametrize(
    "argument",
    [
        {"time_unit": "minutes"},
        {"time_unit": 1e-9},
        {"bin_width": 0},
        {"curve": 0},
        {"curve": True},
        {"curve": 2},
        {"decimal": ";"},
        {"decimal": ","},
    ],
    ids=str,
)
def test_a_bad_argument_is_named(argument):
    assert refusal(CSV, **argument).startswith(f"{next(iter(argument))} must")


@pytest.mark.parametrize("path", [io.StringIO(CSV), CSV.encode(), None], ids=type)
def test_only_a_path_or_a_binary_file_is_read(path):
    with pytest.raises(ValueError, match="path must be a path or a file opened in binary mode"):
        Histogram.read(path)


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from(list(SAME_HISTOGRAM.values())),
    st.integers(0, 200),
    st.integers(0, 200),
    st.text("019.,;\t \n\"'#e-x", max_size=6),
)
def test_an_edited_file_is_read_or_refused_in_a_short_message(text, start, stop, inserted):
    try:
        data = read(text[:start] + inserted + text[stop:])
    except ValueError as error:
        assert re.match("the |line |counts must|curves? ", str(error))
        assert len(str(error)) < 300
    else:
        assert any(note.startswith("The times in") for note in data.notes)


def test_a_histogram_is_immutable_even_after_pickling():
    counts = np.array([3.0, 1, 4])
    data = Histogram([0, 1, 2], counts, notes=["Made up."])
    counts[0] = 9
    for copy in (data, pickle.loads(pickle.dumps(data))):
        assert copy == data and hash(copy) == hash(data)
        assert (copy.counts.tolist(), copy.notes) == ([3, 1, 4], ("Made up.",))
        assert not copy.tau.flags.writeable and not copy.counts.flags.writeable
        with pytest.raises(AttributeError):
            copy.tau = counts


def test_rounded_times_are_even_enough():
    tau = np.round(0.064 * np.arange(1000), 2)
    assert Histogram(tau, np.ones(1000)).tau.tolist() == tau.tolist()


@pytest.mark.parametrize(
    ("tau", "counts", "cause"),
    [
        ([0], [1], "at least 2 bins"),
        ([0, 1], [1, 2, 3], "a value for each"),
        ([0, 1, 3, 4], [1] * 4, "from 1 to 3 at index 2"),
        ([2, 1, 0], [1] * 3, "must rise"),
        (np.cumsum(np.arange(500) % 7 + 1), [1] * 500, "equal steps"),
        ([0, 1], [1, -1], "not be negative"),
        ([0, 1], [1, np.nan], "finite"),
    ],
)
def test_impossible_bins_are_refused(tau, counts, cause):
    with pytest.raises(ValueError, match=cause):
        Histogram(tau, counts)
