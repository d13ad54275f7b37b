"""The options that `corrcore-dashboard` and `panel serve dashboard --args …` share."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn


@dataclass(frozen=True)
class Content:
    """The user's own files, and how many may see them at once."""

    model_files: Sequence[Path] = ()
    lessons: Sequence[Path] = ()
    visitors: int = 400


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Argparse would end the process, and with it the server."""
        raise ValueError(
            f"after --args, {message}. The options are --model, --lessons and --visitors"
        )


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
    parser.add_argument(
        "--visitors",
        type=int,
        default=Content.visitors,
        metavar="N",
        help=f"tell newcomers that it is full past this many ({Content.visitors} by default)",
    )
    return parser


def content_of(options: argparse.Namespace) -> Content:
    if options.visitors < 1:
        raise ValueError(f"--visitors must be at least 1, but is {options.visitors}")
    return Content(options.model, options.lessons, options.visitors)
