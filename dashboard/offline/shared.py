"""A lesson's file for visitors. It is solved once, however many ask."""

import asyncio
from collections.abc import Mapping

from cachetools import LRUCache

from dashboard.exports.downloads import Message, file_message
from dashboard.offline.files import lesson_file
from dashboard.offline.pack import Packer, Site
from dashboard.page.course import listing, sequel_of
from dashboard.state.lessons import Lesson

_packs: LRUCache[Lesson, asyncio.Task[bytes]] = LRUCache(6)


async def shared_file(
    site: Site, lessons: Mapping[str, Lesson], name: str, home: object
) -> Message:
    """Return the download of a lesson, which points to the full app at the address `home`."""
    lesson = lessons[name]

    async def pack() -> bytes:
        packer = Packer(site, lesson, modest=True)
        await packer.prepare()
        return await packer.pack()

    task = _packs.get(lesson)
    if task is None or (task.done() and (task.cancelled() or task.exception())):
        task = _packs[lesson] = asyncio.create_task(pack())
    packed = await asyncio.shield(task)
    content = lesson_file(listing(name, lessons), packed, sequel_of(name, lessons), str(home))
    return file_message(f"{name}.html", content)
