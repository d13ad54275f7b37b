"""The sentences that the page composes, against the library's numbers in seeded random states.

Set SENTENCE_SEEDS for more states of each kind than the one that is tried by default.
"""

import json
import math
import os
import re
from functools import cache

import numpy as np
import pytest
from pytest import approx

from corrcore import Sensor
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.charts import glossary, words
from dashboard.charts.readout import readout
from dashboard.compute.bench import Bench
from dashboard.state.needs import Absent
from dashboard.state.options import Number
from dashboard.state.schema import READOUTS
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, chart

# Random states are often truncated too tightly, which the page shows as a caution.
pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")

CARDS = ["spectrum", "cut", "traces", "levels", "after", "histogram", "clicks", "apparatus"]
STATES = [
    (model, is_out, photons, seed)
    for model in [*BUILT_IN, "KerrCavity"]
    for is_out in (False, True)
    for photons in ((2,) if Snapshot(CATALOGUE.models[model]).is_pulsed else (2, 3))
    for seed in range(int(os.environ.get("SENTENCE_SEEDS", "1")))
]
NUMBER = r"(−?-?[\d.]+(?:e[-+]\d+|·10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def random_state(model, is_out, photons, seed):
    """Return a state in which about half of the parameters and the filters' settings are moved."""
    rng = np.random.default_rng([seed, is_out, photons, *model.encode()])
    state = Snapshot(CATALOGUE.models[model])
    values = {"filter.out": is_out, "filter.photons": photons}
    for key in (*state.model_class.parameters, "filter.width"):
        option = state.options[key]
        if isinstance(option, Number) and option.whole:
            values[key] = 3  # a small basis is quick
        elif isinstance(option, Number) and rng.random() < 0.5:
            scale = np.geomspace if option.log else np.linspace
            values[key] = float(rng.choice(scale(*option.span, 7)).clip(*option.span))
    for n in range(1, photons + 1):
        if rng.random() < 0.3:
            values[f"filter{n}.at"] = rng.uniform(*state.model_class.detection.window)
        if rng.random() < 0.3:
            channels = list(state.options[f"filter{n}.channel"].labels)
            values[f"filter{n}.channel"] = str(rng.choice(channels))
    return state.changed(values)


@cache
def computed(*recipe):
    return frame_of(random_state(*recipe), cards=CARDS)


@pytest.fixture(scope="module", params=STATES, ids=str)
def frame(request):
    return computed(*request.param)


def numbers(pattern, text):
    """Return the numbers that stand at each {} of a pattern, which the text must hold."""
    found = re.search(pattern.replace("{}", NUMBER), text)
    assert found, text
    return [float(x.translate(LOWERED).replace("·10", "e").rstrip(".")) for x in found.groups()]


def sensors_of(frame):
    return [one.sensor for one in frame.readout.filters]


def dark_counters(state):
    bench = Bench(state)
    light = bench.shot.photons if state.is_pulsed else bench.solver.flux
    counters = range(1, bench.photons + 1)
    return [n for n in counters if not light(Sensor(0, math.inf, bench.channel(n)))]


def is_one_light(one, two):
    is_centred = one.linewidth == math.inf or one.frequency == approx(two.frequency, abs=1e-9)
    return is_centred and (one.linewidth, one.channel) == (two.linewidth, two.channel)


def side_of(excess):
    return 0 if abs(excess) < 0.005 else np.sign(excess)


def verdicts(frame):
    return {x["name"]: x["verdict"] for x in readout(frame, list(READOUTS))}


def drawn(frame, card):
    return drawn_cards(frame, frame.snapshot, [card])[card][0]


def test_a_missing_number_says_truly_why(frame):
    state, dark = frame.snapshot, dark_counters(frame.snapshot)
    for shown in (x for x in readout(frame, list(READOUTS)) if x["value"] == "—"):
        if shown["verdict"] == "only for two photons":
            assert state["filter.photons"] == 3
        elif shown["verdict"] == "only with Why":
            assert not state["view.why"]
        elif shown["verdict"].startswith("only for"):
            assert (shown["verdict"] == "only for pulses") != state.is_pulsed
        elif dark:
            is_all = len(dark) == state["filter.photons"]
            assert shown["verdict"] == "no light" + ("" if is_all else f" at counter {dark[0]}")
        else:
            solver, (one, two, *third) = Bench(state).solver, sensors_of(frame)
            never = {
                "no pairs at τ = 0": [(one, two)],
                "no such triples": [(one, *third), (two, *third)],
            }[shown["verdict"]]
            assert all(solver.correlation(*pair) < 1e-9 for pair in never)


def test_the_verdict_on_the_correlation(frame):
    if dark_counters(frame.snapshot):
        assert verdicts(frame)["correlation"].startswith("no light")
        return
    sensors = sensors_of(frame)
    side = side_of(Bench(frame.snapshot).source.solver.correlation(*sensors) - 1)
    kinds = ("antibunched", "bunched") if is_one_light(*sensors[:2]) else None
    kinds = kinds or ("anticorrelated", "correlated")
    kinds = ("below chance", "above chance") if len(sensors) == 3 else kinds
    assert verdicts(frame)["correlation"] == {-1: kinds[0], 0: "as if by chance", 1: kinds[1]}[side]


def test_the_verdicts_on_the_asymmetry_and_on_cauchy_schwarz(frame):
    said, (one, two, *third) = verdicts(frame), sensors_of(frame)
    assert "filter" not in said["asymmetry"] or not frame.snapshot["filter.out"]
    if math.isnan(frame.readout.asymmetry):
        return
    solver, reach = Bench(frame.snapshot).solver, frame.snapshot.model_class.detection.delays[0]
    areas = []
    for order in (one, *third, two), (two, *third, one):
        tau = solver.delay_grid(*order, start=0, stop=reach)
        areas.append(np.trapezoid(solver.delayed(*order, tau=tau).total, tau))
    lead = (areas[0] - areas[1]) / sum(areas)
    if abs(abs(lead) - 0.005) > 1e-3:
        ending = {1: "1 leads", -1: "2 leads", 0: ("neither leads", "same light at 1 and 2")}
        assert said["asymmetry"].endswith(ending[side_of(lead)])
    assert ("same light" in said["asymmetry"]) == is_one_light(one, two)
    pair, own = solver.correlation(one, two), [solver.correlation(x, x) for x in (one, two)]
    if pair > 1e-9 or min(own) > 1e-9:
        side = side_of(pair**2 / max(np.prod(own), 1e-300) - 1)
        word = {-1: "holds", 0: "at its limit", 1: "violated"}[side]
        same = "same light at 1 and 2"
        assert said["cauchy_schwarz"] == (same if is_one_light(one, two) else f"{word} at τ = 0")


def test_a_reason_offers_a_click_that_mends_it(frame):
    for name in CARDS:
        absent = frame.parts[name]
        if not isinstance(absent, Absent):
            continue
        assert absent.remedy, absent.reason
        model = CATALOGUE.models.get(absent.remedy.model)
        mended = (Snapshot(model) if model else frame.snapshot).changed(absent.remedy.values)
        assert frame_of(mended, cards=[name]).parts[name] != absent


def test_where_the_spectrum_is_brightest(frame):
    spectrum, one = chart("spectrum", frame), frame.readout.filters[0]
    assert bool(spectrum.absent) == frame.snapshot["filter.out"]
    if spectrum.absent:
        return
    solver = Bench(frame.snapshot).source.solver
    heights = solver.spectrum(Sensor(spectrum.series[0].x, one.width, one.channel))
    if "no light" in spectrum.summary:
        assert not heights.any()
    elif heights.any():
        (at,) = numbers("brightest at {}", spectrum.summary)
        assert at == approx(spectrum.series[0].x[heights.argmax()], 1e-4, 1e-9) or solver.spectrum(
            Sensor(at, one.width, one.channel)
        ) == approx(heights.max(), 1e-3)


@pytest.mark.parametrize("card", ["cut", "traces"])
def test_the_extremes_of_a_curve(frame, card):
    shown = chart(card, frame)
    if shown.absent:
        assert shown.summary == shown.absent.reason
    elif frame.snapshot.is_pulsed:
        exact = Bench(frame.snapshot).shot.correlation(*sensors_of(frame))
        assert numbers("has {} of the area", shown.summary) == approx([exact], 6e-3, 1e-8)
    elif "everywhere" in shown.summary:
        (level,) = numbers("is {} everywhere", shown.summary)
        assert shown.series[0].y == approx(level, 7e-3)
    else:
        ends = numbers("from {} at .* to {} at", shown.summary)
        assert ends == approx([shown.series[0].y.min(), shown.series[0].y.max()], 6e-3, 1e-9)


def test_a_filter_s_own_share_is_a_share(frame):
    for one, stray in zip(frame.readout.filters, frame.readout.strays, strict=True):
        assert stray is None or (one.follows and not one.is_out and 0 <= stray.own_share < 0.5)
    assert all(float(x) <= 100 for x in re.findall(r"([\d.]+)%", str(frame.readout.cautions)))


def test_the_level_diagram(frame):
    shown, state = chart("levels", frame), frame.snapshot
    if shown.absent:
        assert state.is_pulsed or not state.model.eigenstates()
        return
    levels = frame.levels.from_the_top
    fullest = max(levels, key=lambda level: level.population)
    count, share = numbers("Of the {} levels shown, .* with {}%", shown.summary)
    vector, density = state.model.eigenstates()[fullest.name], Bench(state).solver.steady_state()
    assert (count, share) == (len(levels), approx(100 * np.vdot(vector, density @ vector), 0.05))
    tied = (x for x in levels if x.population == approx(fullest.population))
    assert any(f"is {glossary.level_name(state, x.name)}," in shown.summary for x in tied)
    assert not (state["filter.out"] and frame.levels.arrows)
    rows = [level.name for level in levels]
    for line in () if frame.levels.is_dressed else frame.levels.others:
        assert rows.index(line.upper) <= rows.index(line.lower)
    for photon in frame.levels.descent:
        assert photon.start - photon.end == approx(photon.frequency, abs=1e-9)


def test_the_state_after_a_click(frame):
    data, state = frame.after, frame.snapshot
    if state.is_pulsed or dark_counters(state) or not state.model.eigenstates():
        assert isinstance(data, Absent)
        return
    solver, (one, two, *third) = Bench(state).solver, sensors_of(frame)
    never = [str(n) for n, x in enumerate((one, two), 1) if not solver.correlation(x, *third)]
    said = data.reason if isinstance(data, Absent) else data.caution
    assert re.findall(r"\b[12]\b", said) == never
    assert isinstance(data, Absent) == (len(never) == 2)
    if not isinstance(data, Absent) and state["filter.out"]:
        # I2 is the state's light over the average, times the g²(0) of two earlier clicks.
        tau = data.tau[-1]
        first, last = (one, two) if tau >= 0 else (two, one)
        emission = solver.emitter.channels[last.channel]
        after = solver.state_after(first, *third, tau=abs(tau))
        light = np.vdot(emission, emission @ after).real / solver.flux(last)
        assert data.i2[-1] == approx(light * solver.correlation(first, *third), 1e-3, 1e-9)


def test_how_the_clicks_are_spaced(frame):
    said, state = drawn(frame, "clicks")["summary"], frame.snapshot
    if isinstance(frame.clicks, Absent):
        assert said == frame.clicks.reason
        return
    if state.is_pulsed:
        assert numbers("{} clicks follow", said) == [sum(map(len, frame.clicks.times))]
        return
    solver, (one, two, *_) = Bench(state).solver, sensors_of(frame)
    forward, backward = solver.correlation(one, two), solver.correlation(two, one)
    if one.channel == two.channel:
        manner = "random" if abs(forward - 1) < 0.05 else "clumped" if forward > 1 else "spaced"
        assert f"At short delays the clicks are {manner}" in said
    else:
        found = numbers("clicks {} times as often .* it is {} times", said)
        assert found == approx([forward, backward], 6e-3, 1e-9)
    rate = sum(
        solver.emitter.radiative_rate(x.channel) * solver.flux(x)
        for x in {Sensor(0, math.inf, one.channel), Sensor(0, math.inf, two.channel)}
    )
    assert numbers("between clicks is {}", said) == approx(
        [1 / rate / solver.emitter.units.radians], 6e-3
    )


def test_the_apparatus_and_the_list_of_settings(frame):
    said, state = drawn(frame, "apparatus")["summary"], frame.snapshot
    assert {2: "two counters", 3: "three counters"}[state["filter.photons"]] in said
    if state["filter.out"]:
        assert "no filters" in said
        assert "Γ =" not in words.summary(state)
    else:
        assert numbers("of width {}", said) == approx([state["filter.width"]], 6e-3)


def test_no_text_holds_a_number_that_is_none(frame):
    texts = [text for text, _ in drawn_cards(frame, frame.snapshot, CARDS).values()]
    said = json.dumps([texts, readout(frame, list(READOUTS))], ensure_ascii=False)
    assert not re.findall(r"\b(?:nan|inf|None|undefined)\b", said)
