"""The rotating frame in which a scheme's equation is constant, and its operators in that frame.

Each level n turns at some frequency r_n. A laser fixes the difference of its two levels' r, a
coupling makes it zero, and all the decays of one channel share one difference, its carrier. These
equations are solved in fractions, so an optical frequency costs the detunings no digits.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from corrcore._types import Array
from corrcore.models._scheme.parts import Arrow, Parts, Values

_ROUNDING = 1e-15  # of the largest energy, for each arrow of a loop: a miss that counts as none

Key = TypeVar("Key")
Unknown = tuple[str, str]  # ("level", name) or ("channel", name)


class LoopError(ValueError):
    """No frame is steady, because of these `arrows`."""

    def __init__(self, arrows: Sequence[Arrow], miss: float) -> None:
        self.arrows = arrows
        channels = sorted({x.channel for x in arrows if x.channel})
        ways = [f"give each decay of {name!r} a channel of its own" for name in channels]
        ways.append(f"retune one of these lasers by {miss:.6g}")
        super().__init__(
            f"{', '.join(map(str, arrows))}: these make a loop whose frequencies miss each other "
            f"by {miss:.6g}, so no rotating frame is steady. Either {', or '.join(ways)}, or take "
            "one of them out"
        )

    def __reduce__(self) -> tuple[type[ValueError], tuple[str]]:
        return ValueError, (str(self),)


class Frame(NamedTuple):
    """What each level and each channel turns at, by name."""

    levels: dict[str, Fraction]
    channels: dict[str, Fraction]


@dataclass
class _Equation:
    """Σ factor × unknown = `total`. It is the sum of the equations of some arrows, by `sources`."""

    factors: dict[Unknown, Fraction]
    total: Fraction
    sources: dict[int, Fraction]

    def eliminate(self, unknown: Unknown, other: "_Equation") -> None:
        """Subtract that multiple of another equation which removes an unknown from this one."""
        if multiple := self.factors.get(unknown, 0) / other.factors[unknown]:
            self.factors = _less(self.factors, multiple, other.factors)
            self.sources = _less(self.sources, multiple, other.sources)
            self.total -= multiple * other.total


def rotating_frame(parts: Parts, values: Values) -> Frame:
    """Return the frame for these parameters, or raise `LoopError`.

    Wherever the arrows leave a choice, a level turns at its own energy.
    """
    energies = {name: Fraction(x) for name, x in parts.energies(values).items()}
    rounding = _ROUNDING * max(map(abs, energies.values()), default=0)
    solved: dict[Unknown, _Equation] = {}
    for number, arrow in enumerate(parts.arrows):
        if arrow.is_coherent or arrow.channel:
            equation = _demand(arrow, number, energies, values)
            loop = [] if _add(solved, equation) else sorted(equation.sources)
            if loop and abs(equation.total) > rounding * len(loop):
                raise LoopError([parts.arrows[n] for n in loop], abs(float(equation.total)))
    for name, energy in energies.items():
        _add(solved, _Equation({("level", name): Fraction(1)}, energy, {}))
    frame = Frame({}, {})
    for (kind, name), equation in solved.items():
        found = frame.levels if kind == "level" else frame.channels
        found[name] = equation.total / equation.factors[kind, name]
    return frame


def operators(
    parts: Parts, values: Values, frame: Frame
) -> tuple[Array, list[Array], dict[str, Array]]:
    """Return H in a frame, the jumps, and the channels' operators, which are among the jumps."""
    states = dict(zip(parts.levels, np.eye(len(parts.levels)), strict=True))
    energies = parts.energies(values).items()
    hamiltonian = np.diag([float(Fraction(x) - frame.levels[name]) for name, x in energies])
    dark, channels = [], defaultdict[str, Array](lambda: np.zeros_like(hamiltonian))
    for arrow in parts.arrows:
        (start, end), strength = (states[x] for x in arrow.ends), arrow.strength.at(values)
        step = np.outer(end, start)
        if arrow.is_coherent:
            hamiltonian += strength / (2 if arrow.kind == "laser" else 1) * (step + step.T)
        elif strength < 0:
            raise ValueError(negative_rate(arrow, strength))
        elif arrow.channel:
            channels[arrow.channel] += strength**0.5 * step
        else:
            dark.append(strength**0.5 * step)
    return hamiltonian, [*channels.values(), *dark], dict(channels)


def negative_rate(arrow: Arrow, rate: float) -> str:
    """Return the refusal of an arrow's rate."""
    advice = "" if arrow.kind == "dephasing" else ": for the other way, swap from and to"
    return f"{arrow}: rate must not be negative, but is {rate:g}{advice}"


def laser_frequency(laser: Arrow, gap: Fraction, values: Values) -> Fraction:
    """Return a laser's frequency, given the `gap` between its two levels."""
    if "frequency" in laser.amounts:
        return Fraction(laser.amounts["frequency"].at(values))
    return gap - Fraction(
        laser.amounts["detuning"].at(values) if "detuning" in laser.amounts else 0
    )


def _demand(
    arrow: Arrow, number: int, energies: Mapping[str, Fraction], values: Values
) -> _Equation:
    """Return the equation that the arrow of this number sets the frame."""
    upper, lower = arrow.ends
    if arrow.kind == "laser":
        lower, upper = sorted(arrow.ends, key=energies.__getitem__)
    factors = {("level", upper): Fraction(1), ("level", lower): Fraction(-1)}
    total = Fraction(0)
    if arrow.channel:
        factors["channel", arrow.channel] = Fraction(-1)
    elif arrow.kind == "laser":
        total = laser_frequency(arrow, energies[upper] - energies[lower], values)
    return _Equation(factors, total, {number: Fraction(1)})


def _add(solved: dict[Unknown, _Equation], equation: _Equation) -> bool:
    """Take one step of Gauss–Jordan elimination, and return whether the equation said anything new.

    `solved` has an equation for each unknown that no other equation holds.
    """
    for unknown, known in solved.items():
        equation.eliminate(unknown, known)
    if not equation.factors:
        return False
    unknown = next(iter(equation.factors))
    for known in solved.values():
        known.eliminate(unknown, equation)
    solved[unknown] = equation
    return True


def _less(
    first: dict[Key, Fraction], multiple: Fraction, second: dict[Key, Fraction]
) -> dict[Key, Fraction]:
    """Return first − multiple × second, without its zeros."""
    left = {key: first.get(key, 0) - multiple * second.get(key, 0) for key in first | second}
    return {key: x for key, x in left.items() if x}
