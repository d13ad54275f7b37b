"""A measured histogram of the delays between two detectors' clicks."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from numpy.typing import ArrayLike

from corrcore._checks import real_values
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS, first_uneven
from corrcore.measured._reading import Curve, Source, read_file


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Histogram(ReadOnlyCopies):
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

    @classmethod
    def read(
        cls,
        path: Source,
        time_unit: str | None = None,
        *,
        bin_width: float | None = None,
        curve: Curve = None,
        decimal: str | None = None,
    ) -> Self:
        """Read a histogram from a text file, as a correlator, a script or a spreadsheet wrote it.

        The file has times and counts in columns or in rows, or counts alone. Its encoding,
        separator, decimal mark and header are found from its content. The other arguments are
        needed only where the file leaves something open, and a refusal then names the one to give.

        Args:
            path: The file's path, or a file opened in binary mode, such as an `io.BytesIO`. It
                may have 20 MB and 1,000,000 bins.
            time_unit: The unit of the file's times: "fs", "ps", "ns", "us" or "µs", "ms" or "s".
                It overrides the header.
            bin_width: The width of a bin in ns, for a file of counts alone. It overrides the
                header. The first bin is put at 0 ns.
            curve: Which of several curves to take, counted from 1 and without the times, or "sum".
            decimal: The decimal mark, "." or ",", for numbers such as 1,234.

        Returns:
            Every bin of the file, with `tau` in ns. Its `notes` say what was assumed.

        Raises:
            ValueError: If the file is ambiguous, damaged, binary or too large. The message names
                the argument that would settle it, or the line at fault.
            OSError: If the file can't be opened.

        Example:
            >>> import io
            >>> from corrcore.measured import Histogram
            >>> file = io.BytesIO(b"Delay (ps);Counts\\n-62,5;98\\n0;12\\n62,5;103\\n")
            >>> data = Histogram.read(file)
            >>> data.tau.tolist(), data.counts.tolist()
            ([-0.0625, 0.0, 0.0625], [98.0, 12.0, 103.0])
            >>> data.notes[0]
            'The comma was taken as the decimal mark.'
        """
        tau, counts, notes = read_file(path, time_unit, bin_width, curve, decimal)
        return cls(tau, counts, notes=notes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Histogram) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Histogram of {self.tau.size} bins from {self.tau[0]:g} to {self.tau[-1]:g} ns>"

    def _key(self) -> tuple[object, ...]:
        # Adding zero makes -0.0 equal to 0.0.
        return (self.tau + 0.0).tobytes(), (self.counts + 0.0).tobytes(), self.notes


def _sentences(notes: Iterable[str]) -> tuple[str, ...]:
    """Return the argument `notes` as a tuple of strings, or refuse it."""
    if isinstance(notes, Iterable) and not isinstance(notes, str):
        sentences = tuple(notes)
        if all(isinstance(sentence, str) for sentence in sentences):
            return sentences
    raise ValueError(f"notes must be a sequence of strings, but is {reprlib.repr(notes)}")
