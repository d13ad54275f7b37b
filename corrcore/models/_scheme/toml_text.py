"""A scheme's file as a table, however an editor has saved it, and a table as such a file."""

import codecs
import json
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from typing import Any

MOST_BYTES = 2**16

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_LINE_END = re.compile("\r{0,2}\n|\r")


def table_in(content: bytes | str) -> dict[str, Any]:
    """Return the table in a file's content, or raise a `ValueError` with the line and the cause."""
    if len(content) > MOST_BYTES:
        raise ValueError(f"a scheme must have at most {MOST_BYTES // 1024} kB, but this has more")
    text = content if isinstance(content, str) else _decoded(content)
    text = unicodedata.normalize("NFC", _LINE_END.sub("\n", text.strip("\ufeff\x1a")))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("its brackets are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{error}{_advice(text, str(error))}") from None


def as_text(table: Mapping[str, Any]) -> str:
    """Return a scheme's table as TOML, laid out as a person would write it."""
    lines = [_pair(key, x) for key, x in table.items() if not isinstance(x, dict | list)]
    for key, value in table.items():
        if isinstance(value, dict):
            lines += "", f"[{key}]", *map(_pair, value, value.values())
        for item in value if isinstance(value, list) else ():
            lines += "", f"[[{key}]]", *map(_pair, item, item.values())
    return "\n".join([*lines, ""])


def _decoded(data: bytes) -> str:
    """Return the text of any Unicode file. One code page can't be told from another."""
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")
    encoding = next((x for mark, x in _MARKS.items() if data.startswith(mark)), unmarked)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(_LINE_END.split(data[: error.start].decode(encoding)))
        cause = f"the byte 0x{data[error.start]:02X} is not {encoding.upper()}"
        raise ValueError(f"line {line}: {cause}: save the file as UTF-8") from None


def _advice(text: str, error: str) -> str:
    """Return what to add to TOML's own error, if its likely cause is one of the usual ones."""
    if re.search(r"^\s*(```|~~~)", text, re.MULTILINE):
        return ": delete the Markdown code fences, and any text outside them"
    if "\\" in error:
        return ": write a text with backslashes in single quotes"
    if not (place := re.search(r"line (\d+), column (\d+)", error)):
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    found = line[int(place[2]) - 1 :][:1]
    if not found.isascii():
        return (
            f": a {unicodedata.name(found, ascii(found)).lower()} belongs only inside plain quotes"
        )
    if found == ",":
        return ": write a decimal with a point"
    return ": a name or a formula must be in quotes" if "=" in line[: int(place[2])] else ""


def _pair(key: str, value: Any) -> str:
    """Return "key = value" in TOML."""
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _literal(key)} = {_literal(value)}"


def _literal(value: Any) -> str:
    """Return a value in TOML, which writes texts, numbers and switches as JSON does."""
    if isinstance(value, dict):
        return f"{{ {', '.join(map(_pair, value, value.values()))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return json.dumps(int(value) if is_whole else value, ensure_ascii=False)
