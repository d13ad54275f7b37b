"""The options that `corrcore-dashboard` and `panel serve dashboard --args …` share."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn


@dataclass(frozen=True)
class Content:
    """The user's own files."""

    model_files: Sequence[Path] = ()
    lessons: Sequence[Path] = ()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Argparse would end the process, and with it the server."""
        raise ValueError(f"after --args, {message}. The options are --model and --lessons")


def content_parser() -> argparse.ArgumentParser:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument(
        "--model",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="add the models that a Python file defines (may be repeated)",
    )
    parser.add_argument(
        "--lessons",
        type=Path,
        action="append",
        default=[],
        metavar="FILE_OR_FOLDER",
        help="add a TOML lesson, or a folder of them (may be repeated)",
    )
    return parser


def content_of(options: argparse.Namespace) -> Content:
    return Content(options.model, options.lessons)
