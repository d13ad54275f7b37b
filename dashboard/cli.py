"""The command `corrcore-dashboard`."""

import argparse
import asyncio
import sys
from collections.abc import Sequence

from dashboard.serving.options import content_of, content_parser


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "corrcore-dashboard",
        description="Explore how the photons from a quantum emitter are correlated.",
        parents=[content_parser()],
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="5006 by default")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--share", action="store_true", help="let the local network connect")
    options = parser.parse_args(arguments)

    try:
        if not 0 < options.port < 2**16:
            raise ValueError(f"--port must be between 1 and 65535, but is {options.port}")
        # These are slow to load, and a mistake should be told at once.
        from dashboard.serving.host import Host

        host = Host.of(content_of(options))
        from dashboard.serving.server import serve

        asyncio.run(serve(host, options.port, options.share, not options.no_browser))
    except ValueError as error:
        sys.exit(f"{parser.prog}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
