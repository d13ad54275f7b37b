"""Printed figures: their size, their text and their link."""

import base64
import io
import re
import runpy
import sys
import warnings
from xml.etree import ElementTree

import matplotlib as mpl
import PIL.Image
import pytest
from matplotlib.image import imread

from dashboard.cards.request import Request, frame_of
from dashboard.catalogue import CARDS
from dashboard.charts.chart import Chart, Series, StudyChart
from dashboard.exports import figure as figures
from dashboard.exports.downloads import figure_file
from dashboard.exports.figure import SIZES
from dashboard.studies import sweep
from tests.dashboard.state.queries import BUILT_IN, ROOT, frame, read, snapshot

ADDRESS = "http://localhost:5006/?"
LINK = f"{ADDRESS}link=1&model=VibronicDimer"
PULSED = dict.fromkeys(("flux", "population", "reexcitation"), "PulsedAtom")
UNFILTERED = ("clicks", "run")
SUITED = PULSED | dict.fromkeys((*UNFILTERED, "recovery"), "TwoLevelAtom")
SUITED["editor"] = "v-atom"
COUNTS = {"counts": [3] * 41, "elapsed": 1e4}


def figure(query, card, kind, size="column"):
    link = read(query)[0]
    bars = len(frame_of(link.snapshot, cards=["run"]).run.bins.means) if card == "run" else 41
    record = COUNTS | {"counts": [3] * bars}
    message = figure_file(Request(link.snapshot, link.held, (card,)), kind, size, ADDRESS, record)
    assert message["file"] == f"corrcore-{card}.{kind}"
    return base64.b64decode(message["base64"])


def texts(svg):
    root = ElementTree.fromstring(svg)
    return ["".join(x.itertext()) for x in root.iter() if x.tag.endswith(("}text", "}description"))]


def test_an_svg_has_real_text_with_units_a_legend_held_curves_and_the_link():
    found = texts(figure("hold1=V%3D200&view.theme=dark", "traces", "svg"))
    assert {
        "delay τ (ps)",
        "g²(τ)",
        "I1",
        "V = 200 cm⁻¹",
        f"{LINK}&view.theme=dark&hold1=V%3D200",
    } <= set(found)


@pytest.mark.parametrize(("size", "millimetres"), [("column", 86), ("slide", 254)])
def test_each_kind_has_its_printed_width(size, millimetres):
    picture = PIL.Image.open(io.BytesIO(figure("", "map", "png", size)))
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert picture.width / 300 * 25.4 == pytest.approx(millimetres, abs=0.1)
    assert picture.info["Description"] == LINK
    pdf = figure("", "spectrum", "pdf", size)
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert points / 72 * 25.4 == pytest.approx(millimetres, abs=0.1)
    assert LINK.encode() in pdf
    assert b"/FontFile2" in pdf


@pytest.mark.parametrize("card", CARDS)
def test_every_card_can_be_printed(card):
    model = SUITED.get(card, "Cascade")
    found = texts(figure(f"model={model}&filter.out={card in UNFILTERED}", card, "svg"))
    assert len(found) > 3


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("card", CARDS)
def test_no_label_runs_off_the_page(card, size, monkeypatch):
    pages = []
    monkeypatch.setattr(figures, "_grown", lambda x, grown=figures._grown: pages.append(grown(x)))
    model = SUITED.get(card, "VibronicDimer")
    models = BUILT_IN if card == "emitter" and size == "column" else [model]
    for name in models:
        figure(f"model={name}&filter.out={card in UNFILTERED}", card, "svg", size)
    assert pages == [None] * len(models)


@pytest.mark.parametrize("model", ["VibronicDimer", "JaynesCummings", "TwoLevelAtom"])
@pytest.mark.parametrize("card", ["levels", "apparatus", "emitter"])
def test_a_drawing_fills_a_column_in_type_that_can_be_read(card, model):
    svg = figure(f"model={model}", card, "svg").decode()
    assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) / 72 * 25.4 == pytest.approx(86, abs=0.1)
    plain = (
        x for x in ElementTree.fromstring(svg).iter() if x.tag.endswith("}text") and not len(x)
    )
    assert min(float(re.search(r"([\d.]+)px", x.get("style"))[1]) for x in plain) >= 7


@pytest.mark.parametrize(("query", "card"), [("", "emitter"), ("hold1=upper_decay%3D3", "cut")])
def test_a_subscript_is_lowered(query, card):
    svg = figure(f"model=Cascade&{query}", card, "svg")
    assert b"mathregular{u}" in svg
    assert not any("γ_" in text for text in texts(svg))


def test_printing_leaves_the_settings_of_the_process_alone():
    def draw(figure, size):
        mpl.rcParams["lines.linewidth"] = 7  # as a user's own thread might, meanwhile
        warnings.filterwarnings("ignore", "the user's own")

    with mpl.rc_context():
        before = dict(mpl.rcParams)
        figures.printed(draw, "", "svg", "column", "")
        assert dict(mpl.rcParams) == before | {"lines.linewidth": 7}
    assert warnings.filters[0][1].pattern == "the user's own"


def labelled(label, kind):
    tau = frame().traces.tau
    chart = Chart("x", "", "", "", label, (Series("a", tau, tau),))
    message = figure_file(StudyChart(chart, snapshot()), kind, "column", "")
    return base64.b64decode(message["base64"])


def test_the_page_grows_for_a_label_that_is_too_long():
    short, long = (PIL.Image.open(io.BytesIO(labelled("word " * n, "png"))) for n in (1, 20))
    assert long.height > 1.5 * short.height


def test_a_letter_comes_from_another_font_or_is_named():
    pdf = labelled("\N{MATHEMATICAL SCRIPT CAPITAL A}", "pdf")
    assert len(set(re.findall(rb"/FontName /\w+\+(\S+)", pdf))) == 2
    assert b"LastResort" not in pdf
    in_no_font = "\u0378"  # Unicode has not assigned it
    for kind in "png", "pdf":
        with pytest.raises(ValueError, match=f"has the letters {in_no_font}: choose SVG"):
            labelled(f"S {in_no_font}", kind)
    assert in_no_font in texts(labelled(in_no_font, "svg"))


def test_a_study_and_a_dark_spectrum_can_be_printed():
    (stage,) = sweep.plan(snapshot("model=TwoLevelAtom&sweep.points=4"))
    for chart in stage.charts([task() for task in stage.tasks]):
        svg = base64.b64decode(
            figure_file(StudyChart(chart, snapshot()), "svg", "slide", ADDRESS)["base64"]
        )
        assert "Ω (γ₀)" in texts(svg)
    assert "S (per g₀)" in texts(figure("model=JaynesCummings&g=0", "spectrum", "svg"))
    with pytest.raises(ValueError, match="empty in this state"):
        figure("model=JaynesCummings&g=0", "map", "svg")


def test_a_models_words_stay_words():
    words, tau = r"$\nonsense$ </text><script>", frame().traces.tau
    chart = Chart("x", words, "", words, "", (Series("a", tau, tau),))
    assert words in texts(
        base64.b64decode(figure_file(StudyChart(chart, snapshot()), "svg", "column", "")["base64"])
    )


def test_the_papers_figures_are_redrawn(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path), "--points", "0"])
    with mpl.rc_context():
        runpy.run_path(str(ROOT / "docs" / "paper_figures.py"), run_name="__main__")
    for number in range(2, 6):
        new, shown = (imread(x / f"paper-{number}.png") for x in (tmp_path, ROOT / "assets"))
        assert new.shape == shown.shape
