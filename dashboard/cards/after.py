"""The levels' populations and coherences before a click, and at a delay after it."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Card, Script
from dashboard.charts import glossary, words
from dashboard.charts.browser import Drawn, around
from dashboard.charts.chart import Chart, Series, Window
from dashboard.charts.script_lines import axes_line, curve, in_order
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_WINDOW, can_click, orders, why_no_state
from dashboard.compute.frame import Frame
from dashboard.compute.levels import by_quanta
from dashboard.state.needs import LEVELS, Absent
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

_MOST_LEVELS, _MOST_COHERENCES = 6, 2
_LEAST_COHERENCE = 1e-6
_DELAYS = 121  # across the traces' window
_ROUNDING = 1e-12  # of a level's largest population
_LOOKS = [
    (colour, dash) for dash in ("solid", "dashed", "dotted") for colour in ("ink", "i0", "i2")
]


@dataclass(frozen=True)
class AfterClick:
    """The populations of some levels, from the highest, and then the largest coherences |ρ_jk|.

    `after` has a row for each of these `elements`, which are the names of a ket and a bra.

    At a negative `tau` it is counter 2 that has clicked. The `caution` says why `tau` lacks a sign.
    """

    elements: tuple[tuple[str, str], ...]
    before: Array
    tau: Array
    after: Array
    i2: Array
    caution: str = ""


class AfterClickCard(Card):
    name, tab, place, switch = "after", "explore", 70, "view.after"
    needs = (LEVELS,)
    settings = ("model", "filter", "trace.delay", *DELAY_WINDOW)
    controls = ("trace.delay",)

    def compute(self, bench: Bench, is_coarse: bool) -> AfterClick | Absent:
        states, solver = bench.model.eigenstates(), bench.solver
        if not states:
            return LEVELS.otherwise
        vectors = np.reshape([*states.values()], (len(states), -1))
        delays = _delays_by_sign(bench.snapshot)
        impossible = [sign for sign in delays if not can_click(bench, sign)]
        if len(impossible) == len(delays):
            return why_no_state(impossible)
        sides = [(orders(bench)[x], tau) for x, tau in delays.items() if x not in impossible]
        left = [solver.state_after(*order[:-1], tau=abs(tau)) for order, tau in sides]
        before = abs(_in_basis(vectors, solver.steady_state()))
        after = abs(_in_basis(vectors, np.concatenate(left)))
        after[after < _ROUNDING * after.max(axis=0)] = 0
        largest = np.maximum(before, after.max(axis=0))
        levels = _levels_to_show(bench, largest.diagonal())
        kept = [(n, n) for n in levels] + _coherences_to_show(largest)
        (kets, bras), names = np.transpose(kept), list(states)
        return AfterClick(
            tuple((names[ket], names[bra]) for ket, bra in kept),
            before[kets, bras],
            np.concatenate([tau for _, tau in sides]),
            after[:, kets, bras].T,
            np.concatenate([solver.delayed(*order, tau=abs(tau)).i2 for order, tau in sides]),
            why_no_state(impossible).reason if impossible else "",
        )

    def chart(self, frame: Frame) -> Chart:
        snapshot, data = frame.snapshot, frame.after
        chart = Chart(
            "after",
            "After a click",
            "A click tells us something about the emitter, so its levels are filled differently "
            "than on average. They then relax. I2 is the light that this state sends into the "
            "other filter, had that been empty at the click, against the average. I0 is what the "
            "filter held already, and I1 is the interference of the two. A row with ↔ is the "
            "coherence of two levels, |ρ_jk|. Each row's bars have a scale of their own.",
            words.delay_label(snapshot),
            "population, |ρ_jk|",
            usage="Point along the traces to move τ, and click there to keep it.",
        )
        if isinstance(data, Absent):
            return chart.without_data(data)
        names, span = [_element_name(snapshot, x) for x in data.elements], data.tau[[0, -1]]
        rows = zip(names, data.after, _LOOKS, strict=False)
        before = ", ".join(f"{x} {y:.6g}" for x, y in zip(names, data.before, strict=True))
        who = "At τ < 0 it is counter 2 that has clicked."
        who += (
            " On both sides counter 3 has clicked too." if snapshot["filter.photons"] == 3 else ""
        )
        return replace(
            chart,
            series=tuple(Series(name, data.tau, y, *look) for name, y, look in rows),
            windows=(Window((*span,), ("", ""), (*span,)),),
            caution=data.caution,
            notes=(f"Before the click: {before}", who),
            summary=f"The elements of ρ for {', '.join(names)}, before a click and after it.",
        )

    def draw(self, frame: Frame) -> Drawn:
        chart, snapshot, data = self.chart(frame), frame.snapshot, frame.after
        text = around(chart) | {"kind": "populations", "legend": []}
        if chart.absent:
            return text, None
        text |= {"delay": snapshot["trace.delay"], "time_unit": snapshot.model_class.units.time}
        text |= {"photons": snapshot["filter.photons"], "has_filters": not snapshot["filter.out"]}
        arrays = {name: getattr(data, name) for name in ("before", "tau", "after", "i2")}
        shortened = np.vectorize(lambda x: float(f"{x:.6g}"))
        numbers = {name: shortened(x).tolist() for name, x in arrays.items()}
        return text, numbers | {"names": [one.label for one in chart.series]}

    def on_paper(self, frame: Frame, record: object) -> Chart:
        return self.chart(frame)

    def script(self, frame: Frame) -> Script:
        tau, sides = frame.after.tau, []
        for sign, delays in (-1, "-tau[tau < 0]"), (1, "tau[tau >= 0]"):
            if ((tau >= 0) == (sign > 0)).any():
                clicked = in_order(frame, *("filter1", "filter2")[::sign]).rpartition(", ")[0]
                sides.append(f"    solver.state_after({clicked}, tau={delays}),")
        lines = [
            f"tau = np.linspace({spelled(float(tau[0]))}, {spelled(float(tau[-1]))}, {len(tau)})",
            *("after = np.concatenate([", *sides, "])"),
            "states = model.eigenstates()",
            axes_line(self.chart(frame)),
        ]
        sizes = (
            f"abs(states[{j!r}].conj() @ after @ states[{k!r}])" for j, k in frame.after.elements
        )
        return Script(lines, curves=[curve("tau", size) for size in sizes])


def _delays_by_sign(snapshot: Snapshot) -> dict[int, Array]:
    """Return the window's delays and the kept one, for each sign that has any. Zero is positive."""
    window = np.linspace(*snapshot.range("trace"), _DELAYS)
    window[abs(window) < 1e-9 * np.ptp(window)] = 0
    tau = np.union1d(window, [snapshot["trace.delay"]])
    return {sign: side for sign, side in ((-1, tau[tau < 0]), (1, tau[tau >= 0])) if side.size}


def _in_basis(vectors: Array, states: Array) -> Array:
    """Return ⟨j|ρ|k⟩ for the rows j and k of `vectors`, for one ρ or for a stack of them."""
    return np.asarray(vectors.conj() @ states @ vectors.T)


def _coherences_to_show(largest: Array) -> list[tuple[int, int]]:
    """Return the ket and the bra of the largest coherences, given each element's largest size."""
    above = np.triu(largest, 1)
    places = zip(*np.unravel_index(np.argsort(-above, axis=None), above.shape), strict=True)
    return [(j, k) for j, k in islice(places, _MOST_COHERENCES) if above[j, k] > _LEAST_COHERENCE]


def _element_name(snapshot: Snapshot, element: tuple[str, str]) -> str:
    """Return a level's name for a population, or both names for a coherence, such as "F2↔F3"."""
    return "↔".join(glossary.level_name(snapshot, x) for x in dict.fromkeys(element))


def _levels_to_show(bench: Bench, fullest: Array) -> list[int]:
    """Return the indices of the levels to show from the top, given each one's largest population.

    Those whose light the filters follow are taken first, and then the fullest.
    """
    levels = bench.diagram.levels
    followed = [end for one in bench.filters[:2] for end in one.follows.split(">")]
    ranks = fullest + np.isin([level.name for level in levels], followed)
    kept = [levels[n] for n in np.argsort(-ranks, kind="stable")[:_MOST_LEVELS]]
    groups = by_quanta(bench, kept) or (kept,)
    from_the_top = (x for group in groups[::-1] for x in sorted(group, key=lambda x: -x.energy))
    return [levels.index(level) for level in from_the_top]
