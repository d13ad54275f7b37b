"""Text as people's editors really save it."""

import codecs
import re
import unicodedata
from pathlib import Path

_LINE_END = re.compile("\r{0,2}\n|\r")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    """Any Unicode file, with plain line ends. A code page can't be told from another: refuse it."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"can't be read: {error.strerror}") from None
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(_LINE_END.split(data[: error.start].decode(encoding)))
        cause = f"the byte 0x{data[error.start]:02X} is not {encoding.upper()}"
        if encoding == "utf-8":
            cause += ". It may be from a Windows code page, but the file does not say which"
        raise ValueError(f"line {line}: {cause}: save the file as UTF-8") from None
    return unicodedata.normalize("NFC", _LINE_END.sub("\n", text.strip("\ufeff\x1a")))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # TOML starts with an ASCII character, whose other byte in UTF-16 is zero.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")
