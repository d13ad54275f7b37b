"""The `state` of `dashboard.app()`: the page's state, for Python to read, watch and set."""

from collections.abc import Callable
from typing import Any

import param
from param.parameterized import batch_call_watchers, discard_events

from corrcore import Sensor
from corrcore.models import Model
from dashboard.compute.bench import Bench, hush_warnings
from dashboard.failures import Failure, attempt
from dashboard.state.links import Link, write_link
from dashboard.state.state import State


class _FromPage(param.Parameter):
    """A parameter that is computed from the page when it is read, and that moves it when set."""

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        if isinstance(owner, PythonState):
            owner.refresh(self.name)
        return super().__get__(owner, kind)

    def __set__(self, owner: Any, value: Any) -> None:
        if isinstance(owner, PythonState) and not owner.is_set_by_param:
            owner.send(self.name, value)
        else:
            super().__set__(owner, value)


class PythonState(param.Parameterized):
    """What the sliders stand for. Setting `model` or `link` moves them, as one step of Undo.

    A value that the page can't show raises `ValueError`, and changes nothing. Watchers are called
    each time that the page is redrawn with a new value, on the server's or the kernel's own thread.
    """

    model: Model = _FromPage(doc="The Model of the sliders' values. Setting it keeps the filters.")
    sensors: tuple[Sensor, ...] = _FromPage(doc="The Sensors in use, which are read-only.")
    link: str = _FromPage(doc="The whole state as a query. It can be set to an address too.")

    def __init__(self, state: State, changed: Callable[[], None]) -> None:
        self._state, self._changed, self._is_storing = state, changed, False
        # For each parameter, the page's state that it stands for, and the one that its stored
        # value was computed from. While no one watches it, only the first follows the page.
        self._stands_for = dict.fromkeys(_READERS, self._page())
        self._computed_from: dict[str, Link] = {}
        super().__init__()
        state.param.watch(self._follow_unwatched, ["snapshot", "held", "lesson", "step"])

    @property
    def is_set_by_param(self) -> bool:
        """Whether a value being set is the page's own, as in a refresh or `param.trigger`."""
        return self._is_storing or bool(self.param._TRIGGER)

    def send(self, name: str, value: Any) -> None:
        """Set the page's `model` or `link`, and tell the watchers of whatever changes with it."""
        if name == "sensors":
            raise TypeError("sensors is read-only: set link, as in 'filter1.at=F2>G0', to move one")
        (self._state.show_model if name == "model" else self._state.show_link)(value)
        self._changed()
        self.notify()

    def notify(self) -> None:
        """Call the watchers of whatever has changed."""
        self.refresh()

    def refresh(self, *names: str) -> None:
        """Bring these parameters and the watched ones up to date, and then call the watchers."""
        if self._is_storing:
            return
        page, wanted = self._page(), {*names, *self._watched()}
        stale = [x for x in _READERS if x in wanted and self._computed_from.get(x) != page]
        if not stale:
            return
        with discard_events(self):  # so that the event's `old` is what the watcher last could see
            for name in stale:
                self._store(name, self._stands_for[name])
        with batch_call_watchers(self):
            for name in stale:
                self._store(name, page)

    def _store(self, name: str, page: Link) -> None:
        """Give a parameter its value in a state of the page. An equal value makes no event."""
        if self._computed_from.get(name) != page:
            self._is_storing = True
            try:
                value = _READERS[name](page)
                if value != getattr(self, name):
                    setattr(self, name, value)
            finally:
                self._is_storing = False
        self._stands_for[name] = self._computed_from[name] = page

    def _follow_unwatched(self, *_: object) -> None:
        """Let the parameters that no one watches stand for the page's new state."""
        self._stands_for |= dict.fromkeys(_READERS.keys() - self._watched(), self._page())

    def _watched(self) -> set[str]:
        return {name for name, kinds in self.param.watchers.items() if any(kinds.values())}

    def _page(self) -> Link:
        state = self._state
        return Link(state.snapshot, state.held, state.lesson, state.step)


def _sensors(page: Link) -> tuple[Sensor, ...]:
    """Return a state's sensors, or none if it can't be computed. The page then says why."""
    hush_warnings()
    filters = attempt(lambda: Bench(page.snapshot).filters)
    return () if isinstance(filters, Failure) else tuple(one.sensor for one in filters)


_READERS: dict[str, Callable[[Link], Any]] = {
    "model": lambda page: page.snapshot.model,
    "sensors": _sensors,
    "link": write_link,
}
