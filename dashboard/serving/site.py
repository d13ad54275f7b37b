"""All that the visitors of one server have in common."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from dashboard.catalogue import Catalogue
from dashboard.serving.frames import Frames
from dashboard.serving.workers import Workers


class Site:
    def __init__(self, catalogue: Catalogue, workers: Workers) -> None:
        self.catalogue, self.workers, self.frames = catalogue, workers, Frames(workers)

    @classmethod
    def with_processes(cls, model_files: Sequence[Path], lessons: Sequence[Path]) -> Site:
        catalogue = Catalogue.load(model_files, lessons)
        return cls(catalogue, Workers.processes(catalogue.model_files))
