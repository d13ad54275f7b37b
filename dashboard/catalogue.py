"""The models and lessons on offer. Code is loaded here, from the command line's files alone."""

from __future__ import annotations

import importlib.util
import inspect
import sys
import traceback
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from corrcore.models import Cascade, Detection, JaynesCummings, Model, TwoLevelAtom, VibronicDimer
from dashboard.state.lessons import Lesson, read_lesson
from dashboard.state.links import OWN_KEYS
from dashboard.state.options import matching
from dashboard.state.snapshot import Snapshot

_MODELS: tuple[type[Model], ...] = (VibronicDimer, TwoLevelAtom, JaynesCummings, Cascade)
_LESSONS = Path(__file__).parent / "lessons"


@dataclass(frozen=True)
class Catalogue:
    models: Mapping[str, type[Model]]
    lessons: Mapping[str, Lesson]
    model_files: tuple[Path, ...]

    @classmethod
    def load(
        cls,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
    ) -> Catalogue:
        """What ships with corrcore, and the user's own. A bad file raises `ValueError`."""
        for model in classes:
            _check(model)
        models: dict[str, type[Model]] = {}
        offered = [("", model) for model in (*_MODELS, *classes)]
        offered += [(f"{path}: ", model) for path in model_files for model in models_in(path)]
        for place, model in offered:
            if models.setdefault(model.__name__, model) is not model:
                raise ValueError(f"{place}there is already a model {model.__name__}")
        files: dict[str, Path] = {}
        for path in (file for place in (_LESSONS, *lessons) for file in _lesson_files(place)):
            if not files.setdefault(path.stem, path).samefile(path):
                raise ValueError(f"{path}: there is already a lesson {path.stem}; rename the file")
        found = {name: read_lesson(path, models) for name, path in files.items()}
        return cls(models, found, tuple(path.resolve() for path in model_files))


def models_in(path: Path) -> list[type[Model]]:
    """Run a file, under a module name that every process derives alike, so that models pickle."""
    if not path.is_file():
        raise ValueError(f"{path}: there is no such model file")
    name = f"_corrcore_model_{zlib.crc32(bytes(path.resolve())):08x}"
    try:
        if name not in sys.modules:
            _import(name, path.resolve())
        models = [
            model
            for model in dict.fromkeys(filter(inspect.isclass, vars(sys.modules[name]).values()))
            if issubclass(model, Model) and model.__module__ == name
            if not inspect.isabstract(model)
        ]
        for model in models:
            _check(model)
    except (Exception, SystemExit) as error:  # the user's code may raise anything
        sys.modules.pop(name, None)
        raise ValueError(f"{path}: {_in_one_line(error, path)}") from error
    if not models:
        raise ValueError(f"{path}: it must define a subclass of corrcore.models.Model with `build`")
    return models


def _in_one_line(error: BaseException, path: Path) -> str:
    """The cause, after the last line of the user's file that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path.resolve())]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename == str(path.resolve()):
        lines, cause = [error.lineno], error.msg
    if not isinstance(error, ValueError):
        cause = f"{type(error).__name__}: {cause}"
    return " ".join([*(f"line {line}:" for line in lines[-1:]), *cause.split()])


def _import(name: str, path: Path) -> None:
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ValueError("a model file's name must end in .py")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)


def _check(model: type[Model]) -> None:
    if not inspect.isclass(model) or not issubclass(model, Model):
        raise ValueError(f"a model must be a subclass of corrcore.models.Model, but is {model!r}")
    if inspect.isabstract(model):
        raise ValueError(f"{model.__name__} must define `build`, which makes its emitter")
    if not isinstance(getattr(model, "detection", None), Detection):
        raise ValueError(f"{model.__name__} must declare `detection = Detection(…)`: where to look")
    snapshot = Snapshot(model)
    groups = {key.partition(".")[0] for key in snapshot.options if "." in key}
    for name in model.parameters:
        if matching(name, OWN_KEYS) or name in groups:
            raise ValueError(f"a parameter can't be named {name}, which links and lessons use")
    snapshot.changed({k: snapshot[k] for k in snapshot.options if k.startswith("filter")})


def _lesson_files(place: Path) -> Iterator[Path]:
    if not place.exists():
        raise ValueError(f"{place}: there is no such lesson file or folder")
    if not place.is_dir():
        yield place
        return
    files = sorted(p for p in place.iterdir() if p.suffix.lower() == ".toml" and p.name[0] != ".")
    if not files:
        raise ValueError(f"{place}: this folder holds no .toml lesson")
    yield from files
