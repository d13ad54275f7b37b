"""One session's measured histogram: its upload, its reading and its fit.

The data stay in this object, and visit a worker only for the length of a task. They reach no
file, link or shared cache. The browser keeps the file, and sends it again after a reload.
"""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakSet

from dashboard.compute.measured import placed, read
from dashboard.failures import explained
from dashboard.jobs import Deferred, Plan, Result, result_from_worker
from dashboard.state.links import Link
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.state.tables import number_in, one_of
from dashboard.studies import data_setup, fitting
from dashboard.studies.fitting import EXAMPLES, Measurement

LARGEST_FILE, ALL_FILES = 5 * 2**20, 64 * 2**20  # bytes: of one visitor, and of all together

_LONGEST_NAME = 120
_OPEN = WeakSet["Measuring"]()  # of all sessions, whose files count towards ALL_FILES


class Measuring:
    """It runs one plan at a time, which writes into the `measurement` that the page shows."""

    def __init__(self, state: State) -> None:
        self._state = state
        self.measurement, self._content, self._upload = Measurement(), b"", bytearray()
        self._deferred: Deferred | None = None
        self._recipe: dict[str, Any] = {}  # what has made the measurement, for `restore`
        self.commands: dict[str, Callable[..., Deferred | None]] = {
            "upload": self.receive,
            "open-file": self.open_file,
            "example": self.load_example,
            "correct-data": self.correct,
            "forget-data": self.forget,
            "fit": self.fit,
            "cancel-fit": self.cancel,
        }
        _OPEN.add(self)

    def receive(self, offset: int, piece: str) -> None:
        """Keep a piece of a file, in base64, if there is room. If not, `open_file` says so."""
        if not offset:
            self._upload = bytearray()
        content = base64.b64decode(piece)
        if offset == len(self._upload) and offset + len(content) <= self._room():
            self._upload += content

    def open_file(self, name: str, size: int, browsers_id: str) -> Deferred:
        """Read the file that was just received. The browser keeps it under that id."""
        name, content = str(name)[:_LONGEST_NAME] or "a file", self._uploaded(size)
        self._begin(Measurement(name), content, {"file": str(browsers_id)[:_LONGEST_NAME]})
        self._state.show_snapshot(data_setup.opening_state(self._state.snapshot, None))
        return self._start("Reading…", self._read_and_set_up({}))

    def load_example(self, name: str) -> Deferred:
        example = EXAMPLES[name := one_of(name, EXAMPLES, "an example")]
        self._begin(Measurement(example.title, is_example=True), b"", {"example": name})
        self._state.show_snapshot(data_setup.opening_state(self._state.snapshot, example.start))
        return self._start("Simulating…", self._read_and_set_up({}))

    def correct(self, typed: Mapping[str, str]) -> Deferred:
        """Read the file again, with these arguments for the reader."""
        if not self.measurement.name:
            raise ValueError("no file is loaded")
        return self._start("Reading…", self._read_and_set_up(data_setup.corrections_in(typed)))

    def fit(self, vary: Sequence[str], is_zoomed: bool) -> Deferred:
        if not self.measurement.measured:
            raise ValueError("no histogram is loaded")
        now = self._state.snapshot
        return self._start("Fitting…", self._fit_and_move(now, _names(vary, now), bool(is_zoomed)))

    def cancel(self) -> None:
        if self._deferred:
            self._deferred.is_cancelled = True
        self._deferred, self.measurement.activity = None, ""

    def forget(self) -> None:
        self._upload = bytearray()
        self._begin(Measurement(), b"", {})

    def follow_undo(self) -> None:
        """Let Undo and Redo of a fit also move the data's zero delay and plateau."""
        own, now = self.measurement, fitting.fit_settings(self._state.snapshot)
        for settings, measured in (own.fitted.before, own.fitted.after) if own.fitted else ():
            if settings == now:
                own.measured = measured

    def for_the_curve(self, snapshot: Snapshot) -> Snapshot:
        """Return the state that asks a worker for the curve on the data's bins, or for none."""
        if "data" not in self._state.cards:
            return snapshot
        if measured := self.measurement.measured:
            return measured.asking_for_its_points(snapshot)
        return snapshot.changed(dict.fromkeys(RANGES["data"]))

    def record(self) -> dict[str, Any] | None:
        """Return what `restore` needs beside the file itself, as plain data for the browser."""
        own = self.measurement
        file = {"name": own.name, "size": len(self._content), "corrections": own.corrections}
        placing = {"is_placed_by_fit": own.measured is own.fitted.after[1]} if own.fitted else {}
        return file | self._recipe | placing if own.name else None

    def restore(self, record: Mapping[str, Any] | None) -> Deferred | None:
        """Read an earlier session's file, which was just received, and repeat its fit."""
        if not record:
            return None
        if example := record.get("example"):
            own = Measurement(EXAMPLES[example].title, is_example=True)
            self._begin(own, b"", {"example": example})
        else:
            own = Measurement(str(record["name"])[:_LONGEST_NAME])
            try:
                self._begin(own, self._uploaded(record["size"]), {"file": str(record["file"])})
            except ValueError as error:
                self.measurement.problem = f"{own.name} was not brought back, since {error}"
                return None
        own.corrections = data_setup.corrections_in(record["corrections"])
        self._recipe |= {key: record[key] for key in ("fit", "is_placed_by_fit") if key in record}
        return self._start("Reading…", self._read_and_fit_again(record))

    def _room(self) -> int:
        """Return the bytes that this visitor's next file may have."""
        others = sum(
            len(other._content) + len(other._upload) for other in _OPEN if other is not self
        )
        return min(LARGEST_FILE, ALL_FILES - others)

    def _uploaded(self, size: int) -> bytes:
        """Return the file that was just received, or raise the reason why it is not whole."""
        content, self._upload = bytes(self._upload), bytearray()
        if size > LARGEST_FILE:
            raise ValueError(
                f"a file must have at most {LARGEST_FILE // 2**20} MB, but this has "
                f"{size / 2**20:.1f}. Cut it down, or fit it in Python, which takes 20 MB"
            )
        if len(content) != size and size > self._room():
            raise ValueError(
                f"other visitors' files fill the {ALL_FILES // 2**20} MB that this server keeps "
                "for them. Try again in a few minutes, or fit it in Python"
            )
        if len(content) != size:
            raise ValueError("a part of the file was lost on its way: choose it again")
        return content

    def _begin(self, measurement: Measurement, content: bytes, recipe: dict[str, Any]) -> None:
        self.cancel()
        self.measurement, self._content, self._recipe = measurement, content, recipe

    def _start(self, activity: str, plan: Plan[None]) -> Deferred:
        """Return the request for a plan, in place of any other. The card says how it stands."""

        def with_its_problem() -> Plan[None]:
            try:
                yield from plan
            except Exception as error:
                self.measurement.problem = explained(error)
            self._deferred, self.measurement.activity = None, ""

        self.cancel()
        self.measurement.activity, self.measurement.problem = activity, ""
        self._deferred = Deferred(with_its_problem())
        return self._deferred

    def _in_worker(self, task: Callable[[], Result]) -> Plan[Result]:
        return result_from_worker(self._state.snapshot.model_class, task)

    def _read(self, corrections: Mapping[str, Any]) -> Plan[float | None]:
        """Read and place the histogram, and return the rough length of its dip or peak."""
        own = self.measurement
        if example := self._recipe.get("example"):
            self._content = yield from self._in_worker(partial(fitting.example_file, example))
        if not own.measured:  # one that fails may be the first of two that the file needs
            own.corrections = corrections
        own.measured = yield from self._in_worker(partial(read, self._content, corrections))
        own.corrections, own.fitted, own.activity = corrections, None, "Finding zero delay…"
        own.measured, length = yield from self._in_worker(partial(placed, own.measured))
        return length

    def _read_and_set_up(self, corrections: Mapping[str, Any]) -> Plan[None]:
        length = yield from self._read(corrections)
        assert self.measurement.measured
        self._recipe = {k: x for k, x in self._recipe.items() if k in ("file", "example")}
        reach = self.measurement.measured.reach
        self._state.change(data_setup.first_view(self._state.snapshot, reach, length))

    def _fit_and_move(self, now: Snapshot, names: list[str], is_zoomed: bool) -> Plan[None]:
        """Fit from this state, and move the sliders of the `names` to what was found."""
        own, before = self.measurement, self.measurement.measured
        assert before
        found = yield from self._in_worker(partial(fitting.fitted, before, now, names, is_zoomed))
        if self._state.snapshot.model_class is not now.model_class:
            raise ValueError("the model was changed during the fit")
        own.fitted, (after, own.measured) = found, found.after
        asked = {"link": Link(now).query, "vary": names, "is_zoomed": is_zoomed}
        self._recipe["fit"] = asked | {"zero": before.zero, "plateau": before.plateau}
        keys = fitting.variables(now)
        self._state.change({keys[name]: after[keys[name]] for name in names})

    def _read_and_fit_again(self, record: Mapping[str, Any]) -> Plan[None]:
        """Repeat a recorded reading and fit, which give the same again, and move no slider."""
        own = self.measurement
        yield from self._read(own.corrections)
        if fit := record.get("fit"):
            assert own.measured
            own.activity, then = "Fitting…", self._state.parsed(fit["link"]).snapshot
            zero, plateau = number_in(fit, "zero"), number_in(fit, "plateau")
            before = replace(own.measured, zero=zero, plateau=plateau)
            names = _names(fit["vary"], then)
            task = partial(fitting.fitted, before, then, names, bool(fit["is_zoomed"]))
            own.fitted = yield from result_from_worker(then.model_class, task)
            _, own.measured = own.fitted.after if record["is_placed_by_fit"] else own.fitted.before


def _names(vary: Sequence[str], snapshot: Snapshot) -> list[str]:
    """Return the distinct names that a browser has sent, if a fit can vary them all."""
    variables = fitting.variables(snapshot)
    return list(dict.fromkeys(one_of(name, variables, "what varies") for name in vary))
