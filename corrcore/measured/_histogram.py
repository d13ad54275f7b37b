"""A measured histogram of the delays between two detectors' clicks."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from numpy.typing import ArrayLike

from corrcore._checks import real_values
from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS, first_uneven


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Histogram:
    """The coincidences of two detectors, counted in equal bins of the delay between them.

    The arguments are also its attributes, and the arrays are read-only. Histograms with equal
    ones are equal.

    Args:
        tau: The centres of 2 to 1,000,000 bins, in ns. They rise in equal steps, to within the
            rounding of a file. Zero delay may be anywhere.
        counts: The coincidences in each bin, none negative. They need not be whole, since data
            may have been divided by their plateau.
        notes: Sentences that say what was assumed in reading the data.

    Raises:
        ValueError: If the bins are uneven, a count is negative, or the lengths differ.

    Example:
        >>> from corrcore.measured import Histogram
        >>> data = Histogram(tau=[-0.5, 0, 0.5], counts=[98, 12, 103])
        >>> data
        <Histogram of 3 bins from -0.5 to 0.5 ns>
        >>> data.counts.tolist()
        [98.0, 12.0, 103.0]
    """

    tau: Array
    counts: Array
    notes: tuple[str, ...]

    def __init__(self, tau: ArrayLike, counts: ArrayLike, *, notes: Iterable[str] = ()) -> None:
        delays, values = real_values("tau", tau, MAX_BINS), real_values("counts", counts, MAX_BINS)
        if delays.size < 2:
            raise ValueError(f"tau must hold at least 2 bins, but holds {delays.size}")
        if values.shape != delays.shape:
            raise ValueError(
                f"counts must have a value for each of the {delays.size} bins of tau, but has "
                f"{values.size}"
            )
        if (index := first_uneven(delays)) is not None:
            raise ValueError(
                f"tau must rise in equal steps, but goes from {delays[index - 1]:.10g} to "
                f"{delays[index]:.10g} at index {index}"
            )
        if values.min() < 0:
            raise ValueError(
                f"counts must not be negative, but is {values.min():g} at index {values.argmin()}"
            )
        vars(self).update(tau=delays, counts=values, notes=_sentences(notes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Histogram) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, since NumPy unpickles arrays as writeable.
        return partial(type(self), notes=self.notes), (self.tau, self.counts)

    def __repr__(self) -> str:
        return f"<Histogram of {self.tau.size} bins from {self.tau[0]:g} to {self.tau[-1]:g} ns>"

    def _key(self) -> tuple[object, ...]:
        # Adding zero makes -0.0 equal to 0.0.
        return (self.tau + 0.0).tobytes(), (self.counts + 0.0).tobytes(), self.notes


def _sentences(notes: Iterable[str]) -> tuple[str, ...]:
    if isinstance(notes, Iterable) and not isinstance(notes, str):
        sentences = tuple(notes)
        if all(isinstance(sentence, str) for sentence in sentences):
            return sentences
    raise ValueError(f"notes must be a sequence of strings, but is {reprlib.repr(notes)}")
