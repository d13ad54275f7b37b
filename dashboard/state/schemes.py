"""A visitor's own level scheme. It is known by its text, which a link carries, and by no name."""

import base64
import binascii
import json
import zlib
from collections.abc import Mapping
from io import BytesIO
from typing import IO, Any

from corrcore.models import Model, Scheme, read_scheme
from dashboard.state.options import matching
from dashboard.state.schema import LINK_KEYS, SCHEME_KEY, options_of

OWN = "(own)"  # the name of every such class, which no other model can have

_LONGEST_PACKED = 3000  # letters, so that a link with three held schemes fits a request's header
_LONGEST_TEXT = 2**17

# What "Build your own" starts with, so that there is light to see from the first moment.
_FIRST = {
    "format": 1,
    "levels": {"g": 0, "e": 20},
    "decay": [{"from": "e", "to": "g", "rate": 1, "channel": "light"}],
    "pump": [{"from": "g", "to": "e", "rate": 0.5}],
}


def own_scheme(
    source: IO[Any] | Mapping[str, Any] = _FIRST, title: str = "Your own atom"
) -> type[Scheme]:
    """Return the model of a scheme that may be half made, or raise `ValueError` if it is malformed.

    It gets this `title` if it has none.
    """
    scheme = read_scheme(source, name=OWN, draft=True)
    if "title" not in (table := scheme.table()):
        scheme = read_scheme(table | {"title": title}, name=OWN, draft=True)
    require_free_names(scheme)
    if len(packed(scheme)) > _LONGEST_PACKED:
        raise ValueError("this scheme is too long for a link: open its file with --model instead")
    return scheme


def from_json(text: object) -> type[Scheme]:
    """Return the `own_scheme` of a table that the editor has sent."""
    try:
        table = json.loads(text) if isinstance(text, str) and len(text) < _LONGEST_TEXT else None
    except (ValueError, RecursionError):
        table = None
    if not isinstance(table, dict):
        raise ValueError("the editor must send a scheme as a short table in JSON")
    return own_scheme(table)


def from_upload(name: object, content: object) -> type[Scheme]:
    """Return the `own_scheme` of a file of this name, whose content is in base64."""
    title = str(name).rpartition(".")[0][:100].strip() or "Your own atom"
    try:
        return own_scheme(BytesIO(base64.b64decode(str(content))), title)
    except ValueError as error:
        raise ValueError(f"{str(name)[:100]}: {error}") from None


def is_own(model: type[Model]) -> bool:
    """Return whether a model is a visitor's own scheme, which no catalogue has."""
    return model.__name__ == OWN


def can_compare(held: type[Model], live: type[Model]) -> bool:
    """Return whether a held model's curves can stand beside another's: schemes in one unit."""
    return issubclass(held, Scheme) and issubclass(live, Scheme) and held.units == live.units


def what_it_needs(model: type[Model]) -> str:
    """Return the sentence on the first mistake of a scheme that is half made, or else ""."""
    if not (issubclass(model, Scheme) and model.mistakes):
        return ""
    text = model.mistakes[0].text
    return f"The scheme is not finished. {text[0].upper()}{text[1:]}."


def packed(model: type[Model]) -> str:
    """Return a scheme for a link: its file, compressed by zlib, in the base64 of addresses."""
    assert issubclass(model, Scheme)
    return base64.urlsafe_b64encode(zlib.compress(model.text.encode(), 9)).decode().rstrip("=")


def unpacked(text: str) -> type[Scheme]:
    """Return the `own_scheme` that `packed` has given this text for."""
    stream = zlib.decompressobj()
    try:
        data = base64.urlsafe_b64decode(text.strip()[: 2 * _LONGEST_PACKED] + "==")
        content = stream.decompress(data, _LONGEST_TEXT)
    except (ValueError, binascii.Error, zlib.error):
        content = b""
    if not stream.eof and len(content) < _LONGEST_TEXT:
        raise ValueError(f"{SCHEME_KEY} is damaged, or cut short: copy the whole link again")
    try:
        return own_scheme(BytesIO(content))
    except ValueError as error:
        raise ValueError(f"{SCHEME_KEY}: {error}") from None


def file_of(model: Model) -> bytes:
    """Return the file of a model's scheme, in which its values are the parameters' defaults."""
    if not isinstance(model, Scheme):
        raise ValueError(f"{model.title} is written in Python, and has no scheme")
    table = model.table()
    for name, value in model.values().items():
        table["parameters"][name]["default"] = value
    return read_scheme(table, draft=True).text.encode()


def require_free_names(model: type[Model]) -> None:
    """Raise `ValueError` if a parameter has a name that a link's own keys have, or start with."""
    groups = {key.partition(".")[0] for key in options_of(model) if "." in key}
    for name in model.parameters:
        if matching(name, LINK_KEYS) or name in groups:
            raise ValueError(f"a parameter can't be named {name}, which links and lessons use")
