"""All that the visitors of one site have in common. Every way to start sets one up alike."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from corrcore.models import Model
from dashboard.catalogue import BUILT_IN, Catalogue
from dashboard.failures import Failure
from dashboard.frame.parts import Request, compute
from dashboard.model_files import ModelFile
from dashboard.state.snapshot import Snapshot
from dashboard.state.survey import Call
from dashboard.work.crews import SECONDS, Crew, Processes, Threads
from dashboard.work.frames import Frames
from dashboard.work.worker import in_background


class Site:
    def __init__(
        self,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
    ) -> None:
        """A mistake in what it is given raises `ValueError`."""
        self._built_in, self.frames = _shared()
        self._crews: dict[ModelFile, Processes] = {}
        self._threads = Threads()
        self.catalogue = Catalogue.load(model_files, lessons, classes, self._caller)

    def crew(self, model: type[Model]) -> Crew:
        if file := self.catalogue.origins.get(model):
            return self._crews[file]
        return self._built_in if model in BUILT_IN else self._threads

    def warm_up(self) -> None:
        """Solve the first frame. A drag keeps two workers busy in turn, so start two if it may."""
        orders = Request(Snapshot(BUILT_IN[0])).orders()
        solve = partial(self._built_in.call, partial(compute, orders), SECONDS)
        for parts in [in_background(solve) for _ in range(min(2, self._built_in.cores))]:
            if not isinstance(parts.result(), Failure):
                self.frames.store(dict(zip(orders, parts.result(), strict=True)))

    def close(self) -> None:
        for crew in self._crews.values():
            crew.rest()

    def _caller(self, file: ModelFile) -> Call:
        return self._crews.setdefault(file, Processes(file)).call


@cache
def _shared() -> tuple[Processes, Frames]:
    """One of each for the process, since a served script makes a site for every visitor."""
    return Processes(), Frames()
