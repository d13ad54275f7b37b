"""One-sigma errors: from the Fisher information, or by profiling where that would mislead."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, positive
from corrcore.measured._fitting.formula import JITTER, PLATEAU, SIGNAL, UNIT, ZERO, Formula
from corrcore.measured._fitting.minimise import deviance_at, minimise
from corrcore.measured._fitting.search import rival_zeros

# The least singular value, of derivatives of unit length, that is not their error. That error comes
# from the table of g², and reaches 3e-5 under jitter.
_SINGULAR = 3e-4
_PARABOLIC = 0.3  # how far from 1 the deviance's rise may be, one standard deviation away
_FURTHEST = 7  # in a logarithm. What can change by a factor of 1000 is not determined.
_FAINT = 500  # the deviance by which a faint feature's curve beats a flat line, at most
_BINS_PER_E_FOLD = 256
_SIDES = np.array([-1, 1])


class Uncertainty(NamedTuple):
    """What the data say of the parameters that vary, each under its coordinate's index.

    Attributes:
        errors: In each parameter's own unit, and infinite if it is not determined.
        tied: The parameters of which some combination changes nothing.
        correlated: Others, whose errors are almost wholly correlated with another's.
        long_tailed: Those that can move by over six errors while the deviance rises by only 3².
        covariance: Of the coordinates that vary, along the directions that the data fix.
        open_directions: The others, as rows. A step of 1 along one changes the curve as little as
            rounding does, while each of its coordinates alone would change it clearly.
        others: Other points that fit nearly as well, each with its distance in standard deviations.
        second_zero: Another zero delay that fits nearly as well, in ns, if there is one.
    """

    errors: dict[int, float]
    tied: list[int]
    correlated: list[int]
    long_tailed: list[int]
    covariance: Array
    open_directions: Array
    others: list[tuple[Array, float]]
    second_zero: float | None

    def error_along(self, gradient: Array) -> float:
        """Return the error of a number that has this gradient, or infinity if it is left open."""
        if not np.isfinite(gradient).all():
            return math.inf
        error = math.sqrt(max(gradient @ self.covariance @ gradient, 0))
        terms = self.open_directions * gradient
        changes = abs(terms.sum(axis=1))
        is_open = changes > np.maximum(0.02 * abs(terms).sum(axis=1), 0.02 * error + 1e-9)
        return math.inf if is_open.any() else error


def uncertainty(formula: Formula, bins: Bins, point: Array, is_misfit: bool) -> Uncertainty:
    """Return the errors at the point of least deviance.

    A misfit's deviance says nothing exact about its errors, so those are not profiled.
    """
    free = formula.free
    rows = formula.derivatives(point, bins, free, is_precise=True)
    rows /= np.sqrt(positive(formula.means(point, bins)))
    covariance, open_directions, is_tied, is_idle = _covariance(rows)
    is_redundant = np.isin(free, formula.redundant)
    if is_redundant.any():  # the other errors are the same without them, and need no new tables
        covariance = _covariance(rows * ~is_redundant[:, None])[0]
    errors, sigmas = dict.fromkeys(free, math.inf), np.sqrt(covariance.diagonal())
    merged = bins.merged(formula.value(point, ZERO), _BINS_PER_E_FOLD)
    least = deviance_at(formula, merged, point)
    # Few counts can make a narrow hollow in a wide valley, which only a wider interval shows.
    is_faint = not is_misfit and merged.deviance(merged.level * merged.sizes) - least < _FAINT
    long_tailed, others = [], list[tuple[Array, float]]()
    for n, index in enumerate(free):
        if is_tied[n] or is_redundant[n]:
            continue
        shift = np.zeros(len(point))
        shift[free] = np.equal(free, index) if is_idle[n] else covariance[n] / sigmas[n]
        is_in_doubt = is_faint and index != PLATEAU
        if is_in_doubt or not (is_misfit or _is_parabolic(formula, merged, point, shift, least)):
            profile = _Profile(formula, merged, point, index, shift, least, others)
            errors[index], has_long_tail = _profiled_error(profile, is_faint)
            if has_long_tail:
                long_tailed.append(index)
        elif not is_idle[n] and (index in (ZERO, SIGNAL, JITTER) or sigmas[n] < _FURTHEST):
            errors[index] = _half_width(formula, point, index, point[index] + sigmas[n] * _SIDES)
    second_zero = None
    if is_faint and ZERO in free:
        second_zero = _second_zero(formula, bins, point, errors[ZERO], others)
    for index in free if is_faint else ():
        value = formula.value(point, index)
        distances = (abs(formula.value(other, index) - value) / far for other, far in others)
        errors[index] = max(errors[index], *distances, 0)
    is_known = np.isfinite([*errors.values()]) & ~is_idle
    is_close = abs(covariance) > 0.995 * np.outer(sigmas, sigmas)
    is_correlated = (is_close & np.outer(is_known, is_known)).sum(axis=1) > 1
    tied, correlated = ([*compress(free, x)] for x in (is_tied, is_correlated))
    others = others if is_faint else [(other, far) for other, far in others if far < 1.5]
    return Uncertainty(
        errors, tied, correlated, long_tailed, covariance, open_directions, others, second_zero
    )


def _covariance(rows: Array) -> tuple[Array, Array, Array, Array]:
    """Return the information's pseudo-inverse and null directions, and the tied and zero rows."""
    norms = np.linalg.norm(rows, axis=1)
    is_idle = norms < 1e-9
    scales = np.where(is_idle, 0, 1 / np.maximum(norms, 1e-9))
    _, singular, vectors = np.linalg.svd(np.linalg.qr(rows.T * scales, mode="r"))
    is_null = singular < _SINGULAR
    root = vectors[~is_null] / singular[~is_null, None]
    # Rounding turns a null vector towards each other vector, by the ratio of their singular values.
    rounding = 30 * singular[is_null].max(initial=1e-7) * np.linalg.norm(root, axis=0)
    is_tied = np.linalg.norm(vectors[is_null], axis=0) > np.minimum(rounding, 0.1)
    null = vectors[is_null] * np.where(is_idle, 1, scales)
    return root.T @ root * np.outer(scales, scales), null, is_tied & ~is_idle, is_idle


def _second_zero(
    formula: Formula, bins: Bins, point: Array, error: float, others: list[tuple[Array, float]]
) -> float | None:
    """Return a zero delay that fits nearly as well but is many errors away, if there is one.

    Every minimum within three standard deviations is added to the `others`.
    """
    least, zero, second = deviance_at(formula, bins, point), formula.value(point, ZERO), None
    for rival in sorted(rival_zeros(formula, bins, point), key=lambda x: -x.deviance):
        if (sigmas := math.sqrt(max(rival.deviance - least, 1))) < 3:
            others.append((rival.point, sigmas))
            delay = formula.value(rival.point, ZERO)
            second = delay if abs(delay - zero) > 1.5 * sigmas * error else second
    return second


def _is_parabolic(formula: Formula, bins: Bins, point: Array, shift: Array, least: float) -> bool:
    """Return whether the deviance rises by 1 from `least` over a `shift` of one sigma."""

    def rise(trial: Array) -> float:
        is_allowed = ((formula.lower <= trial) & (trial <= formula.upper)).all()
        return deviance_at(formula, bins, trial) - least if is_allowed else math.inf

    is_small = max(abs(shift[PLATEAU]), *abs(shift[UNIT:])) < 0.5
    return is_small and all(abs(rise(point + x * shift) - 1) < _PARABOLIC for x in (-1, 1))


class _Profile(NamedTuple):
    """The deviance along one coordinate, least over all the others.

    Attributes:
        point, least: The best fit and its deviance.
        coordinate, shift: Its index, and the first direction in which its valley is followed.
        visited: Gains the point at each end that is found, with its standard deviations.
    """

    formula: Formula
    bins: Bins
    point: Array
    coordinate: int
    shift: Array
    least: float
    visited: list[tuple[Array, float]]


def _profiled_error(profile: _Profile, is_faint: bool) -> tuple[float, bool]:
    """Return a parameter's error from its profile, and whether that has a long tail.

    A long tail is an interval of three standard deviations that reaches beyond six errors.
    """
    formula, point, index = profile.formula, profile.point, profile.coordinate

    def ends(sigmas: int) -> Array:
        return np.array([_profile_end(profile, side, sigmas) for side in (-1, 1)])

    error = _half_width(formula, point, index, ends(1))
    if error == math.inf or index == PLATEAU or (index == ZERO and not is_faint):
        return error, False
    value, coordinate = formula.value(point, index), formula.coordinates[index]
    reach = max(abs(coordinate.value(end) - value) for end in ends(3))
    return error, index != ZERO and reach > 6 * error


def _half_width(formula: Formula, point: Array, index: int, ends: Array) -> float:
    """Return the error that an interval of a coordinate stands for, in the parameter's unit."""
    is_cut = ends[0] <= formula.lower[index], ends[1] >= formula.upper[index]
    if not np.isfinite(ends).all() or all(is_cut) or (index == JITTER and is_cut[1]):
        return math.inf
    low, value, high = map(formula.coordinates[index].value, (ends[0], point[index], ends[1]))
    # A bound that cuts one side short says nothing of how well the data fix the value.
    if any(is_cut):
        return max(high - value if is_cut[0] else value - low, (high - low) / 2)
    return (high - low) / 2


def _profile_end(profile: _Profile, side: int, sigmas: int) -> float:
    """Return the coordinate on one side at which the profile has risen by sigmas².

    That is the bound if it comes first, and infinity if the deviance never rises so far.
    """
    formula, bins, point, index, shift, least, visited = profile
    shift = side * shift
    others, sign = [n for n in formula.moving if n != index], np.sign(shift[index])
    bound = float((formula.upper if sign > 0 else formula.lower)[index])
    room, is_logarithm = abs(bound - point[index]), index == PLATEAU or index >= UNIT
    furthest = min(room, _FURTHEST if index in (PLATEAU, UNIT) else 3 * _FURTHEST)
    furthest = furthest if is_logarithm else room
    distance = min(sigmas * abs(shift[index]), 1 if is_logarithm else math.inf, furthest)
    inner, outer = (0.0, 0.0), (math.inf, math.inf)  # distances, and the root of the rise at each
    last, slope = point, shift / abs(shift[index])
    for _ in range(12 if room else 0):
        move, target = slope * (distance - inner[0]), point[index] + sign * distance
        start = _profile_start(formula, bins, last, move, index, target)
        found = minimise(formula, bins, start, others, 0.03 * sigmas**2, most_steps=12)
        root = math.sqrt(max(found.deviance - least, 0)) / sigmas
        if 0.9 < root < 1.1 or (root < 1 and distance >= furthest):
            visited.append((found.point, max(root * sigmas, 1)))
        if abs(root - 1) < 0.1 and distance / root < room:
            return float(point[index] + sign * distance / root)
        if root > 1:
            outer = distance, root
        elif distance >= furthest:
            break
        else:
            slope, last = (found.point - last) / (distance - inner[0]), found.point
            inner = distance, root
        distance = _next_distance(inner, outer, furthest)
    # With no outer point, the deviance has not risen enough on the way to the bound.
    return float(point[index] + sign * distance) if outer[0] < math.inf else bound


def _profile_start(
    formula: Formula, bins: Bins, last: Array, move: Array, index: int, target: float
) -> Array:
    """Return a start with one coordinate at a `target`, from the `last` point of its profile.

    The others either follow the valley by `move`, for no more than a step, or stay where they are.
    """
    move = np.append(move[:UNIT], move[UNIT:].clip(-1, 1))
    starts = [last + move, last.copy()]
    starts[0][index] = starts[1][index] = target
    starts = [np.clip(start, formula.lower, formula.upper) for start in starts]
    return min(starts, key=lambda start: deviance_at(formula, bins, start))


def _next_distance(
    inner: tuple[float, float], outer: tuple[float, float], furthest: float
) -> float:
    """Return the distance at which the root of the deviance's rise should be 1.

    `inner` and `outer` are a distance and that root below 1 and above it, or infinite if unknown.
    """
    if outer[0] == math.inf:
        return min(inner[0] / max(inner[1], 0.2), furthest)
    share = float(np.clip((1 - inner[1]) / (outer[1] - inner[1]), 0.1, 0.9))
    return inner[0] + share * (outer[0] - inner[0])
