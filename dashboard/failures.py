"""Why there is no result, as plain data: a refusal, or a bug."""

from __future__ import annotations

import dis
import logging
import re
import signal
import sysconfig
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import corrcore

Result = TypeVar("Result")

_log = logging.getLogger("dashboard")
_OURS = Path(__file__).parent, Path(corrcore.__file__).parent
_PYTHON = Path(sysconfig.get_path("stdlib"))
_RAISE = dis.opmap["RAISE_VARARGS"]
_LONGEST = 600  # characters: a message may quote a whole matrix
_STACK_LINE = re.compile(r'File "(.+)", line (\d+) in ')
_ESCAPE = re.compile(r"\\x[0-9a-f]{2}|\\u[0-9a-f]{4}")


class Failed(ValueError):
    """A `Failure` on its way to the page. It has been logged already."""


@dataclass(frozen=True)
class Failure:
    """What a task gives in place of its result.

    Attributes:
        text: One line for the page, never empty. It starts with the user's file and line, if any.
        details: A bug's whole traceback. A refusal has none, and only a refusal is cached.
    """

    text: str
    details: str = ""

    @classmethod
    def of(cls, error: BaseException) -> Failure:
        frames = traceback.walk_tb(error.__traceback__)
        places = [(frame.f_code.co_filename, line) for frame, line in frames]
        if is_refusal(error):
            return cls.at(places, str(error))
        cause = _message(error)
        if isinstance(error, SyntaxError) and error.filename and error.lineno:
            places, cause = [*places, (error.filename, error.lineno)], str(error.msg)
        cause = f"{type(error).__name__}: {cause}".removesuffix(": ")
        return cls.at(places, cause, "".join(traceback.format_exception(error)))

    @classmethod
    def at(cls, places: Iterable[tuple[str, int]], cause: str, details: str = "") -> Failure:
        """Return the failure for a cause, from the files and lines that led to it in turn."""
        # By name alone: a visitor has no business with the server's folders.
        own = [f"{Path(file).name}: line {line}:" for file, line in places if _is_users(Path(file))]
        text = " ".join([*own[-1:], *cause.split()])
        return cls(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…", details)

    def log(self) -> None:
        if self.details:
            _log.error("%s\n%s", self.text, self.details.rstrip())


# A worker may have been lost before the task came, so that is worth one more try.
KILLED = Failure(
    "the worker process was killed, perhaps for lack of memory", "It left no trace of where it was."
)


def attempt(task: Callable[[], Result]) -> Result | Failure:
    """Return a task's result, or a `Failure` for whatever it raises, even `SystemExit`."""
    try:
        return task()
    except BaseException as error:
        return Failure.of(error)


def explained(error: Exception) -> str:
    """Return an error in words for the page, and log it if it is a bug."""
    if isinstance(error, Failed):
        return str(error)
    (failure := Failure.of(error)).log()
    return failure.text


def cause_of_death(stack: str, code: int, seconds: float, was_overdue: bool) -> Failure:
    """Return why a worker process ended, from the `stack` that it printed and its exit `code`.

    It was allowed so many `seconds`, and `was_overdue` if the server had to end it.
    """
    stack = _ESCAPE.sub(lambda found: chr(int(found[0][2:], 16)), stack)
    if was_overdue or stack.startswith("Timeout"):
        cause = (
            f"it takes more than the {seconds:g} s that the dashboard allows; the library has no "
            "such limit"
        )
    elif stack:
        cause = f"it crashed its process ({stack.splitlines()[0]})"
    elif code == -getattr(signal, "SIGKILL", 9):
        return KILLED
    else:
        cause = f"it ended its process, with the code {code}"
    places = [(file, int(line)) for file, line in reversed(_STACK_LINE.findall(stack))]
    return Failure.at(places, cause, stack or KILLED.details)


def is_refusal(error: BaseException) -> bool:
    """Return whether an error is a `ValueError` that we or the user have raised, with a reason."""
    kind, last = type(error), error.__traceback__
    is_the_library_s = issubclass(kind, ValueError) and kind.__module__.startswith("corrcore.")
    if kind is not ValueError and not is_the_library_s and not issubclass(kind, Failed):
        return False
    while last and last.tb_next:
        last = last.tb_next
    if last is None or not _message(error):
        return False
    code = last.tb_frame.f_code
    file = Path(code.co_filename)
    return code.co_code[last.tb_lasti] == _RAISE and (_is_ours(file) or _is_users(file))


def _message(error: BaseException) -> str:
    try:
        return str(error).strip()
    except Exception:  # a user's own `__str__`
        return ""


def _is_ours(file: Path) -> bool:
    return any(map(file.is_relative_to, _OURS))


def _is_users(file: Path) -> bool:
    if {"site-packages", "dist-packages"} & {*file.parts} or file.is_relative_to(_PYTHON):
        return False
    return file.is_absolute() and not _is_ours(file)
