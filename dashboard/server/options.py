"""The options that `corrcore-dashboard` and `panel serve dashboard --args …` share."""

import argparse
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn


@dataclass
class Options(argparse.Namespace):
    """The user's own files, and how many may see them at once."""

    model: list[Path] = field(default_factory=list)
    lessons: list[Path] = field(default_factory=list)
    visitors: int = 400

    def check(self) -> None:
        if self.visitors < 1:
            raise ValueError(f"--visitors must be at least 1, but is {self.visitors}")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Raise, where argparse would end the process and with it the server."""
        known = "--model, --lessons and --visitors"
        raise ValueError(f"after --args, {message}. The options are {known}")


def option_parser() -> argparse.ArgumentParser:
    """Return a parser that fills in an `Options`."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    paths: dict[str, Any] = {"type": Path, "action": "append"}
    meaning = "add the models that a Python file defines (may be repeated)"
    parser.add_argument("--model", metavar="FILE", help=meaning, **paths)
    meaning = "add a TOML lesson, or a folder of them (may be repeated)"
    parser.add_argument("--lessons", metavar="FILE_OR_FOLDER", help=meaning, **paths)
    meaning = f"tell newcomers that it is full past this many ({Options.visitors} by default)"
    parser.add_argument("--visitors", type=int, metavar="N", help=meaning)
    return parser
