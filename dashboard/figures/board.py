"""All the figures of one page."""

from collections.abc import Iterable

from dashboard.figures.cut import CutFigure
from dashboard.figures.figure import Figure, FrameFigure
from dashboard.figures.levels import LevelsFigure
from dashboard.figures.map import MapFigure
from dashboard.figures.spectrum import SpectrumFigure
from dashboard.figures.traces import TracesFigure
from dashboard.frame.parts import Frame
from dashboard.state.snapshot import Snapshot


class Board:
    def __init__(self) -> None:
        self.map = MapFigure()
        self._own: list[FrameFigure] = [SpectrumFigure(), self.map, CutFigure(), TracesFigure()]
        self.figures: list[Figure] = list(self._own)

    def show(self, frame: Frame | None, now: Snapshot, studies: Iterable[Figure] = ()) -> None:
        """The level diagram is built when it is first opened, and drawn only while it is."""
        if now["view.levels"] and not isinstance(self._own[-1], LevelsFigure):
            self._own.append(LevelsFigure())
        own = (figure for figure in self._own if now["view.levels"] or figure.name != "levels")
        self.figures = [*own, *studies]
        for figure in self.figures:
            figure.show(frame, now)

    def named(self, name: str) -> Figure:
        for figure in self.figures:
            if figure.plot.name == name:
                return figure
        raise ValueError("that plot is not on the page")
