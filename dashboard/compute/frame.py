"""A frame: all that was computed for one state."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from dashboard.compute.accuracy import Accuracy
from dashboard.state.plot_options import NO_PLOT_OPTIONS, PlotOptions
from dashboard.state.snapshot import Snapshot


class Detail(IntEnum):
    """How much of a frame is computed. Whatever is computed is exact, at any of these."""

    FIRST = 0  # only the cards that come first, such as the spectrum
    COARSE = 1  # every card, some with fewer points
    FULL = 2


@dataclass(frozen=True, eq=False)
class Frame:
    """The results for one state. A part is also an attribute, as in `frame.readout`.

    Attributes:
        parts: By name, the readout and each card's own kind of record, or `Absent`.
        held: The frames of the held states.
        plot_options: What a lesson's step fixes or hides on its plots.
        accuracy: How the solver got each part, by its name.
        drawn: What each card has made of its part for a browser, kept for the next page.
    """

    snapshot: Snapshot
    parts: Mapping[str, Any]
    held: tuple["Frame", ...] = ()
    detail: Detail = Detail.FULL
    plot_options: PlotOptions = NO_PLOT_OPTIONS
    accuracy: Mapping[str, Accuracy] = field(default_factory=dict)
    drawn: dict[str, tuple[dict[str, Any], dict[str, Any] | None]] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("parts", ()):
            raise AttributeError(f"this frame has no part {name}")
        return self.parts[name]


@dataclass
class Progress:
    """What has come of a browser's commands so far. It numbers them from 1.

    Attributes:
        frames: The last good frame with every card, and then any newer one of the first cards.
        failure: Why the present state has no frame.
        heard: The number of the latest command.
        partly_answered: That of the latest command that has any answer.
        answered: That of the latest command that has its full frame, or its failure.
    """

    frames: tuple[Frame, ...] = ()
    failure: str = ""
    heard: int = 0
    partly_answered: int = -1
    answered: int = -1

    def take(self, outcome: Frame | str, number: int) -> None:
        """Take a frame, or the text of a failure, as the answer to a command."""
        self.partly_answered = max(number, self.partly_answered)
        if isinstance(outcome, str):
            self.frames, self.failure = self.frames[:1], outcome
        else:
            older = self.frames[:1] if outcome.detail is Detail.FIRST else ()
            self.frames, self.failure = (*older, outcome), ""
        if isinstance(outcome, str) or outcome.detail is Detail.FULL:
            self.answered = max(number, self.answered)
