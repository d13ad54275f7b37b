"""One visitor's choices, and the ways to change them."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

import param

from corrcore.models import Model, Scheme
from dashboard.state.history import DEPTH, History
from dashboard.state.lab import lab_defaults
from dashboard.state.lessons import Lesson, Models, model_named
from dashboard.state.links import Link, Pairs, pairs_in, read_link, write_link
from dashboard.state.plot_options import NO_PLOT_OPTIONS, PlotOptions
from dashboard.state.schema import NONE, READOUTS
from dashboard.state.schemes import OWN, can_compare, own_scheme
from dashboard.state.snapshot import HELD, MOST_HELD, Snapshot
from dashboard.state.teaching import Teaching

# These suit the room, so they outlast a step and an undo.
_ROOM = ("view.theme", "view.projector")
# The prefixes of the settings that Undo takes back.
_UNDOABLE = "model", "filter", "spectrum", "map", "trace", "sweep", "view.efficiency", "view.data_"


class ModelsAndLessons(Protocol):
    """What a visitor can choose from."""

    @property
    def models(self) -> Models: ...

    @property
    def lessons(self) -> Mapping[str, Lesson]: ...

    @property
    def problems(self) -> Sequence[str]: ...

    def cards_in_view(self, snapshot: Snapshot) -> tuple[str, ...]: ...


class State(param.Parameterized):
    """A change that is refused raises `ValueError`, and leaves everything as it was."""

    snapshot: Snapshot = param.ClassSelector(class_=Snapshot)
    held: tuple[Snapshot, ...] = param.Parameter((), doc="The states behind the held curves.")
    lesson: str = param.String("", doc="The open lesson's name, if there is one.")
    step: int = param.Integer(0)

    def __init__(self, catalogue: ModelsAndLessons, query: Pairs = ()) -> None:
        link, self.link_problems = read_link(query, catalogue.models, catalogue.lessons)
        super().__init__()
        self._put(link)
        self.catalogue, self.history = catalogue, History()

    @property
    def link(self) -> str:
        return write_link(self._now)

    @property
    def teaching(self) -> Teaching:
        """What the open step shows and asks, unless a link has put another model under its text."""
        step = self.catalogue.lessons[self.lesson].steps[self.step] if self.lesson else None
        if not step or step.snapshot.model_class is self.snapshot.model_class:
            return step.teaching if step else Teaching()
        if not can_compare(step.snapshot.model_class, self.snapshot.model_class):
            return Teaching()
        # The step's scheme was edited. Its answer speaks of a state that no slider leads back to.
        sliders = tuple(x for x in step.teaching.sliders if x.key in self.snapshot.options)
        goals = step.teaching.challenge.goals if step.teaching.challenge else ()
        can_be_met = all(x.measure in {*READOUTS, *self.snapshot.options} for x in goals)
        challenge = step.teaching.challenge if can_be_met else None
        return replace(step.teaching, sliders=sliders, moves=(), challenge=challenge)

    @property
    def is_focused(self) -> bool:
        return bool(self.teaching.cards) and not self.snapshot["view.everything"]

    @property
    def plot_options(self) -> PlotOptions:
        return self.teaching.plot_options if self.is_focused else NO_PLOT_OPTIONS

    @property
    def compared(self) -> tuple[Snapshot, ...]:
        """The states that the step in view compares with. They can't be let go."""
        return self.teaching.compare if self.is_focused else ()

    @property
    def held_in_view(self) -> tuple[Snapshot, ...]:
        """The states behind the grey curves: the `compared`, and the newest held that fit."""
        return (*self.compared, *self.held[len(self.compared) - MOST_HELD :])

    @property
    def cards(self) -> tuple[str, ...]:
        """The names of the cards in view."""
        if self.is_focused:
            return self.teaching.cards
        return self.catalogue.cards_in_view(self.snapshot)

    def parsed(self, query: str) -> Link:
        """Return all that is good in a link."""
        return read_link(pairs_in(query), self.catalogue.models, self.catalogue.lessons)[0]

    def restore(self, link: str, history: Mapping[str, Sequence[str]]) -> None:
        """Take up an earlier session's state, and the `History.record` of its Undo and Redo."""
        past, future = (list(map(self.parsed, history[x][-DEPTH:])) for x in ("past", "future"))
        self._put(self.parsed(link))
        self.history = History(past, future)

    def show_link(self, link: object) -> None:
        """Go to a link's state, but only if nothing in it is wrong."""
        if not isinstance(link, str):
            raise ValueError(f"link must be a text such as 'V=120', but is {reprlib.repr(link)}")
        state, problems = read_link(pairs_in(link), self.catalogue.models, self.catalogue.lessons)
        if problems:
            raise ValueError("; ".join(problems))
        self._go(state)

    def show_model(self, model: object) -> None:
        """Go to a model's values. If it is of the present class, all else stays."""
        if not isinstance(model, Model):
            raise ValueError(
                f"model must be a Model, such as Cascade(), but is {reprlib.repr(model)}"
            )
        if (kind := type(model)) not in self.catalogue.models.values() and isinstance(
            model, Scheme
        ):
            model = (kind := own_scheme(model.table(), model.title))(**model.values())
        elif kind not in self.catalogue.models.values():
            raise ValueError(
                f"model must be of a class that is on offer, but {kind.__name__} is not: pass it "
                "to dashboard.app(models=[...]), again if you have defined it anew"
            )
        now = self._now
        if kind is not now.snapshot.model_class:
            now = Link(self._in_this_view(Snapshot(kind)))
        self._go(replace(now, snapshot=now.snapshot.changed(model.values())))

    def show_snapshot(self, snapshot: Snapshot) -> None:
        """Go to a state. That closes the lesson, and keeps the held curves of the same model."""
        is_same = snapshot.model_class is self.snapshot.model_class
        self._go(Link(snapshot, self.held if is_same else ()))

    def change(self, values: Mapping[str, Any], stroke: object = None) -> None:
        """Set some values. The changes of one `stroke`, such as a drag, are undone together."""
        if not isinstance(values, Mapping):
            raise ValueError(f"settings must be keys with values, but are {reprlib.repr(values)}")
        after = self.snapshot.changed(values)
        # Filters that were left in from another tab would change a fitted lifetime.
        if _shows_data(after) and not _shows_data(self.snapshot) and "filter.out" not in values:
            after = after.changed({"filter.out": True})
        self._go(replace(self._now, snapshot=after), stroke)

    def choose_model(self, name: str, values: Mapping[str, Any] | None = None) -> None:
        """Go to a model's defaults, but for any `values`. That closes the lesson."""
        if name == OWN:
            return self.open_scheme(own_scheme())
        start = Snapshot(model_named(name, self.catalogue.models))
        return self.show_snapshot(self._in_this_view(start).changed(values or {}))

    def open_scheme(self, scheme: type[Scheme]) -> None:
        """Go to a scheme's defaults, with the editor open. That closes the lesson."""
        opened = {"view.editor": True, "view.tab": "explore"}
        self.show_snapshot(self._in_this_view(Snapshot(scheme)).changed(opened))

    def edit_scheme(self, scheme: type[Scheme]) -> None:
        """Put a scheme in the present one's place. All else stays, as far as it applies to that."""
        now = self.snapshot
        kept = (x for x in now.overrides if x[0] not in (*now.model_class.parameters, "view.play"))
        held = tuple(
            Snapshot(own_scheme(x.model_class.table(), x.model_class.title), x.overrides)
            for x in self.held
            if issubclass(x.model_class, Scheme) and can_compare(x.model_class, scheme)
        )
        edited = Snapshot(scheme).changed_where_valid(kept)[0]
        self._go(replace(self._now, snapshot=edited, held=held))

    def reset(self) -> None:
        """Go to the model's defaults, or a lesson's step, or the usual set-up under lab data."""
        start, held = Snapshot(self.snapshot.model_class), self.held
        if self.lesson:
            step = self.catalogue.lessons[self.lesson].steps[self.step]
            is_same = step.snapshot.model_class is start.model_class
            start, held = step.snapshot, step.teaching.held or held * is_same
        elif _shows_data(self.snapshot):
            start = lab_defaults(self.snapshot)
        self._go(replace(self._now, snapshot=self._in_this_view(start), held=held))

    def hold(self) -> None:
        """Keep the present curves. The oldest makes room if need be."""
        held_state = self.snapshot.only(*HELD)
        held = (*(other for other in self.held if other != held_state), held_state)
        self._go(replace(self._now, held=held[-MOST_HELD:]))

    def release(self, index: int) -> None:
        """Let go of the held curve at this place among the `held_in_view`."""
        if index not in range(len(self.compared), len(self.held_in_view)):
            return
        index += len(self.held) - len(self.held_in_view)
        self._go(replace(self._now, held=tuple(x for i, x in enumerate(self.held) if i != index)))

    def open_lesson(self, name: str, step: int = 0) -> None:
        """Go to a step. The empty name closes the lesson, and leaves the state."""
        if not name:
            self._go(Link(self.snapshot.changed({"view.everything": False}), self.held))
            return
        lesson = self.catalogue.lessons.get(str(name))
        if lesson is None:
            raise ValueError(f"there is no lesson {reprlib.repr(name)}")
        if type(step) is not int or not 0 <= step < len(lesson.steps):
            need = f"a whole number from 0 to {len(lesson.steps) - 1}"
            raise ValueError(f"a step's index must be {need}, but is {reprlib.repr(step)}")
        chosen = lesson.steps[step]
        snapshot = chosen.snapshot.merged(self.snapshot.only(*_ROOM))
        self._go(Link(snapshot, chosen.teaching.held, name, step))

    def undo(self) -> None:
        self._revisit(self.history.undo(self._now))

    def redo(self) -> None:
        self._revisit(self.history.redo(self._now))

    @property
    def _now(self) -> Link:
        return Link(self.snapshot, self.held, self.lesson, self.step)

    def _in_this_view(self, start: Snapshot) -> Snapshot:
        """Return a state with as much of the present view as its model has, and nothing playing."""
        # Under measured data, whether there are filters is a fact of the visitor's experiment.
        # A run has none, and would give way to the other cards if they came back.
        keeps_filters = self.snapshot["view.data"] or (self.cards == ("run",) and not self.lesson)
        kept = ("view", "filter.out") if keeps_filters else ("view",)
        view = self.snapshot.only(*kept).overrides
        return start.changed_where_valid(x for x in view if x[0] != "view.play")[0]

    def _go(self, link: Link, stroke: object = None) -> None:
        """Go to a state, as a step of Undo unless only the view differs."""
        if _undoable_part(link) != _undoable_part(self._now):
            self.history.note_change(self._now, stroke)
        self._put(link)

    def _put(self, link: Link) -> None:
        self.param.update(
            snapshot=link.snapshot, held=link.held, lesson=link.lesson, step=link.step
        )

    def _revisit(self, link: Link) -> None:
        """Go to a state of the history, in the present view. A lesson's step brings its own."""
        now, then = self.snapshot, link.snapshot
        is_same_step = (link.lesson, link.step) == (self.lesson, self.step)
        view = [
            key for key in now.options if key.startswith("view.") and not key.startswith(_UNDOABLE)
        ]
        # What can be chosen depends on the model for a few settings, such as the readout's number.
        shared = [key for key in view if now.options[key] == then.options[key]]
        kept = {key: now[key] for key in (shared if is_same_step else _ROOM)}
        self._put(replace(link, snapshot=then.changed(kept | {"view.play": NONE})))


def _undoable_part(link: Link) -> Link:
    """Return a state without the settings that only change the view, and are no step of Undo."""
    return replace(link, snapshot=link.snapshot.only(*_UNDOABLE))


def _shows_data(snapshot: Snapshot) -> bool:
    """Return whether a state has the card of measured data in view."""
    is_open = snapshot["view.data"] and snapshot["view.tab"] == "experiment"
    return bool(is_open and not snapshot.is_pulsed)
