"""The `state` of `dashboard.app()`: the page's state, for Python to read, watch and set."""

from collections.abc import Callable
from typing import Any

import param

from corrcore import Sensor
from corrcore.models import Model
from dashboard.compute.bench import Bench, hush_warnings
from dashboard.state.state import State


class _FromPage(param.Parameter):
    """Takes its value from the page when it is read, so that it costs nothing until then."""

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        if isinstance(owner, PythonState):
            owner.refresh(self.name)
        return super().__get__(owner, kind)

    def __set__(self, owner: Any, value: Any) -> None:
        if isinstance(owner, PythonState) and not owner.is_refreshing:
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
        self._state, self._changed, self._read_at = state, changed, dict[str, str]()
        self.is_refreshing = False
        super().__init__()

    def send(self, name: str, value: Any) -> None:
        """Set the page's `model` or `link`, and tell the watchers of whatever changes with it."""
        if name == "sensors":
            raise TypeError("sensors is read-only: set link, as in 'filter1.at=F2>G0', to move one")
        (self._state.show_model if name == "model" else self._state.show_link)(value)
        self._changed()
        self.notify()

    def notify(self) -> None:
        """Call the watchers of whatever has changed."""
        if watched := [name for name, kinds in self.param.watchers.items() if any(kinds.values())]:
            self.refresh(*watched)

    def refresh(self, *names: str) -> None:
        """Bring some parameters up to date, all before any watcher is called."""
        if self.is_refreshing:
            return
        link, snapshot = self._state.link, self._state.snapshot
        readers = {"model": lambda: snapshot.model, "sensors": self._sensors, "link": lambda: link}
        values = {
            k: read() for k, read in readers.items() if k in names and self._read_at.get(k) != link
        }
        self._read_at |= dict.fromkeys(values, link)
        with param.parameterized.batch_call_watchers(self):
            self.is_refreshing = True
            try:
                for name, value in values.items():
                    if value != getattr(self, name):
                        setattr(self, name, value)
            finally:
                self.is_refreshing = False

    def _sensors(self) -> tuple[Sensor, ...]:
        """Return none, if the state can't be computed. The page then says why."""
        hush_warnings()
        try:
            return tuple(one.sensor for one in Bench(self._state.snapshot).filters)
        except ValueError:
            return ()
