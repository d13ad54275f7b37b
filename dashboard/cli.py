"""The command `corrcore-dashboard`."""

import argparse
import asyncio
import sys
from collections.abc import Sequence
from pathlib import Path

from dashboard.console import escape_unprintable
from dashboard.server.options import Options, option_parser


def main(arguments: Sequence[str] | None = None) -> None:
    escape_unprintable()
    parser = argparse.ArgumentParser(
        "corrcore-dashboard",
        description="Explore how the photons from a quantum emitter are correlated.",
        parents=[option_parser()],
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="5006 by default")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--share", action="store_true", help="let the local network connect")
    parser.add_argument(
        "--export", type=Path, metavar="FOLDER", help="write each lesson as one HTML file, and stop"
    )
    parser.add_argument("--only", metavar="LESSON", help="export this lesson alone")
    options = parser.parse_args(arguments, Options())
    if options.only is not None and options.export is None:
        parser.error("--only needs --export")

    try:
        options.check()
        if options.export is not None:
            return _export(options)
        if not 0 < options.port < 2**16:
            raise ValueError(f"--port must be between 1 and 65535, but is {options.port}")
        # These are slow to load, and a mistake should be told at once.
        from dashboard.server.application import Application

        application = Application(options)
        from dashboard.server.standalone import serve

        asyncio.run(serve(application, options.port, options.share, not options.no_browser))
    except ValueError as error:
        sys.exit(f"{parser.prog}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _export(options: Options) -> None:
    from dashboard.offline.folder import export
    from dashboard.server.site import Site

    site = Site(options.model, options.lessons)
    asyncio.run(site.result_of(export(site.catalogue, options.export, options.only)))


if __name__ == "__main__":
    main()
