"""`corrcore-dashboard --export`: a folder of lessons, and their index."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from dashboard.catalogue import Catalogue
from dashboard.jobs import Plan
from dashboard.offline.files import index_file, lesson_file, listing_in
from dashboard.offline.pack import Packer
from dashboard.page.course import Listing, listing, sequel_of
from dashboard.state.tables import one_of

_INDEX = "index.html"


def export(catalogue: Catalogue, folder: Path, only: str | None) -> Plan[None]:
    """Return the plan that writes every lesson's file, or `only` one, and the index.

    All that can be refused is refused, by a `ValueError`, before anything is written.
    """
    lessons = catalogue.lessons
    names = list(lessons) if only is None else [one_of(only, lessons, "--only")]
    paths = {name: folder / f"{name}.html" for name in names}
    if len({_INDEX, *(path.name.casefold() for path in paths.values())}) <= len(paths):
        raise ValueError("no lesson may be named index, or as another in other letter case")
    with _naming(folder):
        for path in (*paths.values(), folder / _INDEX):
            _require_ours(path)
    packers = {name: Packer(catalogue, lessons[name]) for name in names}
    for name, packer in tqdm(packers.items(), "Checking", unit="lesson", leave=False):
        with _naming(name):
            yield from packer.prepare()
    with _naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _write_index(folder, list(lessons))

    present = {k: x for k, x in lessons.items() if k in names or _listing(folder / f"{k}.html")}
    total = sum(step.count for packer in packers.values() for step in packer.steps)
    with tqdm(desc="Solving", total=total, unit="state", leave=False) as bar:
        for name, packer in packers.items():
            with _naming(name):
                packed = yield from packer.pack(bar.update)
            sequel = sequel_of(name, present)
            content = lesson_file(listing(name, lessons), packed, sequel, has_index=True)
            with _naming(folder):
                _write(paths[name], content)
                _write_index(folder, list(lessons))
            bar.write(f"{paths[name]} ({len(content) / 1e6:.1f} MB)")


@contextmanager
def _naming(place: object) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise ValueError(f"{place}: {getattr(error, 'strerror', None) or error}") from None


def _listing(path: Path) -> Listing | None:
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        return listing_in(file.read(16_000), path.stem)


def _require_ours(path: Path) -> None:
    if os.path.lexists(path) and _listing(path) is None:
        raise ValueError(f"{path.name} is not from an export, so it stays: choose another folder")


def _write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, and over no file but one of an export."""
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _require_ours(path)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_index(folder: Path, order: list[str]) -> None:
    """Write the index of every lesson in a folder, those of earlier exports included."""
    paths = [*(folder / f"{name}.html" for name in order), *sorted(folder.glob("*.html"))]
    found = [_listing(path) for path in dict.fromkeys(paths) if path.name != _INDEX]
    _write(folder / _INDEX, index_file([one for one in found if one]))
