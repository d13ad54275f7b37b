"""A lesson's file for visitors. It is solved once, however many ask."""

import asyncio

from cachetools import LRUCache

from dashboard.offline.files import lesson_file
from dashboard.offline.pack import Packer
from dashboard.state.lessons import Lesson
from dashboard.work.site import Site

_packs: LRUCache[Lesson, asyncio.Task[bytes]] = LRUCache(6)


async def shared_file(site: Site, lesson: Lesson, home: str) -> bytes:
    async def pack() -> bytes:
        packer = Packer(site, lesson, modest=True)
        await packer.prepare()
        return await packer.pack()

    task = _packs.get(lesson)
    if task is None or (task.done() and (task.cancelled() or task.exception())):
        task = _packs[lesson] = asyncio.create_task(pack())
    return lesson_file(lesson.title, await asyncio.shield(task), home)
