"""The models and lessons on offer. Code is loaded here, from the command line's files alone."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from corrcore.models import Cascade, Detection, JaynesCummings, Model, TwoLevelAtom, VibronicDimer
from dashboard.failures import Failed, Failure, attempt
from dashboard.model_files import ModelFile
from dashboard.state.lessons import Lesson, read_lesson
from dashboard.state.links import OWN_KEYS
from dashboard.state.options import matching
from dashboard.state.snapshot import Snapshot
from dashboard.state.survey import SECONDS_AT_DEFAULTS, Call, call_here, survey

BUILT_IN: tuple[type[Model], ...] = (VibronicDimer, TwoLevelAtom, JaynesCummings, Cascade)
_LESSONS = Path(__file__).parent / "lessons"


@dataclass(frozen=True)
class Catalogue:
    models: Mapping[str, type[Model]]
    lessons: Mapping[str, Lesson]
    origins: Mapping[type[Model], ModelFile]  # of the models that came from a file

    @classmethod
    def load(
        cls,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
        caller: Callable[[ModelFile], Call] = lambda file: call_here,
    ) -> Catalogue:
        """What ships with corrcore, and the user's own. A bad file raises `ValueError`.

        `caller` gives the place where a file's code is tried, and its models are built.
        """
        for model in classes:
            _check(model, call_here)
        offered = [("", model) for model in (*BUILT_IN, *classes)]
        origins: dict[type[Model], ModelFile] = {}
        for path in model_files:
            found = attempt(partial(_models_in, path, caller))
            if isinstance(found, Failure):
                raise ValueError(f"{path}: {found.text.removeprefix(f'{path.name}: ')}")
            offered += [(f"{path}: ", model) for model in found]
            origins |= found
        models: dict[str, type[Model]] = {}
        for place, model in offered:
            if models.setdefault(model.__name__, model) is not model:
                raise ValueError(f"{place}there is already a model {model.__name__}")
        return cls(models, _lessons_in([_LESSONS, *lessons], models), origins)


def lesson_files(place: Path) -> Iterator[Path]:
    if not place.exists():
        raise ValueError(f"{place}: there is no such lesson file or folder")
    if not place.is_dir():
        yield place
        return
    files = sorted(p for p in place.iterdir() if p.suffix.lower() == ".toml" and p.name[0] != ".")
    if not files:
        raise ValueError(f"{place}: this folder holds no .toml lesson")
    yield from files


def _models_in(path: Path, caller: Callable[[ModelFile], Call]) -> dict[type[Model], ModelFile]:
    call = caller(file := ModelFile.read(path))
    # There first, so that a file which hangs or crashes is never run here.
    if isinstance(failure := call(partial(_try_out, file), SECONDS_AT_DEFAULTS), Failure):
        raise Failed(failure.text)
    for model in file.models():
        _check(model, call)
    return dict.fromkeys(file.models(), file)


def _try_out(file: ModelFile) -> None:
    file.models()


def _check(model: type[Model], call: Call) -> None:
    if not inspect.isclass(model) or not issubclass(model, Model):
        raise ValueError(f"a model must be a subclass of corrcore.models.Model, but is {model!r}")
    if inspect.isabstract(model):
        raise ValueError(f"{model.__name__} must define `build`, which makes its emitter")
    if not isinstance(getattr(model, "detection", None), Detection):
        raise ValueError(f"{model.__name__} must declare `detection = Detection(…)`: where to look")
    survey(model, call)
    snapshot = Snapshot(model)
    groups = {key.partition(".")[0] for key in snapshot.options if "." in key}
    for name in model.parameters:
        if matching(name, OWN_KEYS) or name in groups:
            raise ValueError(f"a parameter can't be named {name}, which links and lessons use")
    snapshot.changed({k: snapshot[k] for k in snapshot.options if k.startswith("filter")})


def _lessons_in(places: Sequence[Path], models: Mapping[str, type[Model]]) -> dict[str, Lesson]:
    files: dict[str, Path] = {}
    for path in (file for place in places for file in lesson_files(place)):
        if (name := path.stem).encode(errors="replace").decode() != name:
            raise ValueError(f"{str(path)!a}: no link can hold a name that is not Unicode")
        if not files.setdefault(name, path).samefile(path):
            raise ValueError(f"{path}: there is already a lesson {name}; rename the file")
    return {name: read_lesson(path, models) for name, path in files.items()}
