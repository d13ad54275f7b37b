"""Checks that an export holds what a page shows: each curve under its name, and each caution.

A `page` is the dictionary that a browser keeps (web/types.js), once its plots are answered. A
`message` is what the server sends for an export. Each check asserts, and returns nothing.
"""

import base64
import io
import json
import re
import warnings
from contextlib import redirect_stdout
from html import unescape
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
from numpy.testing import assert_allclose

import corrcore.plots  # noqa: F401  (before a script imports it beside the server's threads)
from dashboard.charts import words as wording
from dashboard.exports.cautions import cautions_at
from dashboard.exports.numbers import _ascii
from dashboard.exports.script import SAVING

_WITHOUT_RESULTS = ("apparatus", "emitter", "sources")  # no caution bears on their figures
_CURVES_FROM = {"histogram": "traces"}  # in a script
_MARKS = (
    "line nearly dark",
    "truncation matters",
    "beyond a night's counting",
)  # a script only names them
_PRINTED_AS = {"cauchy_schwarz": "Cauchy-Schwarz"}
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def check_numbers(page, card_name, message):
    """A CSV or an NPZ has the card's curves or its image, and the page's cautions."""
    content, data = base64.b64decode(message["base64"]), page.get(f"data:{card_name}")
    image = _image(data)
    if message["file"].endswith(".npz"):
        with np.load(io.BytesIO(content)) as file:
            notes = " ".join(file["settings"])
            for found, shown in zip(("x", "y", "values"), image or (), strict=False):
                assert_allclose(file[found], shown, 1e-6)
        return _check_cautions(page, [card_name], notes)
    lines = content.decode("ascii").splitlines()
    names, notes = lines[0].split(","), " ".join(x[2:] for x in lines if x.startswith("#"))
    columns = np.loadtxt(lines[1:], delimiter=",", ndmin=2).T
    assert len(set(names)) == len(names) == len(columns), names
    if image:
        assert_allclose(columns[2], image[2].ravel(), 2e-6)
    curves, unclaimed = _curves(data), list(range(1, len(names)))
    for label, (x, y) in curves.items():
        place, axis = _column_of(label, names, page)
        has_point = np.isin(columns[axis], [float(f"{one:.15g}") for one in x])  # as it is written
        assert_allclose(columns[axis][has_point], x, 1e-12, err_msg=label)
        assert_allclose(columns[place][has_point], y, 1e-6, 1e-37, err_msg=label)
        unclaimed = [n for n in unclaimed if n not in (place, axis)]
    assert not (curves and unclaimed), [names[n] for n in unclaimed]
    return _check_cautions(page, [card_name], notes)


def check_figure(page, card_name, message):
    """An SVG names the card's axes and curves, held ones too, and has the page's cautions."""
    text, card = _svg_text(base64.b64decode(message["base64"])), page[f"card:{card_name}"]
    labels = list(_curves(page.get(f"data:{card_name}")))
    wanted = [card[key] for key in ("x_label", "y_label") if key in card]
    if card["kind"] != "figure":
        wanted += [entry["label"] for entry in card.get("legend", ())]
    for label in (x for x in labels if x.startswith("held ")):
        number, _, name = label.removeprefix("held ").partition(": ")
        kind, _, changes = page["held"][int(number) - 1]["label"].partition(": ")
        # A step's own curve is named by a value, even while that is the slider's.
        is_same = changes.startswith("as now") or (kind == "grey" and f"held {number}" in text)
        wanted += [name, f"held {number}" if is_same else changes]
    for words in wanted:
        assert _squeezed(words) in _squeezed(text), f"{words!r} is not in the figure: {text}"
    if card_name not in _WITHOUT_RESULTS:
        _check_cautions(page, [card_name], text)


def check_report(page, message):
    """A report has the cards in view with the same arrays, the readout and the cautions."""
    html = base64.b64decode(message["base64"]).decode()
    cards = json.loads(re.search(r'id="content">(.*?)</script>', html, re.DOTALL)[1])["cards"]
    facts = " ".join(re.findall(r"<li>(.*?)</li>", html, re.DOTALL))
    facts = unescape(facts.replace("<sub>", "_").replace("</sub>", ""))
    shown = _live_cards(page)
    assert not shown or list(cards) == shown
    for name in shown:
        (text, data), card = cards[name], page[f"card:{name}"]
        assert (text["title"], bool(text.get("absent"))) == (
            card["title"],
            bool(card.get("absent")),
        )
        found, on_page = _curves(data), _curves(page[f"data:{name}"])
        assert list(found) == list(on_page)
        for label, (x, y) in on_page.items():
            _check_curve(found[label], x, y, f"{name}, {label}")
        if _image(data):
            assert_allclose(_image(data)[2], _image(page[f"data:{name}"])[2], 1e-4, 1e-8)
    for number in (x for x in page["readout"] if x["value"] != "—"):
        assert f"{number['label']} = {number['value']}" in facts
    if cards:  # a measured histogram alone has no held curves
        for notice in (x for x in page.get("notices", ()) if x.startswith("Held curve")):
            assert notice in facts
        assert facts.count("grey curves are held") == len(page["held"])
    _check_cautions(page, shown, facts)


def check_script(page, message):
    """A script runs, draws the curves and the map in view, prints the readout, and cautions."""
    source, names, output = message["copy"], {}, io.StringIO()
    with warnings.catch_warnings(action="ignore"), redirect_stdout(output):
        exec(source.replace(SAVING, ""), names)
    in_figure = [
        x.label.strip() for x in names.get("figure", hv.Layout([])).traverse(specs=[hv.Curve])
    ]
    for name in _live_cards(page):
        data = page[f"data:{name}"]
        if _image(data):
            values = _image(data)[2]
            assert_allclose(names["colours"], values, 1e-3, 1e-6 * np.nanmax(values))
        for label, (x, y) in _curves(data).items():
            curves = names["curves"][_CURVES_FROM.get(name, name)]
            assert label in curves, f"{name} lacks {label}: {list(curves)}"
            assert label in in_figure
            _check_curve([curves[label].dimension_values(n) for n in (0, 1)], x, y, label)
    printed = dict(line.split() for line in output.getvalue().splitlines())
    for number in page["readout"]:
        name = _PRINTED_AS.get(number["name"], number["name"])
        if name in printed and re.search(r"\d", number["value"]):
            shown = float(number["value"].translate(_RAISED).replace("·10", "e"))
            assert_allclose(
                float(printed[name]), shown, 6e-3, 6e-4 if name == "asymmetry" else 1e-8
            )
    comments = " ".join(x[2:] for x in source.splitlines() if x.startswith("# "))
    _check_cautions(page, _live_cards(page), comments)


def check_study_report(charts, message):
    """A report has each `StudyChart`'s figure or reason, its notes and cautions, and its state."""
    html = base64.b64decode(message["base64"]).decode()
    sections = re.findall(r'<section class="printed">(.*?)</section>', html, re.DOTALL)
    assert 'id="cards"' not in html
    for study, section in zip(charts, sections, strict=True):
        chart, pictures = study.chart, re.findall(r'svg\+xml;base64,(.*?)"', section)
        _check_words([chart.title, *_said_of(chart)], _html_text(section))
        assert len(pictures) == (not chart.absent)
        for picture in pictures:
            labels = [x.label for x in chart.series] if len(chart.series) > 1 else []
            labels += [chart.image.label] if chart.image else []
            text = _svg_text(base64.b64decode(picture))
            _check_words([chart.x_label, chart.y_label, *labels], text)
    state, head = charts[0].snapshot, html[html.index("<body>") : html.index("<section")]
    _check_words([wording.summary(state), *cautions_at(state)], _html_text(head))


def check_study_script(charts, message):
    """A script runs, draws the curves and images of a study that has ended, and cautions."""
    source, names = message["copy"], {}
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        exec(source.replace(SAVING, ""), names)
    comments = " ".join(x[2:] for x in source.splitlines() if x.startswith("# "))
    _check_words(cautions_at(charts[0].snapshot), comments)
    drawn = [x.chart for x in charts if not x.chart.absent]
    assert list(names.get("panels", ())) == [chart.name for chart in drawn]
    assert len(names.get("figure", ())) == len(drawn)
    for study in charts:
        _check_words(_said_of(study.chart), comments)
    for chart in drawn:
        layers = list(names["panels"][chart.name])
        if chart.image:
            _check_pixels(layers.pop(0), chart.image)
        _check_words([x.label for x in chart.series if x.label in _MARKS], comments)
        curves = [x for x in chart.series if x.label not in _MARKS]
        assert [x.label.strip() for x in layers] == [x.label for x in curves]
        for layer, one in zip(layers, curves, strict=True):
            found = [layer.dimension_values(n) for n in (0, 1)]
            _check_curve(found, one.x, one.y, f"{chart.name}, {one.label}")


def _said_of(chart):
    """Return why a chart is absent, or else its caution and its notes."""
    return [chart.absent.reason] if chart.absent else [chart.caution, *chart.notes]


def _check_pixels(layer, image):
    """A HoloViews image has the places and the values of a chart's."""
    for n, axis in enumerate((image.x, image.y)):
        assert_allclose(layer.dimension_values(n, expanded=False), axis, 1e-6, 1e-6 * np.ptp(axis))
    height = abs(image.values[np.isfinite(image.values)]).max(initial=0)
    found = layer.dimension_values(2, flat=False).T
    assert_allclose(found, image.values, 1e-3, 1e-6 * height + 1e-9, err_msg=image.label)


def _check_words(wanted, text):
    """A text has each of these phrases, however it is wrapped."""
    for words in wanted:
        assert _squeezed(words) in _squeezed(text), f"{words!r} is not in: {text}"


def _html_text(html):
    """Return the words of some HTML, with its subscripts as they are written in Python."""
    return unescape(re.sub(r"<.*?>", " ", html.replace("<sub>", "_")))


def _check_cautions(page, card_names, text):
    """A text has the solver's cautions, the cards' own, the stray light and the truncation's."""
    wanted = [x["caution"] for x in page["filters"].values()]
    for notice in page.get("notices", ()):
        # The page adds a slider's symbol and place to the solver's words.
        wanted += re.findall(r"is too small.*?\.(?= |$)", notice)
    for name in card_names:
        # A small card has only the first number of a long caution.
        caution = page[f"card:{name}"].get("caution") or ""
        wanted += re.findall(r"^\S+%", caution) or [caution]
    for doubt in page.get("doubts", {}).values():
        wanted += re.search(r"It is (\S+) with .*?, and (\S+) with", doubt["text"]).groups()
        wanted.append("where the basis is cut off")
    for words in wanted:
        assert _squeezed(words) in _squeezed(text), f"the caution {words!r} is not in: {text}"


def _check_curve(found, x, y, label):
    """A curve spans the same stretch as one on the page, and agrees with it where both have points.

    Two grids that share few points are compared by interpolation, and so only roughly.
    """
    (found_x, found_y), tiny = found, 1e-9 * np.ptp(x)
    assert_allclose([found_x.min(), found_x.max()], [x.min(), x.max()], 0, tiny, err_msg=label)
    height = np.nanmax(abs(y), initial=0)
    if len(found_x) == len(x) and np.allclose(found_x, x, 0, tiny):
        assert_allclose(found_y, y, 1e-3, 1e-4 * height + 1e-9, err_msg=label)
        return
    nearest = np.searchsorted(found_x, x - tiny).clip(max=len(found_x) - 1)
    is_shared = abs(found_x[nearest] - x) <= tiny
    if is_shared.sum() >= min(len(x), len(found_x)) / 2:
        # At a step, such as a square pulse's edge, the page has both sides a rounding apart.
        is_step = (np.diff(x, prepend=-np.inf) < tiny) | (np.diff(x, append=np.inf) < tiny)
        kept = is_shared & ~is_step
        assert_allclose(found_y[nearest][kept], y[kept], 1e-3, 1e-4 * height + 1e-9, err_msg=label)
    else:
        assert_allclose(np.interp(x, found_x, found_y), y, 0, 0.03 * height + 1e-9, err_msg=label)


def _column_of(label, names, page):
    """Return the places of a curve's column in a CSV, and of the column of its x."""
    if not label.startswith("held "):
        plain = _ascii(label).replace(",", ";")
        (place,) = (n for n, x in enumerate(names) if n and f"{x} (".startswith(f"{plain} ("))
        return place, 0
    state, _, own = label.partition(": ")
    axis, *places = (n for n, name in enumerate(names) if name.startswith(f"{state}: "))
    (place,) = (n for n in places if names[n].startswith(f"{state}: {_ascii(own)}"))
    # A held state that differs in its number of photons says so on the page.
    order = re.match(rf"{state}: g(\d)", names[place])
    if order and "values" in page:
        changes = page["held"][int(state[-1]) - 1]["label"]
        is_same = int(order[1]) == page["values"]["filter.photons"]
        assert is_same != bool(re.search(r"[Pp]hotons\w* = [23]\b", changes)), (changes, names)
    return place, axis


def _live_cards(page):
    """Return the names of the cards in view that follow from the state alone."""
    return [name for name in page["shown"] if name != "data"]


def _curves(data):
    """Return the x and y of each series of a card's data, by label. Most cards have none."""
    if not isinstance(data, dict):
        return {}
    return {
        one["label"]: (_unpacked(data["axes"][one["axis"]], "<f8"), _unpacked(one["y"], "<f4"))
        for one in data.get("series", ())
    }


def _image(data):
    """Return the x, the y and the `values[i, j]` of a card's image, or None."""
    if not isinstance(data, dict) or "image" not in data:
        return None
    x, y = (_unpacked(data["image"][axis], "<f8") for axis in "xy")
    values = _unpacked(data["image"]["values"], "<f4")
    if len(values) < len(x) * len(y):
        i, j = np.sort(np.indices((len(x), len(y))), axis=0)
        values = values[j * (j + 1) // 2 + i]
    return x, y, values.reshape(len(x), len(y))


def _svg_text(svg):
    """Return a figure's words in order. One with a subscript is read from the comment beside it."""
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    texts = []
    for element in ElementTree.fromstring(svg, parser).iter():
        if element.tag is ElementTree.Comment and "\\mathregular" in element.text:
            texts.append(re.sub(r"\$_\{\\mathregular\{(.*?)\}\}\$", r"_\1", element.text))
        elif str(element.tag).endswith("}text") and not len(element):
            assert not re.search(r"\b[^\W\d_]_\w", element.text or ""), f"{element.text} is raw"
            texts.append(element.text or "")
    return " ".join(texts)


def _squeezed(text):
    """Return a text as a CSV would spell it, without the spaces that wrapping may change."""
    return re.sub(r"[\s']", "", _ascii(text))


def _unpacked(text, kind):
    return np.frombuffer(base64.b64decode(text), kind)
