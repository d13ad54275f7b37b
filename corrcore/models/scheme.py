"""Models that are read from a level scheme: a file of levels and arrows, which is only data."""

from __future__ import annotations

import copy
import copyreg
import os
import threading
from abc import ABCMeta
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np

from corrcore._linear.generators.graphs import components
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models._scheme import frame, toml_text
from corrcore.models._scheme.detection import detection_for
from corrcore.models._scheme.mistakes import Mistake, mistakes_in
from corrcore.models._scheme.parts import UNITS, Parts, parts_of
from corrcore.models._scheme.tex import equation_of
from corrcore.models.base import Model

_SIMPLIFICATIONS = (
    "Each laser is classical, has no linewidth, and drives only its own pair of levels.",
    "The decays of one channel are one jump, so they interfere. Every other arrow is its own.",
)


class _SchemeType(ABCMeta):
    """The type of the classes that `read_scheme` makes. They pickle as their name and text."""


class Scheme(Model, metaclass=_SchemeType):
    """The base class of the models that `read_scheme` gives.

    Their emitter is in a rotating frame that is found for them, with `carriers` such that filters,
    lines and levels have the laboratory's frequencies.

    Attributes:
        text: The scheme as a file, without its comments.
        mistakes: Only a draft has any. Each has a `text`, and the `places` that it is about:
            ("level", name), or an arrow's (kind, index).

    Example:
        >>> from corrcore.models import Scheme, read_scheme
        >>> Draft = read_scheme({"format": 1, "levels": {"g": 0, "e": 9}}, draft=True)
        >>> issubclass(Draft, Scheme), Draft.mistakes[0].text
        (True, 'there is no light: add a decay that has a channel, and a rate above 0')
    """

    text: ClassVar[str]
    mistakes: ClassVar[tuple[Mistake, ...]]
    _parts: ClassVar[Parts]

    @classmethod
    def table(cls) -> dict[str, Any]:
        """Return the scheme as plain data, which may be changed and given to `read_scheme`.

        Returns:
            A new dictionary, with the keys of the file.

        Example:
            >>> from corrcore.models import read_scheme
            >>> read_scheme({"format": 1, "levels": {"g": 0}}, draft=True).table()
            {'format': 1, 'levels': {'g': 0.0}}
        """
        return copy.deepcopy(cls._parts.table)

    def energies(self) -> dict[str, float]:
        """Return the energy of each bare level, in the laboratory's frame.

        Returns:
            A new dictionary from names to energies, in the unit of frequency.

        Example:
            >>> from corrcore.models import read_scheme
            >>> table = {"format": 1, "parameters": {"gap": 9}, "levels": {"e": "2 * gap"}}
            >>> read_scheme(table, draft=True)(gap=4).energies()
            {'e': 8.0}
        """
        return self._parts.energies(self._numbers())

    def build(self) -> Emitter:
        """Make the emitter, in the basis of the levels in their order.

        Returns:
            A new `Emitter`, each of whose channels is one of its jumps.

        Raises:
            ValueError: For a draft's first mistake, or if these values make a rate negative, a
                formula undefined, or a loop of lasers unsteady.

        Example:
            >>> from corrcore.models import read_scheme
            >>> up, down = {"from": "g", "to": "e"}, {"from": "e", "to": "g", "channel": "light"}
            >>> arrows = {"pump": up | {"rate": 0.5}, "decay": down | {"rate": 1}}
            >>> Atom = read_scheme({"format": 1, "levels": {"g": 0, "e": 9}, **arrows})
            >>> dict(Atom().build().carriers)
            {'light': 9.0}
        """
        if self.mistakes:
            raise ValueError(self.mistakes[0].text)
        turning = frame.rotating_frame(self._parts, self._numbers())
        operators = frame.operators(self._parts, self._numbers(), turning)
        carriers = {name: float(x) for name, x in turning.channels.items()}
        return Emitter(*operators, units=self.units, carriers=carriers)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the eigenvectors of H in the rotating frame, each named after its main level.

        Returns:
            A mapping from the levels' names to vectors of shape (d,). Where a laser or a coupling
            mixes levels, those are the dressed states.

        Example:
            >>> from corrcore.models import read_scheme
            >>> laser = {"between": ["g", "e"], "rabi": 3, "detuning": 4}
            >>> decay = {"from": "e", "to": "g", "rate": 1, "channel": "light"}
            >>> table = {"format": 1, "levels": {"g": 0, "e": 90}, "laser": laser, "decay": decay}
            >>> (abs(read_scheme(table)().eigenstates()["e"]) ** 2).round(2).tolist()
            [0.1, 0.9]
        """
        from scipy.optimize import linear_sum_assignment  # late: it is slow to import

        hamiltonian = np.asarray(self.emitter().hamiltonian).real
        rows, columns = np.nonzero(hamiltonian)
        groups, states = components(rows, columns, len(hamiltonian)), dict[str, Array]()
        names, energies = np.array(list(self._parts.levels), object), [*self.energies().values()]
        for own in (np.flatnonzero(groups == group) for group in np.unique(groups)):
            vectors = np.zeros((len(own), len(hamiltonian)))
            vectors[:, own] = np.linalg.eigh(hamiltonian[np.ix_(own, own)])[1].T
            # On resonance each is half of two levels, and the upper gets the upper level's name.
            ranks = np.argsort(np.argsort(np.take(energies, own)))
            weights = vectors[:, own] ** 2 + 1e-9 * np.outer(np.arange(len(own)), ranks)
            chosen = linear_sum_assignment(weights, maximize=True)[1]
            states |= dict(zip(names[own[chosen]], vectors, strict=True))
        return {name: states[name] for name in self._parts.levels}

    def bare_states(self) -> Mapping[str, Array]:
        """Return the scheme's own levels.

        Returns:
            A mapping from their names to the vectors of the basis, of shape (d,).

        Example:
            >>> from corrcore.models import read_scheme
            >>> list(read_scheme({"format": 1, "levels": {"g": 0}}, draft=True)().bare_states())
            ['g']
        """
        return dict(zip(self._parts.levels, np.eye(len(self._parts.levels)), strict=True))

    def _rotations(self) -> Mapping[str, float]:
        levels = frame.rotating_frame(self._parts, self._numbers()).levels
        return {name: float(x) for name, x in levels.items()}

    def _numbers(self) -> dict[str, float]:
        """Return the parameters' values, which are all numbers."""
        return {name: float(value) for name, value in self.values().items()}


def read_scheme(
    source: str | os.PathLike[str] | IO[Any] | Mapping[str, Any],
    *,
    name: str | None = None,
    draft: bool = False,
) -> type[Scheme]:
    """Return the model that a level scheme describes. Nothing in a scheme is ever run.

    docs/formats.md has the format. A scheme may have up to 64 kB, 32 levels, 200 arrows and 24
    parameters, and a formula up to 200 letters, nested 20 deep.

    Args:
        source: The path of a TOML file, an open file, or a mapping with the same content.
        name: The name of the class. By default it is the file's, without its ending.
        draft: Whether to accept a scheme that can't shine yet. The class then lists its `mistakes`.

    Returns:
        A subclass of `Scheme`, and so of `Model`, with a parameter for each of the scheme's.

    Raises:
        ValueError: With the place and the way out, for a malformed scheme; and unless it is a draft
            for a negative rate, a decay that rises, a loop of lasers, a trap or no light.

    Example:
        >>> from io import StringIO
        >>> from math import inf
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import read_scheme
        >>> Atom = read_scheme(StringIO('''
        ... format = 1
        ... parameters = { rabi = { default = 2, span = [0, 20] } }
        ... levels = { g = 0, e = 5e8 }
        ... laser = [{ between = ["g", "e"], rabi = "rabi" }]
        ... decay = [{ from = "e", to = "g", rate = 1, channel = "light" }]
        ... '''))
        >>> solver = Solver(Atom(rabi=20).emitter())
        >>> sorted(round(line.frequency - 5e8) for line in solver.lines()[:3])
        [-20, 0, 20]
    """
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    try:
        table = source if isinstance(source, Mapping) else toml_text.table_in(_content(source))
        text = toml_text.as_text(parts_of(table, _TAKEN).table)
        scheme = _scheme(name or (path.stem if path else "Scheme"), text)
        if scheme.mistakes and not draft:
            raise ValueError("; ".join(mistake.text for mistake in scheme.mistakes))
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}" if path else str(error)) from None
    return scheme


def _content(source: Any) -> bytes | str:
    """Return what a path or an open file holds, or enough of it to show that it is too long."""
    if hasattr(source, "read"):
        content: bytes | str = source.read(toml_text.MOST_BYTES + 1)
        return content
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"source must be a path, an open file or a mapping, but is {source!r}")
    try:
        with Path(source).open("rb") as file:
            return file.read(toml_text.MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"it can't be read: {error.strerror}") from None


@lru_cache(maxsize=16)  # a worker is sent the same scheme again and again
def _scheme(name: str, text: str) -> type[Scheme]:
    """Return the class of a name and a text, which is the same one for as long as it is in use."""
    with _MAKING:
        if (known := _IN_USE.get((name, text))) is not None:
            return known
        parts = parts_of(toml_text.table_in(text), _TAKEN)
        units = UNITS[parts.table.get("units", "natural")]
        attributes = {
            "__module__": __name__,
            "_parts": parts,
            "text": text,
            "title": parts.table.get("title", name),
            "units": units,
            "mistakes": mistakes_in(parts),
            "detection": detection_for(parts, units),
            "equation": equation_of(parts),
            "simplifications": _SIMPLIFICATIONS,
        }
        made: Any = _SchemeType(name, (Scheme,), {**attributes, **parts.parameters})
        _IN_USE[name, text] = made
        return _IN_USE[name, text]


def _reduced(scheme: Any) -> Any:
    """Return what pickles a class of schemes."""
    return (_scheme, (scheme.__name__, scheme.text)) if "text" in vars(scheme) else scheme.__name__


_TAKEN = {*dir(Scheme), *Scheme.__annotations__, *Model.__annotations__, "self", "mro", "register"}
_IN_USE = WeakValueDictionary[tuple[str, str], type[Scheme]]()
_MAKING = threading.Lock()
copyreg.pickle(_SchemeType, _reduced)
