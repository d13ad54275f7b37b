"""A lesson's file for visitors. It is solved once, however many ask."""

from collections.abc import Mapping

from dashboard.catalogue import Catalogue
from dashboard.exports.downloads import Message, file_message
from dashboard.jobs import Plan
from dashboard.offline.files import lesson_file
from dashboard.offline.pack import Packer
from dashboard.page.course import listing, sequel_of
from dashboard.state.lessons import Lesson


def packed_lesson(catalogue: Catalogue, name: str) -> Plan[bytes]:
    """Return the plan that gives a lesson's compressed states."""
    packer = Packer(catalogue, catalogue.lessons[name])
    yield from packer.prepare()
    return (yield from packer.pack())


def download_of(lessons: Mapping[str, Lesson], name: str, home: str, packed: bytes) -> Message:
    """Return the download of a packed lesson, which points to the full app at `home`."""
    content = lesson_file(listing(name, lessons), packed, sequel_of(name, lessons), home)
    return file_message(f"{name}.html", content)
