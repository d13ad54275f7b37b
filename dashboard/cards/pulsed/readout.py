"""The numbers of one shot: its photons, g²[0] and their indistinguishability."""

import math
from dataclasses import replace

from dashboard.cards.card import Light, Script
from dashboard.cards.pulsed.flux import RATE_LINE
from dashboard.cards.readout import ReadoutPart
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import photon_rate
from dashboard.compute.counting import chance_pairs, per_second
from dashboard.compute.frame import Frame
from dashboard.compute.readout import Readout, without_numbers

_EQUATIONS = (
    (
        "A shot",
        "Under a pulse, the Hamiltonian depends on time and the filters' blocks obey the same "
        "equations. A block that is left undamped gathers the counts of the whole shot.",
        r"F(t) = \left(\tfrac{\Gamma}{2}\right)^2 \operatorname{Tr}\rho_{1,1}(t), \qquad"
        r" N = \int F\,dt, \qquad S(\omega) = \frac{2N}{\pi\Gamma}",
    ),
    (
        "The readout",
        "Both are integrals over two times. The comb assumes that every shot starts afresh, "
        "however short the period is.",
        r"g^{(2)}[0] = \frac{\iint G^{(2)}(t,t')\,dt\,dt'}{N_1 N_2}, \qquad"
        r" M = \frac{\iint |G^{(1)}(t,t')|^2\,dt\,dt'}{N^2}",
    ),
)


class PulsedReadoutPart(ReadoutPart):
    light = Light.PULSED
    numbers = "photons", "correlation", "indistinguishability"
    others, swept = ("light", "pairs"), "indistinguishability"
    sweep_note = ""
    equations = _EQUATIONS

    def compute(self, bench: Bench, is_coarse: bool) -> Readout:
        if is_coarse:
            return without_numbers(bench)
        if bench.is_dark:
            return replace(without_numbers(bench), photons=math.nan if bench.light(1) else 0.0)
        shot, (first, second) = bench.shot, (one.sensor for one in bench.filters)
        count, pairs = float(shot.photons(first)), float(shot.correlation(first, second))
        return replace(
            without_numbers(bench),
            correlation=pairs,
            light=count / bench.light(1),
            photons=count * photon_rate(bench, 1),
            indistinguishability=shot.indistinguishability(first),
            pairs=float(per_second(bench, chance_pairs(bench, first, second) * pairs)),
        )

    def solver_lines(self, model: str) -> list[str]:
        shot = "shot = PulsedSolver(model.emitter(), model.pulses(), model.initial())"
        return [f"model = {model}", shot]

    def script(self, frame: Frame) -> Script:
        """Return lines that print those of its numbers that are defined."""
        lines = [RATE_LINE, 'print("photons", rate * shot.photons(filter1))']
        if not math.isnan(frame.readout.light):
            lines += [
                'print("correlation", shot.correlation(filter1, filter2))',
                'print("indistinguishability", shot.indistinguishability(filter1))',
            ]
        return Script(lines)
