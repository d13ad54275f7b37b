"""A measured histogram of the delays between two detectors' clicks."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from corrcore._checks import frozen, positive_number, real_values
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS, edges_around, first_uneven, widens
from corrcore.measured._pairs import PairCounter, ascending
from corrcore.measured._reading import Curve, Source, checked_options, read_file


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Histogram(ReadOnlyCopies):
    """The coincidences of two detectors, counted in bins of the delay between them.

    The arguments are also its attributes, and the arrays are read-only. Histograms with equal
    ones are equal.

    Args:
        tau: The centres of 2 to 1,000,000 bins, in ns. They rise in equal steps, to within the
            rounding of a file, or in steps that widen with the delay. Zero delay may be anywhere.
        counts: The coincidences in each bin, none negative. They need not be whole, since data
            may have been divided by their plateau.
        notes: Sentences that say what was assumed in reading the data.
        edges: Those of the bins in ns, one more than `tau`. With them the widths may be any. By
            default they follow from `tau`.

    Raises:
        ValueError: If a bin seems to be missing, a count is negative, or the lengths differ.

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

    def __init__(
        self,
        tau: ArrayLike,
        counts: ArrayLike,
        *,
        notes: Iterable[str] = (),
        edges: ArrayLike | None = None,
    ) -> None:
        delays, values = real_values("tau", tau, MAX_BINS), real_values("counts", counts, MAX_BINS)
        if delays.size < 2:
            raise ValueError(f"tau must hold at least 2 bins, but holds {delays.size}")
        if values.shape != delays.shape:
            raise ValueError(
                f"counts must have a value for each of the {delays.size} bins of tau, but has "
                f"{values.size}"
            )
        if edges is not None:
            vars(self)["_edges"] = _checked_edges(edges, delays)
        elif (index := first_uneven(delays)) is not None and not widens(delays):
            raise ValueError(
                f"tau must rise in equal steps or in widening ones, but goes from "
                f"{delays[index - 1]:.10g} to {delays[index]:.10g} at index {index}"
            )
        if values.min() < 0:
            raise ValueError(
                f"counts must not be negative, but is {values.min():g} at index {values.argmin()}"
            )
        vars(self).update(tau=delays, counts=values, notes=_sentences(notes))

    @property
    def edges(self) -> Array:
        """The edges of the bins, in ns.

        Example:
            >>> from corrcore.measured import Histogram
            >>> Histogram(tau=[0, 1, 2], counts=[98, 12, 103]).edges.tolist()
            [-0.5, 0.5, 1.5, 2.5]
        """
        given = vars(self).get("_edges")
        return frozen(edges_around(self.tau)) if given is None else np.asarray(given)

    @classmethod
    def from_tags(cls, first: ArrayLike, second: ArrayLike, bin: float, longest: float) -> Self:
        """Count all the pairs of two detectors' clicks by their delay, second − first.

        Args:
            first: The times of one detector's clicks, in ns and in any order.
            second: Those of the other.
            bin: The width of a bin, in ns. One is centred on zero delay.
            longest: The delay of the outermost bins, in ns, to the nearest bin.

        Returns:
            The histogram, from −`longest` to `longest`.

        Example:
            >>> from corrcore.measured import Histogram
            >>> data = Histogram.from_tags([10, 20], [9, 11, 12, 21], bin=1, longest=2)
            >>> data.tau.tolist(), data.counts.tolist()
            ([-2.0, -1.0, 0.0, 1.0, 2.0], [0.0, 1.0, 0.0, 2.0, 1.0])
        """
        width = positive_number("bin", bin)
        counter = PairCounter(width, positive_number("longest", longest))
        clicks = [_click_times("first", first), _click_times("second", second)]
        kind = float if any(x.dtype.kind == "f" for x in clicks) else np.int64
        counter.add(*(ascending(x.astype(kind, copy=False)) for x in clicks))
        return cls(width * counter.centres, counter.counts)

    @classmethod
    def read(
        cls,
        path: Source,
        time_unit: str | None = None,
        *,
        bin_width: float | None = None,
        curve: Curve = None,
        decimal: str | None = None,
        channels: tuple[int, int] | None = None,
        longest: float | None = None,
    ) -> Self:
        """Read a histogram, or make one of time tags, from a file as a laboratory has it.

        That is text, PicoQuant's .phu or .ptu, Becker & Hickl's .sdt, or .mat, .npy or .npz. Its
        kind and layout are found from its content. The other arguments are needed only where the
        file leaves something open, and a refusal then names the one to give.

        Args:
            path: The file's path, or a file opened in binary mode, such as an `io.BytesIO`. It
                may have 20 MB and 1,000,000 bins. Tags as text or .ptu may have any size.
            time_unit: The unit of the file's times: "fs", "ps", "ns", "us" or "µs", "ms" or "s".
                It overrides the header. For tags it may be a clock's tick, such as "81 ps".
            bin_width: The width of a bin in ns. For counts alone it overrides the header, and the
                first bin is put at 0 ns. For tags it is about 0.25 ns by default.
            curve: Which of several curves to take, counted from 1 and without the times, or "sum".
            decimal: The decimal mark, "." or ",", for numbers such as 1,234.
            channels: For tags, those of the first and the second detector, by the file's own
                numbers. By default they are the two busiest, but for a laser's sync.
            longest: For tags, the longest delay in ns. It is 500 by default, or 200 bins.

        Returns:
            Every bin of the file, with `tau` in ns. Its `notes` say what was assumed.

        Raises:
            ValueError: If the file is ambiguous, damaged, of another kind or too large. The message
                names the argument that would settle it, or the line at fault.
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
        options = checked_options(time_unit, bin_width, curve, decimal, channels, longest)
        (tau, counts, edges), notes = read_file(path, options)
        return cls(tau, counts, notes=notes, edges=edges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Histogram) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Histogram of {self.tau.size} bins from {self.tau[0]:g} to {self.tau[-1]:g} ns>"

    def _key(self) -> tuple[object, ...]:
        # Adding zero makes -0.0 equal to 0.0.
        return *((x + 0.0).tobytes() for x in (self.tau, self.counts, self.edges)), self.notes


def _checked_edges(edges: ArrayLike, tau: Array) -> Array:
    """Return the argument `edges`, or refuse them unless each of `tau` lies between its two."""
    given = real_values("edges", edges, MAX_BINS + 1)
    if given.shape != (tau.size + 1,) or not ((given[:-1] < tau) & (tau < given[1:])).all():
        raise ValueError(
            f"edges must be {tau.size + 1} rising delays, with each of tau between two"
        )
    return given


def _click_times(name: str, times: ArrayLike) -> Array:
    """Return an argument as an array of finite times, with no copy, or refuse it."""
    array = np.asarray(times)
    if array.ndim != 1 or array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise ValueError(
            f"{name} must be a 1-D array of finite times, but is {reprlib.repr(times)}"
        )
    return array


def _sentences(notes: Iterable[str]) -> tuple[str, ...]:
    """Return the argument `notes` as a tuple of strings, or refuse it."""
    if isinstance(notes, Iterable) and not isinstance(notes, str):
        sentences = tuple(notes)
        if all(isinstance(sentence, str) for sentence in sentences):
            return sentences
    raise ValueError(f"notes must be a sequence of strings, but is {reprlib.repr(notes)}")
