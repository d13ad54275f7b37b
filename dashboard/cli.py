"""The command `corrcore-dashboard`. Every worker imports this file, so it loads little."""

import argparse
import asyncio
import sys
from collections.abc import Sequence
from pathlib import Path

from dashboard.serving.workers import tune_environment


def content_parser() -> argparse.ArgumentParser:
    """The options that `panel serve dashboard --args …` takes too."""
    parser = argparse.ArgumentParser(
        "corrcore-dashboard",
        description="Explore how the photons from a quantum emitter are correlated.",
        allow_abbrev=False,
    )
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


def main(arguments: Sequence[str] | None = None) -> None:
    parser = content_parser()
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="5006 by default")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--share", action="store_true", help="let the local network connect")
    options = parser.parse_args(arguments)

    tune_environment()
    from dashboard.serving.server import serve
    from dashboard.serving.site import Site

    try:
        if not 0 < options.port < 2**16:
            raise ValueError(f"--port must be between 1 and 65535, but is {options.port}")
        site = Site.with_processes(options.model, options.lessons)
        asyncio.run(serve(site, options.port, options.share, not options.no_browser))
    except ValueError as error:
        sys.exit(f"{parser.prog}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
