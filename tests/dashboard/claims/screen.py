"""What a student sees at a step of the course, for the tests of its claims.

There is one test for each step. `says` ties a computed number to the digits in the step's words.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.signal import find_peaks

from dashboard.cards.readout import ReadoutPart, asymmetry
from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.compute.bench import Bench
from dashboard.state.lessons import Step

# By the first word of the name, which is a number for some.
LESSONS = {name.split("-")[0]: lesson for name, lesson in Catalogue.load().lessons.items()}
STEPS = [(n, k) for n, lesson in LESSONS.items() for k in range(1, len(lesson.steps) + 1)]


@dataclass(frozen=True)
class Screen:
    """What a student sees at a step, perhaps after moving some controls."""

    step: Step
    bench: Bench

    def __getitem__(self, key):
        return self.bench.snapshot[key]

    def moved(self, **values):
        keys = {"width": "filter.width", "jitter": "trace.jitter"}
        keys |= {f"at{n}": f"filter{n}.at" for n in (1, 2, 3)}
        changes = {keys.get(name, name): value for name, value in values.items()}
        return Screen(self.step, Bench(self.bench.snapshot.changed(changes)))

    @cached_property
    def shown(self):
        """The screen beside which the step's answer, or its challenge's conclusion, shows."""
        teaching = self.step.teaching
        last = teaching.challenge.solution if teaching.challenge else ((), *teaching.moves)[-1]
        return self.moved(**dict(last))

    def says(self, digits, value):
        step, challenge = self.step, self.step.teaching.challenge
        texts = [step.text, step.question, step.answer]
        texts += [challenge.text, challenge.done] if challenge else []
        words = " ".join([*texts, *(x.text for x in step.teaching.choices)]).replace("−", "-")
        assert re.search(rf"(?<![\d.]){re.escape(digits)}(?!\.?\d)", words)
        assert f"{value:.{len(digits.partition('.')[2])}f}" == digits

    @property
    def solver(self):
        return self.bench.solver

    @property
    def sensors(self):
        return self.bench.sensors[: self["filter.photons"]]

    @property
    def g0(self):
        return self.solver.correlation(*self.sensors)

    @property
    def shot(self):
        return frame_of(self.bench.snapshot, cards=[]).readout

    @property
    def light(self):
        return ReadoutPart().compute(self.bench, False).light

    @property
    def pair_rate(self):
        return np.prod([self.solver.flux(sensor) for sensor in self.sensors])

    @property
    def asymmetry(self):
        return asymmetry(self.bench)

    @property
    def ratio(self):
        return self.g0**2 / np.prod([self.solver.correlation(s, s) for s in self.sensors])

    @property
    def gap(self):
        return self.line("F3>G0") - self.line("F2>G0")

    @cached_property
    def tau(self):
        return np.linspace(*self.bench.snapshot.range("trace"), 1601)

    @cached_property
    def trace(self):
        return self.at(self.tau)

    @cached_property
    def omega(self):
        window, fixed = self.bench.snapshot.range("spectrum"), self.sensors[1].frequency
        return self.solver.frequency_grid(*window, self["filter.width"], include=[fixed])

    @property
    def cut(self):
        return self.solver.correlation(self.bench.scan(1, self.omega), *self.sensors[1:])

    @property
    def peaks(self):
        return self.omega[find_peaks(self.spectrum(self.omega))[0]]

    def at(self, tau):
        return self.solver.delayed(*self.sensors, tau=tau, jitter=self["trace.jitter"])

    def map(self, x, y):
        return self.solver.correlation(self.bench.scan(1, x), self.bench.scan(2, y))

    def spectrum(self, omega):
        return self.solver.spectrum(self.bench.scan(1, omega))

    def line(self, name):
        return self.bench.diagram.transition(name).frequency

    def height(self, name):
        return self.spectrum(self.line(name))

    def population(self, name):
        return next(level.population for level in self.bench.diagram.levels if level.name == name)

    def share(self, level, exciton, phonons):
        """Of an exciton, 1 or 2, with this many phonons, in a level of the dimer."""
        return abs(self.bench.model.eigenstates()[level].reshape(3, -1)[exciton, phonons]) ** 2

    def crests(self, part="total", prominence=0.01):
        """The positive delays at which a curve peaks."""
        found = self.tau[find_peaks(getattr(self.trace, part), prominence=prominence)[0]]
        return found[found > 0]

    def swing(self):
        """The largest rise of g² from one trough to the next crest, for τ > 0."""
        values = self.trace.total[self.tau >= 0]
        return (values - np.minimum.accumulate(values)).max()

    def landings(self):
        """The delays, red photon first, at which the climb slows to under half its pace."""
        tau = np.linspace(0, 5, 501)
        slope = np.gradient(self.at(-tau).total)
        return tau[find_peaks(-slope, prominence=slope.max() / 2)[0]]


@cache
def screen(lesson, number):
    step = LESSONS[str(lesson)].steps[number - 1]
    return Screen(step, Bench(step.snapshot))


def differences(a, b):
    """The settings in which two screens differ."""
    return {key for key in a.bench.snapshot.options if a[key] != b[key]}


def recovery(s):
    """The unfiltered g²(τ) of a pumped atom: its excited population from empty, over its mean."""
    return 1 - np.exp(-(s["decay"] + s["pump"]) * abs(s.tau))
