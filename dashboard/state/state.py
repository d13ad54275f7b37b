"""One visitor's choices, and the ways to change them."""

import reprlib
from collections.abc import Mapping
from typing import Any, Protocol

import param

from dashboard.state.lessons import Lesson, Models, model_named
from dashboard.state.links import HELD, HOLD_KEYS, Link, Pairs, pairs_in, read_link, write_link
from dashboard.state.snapshot import Snapshot


class Offer(Protocol):
    """What a visitor can choose from."""

    @property
    def models(self) -> Models: ...

    @property
    def lessons(self) -> Mapping[str, Lesson]: ...


class State(param.Parameterized):
    """A change that is refused raises `ValueError`, and leaves everything as it was."""

    snapshot: Snapshot = param.ClassSelector(class_=Snapshot)
    held: tuple[Snapshot, ...] = param.Parameter((), doc="The states behind the ghost curves.")
    lesson: str = param.String("", doc="The open lesson's name, if there is one.")
    step: int = param.Integer(0)

    def __init__(self, catalogue: Offer, query: Pairs = ()) -> None:
        link, self.link_problems = read_link(query, catalogue.models, catalogue.lessons)
        super().__init__(**vars(link))
        self.catalogue = catalogue

    @property
    def link(self) -> str:
        return write_link(Link(self.snapshot, self.held, self.lesson, self.step))

    def open_link(self, query: str) -> None:
        link, _ = read_link(pairs_in(query), self.catalogue.models, self.catalogue.lessons)
        self.param.update(**vars(link))

    def change(self, values: Mapping[str, Any]) -> None:
        if not isinstance(values, Mapping):
            raise ValueError(f"settings must be keys with values, but are {reprlib.repr(values)}")
        self.snapshot = self.snapshot.changed(values)

    def choose_model(self, name: str) -> None:
        """It closes the lesson, whose text is about another model."""
        self._show(Snapshot(model_named(name, self.catalogue.models)), "view")
        self.open_lesson("")

    def reset(self) -> None:
        """To the model's defaults, or in a lesson to its step."""
        start = Snapshot(self.snapshot.model_class)
        if self.lesson:
            start = self.catalogue.lessons[self.lesson].steps[self.step].snapshot
        self._show(start, "view")

    def hold(self) -> None:
        """Keep the present curves. The oldest makes room if need be."""
        ghost = self.snapshot.only(*HELD)
        self.held = (*(other for other in self.held if other != ghost), ghost)[-len(HOLD_KEYS) :]

    def release(self, index: int) -> None:
        self.held = tuple(ghost for i, ghost in enumerate(self.held) if i != index)

    def open_lesson(self, name: str, step: int = 0) -> None:
        """Go to a step. The empty name closes the lesson, and leaves the state."""
        if not name:
            self.param.update(lesson="", step=0)
            return
        lesson = self.catalogue.lessons.get(str(name))
        if lesson is None:
            raise ValueError(f"there is no lesson {reprlib.repr(name)}")
        if type(step) is not int or not 0 <= step < len(lesson.steps):
            need = f"a whole number from 0 to {len(lesson.steps) - 1}"
            raise ValueError(f"a step's index must be {need}, but is {reprlib.repr(step)}")
        with param.parameterized.batch_call_watchers(self):
            self.param.update(lesson=name, step=step, held=())
            self._show(lesson.steps[step].snapshot, "view.theme", "view.projector")

    def _show(self, snapshot: Snapshot, *kept: str) -> None:
        same_model = snapshot.model_class is self.snapshot.model_class
        snapshot = snapshot.merged(self.snapshot.only(*kept))
        self.param.update(snapshot=snapshot, held=self.held if same_model else ())
