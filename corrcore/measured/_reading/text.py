"""From a file's bytes to its text."""

import codecs
import re
from typing import BinaryIO

MAX_BYTES = 20_000_000

_EXPORT = "export the histogram as text from the instrument's software"
_SAVE = "save the table as CSV or text"
_NUMBERS = "give the histogram's numbers, as text"
_BINARY_FORMATS = {
    (b"\xd0\xcf\x11\xe0",): f"an Office document (.xls): {_SAVE}",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*"): f"an image: {_NUMBERS}",
    (b"%PDF",): f"a PDF: {_NUMBERS}",
    (b"\x89HDF",): f"HDF5 data: {_SAVE}",
    (b"MATLAB 7.3",): "MATLAB's version 7.3: save it with the option -v7",
    (b"\x1f\x8b",): "compressed: unpack it first",
    (b"{\\rtf",): "rich text (.rtf): save it as plain text",
}
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PLAIN_FORMS = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "−": "-", "μ": "µ", "“": '"', "”": '"'}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type


def text_of(data: bytes, notes: list[str]) -> str:
    """Return the text of a file, with plain line ends, quotes and minus signs."""
    for signatures, description in _BINARY_FORMATS.items():
        if data.startswith(signatures):
            raise ValueError(f"the file must be a table in text, but is {description}")
    text = _decode(data, notes).rstrip("\0\x1a")  # old programs end a file with these
    start = text[:4096]
    if len(_CONTROL.findall(start)) > len(start) / 50:
        raise ValueError(f"the file must be a table in text, but is binary: {_EXPORT}")
    for form, plain in _PLAIN_FORMS.items():
        text = text.replace(form, plain)
    return text.translate(_FULL_WIDTH) if re.search("[！-～]", text) else text


def quoted(text: str) -> str:
    """Return the start of some text from a file, short and printable, for a message."""
    text = text.replace('"', "").strip()
    start = "".join(x if x.isprintable() else " " if x.isspace() else "?" for x in text[:40])
    return f"“{start}…”" if len(text) > 40 else f"“{start}”"


def whole_content(file: BinaryIO) -> bytes:
    """Return the bytes of an open file, and refuse more than `MAX_BYTES`."""
    data = bytearray()
    while chunk := file.read(1 << 20):
        data += chunk
        if len(data) > MAX_BYTES:
            raise ValueError(
                f"the file must be at most {MAX_BYTES / 1e6:g} MB, unless it holds time tags as "
                "text or as .ptu, but is larger"
            )
    return bytes(data)


def _decode(data: bytes, notes: list[str]) -> str:
    """Return a file's bytes as text, and add a note if their encoding was only guessed."""
    for encoding in _WIDE_ENCODINGS:
        if data.startswith("\ufeff".encode(encoding)):
            return data.decode(encoding, "replace")
    if b"\0" in data[:4096]:
        # With no byte-order mark, the right encoding is the one that gives mostly ASCII.
        for encoding in _WIDE_ENCODINGS:
            start = data[:4096].decode(encoding, "replace")
            if sum(x.isascii() and x != "\0" for x in start) > len(start) / 2:
                return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        notes.append("The file is not UTF-8, so it was read as Western Windows text (cp1252).")
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
