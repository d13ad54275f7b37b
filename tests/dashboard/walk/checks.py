"""What must hold of any page, once it has answered. Each check asserts."""

import cmath
import json
import math
import re
from functools import lru_cache

import numpy as np
from pytest import approx
from scipy.special import cosdg, sindg

from corrcore import PulsedSolver, Sensor, Solver
from corrcore.models import PulsedModel
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.failures import Failed
from dashboard.state.inspection import partners_of
from dashboard.state.needs import FEW_STAGES
from dashboard.state.schemes import what_it_needs
from tests.dashboard.walk.moves import plots_in_view

# Python's own words, a format that was not filled in, or a number that is none.
_RAW = re.compile(r"\w(Error|Warning)\b|Traceback|not understood|\b(None|nan|NaN|inf)\b|\{\w*\}")
_WORDS = ("title", "help", "summary", "caution", "usage", "x_label", "y_label")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def nothing_is_blank(page):
    """Every card in view has data or a reason, and so has a study's tab."""
    assert not page["lagging"]
    tab = page["values"]["view.tab"]
    if page["failure"]:
        assert any(page["failure"] in notice for notice in page["notices"])
        return
    for name in page["shown"]:
        card, data = page[f"card:{name}"], page[f"data:{name}"]
        if absent := card.get("absent"):
            assert absent["reason"]
        elif card["kind"] == "drawing":
            assert card["shapes"], name
        elif card["kind"] != "data":
            assert data and any(data.values()), name
    if not page["shown"] and (study := page["studies"].get(tab)):
        has_plots = bool(plots_in_view(page))
        assert study["absent"] or study["running"] or study["is_cancelled"] or has_plots, study
        assert not (study["absent"] and has_plots)
    assert page["shown"] or tab in page["studies"] or page["form"].get(tab), tab


def studies_have_numbers(tab):
    """No chart of a study is all gaps with nothing said, and a sweep has the points asked for."""
    for name in plots_in_view(tab.page) if not tab.page["shown"] else ():
        study = tab.session.studies.chart(name)
        chart, asked = study.chart, study.snapshot
        values = [chart.image.values] if chart.image else [one.y for one in chart.series]
        assert chart.absent or any(np.isfinite(x).any() for x in values), name
        is_whole_sweep = name.startswith("sweep") and not chart.absent and not asked.swept().whole
        if is_whole_sweep and tab.page["studies"]["sweep"]["status"] == "Done":
            assert len((chart.image or chart.series[0]).x) == asked["sweep.points"], name


def hold_has_kept_the_curves(page):
    """Just after Hold, a plot that holds any curve has a grey twin of each that is no mere part."""
    for name in page["shown"] if not page["failure"] else ():
        data = page[f"data:{name}"]
        series = data.get("series", ()) if isinstance(data, dict) else ()
        held = [one for one in series if one["label"].startswith(f"held {len(page['held'])}")]
        whole = [
            x for x in series if x["colour"].startswith(("ink", "filter")) and not x["is_guide"]
        ]
        assert not held or page["is_focused"] or len(held) >= len(whole), name


def no_raw_error_shows(page, typed=""):
    """`typed` is what the visitor has just entered, which a refusal quotes."""
    cards = [page.get(f"card:{name}", {}) for name in plots_in_view(page)]
    texts = [*page["notices"], *page["hints"].values(), *(x["label"] for x in page["held"])]
    texts += [card.get(key) or "" for card in cards for key in _WORDS]
    texts += [x["absent"]["reason"] for x in (*cards, *page["studies"].values()) if x.get("absent")]
    texts += [study["status"] for study in page["studies"].values()]
    texts += [text for number in page["readout"] for text in number.values()]
    texts += [one["caution"] for one in page["filters"].values()]
    texts += [doubt["text"] for doubt in page["doubts"].values()]
    if "data" in page["shown"]:
        own = page["measured"]
        texts += [own["problem"], *own["notes"], *(own["fit"] or {}).get("cautions", ())]
    for text in texts:
        assert not _RAW.search(text) or ("but is None" in text and "null" in typed), text


def the_cards_are_for_this_state(tab):
    """They equal those that are computed afresh, with no cache and no worker."""
    page, state, names = tab.page, tab.state, [x for x in tab.page["shown"] if x != "data"]
    try:
        frame = frame_of(state.snapshot, state.held_in_view, names, state.plot_options)
    except Failed as refusal:
        assert page["failure"] == str(refusal)
        return
    assert not page["failure"] or names != page["shown"], page["failure"]
    for name, (text, _) in drawn_cards(
        frame, state.snapshot, names * (not page["failure"])
    ).items():
        card, text = page[f"card:{name}"], json.loads(json.dumps(text, default=str))
        for key in "title", "absent", "legend", "windows":
            assert card.get(key) == text.get(key), (name, key)
        assert _numbers_in(card.get("summary", "")) == _about(text.get("summary", "")), name


def the_readout_is_the_library_s(tab):
    """From the sliders' values and the filters' places, as a user's own program would get it."""
    page, values = tab.page, tab.page["values"]
    shown = {number["name"]: number["value"] for number in page["readout"]}
    if page["failure"] or not shown:
        return
    model = tab.state.snapshot.model_class
    if what_it_needs(model) or not FEW_STAGES.is_met(tab.state.snapshot):
        assert set(shown.values()) == {"—"}
        return
    sensors = tuple(
        _sensor(model, values, key.removesuffix(".at"), one["frequency"])
        for key, one in page["filters"].items()
    )
    assert len(sensors) == values["filter.photons"]
    found = _library_s_numbers(model(**{key: values[key] for key in model.parameters}), sensors)
    if found is None:
        assert not re.search(r"[1-9]", shown.get("correlation", "")), "there is no light"
    for name in shown.keys() & (found or {}).keys():
        if name == "correlation" or re.search(r"\d", shown[name]):
            value = float(shown[name].translate(_RAISED).replace("·10", "e").rstrip("%"))
            digits = 3 if name == "light" else 4
            assert math.isclose(
                value, found[name], rel_tol=0.6 * 10 ** (1 - digits), abs_tol=1e-8
            ), f"{name} is {shown[name]}, but the library gives {found[name]}"


def _sensor(model, values, name, frequency):
    """Returns the sensor that the settings of one filter describe."""
    channel, angle = values[f"{name}.channel"], values[f"{name}.channel_angle"]
    if partner := partners_of(model).get(channel):
        phase = cmath.rect(1, math.radians(values[f"{name}.channel_phase"]))
        channel = {channel: cosdg(angle), partner: sindg(angle) * phase}
    if values["filter.out"]:
        return Sensor(frequency, math.inf, channel)
    width = values[f"{name}.width"] or values["filter.width"]
    own = values[f"{name}.shape"].replace("same", values["filter.shape"])
    shape, stages = re.fullmatch(r"(\D+)(\d?)", own.replace("lorentzian", "etalon")).groups()
    return Sensor(frequency, width, channel, shape=shape, stages=int(stages or 1))


def the_same_page(one, other, keys=()):
    """Two pages show the same. A study and measured data are no part of a link."""
    names = [x for x in one["shown"] if x != "data"] if not one["failure"] else []
    cards = [f"{kind}:{name}" for name in names for kind in ("card", "data")]
    cards += [] if one["failure"] else ["readout", "filters", "goals"]
    for key in ("link", "values", "held", "lesson", "shown", "failure", *cards, *keys):
        is_same = one.get(key) == other.get(key)
        assert is_same or _is_rounding(one.get(key), other.get(key)), (
            f"{key}: {str(one.get(key))[:300]} and {str(other.get(key))[:300]}"
        )


def _is_rounding(one, other):
    """A part that has left the cache is solved again, perhaps by another route."""
    if isinstance(one, dict) and isinstance(other, dict) and one.keys() == other.keys():
        return all(_is_rounding(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        return all(map(_is_rounding, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=2e-5, abs_tol=1e-9)
    return one == other


def _numbers_in(text):
    return [float(x) for x in re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", text.replace("−", "-"))]


def _about(text):
    return approx(_numbers_in(text), rel=0.02, abs=1e-6)


@lru_cache(maxsize=64)
def _library_s_numbers(model, sensors):
    """Returns None if a counter gets no light."""
    if isinstance(model, PulsedModel):
        solver = PulsedSolver(model.emitter(), model.pulses(), model.initial(), progress=False)
        light = solver.photons
    else:
        light = (solver := Solver(model.emitter(), rtol=1e-5, progress=False)).flux
    unfiltered = [light(Sensor(0, math.inf, one.channel)) for one in sensors]
    if not all(unfiltered):
        return None
    found = {"correlation": solver.correlation(*sensors)}
    found["light"] = 100 * light(sensors[0]) / unfiltered[0]
    if isinstance(model, PulsedModel):
        return found
    first, second = sensors[:2]
    pair, own = (
        solver.correlation(first, second),
        [solver.correlation(x, x) for x in (first, second)],
    )
    return found | ({"cauchy_schwarz": pair**2 / own[0] / own[1]} if min(own) > 1e-6 else {})
