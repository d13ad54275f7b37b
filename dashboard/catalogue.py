"""The models and lessons on offer. Code is loaded here, from the command line's files alone."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from numbers import Real
from pathlib import Path

from corrcore.models import (
    Cascade,
    Detection,
    IdealLaser,
    JaynesCummings,
    Model,
    PulsedAtom,
    PulsedModel,
    ShelvingEmitter,
    ThermalLamp,
    TwoLevelAtom,
    VibronicDimer,
    read_scheme,
)
from dashboard.cards.challenges import with_solutions
from dashboard.cards.registry import cards_for, cards_in_view
from dashboard.failures import Failed, Failure, attempt
from dashboard.model_files import ModelFile
from dashboard.state.inspection import SECONDS_AT_DEFAULTS, Call, call_here, inspect_model
from dashboard.state.lesson_store import LessonStore
from dashboard.state.lessons import Lesson, read_lesson
from dashboard.state.model_versions import start_new_version
from dashboard.state.schemes import require_free_names
from dashboard.state.snapshot import Snapshot

# A user's own model or lesson may take a newer name, since it was free when they chose it.
_FIRST_MODELS = VibronicDimer, TwoLevelAtom, JaynesCummings, Cascade
_SCHEMES = [
    read_scheme(Path(__file__).parent / "schemes" / f"{name}.toml")
    for name in ("lambda-atom", "v-atom", "biexciton", "coupled-emitters")
]
_NEWER_MODELS: tuple[type[Model], ...]
_NEWER_MODELS = ShelvingEmitter, IdealLaser, ThermalLamp, PulsedAtom, *_SCHEMES
BUILT_IN: tuple[type[Model], ...] = (*_FIRST_MODELS, *_NEWER_MODELS)

# What a lesson may show, and how it points at each.
CARDS = {name: x.pointing for name, x in cards_for(BUILT_IN[0]).items() if x.suits_lessons}

# In the order of teaching. Links hold these names and the numbers of their steps.
_COURSE = (
    "counting-photons",
    "what-a-filter-costs",
    "1-antibunching",
    "3-time-and-frequency",
    "6-leapfrog",
    "notch-and-pairs",
    "a-photon-on-demand",
    "build-an-atom",
    "meet-the-dimer",
    "4-vibronic-resonance",
    "5-three-parts",
    "coherence-or-transfer",
    "2-the-paper",
)
_FIRST_LESSONS = [name for name in _COURSE if name[0].isdigit()]
_LESSONS = Path(__file__).parent / "lessons"


@dataclass(frozen=True)
class Catalogue:
    models: Mapping[str, type[Model]]
    lessons: Mapping[str, Lesson]
    origins: Mapping[type[Model], ModelFile | None]  # of those from files. A scheme has no code.
    store: LessonStore
    problems: Sequence[str] = ()  # with the lesson files as they are now

    @classmethod
    def load(
        cls,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
        caller: Callable[[ModelFile], Call] = lambda file: call_here,
    ) -> Catalogue:
        """Return what ships with corrcore, and the user's own. A bad file raises `ValueError`.

        `caller` gives the place where a file's code is tried, and its models are built.
        """
        for model in classes:
            _check_declaration(model)
            if model not in BUILT_IN:
                start_new_version(model)
            _check_defaults(model, call_here)
        offered = [("", model) for model in (*BUILT_IN, *classes)]
        origins: dict[type[Model], ModelFile | None] = {}
        for path in model_files:
            found = attempt(partial(_models_in, path, caller))
            if isinstance(found, Failure):
                raise ValueError(f"{path}: {found.text.removeprefix(f'{path.name}: ')}")
            offered += [(f"{path}: ", model) for model in found]
            origins |= found
        models = _by_name(offered)
        own = [
            place
            for place in lessons
            if _LESSONS.resolve() not in (place.resolve(), place.resolve().parent)
        ]

        def call_for(model: type[Model]) -> Call:
            file = origins.get(model)
            return caller(file) if file else call_here

        def read(path: Path) -> Lesson:
            return with_solutions(read_lesson(path, models, CARDS), call_for)

        store = LessonStore(own, read, _FIRST_LESSONS, _COURSE)
        return cls(models, {}, origins, store).current()

    def current(self) -> Catalogue:
        """Return the catalogue with the lesson files as they are now."""
        own, problems = self.store.current()
        return replace(self, lessons=_course() | dict(own), problems=problems)

    def cards_in_view(self, snapshot: Snapshot) -> tuple[str, ...]:
        return cards_in_view(snapshot)


@cache
def _course() -> dict[str, Lesson]:
    models = {model.__name__: model for model in BUILT_IN}
    return {name: read_lesson(_LESSONS / f"{name}.toml", models, CARDS) for name in _COURSE}


def _by_name(offered: Sequence[tuple[str, type[Model]]]) -> dict[str, type[Model]]:
    """Return models by their names. Each comes with its place, for the error if two clash."""
    models: dict[str, type[Model]] = {}
    for place, model in offered:
        known = models.get(model.__name__, model)
        if known not in (model, *_NEWER_MODELS):
            raise ValueError(f"{place}there is already a model {known.__name__}")
        models[model.__name__] = model
    return models


def _models_in(
    path: Path, caller: Callable[[ModelFile], Call]
) -> dict[type[Model], ModelFile | None]:
    """Return each checked model that a file defines, with the file as read if it is code."""
    if path.suffix.lower() == ".toml":
        _check_defaults(scheme := read_scheme(path), call_here)
        return {scheme: None}
    file = ModelFile.read(path)
    call = caller(file)
    # There first, so that a file which hangs or crashes is never run here.
    outcome = call(partial(_try_out, file), SECONDS_AT_DEFAULTS)
    if isinstance(outcome, Failure):
        raise Failed(outcome.text)
    for model in file.models():
        _check_declaration(model)
        _check_defaults(model, call)
    return dict.fromkeys(file.models(), file)


def _try_out(file: ModelFile) -> None:
    file.models()


def _check_declaration(model: type[Model]) -> None:
    """Raise `ValueError` unless a class is a model that declares all that the page needs."""
    if not inspect.isclass(model) or not issubclass(model, Model):
        raise ValueError(f"a model must be a subclass of corrcore.models.Model, but is {model!r}")
    if inspect.isabstract(model):
        lacks_build = "build" in model.__abstractmethods__
        lack = "`build`, which makes its emitter" if lacks_build else "`pulses`, those of one shot"
        raise ValueError(f"{model.__name__} must define {lack}")
    if not isinstance(getattr(model, "detection", None), Detection):
        raise ValueError(f"{model.__name__} must declare `detection = Detection(…)`: where to look")
    period = getattr(model, "period", None)
    if issubclass(model, PulsedModel) and not (
        isinstance(period, Real) and 0 < float(period) < math.inf
    ):
        raise ValueError(f"{model.__name__} must declare `period`, the positive time between shots")


def _check_defaults(model: type[Model], call: Call) -> None:
    """Build a model through `call`, and raise unless its names and defaults make a valid state."""
    inspect_model(model, call)
    snapshot = Snapshot(model)
    require_free_names(model)
    snapshot.changed({k: snapshot[k] for k in snapshot.options if k.startswith("filter")})
