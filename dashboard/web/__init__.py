"""The browser's code: ES modules and style sheets, packed so that they need no host."""

import base64
import hashlib
import json
import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent

# A relative path after `from`, `import` or `import(`, however the statement is laid out.
_IMPORT = re.compile(r"""(\b(?:from|import)\s*\(?\s*)(["'])(\.\.?/[^"'\n]+\.js)\2""")
_TYPES_ONLY = re.compile(r"/\*\*\s*@import\b.*?\*/", re.DOTALL)  # JSDoc, which loads nothing

# For a file, whose script takes it away. It must read well with no style sheet, either.
BLOCKED_NOTICE = (
    '<p id="blocked">If this text stays, the scripts of this page are blocked: by a preview, by a '
    "frame's sandbox, or by the content-security policy of the site that shows it. Save the file, "
    "and open it in a web browser.</p>"
)


def import_map(entry: str) -> dict[str, str]:
    """Return a module, such as "live.js", and all that it imports: data URLs, by `specifier`."""
    urls, unread = dict[str, str](), [_FOLDER / entry]
    while unread:
        path = unread.pop()
        if (name := _specifier(path)) not in urls:
            source = _TYPES_ONLY.sub("", path.read_text("utf-8"))
            unread += (path.parent / target for *_, target in _IMPORT.findall(source))
            encoded = base64.b64encode(_by_specifiers(source, path.parent).encode()).decode()
            urls[name] = f"data:text/javascript;charset=utf-8;base64,{encoded}"
    return urls


def script_tags(entry: str) -> str:
    """Return the HTML that runs a module, or tells a browser that it is too old for that."""
    check = (_FOLDER / "too-old.js").read_text("utf-8")
    imports = json.dumps({"imports": import_map(entry)})
    start = f'<script type="module">import "{specifier(entry)}"</script>'
    return f'<script>{check}</script><script type="importmap">{imports}</script>{start}'


def data_tag(content: str) -> str:
    """Return a tag that holds JSON for a module to read. No text in it can end the tag."""
    safe = content.replace("<", "\\u003c")
    return f'<script type="application/json" id="content">{safe}</script>'


def specifier(module: str) -> str:
    """Return the name by which to import a module, such as "live.js"."""
    return _specifier(_FOLDER / module)


def style_sheet(*names: str) -> str:
    return "\n".join((_FOLDER / "styles" / name).read_text("utf-8") for name in names)


def page_style() -> str:
    """Return all the style sheets of the app's screen, in the order in which they override."""
    names = "elements", "layout", "cards", "data", "editor", "lesson", "course", "phone"
    return style_sheet(*(f"{name}.css" for name in names))


def _by_specifiers(source: str, folder: Path) -> str:
    """Return a module's source with specifiers for its relative imports.

    A data URL has no folder that those could start from.
    """
    return _IMPORT.sub(lambda found: f'{found[1]}"{_specifier(folder / found[3])}"', source)


def _specifier(path: Path) -> str:
    return f"corrcore-{_version()}/{path.resolve().relative_to(_FOLDER.resolve()).as_posix()}"


@cache
def _version() -> str:
    """Return a digest of all the modules, for their names.

    An open notebook keeps the modules that it has loaded, over an upgrade too.
    """
    content = b"".join(path.read_bytes() for path in sorted(_FOLDER.rglob("*.js")))
    return hashlib.sha256(content).hexdigest()[:8]
