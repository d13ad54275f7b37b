"""Makes moves on a real session with real workers, and checks the page after each."""

import asyncio
import json
import logging
import time
import traceback
import warnings
from collections import Counter
from contextlib import chdir, suppress
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from random import Random
from urllib.parse import parse_qsl

import psutil

from corrcore import CouplingWarning, TruncationWarning
from dashboard.charts.browser import plot_data
from dashboard.server.scheduler import Scheduler
from dashboard.server.site import Site
from dashboard.state.schemes import what_it_needs
from dashboard.studies import fitting
from dashboard.studies.points import physics_of
from tests.dashboard.exports import agreement
from tests.dashboard.state.queries import ROOT
from tests.dashboard.tab import Tab
from tests.dashboard.walk import checks
from tests.dashboard.walk.moves import is_small, next_move, plots_in_view

OWN_MODEL = ROOT / "assets" / "my_model.py"

_FILED = set()  # the lessons whose file this process has made
_KEPT = ("record:history", "record:studies", "can_undo", "can_redo")


@cache
def site():
    """The built-in models and lessons, and one model of a user's."""
    return Site([OWN_MODEL])


@dataclass
class Walk:
    """What came of some moves from a `start`. `fault` is that of the last one, or ""."""

    start: str
    moves: list = field(default_factory=list)
    fault: str = ""
    link: str = ""
    seen: Counter = field(default_factory=Counter)  # cards, settings, exports and reasons
    times: list = field(default_factory=list)  # each move's seconds, with the move and its link

    def __str__(self):
        moves = "\n".join(f"  {json.dumps(move, ensure_ascii=False)}" for move in self.moves)
        return f"From ?{self.start}\n{moves}\nat ?{self.link}\n{self.fault}"


class _Log(logging.Handler):
    def __init__(self):
        super().__init__(logging.WARNING)
        self.texts = []

    def emit(self, record):
        self.texts.append(self.format(record))


async def walk(seed, count, skipped=(), seconds=None):
    """Returns a walk of random moves. It makes no `skipped` export.

    It stops at a fault, and at a move that takes more than these seconds, which is not judged.
    """
    random, models = Random(seed), list(site().catalogue.models)
    start = f"model={models[seed % len(models)]}&sweep.points={random.randint(2, 6)}"

    def moves(tab):
        for _ in range(count):
            while (move := next_move(random, tab))[0] == "export" and move[1] in skipped:
                pass
            yield move

    return await _made(start, moves, seconds)


async def replay(start, moves):
    return await _made(start, lambda _: moves)


async def shrunk(failed):
    """Returns a walk with the same fault, from which no run of moves can be left out."""
    kind, size = failed.fault.splitlines()[0], len(failed.moves)
    while size := size // 2:
        place = 0
        while place < len(failed.moves) - 1:
            moves = failed.moves[:place] + failed.moves[place:][size:]
            trial = await replay(failed.start, moves)
            if trial.fault.partition("\n")[0] == kind:
                failed = trial
            else:
                place += size
    return failed


async def _made(start, moves, seconds=None):
    result, log, tab = Walk(start), _Log(), Tab(site(), start)
    walker = Walker(tab, result.seen)
    logging.root.addHandler(log)
    try:
        with warnings.catch_warnings():
            for category in CouplingWarning, TruncationWarning:  # the page shows these
                warnings.simplefilter("ignore", category)
            await tab.do("ready", False)
            for move in moves(tab):
                result.moves.append(move)
                started = time.monotonic()
                try:
                    async with asyncio.timeout(seconds) as limit:
                        await walker.make(move)
                        await walker.check(move)
                except TimeoutError:
                    if not limit.expired() or log.texts:  # an error may be why no answer came
                        raise
                    result.seen["moves stopped at the time limit"] += 1
                    result.times.append((seconds, move, tab.state.link))
                    break
                result.times.append((time.monotonic() - started, move, tab.page["link"]))
                assert not log.texts, log.texts[0]
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{type(error).__name__} in {place.name}, line {place.lineno}"
        result.fault = "\n".join(
            [kind, *traceback.format_exception(error, limit=-3), *log.texts[:1]]
        )
    finally:
        logging.root.removeHandler(log)
        result.link = tab.page["link"]
        tab.close()
    return result


class Walker:
    def __init__(self, tab, seen):
        self.tab, self.seen, self._checked = tab, seen, 0
        self._killed_once = []

    async def make(self, move):
        kind, *arguments = move
        self.seen[f"move {kind}"] += 1
        if kind == "set":
            self.seen.update(f"setting {key}" for key in arguments[0])
        if hasattr(self, f"move_{kind}"):
            await getattr(self, f"move_{kind}")(*arguments)
        else:
            await self.tab.do(kind, *arguments)
        if self.tab.page["is_busy_with_data"] or kind in ("example", "file", "fit", "correct-data"):
            await self.tab.until(lambda: not self.tab.page["is_busy_with_data"])
            await self.tab.do("ready", False)  # for the frame of any slider that this has moved

    async def check(self, move):
        tab, page = self.tab, self.tab.page
        self._note(page)
        checks.nothing_is_blank(page)
        checks.studies_have_numbers(tab)
        checks.no_raw_error_shows(page, json.dumps(move))
        checks.the_readout_is_the_library_s(tab)
        self._checked += 1
        if self._checked % 10 == 1:  # it doubles the cost of a frame
            checks.the_cards_are_for_this_state(tab)
        reopened = Tab(tab.site, page["link"])
        reopened.session.studies.jobs = list  # a second copy of a study would only take time
        await reopened.do("ready", False)
        reopened.close()
        assert not any(x.startswith("In the link") for x in reopened.page["notices"])
        if "data" not in page["shown"]:
            checks.the_same_page(page, reopened.page)
        if page["can_undo"]:
            tab.send("undo")
            await tab.do("redo")
            checks.the_same_page(page, tab.page, ("can_undo", "can_redo"))
            assert _depths(tab.page) == _depths(page)

    async def move_hold(self):
        await self.tab.do("hold")
        checks.hold_has_kept_the_curves(self.tab.page)

    async def move_undo(self):
        """It changes the view only to go to another step of a lesson."""
        before = self.tab.page
        await self.tab.do("undo")
        if self.tab.page["lesson"] == before["lesson"]:
            for key in "view.tab", "view.theme", "view.levels", "view.data":
                assert self.tab.page["values"][key] == before["values"][key], key

    async def move_drag(self, key, values):
        before, stroke = self.tab.page, f"stroke {self._checked}"
        for value in values:
            self.tab.send("set", {key: value}, stroke)
            await asyncio.sleep(0.002)
        await self.tab.settled()
        steps = [len(x["record:history"]["past"]) for x in (before, self.tab.page)]
        assert steps[1] - steps[0] in (0, 1), "a drag is one step of Undo"

    async def move_play(self, key, value, none):
        for values in {"view.play": key}, {key: value}, {"view.play": none}:
            await self.tab.do("set", values)

    async def move_shortcut(self, shortcut):
        """A remedy must be taken, and must not be offered again."""
        before = _remedies(self.tab.page)
        command = ("model", shortcut["model"]) if shortcut["model"] else ("set",)
        await self.tab.do(*command, shortcut["values"])
        assert not any(x.startswith("Nothing was changed") for x in self.tab.page["notices"])
        mended = [absent for absent in before if absent["remedy"] == shortcut]
        assert not [absent for absent in _remedies(self.tab.page) if absent in mended]

    async def move_wait(self):
        """Waits for the open study to end, or for the first plots of a long one."""
        tab, values = self.tab, self.tab.page["values"]
        name, is_long = values["view.tab"], values["sweep.points"] > 12
        await tab.until(
            lambda: (
                not tab.page["studies"][name]["running"] or (is_long and plots_in_view(tab.page))
            )
        )

    async def move_click(self, name, across, up):
        chart = self.tab.session.studies.chart(name).chart
        x = chart.image.x if chart.image else chart.series[0].x
        y = chart.image.y if chart.image else [0]
        if name.startswith("sweep"):
            await self.tab.do(
                "pick", name, float(x[int(across * len(x))]), float(y[int(up * len(y))])
            )

    async def move_idle(self, has_all_sliders):
        """Waits for the sliders' curves and the truncation's check, which a study puts off."""
        tab = self.tab
        if tab.page["is_focused"] or any(x["running"] for x in tab.page["studies"].values()):
            return
        await tab.do("previews", has_all_sliders)
        await self._idle_work()
        page = tab.page
        if page["values"]["view.previews"] and not page["failure"]:
            assert page["previews"]["curves"] or page.get("why_no_previews")
            assert not set(page["stale_previews"]) & {
                x["key"] for x in page["form"]["places"]["main"]
            }

    async def move_file(self, example):
        self.tab.choose_file(f"{example}.csv", fitting.example_file(example))
        await self.tab.settled()

    async def move_export(self, name, arguments):
        tab, plot = self.tab, arguments.get("plot")
        if name == "lesson-file" and tab.page["lesson"]:
            # It takes as long as fifty moves, and depends on the lesson alone.
            lesson = dict(parse_qsl(tab.page["link"]))["lesson"]
            if lesson in _FILED:
                return
            _FILED.add(lesson)
        study = tab.session.studies.chart(plot) if plot in tab.page["figures"] else None
        charts = tab.session.studies.charts_in_view()
        has_ended = charts and tab.session.studies.views[charts[0].study].has_ended
        message = await tab.download(name, *arguments.values())
        page = tab.page
        self.seen[f"export {name}" + ("" if message else " refused")] += 1
        if not message:
            assert page["notices"]
            is_draft = name == "python" and what_it_needs(tab.state.snapshot.model_class)
            has_no_lesson = name == "lesson-file" and not page["lesson"]
            assert page["failure"] or is_draft or has_no_lesson, page["notices"]
            return
        assert message.get("copy") or len(message["base64"]) > (
            20 if name == "scheme-file" else 100
        )
        if page["failure"] or plot == "data" or (plot and plot not in plots_in_view(page)):
            return  # the export is of the stale plots, or of the visitor's own file
        if study:
            page = _with_study(page, study, tab.state.snapshot)
        if name == "numbers":
            agreement.check_numbers(page, plot, message)
        elif name == "figure" and arguments["kind"] == "svg":
            agreement.check_figure(page, plot, message)
        elif name in ("report", "python") and _differ(charts, tab.session.studies.charts_in_view()):
            return  # the study went on meanwhile, so the export may be of either stage
        elif name == "report" and charts:
            agreement.check_study_report(charts, message)
        elif name == "report":
            agreement.check_report(page, message)
        elif name == "python" and charts:
            state = charts[0].snapshot
            if has_ended and is_small(state.model_class) and state["sweep.points"] <= 12:
                with chdir(OWN_MODEL.parent):
                    agreement.check_study_script(charts, message)
        elif name == "python" and page["shown"] != ["data"]:
            with chdir(OWN_MODEL.parent):  # as the script says
                agreement.check_script(page, message)

    async def move_reload(self, is_restart, meanwhile):
        """The connection drops, a command is given meanwhile, and the page comes back."""
        tab = self.tab
        before, expected = tab.page, copy(tab.state)
        expected.history = type(tab.state.history)(tab.state.history.past, tab.state.history.future)
        tab.lose_connection()
        if meanwhile:
            tab.send(*meanwhile)
            with suppress(ValueError):
                expected.change(meanwhile[1])
        restarted = copy(tab.site)
        restarted.scheduler = Scheduler(tab.site.scheduler.cores)
        restarted.scheduler.pools = tab.site.scheduler.pools
        await tab.reload(restarted if is_restart else None)
        await tab.until(lambda: not tab.page["is_busy_with_data"])
        await tab.do("ready", False)
        assert tab.page["link"] == expected.link
        assert tab.page["record:history"] == expected.history.record()
        if expected.link == before["link"]:
            shows_data = before["shown"] == ["data"] and not before["measured"]["problem"]
            checks.the_same_page(
                before, tab.page, (*_KEPT, "record:data", *["measured"] * shows_data)
            )

    async def move_kill(self, move):
        """Every worker is killed, as if for lack of memory, just as a frame is asked for."""
        # A call that is killed twice is told so, by design. Let those that survived one kill end.
        while any(not call.is_done for call in self._killed_once):
            await asyncio.sleep(0.01)
        self.tab.send(*move)
        await asyncio.sleep(0.005)
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if "dashboard.server.worker_process" in child.cmdline():
                    child.kill()
        self._killed_once = [running.call for running in site().scheduler._running]
        await self.tab.settled()
        assert "killed" not in self.tab.page["failure"]

    async def _idle_work(self):
        previews, state = self.tab.session.previews, self.tab.state
        async with asyncio.timeout(240):
            while not all(job.has_ended for job in previews.jobs_for(state.snapshot)):
                await asyncio.sleep(0.02)
        await self.tab.do("ready", False)
        previews._groups_in_view = 0  # or they would be computed after every later move

    def _note(self, page):
        self.seen[f"model {page['form']['model']}"] += 1
        self.seen.update(f"card {name}" for name in plots_in_view(page))
        reasons = [x["reason"] for x in _absences(page)] + [page["failure"]] * bool(page["failure"])
        self.seen.update(f"reason {reason}" for reason in reasons)


def _differ(charts, others):
    """Returns whether two lists of `StudyChart` hold different objects as their charts."""
    return [id(x.chart) for x in charts] != [id(x.chart) for x in others]


def _with_study(page, study, now):
    """Returns the page with a study's chart as it was asked for, in the form of a live card."""
    (text, data), name = plot_data(study.chart), study.chart.name
    own = {f"card:{name}": text | {"kind": "figure"}, f"data:{name}": data, "held": []}
    is_of_now = physics_of(study.snapshot) == physics_of(now)
    return page | own | ({} if is_of_now else {"filters": {}, "doubts": {}, "notices": []})


def _depths(page):
    return {name: len(links) for name, links in page["record:history"].items()}


def _absences(page):
    cards = [page.get(f"card:{name}", {}) for name in plots_in_view(page)]
    study = {} if page["shown"] else page["studies"].get(page["values"]["view.tab"], {})
    return [x["absent"] for x in (*cards, study) if x.get("absent")]


def _remedies(page):
    return [absent for absent in _absences(page) if absent["remedy"]]
