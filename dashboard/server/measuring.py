"""One session's measured histogram: its upload, its reading and its fit.

The data stay in this object, and visit a worker only for the length of a task. They reach no
file, link or shared cache.
"""

import asyncio
import base64
import math
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from typing import Any

from corrcore.models import IdealLaser, Model, TwoLevelAtom, VibronicDimer
from dashboard.compute.measured import SLIDERS, placed, read, slider_values
from dashboard.failures import explained
from dashboard.server.jobs import Jobs
from dashboard.server.pool import Abandoned, Task
from dashboard.state.options import Number
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.state.tables import one_of
from dashboard.studies import fitting
from dashboard.studies.fitting import EXAMPLES, Measurement

LARGEST_FILE = 5 * 2**20

_CORRECTIONS = ("time_unit", "bin_width", "curve", "decimal")
_BIN_WIDTH = Number(default=None, symbol="", meaning="", span=(1e-9, 1e9), unit="ns")
_LONGEST_NAME = 120
_FIRST_VIEW = 100  # units of time on each side of zero delay, so that a narrow dip is seen
_OPEN = {"view.tab": "experiment", "view.data": True}


class Measuring:
    """`changed` is called when a worker has finished, which may have moved the sliders.

    Attributes:
        measurement: What the page shows.
    """

    def __init__(self, state: State, jobs: Jobs, changed: Callable[[], None]) -> None:
        self._state, self._jobs, self._changed = state, jobs, changed
        self.measurement, self._content, self._upload = Measurement(), b"", bytearray()
        self._task: asyncio.Task[None] | None = None

    def receive(self, name: str, size: int, offset: int, piece: str) -> None:
        """Take a piece of a file, in base64, and read the file once it is whole."""
        if size > LARGEST_FILE:
            raise ValueError(
                f"a file must have at most {LARGEST_FILE // 2**20} MB, but this has "
                f"{size / 2**20:.1f}. Cut it down, or fit it in Python, which takes 20 MB"
            )
        if not offset:
            self._upload = bytearray()
        content = base64.b64decode(piece)
        if offset != len(self._upload) or offset + len(content) > size:
            raise ValueError("a part of the file was lost on its way: choose it again")
        self._upload += content
        if len(self._upload) == size:
            content, self._upload = bytes(self._upload), bytearray()
            self._begin(Measurement(str(name)[:_LONGEST_NAME] or "a file"), content)
            self._open(None)
            self._start("Reading…", self._read)

    def load_example(self, name: str) -> None:
        name = one_of(name, EXAMPLES, "an example")

        async def simulate() -> None:
            self._content = await self._run(partial(fitting.example_file, name))
            await self._read()

        self._begin(Measurement(EXAMPLES[name].title, is_example=True), b"")
        self._open(EXAMPLES[name].start)
        self._start("Simulating…", simulate)

    def correct(self, typed: Mapping[str, str]) -> None:
        """Read the file again with these arguments. An empty one is left to the reader."""
        if not self.measurement.name:
            raise ValueError("no file is loaded")
        texts = {name: str(typed.get(name, "")).strip()[:_LONGEST_NAME] for name in _CORRECTIONS}
        corrections: dict[str, Any] = {name: text for name, text in texts.items() if text}
        if texts["bin_width"]:
            try:
                corrections["bin_width"] = _BIN_WIDTH.parse(texts["bin_width"])
            except ValueError as error:
                raise ValueError(f"bin_width {error}") from None
        if texts["curve"].isdecimal():
            corrections["curve"] = int(texts["curve"])
        self._start("Reading…", partial(self._read, corrections))

    def fit(self, vary: Sequence[str], is_zoomed: bool) -> None:
        now, own = self._state.snapshot, self.measurement
        if not (measured := own.measured):
            raise ValueError("no histogram is loaded")
        names = list(dict.fromkeys(one_of(x, fitting.variables(now), "what varies") for x in vary))

        async def run() -> None:
            found = await self._run(partial(fitting.fitted, measured, now, names, bool(is_zoomed)))
            if self._state.snapshot.model_class is not now.model_class:
                raise ValueError("the model was changed during the fit")
            own.fitted, (after, own.measured) = found, found.after
            keys = fitting.variables(now)
            self._state.change({keys[name]: after[keys[name]] for name in names})

        self._start("Fitting…", run)

    def cancel(self) -> None:
        self._task, self.measurement.activity = None, ""

    def forget(self) -> None:
        self._upload = bytearray()
        self._begin(Measurement(), b"")

    def follow(self) -> None:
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

    def _begin(self, measurement: Measurement, content: bytes) -> None:
        self.cancel()
        self.measurement, self._content = measurement, content

    def _open(self, model: Model | None) -> None:
        """Show the card. A state that no one has set up gets plain counters and a fitting model."""
        now = self._state.snapshot
        is_untouched = not now.only("model", "filter").overrides
        is_unready = is_untouched and now.model_class in (VibronicDimer, TwoLevelAtom)
        unfit = is_unready or now.is_pulsed or now.model_class is IdealLaser  # whose g² is flat
        if model := model or (EXAMPLES["molecule"].start if unfit else None):
            start = Snapshot(type(model)).changed(model.values())
            now = start.merged(now.only("view.theme", "view.projector", "view.previews"))
        self._state.show_snapshot(
            now.changed(_OPEN | {"filter.out": True} if model or is_untouched else _OPEN)
        )

    async def _read(self, corrections: Mapping[str, Any] | None = None) -> None:
        own = self.measurement
        if not own.measured:  # one that fails may be the first of two that the file needs
            own.corrections = corrections or {}
        own.measured = await self._run(partial(read, self._content, corrections or {}))
        own.corrections, own.fitted, own.activity = corrections or {}, None, "Finding zero delay…"
        self._changed()
        own.measured, length = await self._run(partial(placed, own.measured))
        now, (first, last) = self._state.snapshot, own.measured.reach
        settings: dict[str, Any] = {key: now.options[key].default for key in SLIDERS.values()}
        settings |= dict.fromkeys(RANGES["data"])
        if length and "unit" in slider_values(now):
            unit = now.options[SLIDERS["unit"]]
            assert isinstance(unit, Number)
            # Only its power of ten, so that there is something left to find.
            rough = 10.0 ** round(math.log10(length))
            settings[SLIDERS["unit"]] = min(max(rough, unit.span[0]), unit.span[1])
            if last - first > 5 * _FIRST_VIEW * length:
                reach = _FIRST_VIEW * rough
                settings |= dict(zip(RANGES["data"], (-reach, reach), strict=True))
        self._state.change(settings)

    def _start(self, activity: str, work: Callable[[], Awaitable[None]]) -> None:
        """Start work in place of any that is running, which is then abandoned."""
        own = self.measurement

        async def run() -> None:
            try:
                await work()
            except Abandoned:
                return
            except Exception as error:
                if self._task is not asyncio.current_task():
                    return
                own.problem = explained(error)
            self.cancel()
            self._changed()

        own.activity, own.problem = activity, ""
        self._task = asyncio.create_task(run())

    async def _run(self, task: Task) -> Any:
        caller = asyncio.current_task()
        return await self._jobs.run(self._state.snapshot, task, lambda: self._task is caller)
