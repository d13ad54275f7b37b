"""A plot for each of a solver's results."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np
from numpy.typing import ArrayLike

from corrcore._checks import whole_number
from corrcore._types import Array
from corrcore.finite_coupling import FiniteCoupling
from corrcore.plots._arrays import curve, image
from corrcore.plots._style import COLOURS, dimension, styled
from corrcore.pulsed import PulsedSolver
from corrcore.results import Trace
from corrcore.sensor import Sensor, scan_shape
from corrcore.solver import Solver
from corrcore.terms import Term

AnySolver = Solver | PulsedSolver | FiniteCoupling

_DASHES_OF_PARTS = {"i0": "dashed", "i1": "dotted", "i2": "dashdot"}
_MOST_TERMS = 4
_TERM_COLOURS = [COLOURS[role] for role in ("i2", "i0", "i1", "muted")]


def spectrum(solver: AnySolver, sensor: Sensor) -> hv.Curve:
    """Plot the filtered spectrum S(ω), on a logarithmic axis if it is positive.

    Args:
        solver: A `Solver`, a `PulsedSolver` or a `FiniteCoupling`.
        sensor: A scanned sensor. `Solver.frequency_grid` gives one that misses no line.

    Returns:
        A curve of "S" against "omega", in the emitter's units.

    Example:
        >>> from corrcore import Sensor, Solver, plots
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> plots.spectrum(atom, Sensor([-1, 0, 1], 0.5))["S"].round(4).tolist()
        [0.0531, 0.1061, 0.0531]
    """
    [(frequencies, _)], unit = _scans(solver, [sensor], 1), solver._emitter.units.frequency
    axes = dimension("omega", "frequency ω", unit), dimension("S", "S", unit and f"per {unit}")
    return curve(frequencies, np.asarray(solver.spectrum(sensor)), axes, log_y=True)


def correlation(solver: AnySolver, *sensors: Sensor, **options: Any) -> hv.Element:
    """Plot g⁽ᴹ⁾ over the frequencies of one or two scanned sensors.

    Args:
        solver: A `Solver`, a `PulsedSolver` or a `FiniteCoupling`.
        *sensors: As for its `correlation`. One or two of them are scanned.
        **options: That call's keywords, such as `delay`.

    Returns:
        For one scan, a curve. For two, an image that is white at g = 1: an `Image` on even grids,
        and otherwise a `QuadMesh`. Its values are "g", and sensor m has the axis "omega<m>".

    Example:
        >>> from corrcore import Sensor, Solver, plots
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> cut = plots.correlation(atom, Sensor([0, 1], 1.5), Sensor(0, 1.5))
        >>> cut.dimensions(label="name"), round(float(cut["g"][0]), 3)
        (['omega1', 'g'], 0.5)
    """
    frequencies, axes = zip(*_scans(solver, sensors, 1, 2), strict=True)
    values = np.asarray(solver.correlation(*sensors, **options))
    delay = (
        f"{options['delay']:g} {solver._emitter.units.time}".strip() if options.get("delay") else 0
    )
    when = "[0]" if isinstance(solver, PulsedSolver) else f"({delay})"
    g = dimension("g", _symbol(sensors) + when)
    if len(axes) == 1:
        return curve(frequencies[0], values, (axes[0], g), log_y=True)
    return image(frequencies[0], frequencies[1], values, (*axes, g))


def delayed(
    solver: AnySolver,
    *sensors: Sensor,
    tau: ArrayLike,
    terms: int = 0,
    states: Mapping[str, ArrayLike] | None = None,
    **options: Any,
) -> hv.Overlay | hv.Element:
    """Plot g⁽ᴹ⁾(τ) with its parts I0, I1 and I2, or over the frequencies of a scanned sensor.

    Args:
        solver: A `Solver`, a `PulsedSolver` or a `FiniteCoupling`. Only the first has parts.
        *sensors: As for its `delayed`.
        tau: The delays. `Solver.delay_grid` gives some that resolve every beat.
        terms: How many of `Solver.terms` to draw on each side of τ = 0, in place of the parts.
            True draws four. Each is drawn as 1 + term, the curve that it alone would make.
        states: The names of their levels, as for `Solver.terms`.
        **options: That call's keywords, such as `jitter` or `period`.

    Returns:
        An overlay of curves of "g" against "tau", the total first. With a scanned sensor, an image
        of the total, as for `correlation`.

    Example:
        >>> from corrcore import Sensor, Solver, plots
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> traces = plots.delayed(atom, Sensor(0, 1.5), Sensor(0, 1.5), tau=[0, 1])
        >>> [(one.label, round(float(one["g"][1]), 3)) for one in traces]
        [('g²', 0.596), ('I0', 0.112), ('I1', 0.167), ('I2', 0.317)]
    """
    scans, unit = _scans(solver, sensors, 0, 1), solver._emitter.units.time
    count = _MOST_TERMS if terms is True else whole_number("terms", terms or 0, 0, 100)
    if count and (scans or len(sensors) != 2 or not isinstance(solver, Solver)):
        raise ValueError("terms needs a Solver, and two sensors that each have one frequency")
    trace = solver.delayed(*sensors, tau=np.atleast_1d(tau), **options)
    rate = _per(unit) if isinstance(solver, PulsedSolver) else ""
    axes = dimension("tau", "delay τ", unit), dimension("g", f"{_symbol(sensors)}(τ)", rate)
    for frequencies, axis in scans:
        return image(frequencies, trace.tau, trace.total, (axis, *axes))
    curves = [curve(trace.tau, trace.total, axes, label=_symbol(sensors))]
    if count and isinstance(solver, Solver):
        for sign in (x for x in (1, -1) if (x * trace.tau > 0).any()):
            first, second = sensors[::sign]
            leading = solver.terms(first, second, states)[:count]
            curves += _term_curves(leading, sign, trace.tau, options.get("jitter", 0), axes)
    elif isinstance(trace, Trace) and (trace.i0.any() or trace.i1.any()):  # or it is I2 alone
        for part, dash in _DASHES_OF_PARTS.items():
            values, name, colour = getattr(trace, part), part.upper(), COLOURS[part]
            curves.append(curve(trace.tau, values, axes, label=name, colour=colour, style=dash))
    legend = {"show_legend": len(curves) > 1, "title": ""}
    return styled(hv.Overlay(curves), legend, {"legend_position": "right"}, {})


def flux(shot: PulsedSolver, sensor: Sensor, *, times: ArrayLike) -> hv.Curve:
    """Plot the light of one shot against time, F(t), behind a filter or with none.

    Args:
        shot: A `PulsedSolver`.
        sensor: A fixed sensor.
        times: The times, in the emitter's unit.

    Returns:
        A curve of "flux", in the unit of a†a, against "time".

    Example:
        >>> from math import inf
        >>> from corrcore import PulsedSolver, Sensor, plots
        >>> from corrcore.models import PulsedAtom
        >>> shot = PulsedSolver(PulsedAtom().emitter(), PulsedAtom().pulses())
        >>> plots.flux(shot, Sensor(0, inf), times=[-1, 1])["flux"].round(2).tolist()
        [0.0, 0.37]
    """
    if not isinstance(shot, PulsedSolver):
        raise ValueError(f"shot must be a PulsedSolver, but is {shot!r}")
    _scans(shot, [sensor], 0)
    moments = np.atleast_1d(times)
    values = shot.flux(sensor, times=moments)
    axes = dimension("time", "time t", shot._emitter.units.time), dimension("flux", "flux F")
    return curve(moments, values, axes)


def _term_curves(
    terms: Sequence[Term], sign: int, tau: Array, jitter: float, axes: Sequence[hv.Dimension]
) -> list[hv.Curve]:
    """Return a curve of 1 + term for each term of one sign, at those of `tau` on its side."""
    own, curves = tau[sign * tau >= 0], []
    for n, (term, colour) in enumerate(zip(terms, cycle(_TERM_COLOURS)), start=1):
        name = " ".join([term.kind, ", ".join(dict.fromkeys(term.levels))]).strip()
        side, dash = ("τ > 0", "dashed") if sign > 0 else ("τ < 0", "dotted")
        label = f"{side}, {n}: {name}"
        values = 1 + term.at(sign * own + 0.0, jitter=jitter)
        curves.append(curve(own, values, axes, label=label, colour=colour, style=dash))
    return curves


def _scans(
    solver: AnySolver, sensors: Sequence[Sensor], *counts: int
) -> list[tuple[Array, hv.Dimension]]:
    """Return the frequencies and the axis of each scanned sensor, whose number is in `counts`."""
    if not isinstance(solver, AnySolver):
        raise ValueError(
            f"solver must be a Solver, PulsedSolver or FiniteCoupling, but is {solver!r}"
        )
    found = len(scan_shape(sensors))
    if found not in counts:
        need = " or ".join(map(str, counts))
        raise ValueError(
            f"the number of scanned sensors must be {need} for this plot, but is {found}"
        )
    unit = solver._emitter.units.frequency
    return [
        (np.asarray(x.frequency), dimension(f"omega{m + 1}", f"ω{'₁₂₃₄₅₆'[m]}", unit))
        for m, x in enumerate(sensors)
        if np.ndim(x.frequency)
    ]


def _symbol(sensors: Sequence[Sensor]) -> str:
    """Return the symbol of the correlation of so many sensors, such as "g²"."""
    return "g" + "¹²³⁴⁵⁶"[len(sensors) - 1]


def _per(unit: str) -> str:
    """Return the inverse of a unit of time: "per ps" for "ps", and "γ₀" for "1/γ₀"."""
    return unit[2:] if unit.startswith("1/") else unit and f"per {unit}"
