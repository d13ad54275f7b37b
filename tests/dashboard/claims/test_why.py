"""Every sentence of Why, and the marks of a night's counting, against the solver's numbers."""

import random
import re
from math import inf

import numpy as np
import pytest
from pytest import approx

from corrcore import Sensor
from corrcore.models import Cascade, JaynesCummings, ShelvingEmitter, TwoLevelAtom, VibronicDimer
from dashboard.cards.registry import cards_for, cards_in_view, drawn_cards
from dashboard.cards.request import frame_of
from dashboard.charts import glossary
from dashboard.charts.readout import readout
from dashboard.compute.bench import Bench
from dashboard.jobs import run_here
from dashboard.state.snapshot import Snapshot
from dashboard.studies.registry import study_plan
from tests.dashboard.claims.screen import screen
from tests.dashboard.state.queries import snapshot

MODELS = VibronicDimer, TwoLevelAtom, Cascade, ShelvingEmitter, JaynesCummings


def why(state):
    """Returns the card's record, its sentence, and its rows' words by the sign of their side."""
    frame = frame_of(state, cards=["why"])
    text, data = drawn_cards(frame, state, ["why"])["why"]
    rows = {3 - 2 * side["counter"]: side["causes"] for side in data["sides"]}
    return frame.why, text["summary"], rows


def texts(rows):
    return [row["text"] for row in rows]


def random_state(seed):
    dice = random.Random(seed)
    state = Snapshot(MODELS[seed % len(MODELS)])
    keys = [key for key, x in state.model_class.parameters.items() if x.main and not x.choices]
    values = {"filter.out": dice.random() < 0.2}
    for key in (*keys, "filter.width"):
        option, share = state.options[key], dice.uniform(0.15, 0.7)
        low, high = option.span
        values[key] = low * (high / low) ** share if option.log else low + (high - low) * share
    return state.changed(values)


@pytest.mark.parametrize("seed", range(25))
def test_each_row_is_true(seed):
    state = random_state(seed)
    bench, (data, _, rows) = Bench(state), why(state)
    vectors = {glossary.level_name(state, k): x for k, x in bench.model.eigenstates().items()}
    energies = {glossary.level_name(state, x.name): x.energy for x in bench.diagram.levels}
    for side in data.sides:
        first, second = bench.sensors[:2][:: side.sign]
        total = bench.solver.delayed(first, second, tau=side.tau).total
        listed = 1 + sum(cause.values for cause in side.causes)
        assert abs(total - listed).max() == approx(side.rest, abs=1e-4 * total.max())
        assert 1 <= len(side.causes) <= 5
        for cause, row in zip(side.causes, rows[side.sign], strict=True):
            term = cause.terms[0]
            words, kind, time = re.fullmatch(
                r"(.+), (in|every) ([\d.e+-]+)\D*", row["text"]
            ).groups()
            assert float(time) == approx(term.time if kind == "in" else term.period, rel=0.06)
            size = float(
                row["size"][1:]
                .translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
                .replace("·10", "e")
            )
            assert size == approx(abs(cause.values).max(), rel=0.06)
            if found := re.fullmatch(r"(\S+) (refills|drains)", words):
                level = vectors[found[1]]
                states = bench.solver.state_after(first, tau=[term.time / 4, term.time])
                early, late = (level.conj() @ states @ level).real
                assert (late > early) == (found[2] == "refills")
            if found := re.fullmatch(r"filter (\d) empties", words):
                assert int(found[1]) == (2 if side.sign > 0 else 1)
                assert term.rate == approx(second.linewidth)
            if found := re.fullmatch(r"(\S+) and (\S+) beat", words):
                gap = abs(energies[found[1]] - energies[found[2]])
                assert term.frequency == approx(gap, abs=term.rate)
            if found := re.fullmatch(r"(\S+)→(\S+) (beats against|rings down in) filter \d", words):
                line = energies[found[1]] - energies[found[2]]
                assert second.frequency - term.frequency == approx(line, abs=2 * term.rate)


@pytest.mark.parametrize("seed", range(25, 50))
def test_the_sentence_on_the_two_sides_is_true(seed):
    state = random_state(seed)
    bench, (data, sentence, _) = Bench(state), why(state)
    tau, (first, second) = np.linspace(0, data.difference.reach, 4001), bench.sensors[:2]
    pairs = (first, second), (second, first)
    ahead, behind = (bench.solver.delayed(*pair, tau=tau).total for pair in pairs)
    gap = ahead - behind
    assert (sentence == "The two sides are alike.") == (abs(gap).max() <= 0.005 * ahead.max())
    if not (leader := data.difference.leader):
        assert sentence.startswith(("The two sides are alike", "No one term"))
        return

    def part(is_wanted):
        terms = (bench.solver.terms(*pair, bench.model.eigenstates()) for pair in pairs)
        own = [sum((x.at(tau) for x in side if is_wanted(x)), 0 * tau) for side in terms]
        return own[0] - own[1]

    if "filters' own" in sentence:
        own = part(lambda x: x.kind in ("filter", "beat"))
    else:
        own = part(lambda x: (x.rate, x.frequency) == approx((leader.rate, leader.frequency)))
    assert own @ gap / (gap @ gap) > 0.55
    if found := re.search(r"higher at τ (.) 0", sentence):
        assert (own.sum() > 0) == (found[1] == ">")
    if "not coherence" in sentence:
        coherent = part(lambda x: x.kind == "coherence" and len(set(x.levels)) == 2)
        assert abs(coherent @ gap / (gap @ gap)) < 0.06


def test_each_bump_of_the_three_emitters_has_its_name():
    assert texts(why(snapshot(""))[2][1])[0] == "F1 refills, in 73 ps"
    rows = why(snapshot("model=TwoLevelAtom&filter.out=true"))[2]
    assert texts(rows[1]) == ["minus and plus beat, every 0.31/γ₀"]
    rows = why(snapshot("model=Cascade&filter.out=true"))[2]
    assert texts(rows[1]) + texts(rows[-1]) == [
        "middle drains, in 0.73/γ₀",
        "top refills, in 0.73/γ₀",
    ]


def test_why_takes_the_cut_s_place_and_costs_nothing_while_closed():
    assert cards_in_view(snapshot("view.why=true")) == ("spectrum", "map", "why", "traces")
    frame = frame_of(snapshot(""), cards=cards_in_view(snapshot("")))
    assert "why" not in frame.parts and np.isnan(frame.readout.term_size)


@pytest.mark.parametrize(
    ("query", "reason"),
    [("model=IdealLaser", "no shape to explain"), ("filter.photons=3", "those of a pair")],
)
def test_with_no_terms_it_says_why(query, reason):
    assert reason in frame_of(snapshot(query), cards=["why"]).why.reason


def test_the_ratio_against_the_delay():
    state = snapshot("model=TwoLevelAtom&trace.ratio=true")
    frame, (first, second, _) = frame_of(state, cards=["traces"]), Bench(state).sensors
    solver, tau = Bench(state).solver, frame.traces.tau
    bound = solver.correlation(first, first) * solver.correlation(second, second)
    expected = solver.delayed(first, second, tau=tau).total ** 2 / bound
    assert frame.traces.curves["ratio"] == approx(expected, rel=1e-4)
    assert frame.traces.curves["ratio"][tau == 0] == approx(frame.readout.cauchy_schwarz, rel=1e-4)
    unbounded = frame_of(state.changed({"filter.out": True}), cards=["traces"])
    assert "no bound" in cards_for(TwoLevelAtom)["traces"].chart(unbounded).caution


def test_after_a_click_has_the_largest_coherence():
    state = snapshot("model=TwoLevelAtom&filter.out=true")
    after = frame_of(state, cards=["after"]).after
    assert after.elements[-1] == ("minus", "plus")
    assert after.after[-1][after.tau == 0] == approx(0.5)  # the ground state is half of each


def test_the_rate_of_pairs_of_a_laser_is_that_of_chance():
    state = snapshot("model=IdealLaser&brightness=2&filter.out=true&view.efficiency=0.001")
    frame, window = frame_of(state, cards=[]), 2 * state.model_class.detection.delays[0]
    rate = Bench(state).solver.flux(Sensor(0, inf)) * state.model.emitter().radiative_rate()
    assert frame.readout.pairs == approx(rate**2 * window * 1e9)
    [number] = readout(frame, ["pairs"])
    assert number["verdict"].endswith("a night at η = 0.1%") and "1 ns" in number["help"]


def test_the_map_is_veiled_where_a_night_gives_too_few_pairs():
    state = snapshot("map.night=true")
    image = cards_for(VibronicDimer)["map"].chart(frame_of(state, cards=["map"])).image
    solver, width, per_ps = Bench(state).solver, state["filter.width"], 0.188365
    rates = [
        1e12 * per_ps * state["decay"] * solver.flux(Sensor(x, width)) for x in (image.x, image.y)
    ]
    pairs = 1e-4 * np.outer(*rates) * 1e-12 / (per_ps * width) * np.maximum(image.values, 1) * 36000
    is_clear = abs(pairs / 400 - 1) > 1e-3
    assert (image.veil == (pairs < 400))[is_clear].all() and 0.9 < image.veil.mean() < 1


def test_a_sweep_marks_the_dim_side_and_can_follow_a_filter_and_a_term():
    query = "sweep.parameter=filter1.at&sweep.from=18483.3&sweep.to=19483.3&sweep.points=3"
    state = snapshot(f"{query}&view.readout=term_time")
    chart = run_here(study_plan("sweep", state))["sweep-term_time"]
    assert chart.series[0].y == approx(73.17, rel=1e-3)
    [dim] = [one for one in chart.series if "night" in one.label]
    assert dim.x.tolist() == approx([18983.3, 19483.3])
    assert "At 2 of the 3 states a night gives under 400 pairs" in chart.help


def test_coherence_1_the_sides_differ_by_transfer():
    s = screen("coherence", 1)
    data, sentence, rows = why(s.bench.snapshot)
    assert sentence.endswith(
        "F1, which leaves g² higher at τ < 0: that is transfer, and not coherence."
    )
    assert not any("beat" in text for side in rows.values() for text in texts(side))
    left, right = (next(x for x in side.causes if x.level == "F1") for side in data.sides)
    s.says("73", right.terms[0].time)
    assert right.values[0] / left.values[0] == approx(2, abs=0.1) and left.values[0] < 0


def test_coherence_2_wide_filters_let_the_beat_through():
    s = screen("coherence", 2)
    beat = "F2 and F3 beat, every 1.4 ps"
    assert [beat in texts(why(x.bench.snapshot)[2][-1]) for x in (s, s.shown)] == [False, True]
    s.says("-0.58", s.asymmetry)
    s.says("-0.58", s.shown.asymmetry)
    assert s.bench.model.units.lifetime(s["filter.width"]) > 3 * 1.4


def test_coherence_3_the_steps_are_coherence_and_the_slope_is_transfer():
    s = screen("coherence", 3)
    assert len(s.landings()) == 0 and len(s.shown.landings()) >= 2
    _, sentence, rows = why(s.shown.bench.snapshot)
    assert "F2 and F3 beat, every 1.4 ps" in texts(rows[-1])[:2] and "transfer" in sentence
