"""Why the trace has its shape: its leading terms on each side of τ = 0, in words."""

from dataclasses import dataclass, replace
from typing import Any

from dashboard.cards.card import Card, Script
from dashboard.charts import words
from dashboard.charts.browser import Drawn, around, packed
from dashboard.charts.chart import Chart, Series, Window
from dashboard.charts.script_lines import axes_line, curve
from dashboard.charts.why import cause_in_words, cause_size, difference_in_words, levels_of_cause
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_SETTINGS, jitter_of, sides
from dashboard.compute.frame import Frame
from dashboard.compute.why import Difference, Side, difference_of, side_of
from dashboard.state.needs import TWO_PHOTONS, Absent
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

_COLOURS = ("i2", "i0", "i1", "filter3", "muted")
_NO_TERMS = Absent("g² is 1 at every delay, so there is no shape to explain.")

_TERM_FUNCTION = '''def term(terms, rate, frequency):
    """The one of these terms that is nearest to this rate and frequency."""
    return min(terms, key=lambda x: abs(x.rate - rate) + abs(x.frequency - frequency))'''


@dataclass(frozen=True)
class Why:
    """The sides that the window of delays holds, the negative one first."""

    sides: tuple[Side, ...]
    difference: Difference


class WhyCard(Card):
    name, tab, place, switch = "why", "explore", 45, "view.why"
    takes_the_place_of = ("cut",)
    settings = DELAY_SETTINGS
    needs = (TWO_PHOTONS.because("The terms are those of a pair, and three photons are chosen."),)
    controls = ("view.levels",)

    def compute(self, bench: Bench, is_coarse: bool) -> Why | Absent:
        window = list(sides(*bench.snapshot.range("trace")))
        found = tuple(side_of(bench, *side) for side in window)
        if not any(side.causes for side in found):
            return _NO_TERMS
        return Why(found, difference_of(bench, min(far for _, _, far, _ in window)))

    def chart(self, frame: Frame) -> Chart:
        snapshot, data = frame.snapshot, frame.why
        chart = Chart(
            "why",
            "Why",
            "On each side of τ = 0, g² is 1 plus a sum of terms that fade. Each is one way in "
            "which the source or the later filter returns to normal after the first click. These "
            "make the most of the curve in view. Each number is the most by which its term moves "
            "the curve, and terms of opposite sign partly cancel. A time after “in” is one "
            "over the term's rate of decay. Several rates can share in that, so it need not "
            "be any one level's lifetime.",
            words.delay_label(snapshot),
            "1 + term",
            usage="Point at a term to see it in the Traces, and its levels in the diagram.",
        )
        if isinstance(data, Absent):
            return chart.without_data(data)
        series = [
            Series(
                f"{_side_name(side)}, {n}: {cause_in_words(snapshot, cause, side.sign)}",
                (side.sign * side.tau + 0.0)[:: side.sign],
                (1 + cause.values)[:: side.sign],
                colour,
                "solid" if side.sign > 0 else "dashed",
            )
            for side in data.sides
            for n, (cause, colour) in enumerate(zip(side.causes, _COLOURS, strict=False), start=1)
        ]
        span, sentence = snapshot.range("trace"), difference_in_words(snapshot, data.difference)
        windows = (Window(span, ("", ""), span),)
        return replace(
            chart, series=tuple(series), windows=windows, notes=(sentence,), summary=sentence
        )

    def draw(self, frame: Frame) -> Drawn:
        chart = self.chart(frame)
        text = around(chart) | {"kind": "why", "legend": []}
        if chart.absent:
            return text, None
        return text, {"sides": [_side_data(frame.snapshot, side) for side in frame.why.sides]}

    def on_paper(self, frame: Frame, record: object) -> Chart:
        return self.chart(frame)

    def script(self, frame: Frame) -> Script:
        jitter, lines, curves = jitter_of(frame.snapshot), [axes_line(self.chart(frame))], []
        more = f", jitter={spelled(jitter)}" if jitter else ""
        windows = sides(*frame.snapshot.range("trace"))
        for side, (sign, near, far, points) in zip(frame.why.sides, windows, strict=True):
            name, pair = (
                ("ahead", "filter1, filter2") if sign > 0 else ("behind", "filter2, filter1")
            )
            span = f"start={spelled(near)}, stop={spelled(far)}, points={points}{more}"
            lines += [
                f"terms_{name} = solver.terms({pair}, model.eigenstates())  # {_side_name(side)}",
                f"tau_{name} = solver.delay_grid({pair}, {span})",
            ]
            for cause in side.causes:
                each = (f"term(terms_{name}, {x.rate:.9g}, {x.frequency:.9g})" for x in cause.terms)
                total = " + ".join(f"{x}.at(tau_{name}{more})" for x in each)
                curves.append(curve(f"{'-' * (sign < 0)}tau_{name}", f"1 + {total}"))
        return Script(lines, functions=[_TERM_FUNCTION], curves=curves)


def _side_name(side: Side) -> str:
    """Return "τ > 0" or "τ < 0"."""
    return f"τ {'>' if side.sign > 0 else '<'} 0"


def _side_data(snapshot: Snapshot, side: Side) -> dict[str, Any]:
    """Return one side as the `WhySide` of web/types.js, with its arrays by rising τ."""
    causes = [
        {
            "text": cause_in_words(snapshot, cause, side.sign),
            "size": cause_size(cause),
            "levels": levels_of_cause(snapshot, cause),
            "values": packed(cause.values[:: side.sign]),
        }
        for cause in side.causes
    ]
    is_whole = side.rest < 1e-4 * abs(side.total).max()
    return {
        "counter": 1 if side.sign > 0 else 2,
        "title": f"{_side_name(side)}: counter {1 if side.sign > 0 else 2} first",
        "tau": packed((side.sign * side.tau)[:: side.sign], "f8"),
        "total": packed(side.total[:: side.sign]),
        "causes": causes,
        "rest": "" if is_whole else f"±{words.figure(float(f'{side.rest:.1g}'))}",
    }
