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

from dashboard.compute.measured import PLACING, placed, read, slider_values
from dashboard.failures import explained
from dashboard.jobs import Deferred, Plan, Result, result_from_worker
from dashboard.state.links import Link
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.state.tables import number_in, one_of
from dashboard.studies import data_setup, fitting
from dashboard.studies.fitting import EXAMPLES, TITLES, Measurement
from dashboard.studies.other_models import CANDIDATES, first_that_fits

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
        self._earlier: dict[str, Any] | None = None  # the record of a fit that a file replaced
        self.commands: dict[str, Callable[..., Deferred | None]] = {
            "upload": self.receive,
            "open-file": self.open_file,
            "example": self.load_example,
            "correct-data": self.correct,
            "forget-data": self.forget,
            "fit": self.fit,
            "fit-comb": self.fit_comb,
            "fit-other-model": self.fit_other_model,
            "earlier-data": self.go_back,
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
        now, had_data = self._state.snapshot, bool(self.measurement.measured)
        keeps_filters = had_data and "data" in self._state.cards and not now["filter.out"]
        self._keep_any_fit()
        self._begin(Measurement(name), content, {"file": str(browsers_id)[:_LONGEST_NAME]})
        self._state.show_snapshot(data_setup.opening_state(now, None, keeps_filters))
        return self._start("Reading…", self._read_and_set_up({}))

    def load_example(self, name: str) -> Deferred:
        name = one_of(name, TITLES, "an example")
        self._keep_any_fit()
        self._begin(Measurement(TITLES[name], is_example=True), b"", {"example": name})
        model = EXAMPLES[name].start if name in EXAMPLES else None
        self._state.show_snapshot(data_setup.opening_state(self._state.snapshot, model))
        return self._start("Simulating…", self._read_and_set_up({}))

    def go_back(self, browsers_id: str = "") -> Deferred | None:
        """Bring back the fit that another file replaced. Its file, of this id, was just sent."""
        if not (earlier := self._earlier) or earlier.get("file", "") != browsers_id:
            raise ValueError("there is no earlier fit")
        self._earlier = None
        self._keep_any_fit()
        then, now = self._state.parsed(earlier["link"]).snapshot, self._state.snapshot
        look = {key: now[key] for key in ("view.theme", "view.projector", "view.tab", "view.data")}
        self._state.show_snapshot(then.changed(look))
        return self.restore(earlier | {"earlier": self._earlier})

    def correct(self, typed: Mapping[str, str]) -> Deferred:
        """Read the file again, with these arguments for the reader."""
        if not self.measurement.name:
            raise ValueError("no file is loaded")
        return self._start("Reading…", self._read_and_set_up(data_setup.corrections_in(typed)))

    def fit(self, vary: Sequence[str], is_zoomed: bool, exclude: str = "") -> Deferred:
        """Fit the model on the page, but for the stretches of delay in the text `exclude`."""
        now = self._state.snapshot
        self.measurement.placed_in(now)
        asked = {"vary": _names(vary, now), "is_zoomed": bool(is_zoomed), "exclude": str(exclude)}
        return self._start("Fitting…", self._fit_and_move({"link": Link(now).query} | asked))

    def fit_other_model(self) -> Deferred:
        """Go to the model that was offered in place of one that does not fit, and fit that."""
        last, asked = self.measurement.fitted, self._recipe.get("fit")
        if not (last and asked) or last.other_model is None:
            raise ValueError("no other model was offered")
        _, model, vary = CANDIDATES[last.other_model]
        self._state.choose_model(type(model).__name__, {**model.values(), "filter.out": True})
        names = [*vary, *slider_values(self._state.snapshot)]
        return self.fit(names, asked["is_zoomed"], asked["exclude"])

    def fit_comb(self, is_zoomed: bool, zero: str = "") -> Deferred:
        """Compare a comb's peaks. The text `zero` may say which is the central one."""
        now = self._state.snapshot
        origin = self.measurement.placed_in(now).zero
        asked = {"is_zoomed": bool(is_zoomed), "zero": str(zero), "origin": origin}
        return self._start("Fitting…", self._fit_comb({"link": Link(now).query} | asked))

    def cancel(self) -> None:
        if self._deferred:
            self._deferred.is_cancelled = True
        self._deferred, self.measurement.activity = None, ""

    def forget(self) -> None:
        self._upload = bytearray()
        self._begin(Measurement(), b"", {})

    def for_the_curve(self, snapshot: Snapshot) -> Snapshot:
        """Return the state that asks a worker for the curve on the data's bins, or for none."""
        if "data" not in self._state.cards:
            return snapshot
        if self.measurement.measured and not self.measurement.measured.period:
            return self.measurement.placed_in(snapshot).asking_for_its_points(snapshot)
        return snapshot.changed(dict.fromkeys(RANGES["data"]))

    def record(self) -> dict[str, Any] | None:
        """Return what `restore` needs beside the file itself, as plain data for the browser."""
        own = self.measurement
        file = {"name": own.name, "size": len(self._content), "corrections": own.corrections}
        earlier = {"earlier": self._earlier} if self._earlier else {}
        return (file | self._recipe if own.name else {}) | earlier or None

    def restore(self, record: Mapping[str, Any] | None) -> Deferred | None:
        """Read an earlier session's file, which was just received, and repeat its fit."""
        if not record:
            return None
        self._earlier = dict(record["earlier"]) if record.get("earlier") else None
        if "name" not in record:
            return None
        if example := record.get("example"):
            own = Measurement(TITLES[example], is_example=True)
            self._begin(own, b"", {"example": example})
        else:
            own = Measurement(str(record["name"])[:_LONGEST_NAME])
            try:
                self._begin(own, self._uploaded(record["size"]), {"file": str(record["file"])})
            except ValueError as error:
                self.measurement.problem = f"{own.name} was not brought back, since {error}"
                return None
        own.corrections = data_setup.corrections_in(record["corrections"])
        self._recipe |= {key: record[key] for key in ("fit", "comb") if key in record}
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

    def _keep_any_fit(self) -> None:
        """Keep the record of a finished fit, before another file takes its place."""
        if self.measurement.fitted or self.measurement.comb:
            record = {k: x for k, x in (self.record() or {}).items() if k != "earlier"}
            self._earlier = record | {"link": Link(self._state.snapshot).query}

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
        own.corrections, own.activity = corrections, "Finding zero delay…"
        own.fitted = own.comb = None
        own.measured, length = yield from self._in_worker(partial(placed, own.measured))
        return length

    def _read_and_set_up(self, corrections: Mapping[str, Any]) -> Plan[None]:
        length = yield from self._read(corrections)
        assert self.measurement.measured
        self._recipe = {k: x for k, x in self._recipe.items() if k in ("file", "example")}
        now = self._state.snapshot
        self._state.change(data_setup.first_view(now, self.measurement.measured, length))

    def _fit(self, asked: Mapping[str, Any]) -> Plan[fitting.Fitted]:
        """Return the fit from the state in a recorded `link`, with the card's other choices."""
        then, own = self._state.parsed(asked["link"]).snapshot, self.measurement
        assert own.measured
        names, exclude = _names(asked["vary"], then), data_setup.stretches_in(asked["exclude"])
        choices = names, bool(asked["is_zoomed"]), exclude
        task = partial(fitting.fitted, own.measured.placed_in(then), then, *choices)
        return (yield from result_from_worker(then.model_class, task))

    def _fit_and_move(self, asked: dict[str, Any]) -> Plan[None]:
        """Fit, and move the sliders of what has varied to what was found."""
        found = yield from self._fit(asked)
        if self._state.snapshot.model_class is not found.settings.model_class:
            raise ValueError("the model was changed during the fit")
        self.measurement.fitted, self._recipe["fit"] = found, asked
        keys = fitting.variables(found.settings)
        moved = [*(keys[name] for name in found.vary), *PLACING.values()]
        self._state.change({key: found.settings[key] for key in moved})
        yield from self._seek_other_model()

    def _seek_other_model(self) -> Plan[None]:
        """Try simple emitters on the data, if the last fit was not good."""
        own, last = self.measurement, self.measurement.fitted
        if last and not last.is_good:
            own.activity = "Trying other models…"
            task = partial(first_that_fits, last.measured.histogram, last.stretch)
            own.fitted = replace(last, other_model=(yield from self._in_worker(task)))

    def _fit_comb(self, asked: Mapping[str, Any]) -> Plan[None]:
        """Fit a comb as it was asked for, when the plot's zero delay was at its `origin`."""
        then, own = self._state.parsed(asked["link"]).snapshot, self.measurement
        assert own.measured
        choices = bool(asked["is_zoomed"]), data_setup.delay_in("zero", asked["zero"])
        measured = replace(own.measured, zero=number_in(asked, "origin"))
        own.comb = yield from self._in_worker(
            partial(fitting.fitted_comb, measured, then, *choices)
        )
        self._recipe["comb"] = asked

    def _read_and_fit_again(self, record: Mapping[str, Any]) -> Plan[None]:
        """Repeat a recorded reading and fit, which give the same again, and move no slider."""
        own = self.measurement
        yield from self._read(own.corrections)
        own.activity = "Fitting…"
        if record.get("comb"):
            yield from self._fit_comb(record["comb"])
        elif record.get("fit"):
            own.fitted = yield from self._fit(record["fit"])
            yield from self._seek_other_model()


def _names(vary: Sequence[str], snapshot: Snapshot) -> list[str]:
    """Return the distinct names that a browser has sent, if a fit can vary them all."""
    variables = fitting.variables(snapshot)
    return list(dict.fromkeys(one_of(name, variables, "what varies") for name in vary))
