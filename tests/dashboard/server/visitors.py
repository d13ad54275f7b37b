"""Visitors with no browser, and a faulty model for them."""

import asyncio
import shutil
from pathlib import Path

from benchmarks.visitor import Visitor

FAULTY = Path(__file__).parent / "faulty.py"


def visit(server, story, *queries):
    async def main():
        visitors = [
            await Visitor.arrive(f"{server.url}?{query or 'link=1'}") for query in queries or [""]
        ]
        try:
            await story(*visitors)
        finally:
            for visitor in visitors:
                visitor.leave()

    asyncio.run(main())


def faulty_model(folder):
    (folder / "beside.py").write_text("FREQUENCY = 2\n")
    return str(shutil.copy(FAULTY, folder))
