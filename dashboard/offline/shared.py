"""A lesson's file for visitors. It is solved once, however many ask."""

from dashboard.catalogue import Catalogue
from dashboard.exports.downloads import Message, file_message
from dashboard.jobs import Deferred, Plan
from dashboard.offline.files import lesson_file
from dashboard.offline.pack import Packer
from dashboard.page.course import listing, sequel_of
from dashboard.state.state import State


def lesson_download(state: State, address: str) -> Deferred:
    """Return the request for the open lesson's file, which points to the full app at an address."""
    name, catalogue = state.lesson, state.catalogue
    if not name:
        raise ValueError("no lesson is open")
    assert isinstance(catalogue, Catalogue)
    lessons = catalogue.lessons

    def plan(packer: Packer) -> Plan[bytes]:
        yield from packer.prepare()
        return (yield from packer.pack())

    def message(packed: bytes) -> Message:
        sequel = sequel_of(name, lessons)
        return file_message(
            f"{name}.html", lesson_file(listing(name, lessons), packed, sequel, str(address))
        )

    notice = "The lesson's file is being solved, which can take a minute."
    return Deferred(plan(Packer(catalogue, lessons[name])), message, lessons[name], notice)
