"""An emitter that wanders slowly among several states of its surroundings."""

import copy
import os
from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _checks, _mixtures
from corrcore._calls import run
from corrcore._progress import track
from corrcore._types import Array
from corrcore._warnings import silenced, warn
from corrcore.emitter import Emitter
from corrcore.errors import TruncationWarning
from corrcore.results import Trace, as_result
from corrcore.sensor import Sensor, scan_shape, spectral_area
from corrcore.solver import Solver

# So many members wait at the executor at once. It keeps a cluster busy, and bounds the memory.
_IN_FLIGHT = 8 * (os.cpu_count() or 1)


class _Question(NamedTuple):
    """A `method` of `Solver` with its arguments, or "" for the fluxes alone."""

    sensors: tuple[Sensor, ...]
    method: str = ""
    options: Any = None


class _Answer(NamedTuple):
    """One member's flux at each sensor, its result unless one of them is dark, and its cautions."""

    fluxes: list[float | Array]
    result: Any
    cautions: list[str]


class _Sums:
    """Σ w·F at each of so many sensors, and Σ w·F₁…F_M·g, over the members so far.

    Attributes:
        units: That of each sensor's flux: the first light that it got. No product then underflows.
        example: One member's result, for its form.
        cautions: Those of the first member that has any.
    """

    def __init__(self, sensors: int) -> None:
        self.units, self.fluxes = [0.0] * sensors, [np.zeros(())] * sensors
        self.coincidences: Any = 0
        self.example: Any = None
        self.cautions = list[str]()

    def add(self, number: int, weight: float, answer: _Answer) -> None:
        """Add the answer of the member with this number and weight."""
        fluxes = [*map(np.asarray, answer.fluxes)]
        self.units = [x or float(y.max(initial=0)) for x, y in zip(self.units, fluxes, strict=True)]
        fluxes = [x / (unit or 1) for x, unit in zip(fluxes, self.units, strict=True)]
        self.fluxes = [x + weight * y for x, y in zip(self.fluxes, fluxes, strict=True)]
        if answer.result is not None:
            chance = np.asarray(weight * reduce(np.multiply.outer, fluxes))
            self.coincidences += _mixtures.times(chance, answer.result)
            self.example = answer.result
        if not self.cautions:
            where = f"emitters[{number}], and perhaps later ones"
            self.cautions = [f"{where}: {text}" for text in dict.fromkeys(answer.cautions)]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Ensemble:
    """The light of one emitter that drifts among some members, as a long measurement averages it.

    The drift is slower than any delay. Clicks and coincidences then add up before they are divided:

        g² = Σ w·F₁F₂g² / (Σ w·F₁ · Σ w·F₂),

    for members of weight w and flux F. That is not the mean of their g², and at long delays it
    stays above or below 1. The members are solved one by one, and none is kept in memory.

    Args:
        emitters: The members, which must have the same units.
        weights: The share of the time in each, in any unit. By default they are equal.
        executor: Any `concurrent.futures` executor, such as a process pool or Dask's
            `client.get_executor()`. It changes no result, and is not pickled with the ensemble.
        rtol: The relative accuracy of each member, as for `Solver`.
        progress: Whether a slow call shows a bar.

    Example:
        Gaussian spectral diffusion, of a standard deviation of 2, takes a few quadrature points:

        >>> import numpy as np
        >>> from corrcore import Ensemble, Sensor
        >>> from corrcore.models import TwoLevelAtom, VibronicDimer
        >>> places, weights = np.polynomial.hermite_e.hermegauss(15)
        >>> atoms = [TwoLevelAtom(drive=0, pump=0.5, detuning=2 * x).emitter() for x in places]
        >>> edge = Sensor(2, linewidth=4)
        >>> Ensemble(atoms, weights).delayed(edge, edge, tau=[0, 50]).total.round(1)
        array([0.3, 1.2])

        The dimer, with a disorder of 30 cm⁻¹ in each site's energy:

        >>> sites = np.random.default_rng(1).normal([18521, 17479], 30, (20, 2))
        >>> dimers = (VibronicDimer(mean_energy=(a + b) / 2, delta_alpha=a - b) for a, b in sites)
        >>> disordered = Ensemble(dimer.emitter() for dimer in dimers)
        >>> round(disordered.correlation(Sensor(18500, 100), Sensor(17440, 100)), 3)
        0.001
    """

    emitters: tuple[Emitter, ...]
    weights: Array

    def __init__(
        self,
        emitters: Iterable[Emitter],
        weights: ArrayLike | None = None,
        *,
        executor: Executor | None = None,
        rtol: float = 1e-7,
        progress: bool = True,
    ) -> None:
        members = _checked_members(emitters)
        if executor is not None and not hasattr(executor, "submit"):
            raise ValueError(f"executor must be a concurrent.futures executor, but is {executor!r}")
        vars(self).update(emitters=members, weights=_checked_weights(weights, len(members)))
        vars(self).update(_executor=executor, _rtol=_checks.tolerance(rtol), _progress=progress)

    def __repr__(self) -> str:
        return f"<Ensemble of {len(self.emitters)} emitters>"

    def __reduce__(self) -> tuple[Any, ...]:
        build = partial(Ensemble, rtol=vars(self)["_rtol"], progress=vars(self)["_progress"])
        return build, (self.emitters, self.weights)

    def flux(self, sensor: Sensor) -> float | Array:
        """Return the mean of the members' `Solver.flux`.

        Args:
            sensor: A fixed or scanned sensor, or a plain counter.

        Returns:
            A float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import Ensemble, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atoms = [TwoLevelAtom(drive=0, pump=0.5, detuning=x).emitter() for x in (-2, 0, 2)]
            >>> round(Ensemble(atoms, [1, 2, 1]).flux(Sensor(2, 1)), 4)
            0.055
        """
        scan_shape([sensor])
        sums = self._sums(_Question((sensor,)))
        return as_result(np.asarray(sums.fluxes[0] * sums.units[0]))

    def spectrum(self, sensor: Sensor) -> float | Array:
        """Return the mean of the members' `Solver.spectrum`.

        Args:
            sensor: A fixed or scanned sensor, with a filter that is no notch.

        Returns:
            A float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import Ensemble, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atoms = [TwoLevelAtom(drive=0, pump=0.5, detuning=x).emitter() for x in (-2, 2)]
            >>> Ensemble(atoms).spectrum(Sensor([-2, 0, 2], 1)).round(3)
            array([0.046, 0.024, 0.046])
        """
        area = spectral_area(sensor)
        return as_result(np.asarray(self.flux(sensor)) / area)

    def correlation(self, *sensors: Sensor, delay: float = 0.0) -> float | Array:
        """Return g⁽ᴹ⁾, the mean coincidences over the product of the mean fluxes.

        Args:
            *sensors: As for `Solver.correlation`.
            delay: That of the last click, in the unit of time.

        Returns:
            A float, or an array with an axis for each scanned sensor.

        Example:
            >>> from corrcore import Ensemble, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atoms = [TwoLevelAtom(drive=0, pump=0.5, detuning=x).emitter() for x in (-2, 0, 2)]
            >>> round(Ensemble(atoms, [1, 2, 1]).correlation(Sensor(2, 1), Sensor(-2, 1)), 4)
            0.2398
        """
        found: float | Array = self._normalised(_Question(sensors, "correlation", {"delay": delay}))
        return found

    def delayed(self, *sensors: Sensor, tau: ArrayLike, jitter: float = 0.0) -> Trace:
        """Return g⁽ᴹ⁾(τ) with its parts I0, I1 and I2, each averaged as `correlation` is.

        Args:
            *sensors: As for `Solver.delayed`.
            tau: The delays, in the unit of time.
            jitter: The standard deviation of the detectors' timing, in the same unit.

        Returns:
            A `Trace`.

        Example:
            >>> from corrcore import Ensemble, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atoms = [TwoLevelAtom(drive=0, pump=0.5, detuning=x).emitter() for x in (-9, 9)]
            >>> Ensemble(atoms).delayed(Sensor(9, 1), Sensor(9, 1), tau=99).total.round(1)
            np.float64(2.0)
        """
        question = _Question(sensors, "delayed", {"tau": tau, "jitter": jitter})
        found: Trace = self._normalised(question)
        return found

    def _normalised(self, question: _Question) -> Any:
        """Return the mean coincidences over those of chance, in the form of a member's result."""
        scan_shape(question.sensors)
        sums = self._sums(question)
        chance = np.asarray(reduce(np.multiply.outer, sums.fluxes))
        if sums.example is None or not chance.all():
            raise ValueError(
                "a correlation must have light to count, but no member sends light to every sensor"
            )
        mean = _mixtures.like(sums.example, sums.coincidences)
        return _mixtures.like(sums.example, _mixtures.times(1 / chance, mean))

    def _sums(self, question: _Question) -> _Sums:
        """Return the weighted sums of the members' answers, which are added in their order."""
        sums, members = _Sums(len(question.sensors)), np.flatnonzero(self.weights).tolist()

        def add_up() -> None:
            with closing(self._answers(question, members)) as answers:
                for n, answer in zip(track(members, share=1), answers, strict=False):
                    sums.add(n, self.weights[n], answer)

        run(1, "Ensemble" if vars(self)["_progress"] else None, add_up)
        for text in sums.cautions:
            warn(text, TruncationWarning)
        return sums

    def _answers(
        self, question: _Question, members: Sequence[int]
    ) -> Generator[_Answer, None, None]:
        """Yield the answers of the members with these indices, in their order."""
        solve, executor = partial(_answer, question, vars(self)["_rtol"]), vars(self)["_executor"]
        waiting = deque[Future[_Answer]]()
        try:
            for n in members:
                if executor is None:
                    yield solve(n, self.emitters[n])
                    continue
                waiting.append(executor.submit(solve, n, self.emitters[n]))
                if len(waiting) == _IN_FLIGHT:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


def _answer(question: _Question, rtol: float, number: int, emitter: Emitter) -> _Answer:
    """Return one member's answer, or raise its error with the member's `number` in it."""
    sensors, method, options = question
    try:
        with silenced(TruncationWarning):
            # An emitter keeps its factorisations, so they are made on a copy, which is dropped.
            solver = Solver(copy.copy(emitter), rtol=rtol, progress=False)
            fluxes, result = [solver.flux(x) for x in sensors], None
            if method and all(np.any(x) for x in fluxes):
                result = getattr(solver, method)(*sensors, **options)
            cautions = [text for x in sensors for text in solver.cautions(x.channel, len(sensors))]
    except ValueError as error:
        raise type(error)(f"emitters[{number}]: {error}") from None
    except Exception as error:
        error.add_note(f"It came from emitters[{number}] of the ensemble.")
        raise
    return _Answer(fluxes, result, cautions)


def _checked_members(emitters: Any) -> tuple[Emitter, ...]:
    """Return the argument `emitters` as a tuple, or refuse it."""
    members = tuple(emitters) if isinstance(emitters, Iterable) else ()
    if not members:
        raise ValueError(f"emitters must be a list of at least one Emitter, but is {emitters!r}")
    for n, member in enumerate(members):
        if not isinstance(member, Emitter):
            raise ValueError(f"emitters[{n}] must be an Emitter, but is {member!r}")
        if member.units != members[0].units:
            raise ValueError(f"emitters[{n}] must have the first's units, but has {member.units}")
    return members


def _checked_weights(weights: ArrayLike | None, count: int) -> Array:
    """Return the argument `weights` as shares that add up to 1, or refuse it."""
    values = np.ones(count) if weights is None else _checks.real_values("weights", weights)
    if values.shape != (count,):
        raise ValueError(f"weights must be {count} numbers, but has the shape {values.shape}")
    if values.min() < 0 or not values.any():
        raise ValueError(f"weights must be ≥ 0 and not all 0, but the least is {values.min():g}")
    return _checks.frozen(values if abs(values.sum() - 1) < 1e-14 else values / values.sum())
