"""The lessons on offer, kept up with their files."""

import logging
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from dashboard.state.lessons import Lesson

_log = logging.getLogger("dashboard")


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


class LessonStore:
    """A user's own lessons. A mistake at the start raises `ValueError`.

    They may need one another or the `shipped` lessons, and have none of the `taken` names.
    """

    def __init__(
        self,
        places: Sequence[Path],
        read: Callable[[Path], Lesson],
        taken: Sequence[str],
        shipped: Sequence[str],
    ) -> None:
        self._shipped = shipped
        self._places, self._read_lesson, self._taken = places, read, taken
        self._lock, self._lessons = threading.Lock(), dict[str, Lesson]()
        self._read: dict[Path, tuple[bytes, Lesson | str]] = {}
        self._told: list[str] = []
        if problems := self._refresh():
            raise ValueError(problems[0])

    def current(self) -> tuple[Mapping[str, Lesson], list[str]]:
        """Return each lesson's last good version, and what is wrong with the files now."""
        with self._lock:
            problems = self._refresh()
            for problem in set(problems) - set(self._told):
                _log.error("corrcore: %s", problem)
            self._told = problems
            return self._lessons, [self._without_folders(problem) for problem in problems]

    def _refresh(self) -> list[str]:
        """Read the files that have changed, and return what is wrong with any."""
        files, problems = dict[str, Path](), []
        for place in self._places:
            try:
                for path in lesson_files(place):
                    problems += self._claim(path, files)
            except (OSError, ValueError) as error:
                problems.append(str(error))
        # An editor may have a file away for a moment, so nothing goes while there is a problem.
        lessons = dict(self._lessons) if problems else {}
        for name, path in files.items():
            others = [other for other in (*self._shipped, *files) if other != name]
            if isinstance(found := self._lesson(path, others), Lesson):
                lessons[name] = found
            else:
                problems.append(found)
                lessons |= {name: self._lessons[name]} if name in self._lessons else {}
        self._lessons = lessons
        return problems

    def _claim(self, path: Path, files: dict[str, Path]) -> list[str]:
        """Enter a file in `files` under its lesson's name, or return why that can't be done."""
        name = path.stem
        if name.encode(errors="replace").decode() != name:
            return [f"{str(path)!a}: no link can hold a name that is not Unicode"]
        if name in self._taken or not files.setdefault(name, path).samefile(path):
            return [f"{path}: there is already a lesson {name}; rename the file"]
        return []

    def _lesson(self, path: Path, others: Sequence[str]) -> Lesson | str:
        """Return a file's lesson, which may need only the `others`, or what is wrong with it."""
        try:
            content = path.read_bytes()
        except OSError as error:
            return f"{path}: {error.strerror}"
        if self._read.get(path, (None,))[0] != content:
            try:
                self._read[path] = content, (lesson := self._read_lesson(path))
                # An earlier release opened such a file, so it is not refused.
                for mistake in lesson.mistakes:
                    _log.error("corrcore: %s: %s", path, mistake)
            except ValueError as error:
                self._read[path] = content, str(error)
        found = self._read[path][1]
        unknown = [x for x in found.needs if x not in others] if isinstance(found, Lesson) else []
        if unknown:
            need = f"other lessons, among {', '.join(others)}"
            return f"{path}: needs must name {need}, but has {unknown[0]!r}"
        return found

    def _without_folders(self, problem: str) -> str:
        """Return a message with the server's folders taken out, so that a visitor may see it."""
        for place in self._places:
            for folder in place, place.parent:
                problem = problem.removeprefix(f"{folder}{os.sep}")
        return problem
