"""What keeps a well-formed scheme from shining steadily, each with its place and its way out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corrcore._linear.generators.graphs import reachable
from corrcore.models._scheme.frame import LoopError, negative_rate, rotating_frame
from corrcore.models._scheme.parts import Arrow, Parts


class Mistake(NamedTuple):
    """A message, and the places that it is about: ("level", name), or an arrow's (kind, index)."""

    text: str
    places: tuple[tuple[str, str | int], ...] = ()


def mistakes_in(parts: Parts) -> tuple[Mistake, ...]:
    """Return the mistakes of a scheme at its defaults."""
    if len(parts.levels) < 2:
        return (Mistake("there is no light: that needs two levels, so add one"),)
    found = [*_of_arrows(parts), *_of_the_flow(parts)]
    try:
        rotating_frame(parts, parts.defaults)
    except LoopError as loop:
        found.append(Mistake(str(loop), tuple(map(_place, loop.arrows))))
    return tuple(found)


def lasting_sets(parts: Parts) -> list[list[str]]:
    """Return each set of levels that the atom, once there, goes round in and never leaves."""
    names = list(parts.levels)
    leads = np.zeros((len(names), len(names)), bool)
    for arrow in filter(acts, parts.arrows):
        start, end = map(names.index, arrow.ends)
        leads[start, end] = True
        leads[end, start] |= arrow.is_coherent
    reaches = np.array([reachable(leads, start) for start in np.eye(len(names), dtype=bool)])
    lasting = {
        tuple(row) for row, back in zip(reaches, reaches.T, strict=True) if (row <= back).all()
    }
    return [[names[n] for n in np.flatnonzero(row)] for row in sorted(lasting, reverse=True)]


def acts(arrow: Arrow) -> bool:
    """Return whether an arrow is there at all. One that a slider can turn on counts as there."""
    return bool(arrow.strength.formula.names() or arrow.strength.at({}))


def _of_arrows(parts: Parts) -> Iterator[Mistake]:
    """Yield each negative rate, and each decay that rises."""
    energies = parts.energies(parts.defaults)
    for arrow in parts.arrows:
        strength, *_ = [amount.at(parts.defaults) for amount in arrow.amounts.values()]
        start, end = arrow.ends
        if strength < 0 and not arrow.is_coherent:
            yield Mistake(negative_rate(arrow, strength), (_place(arrow),))
        if arrow.kind == "decay" and energies[end] > energies[start]:
            cause = f"{end} at {energies[end]:g} lies above {start} at {energies[start]:g}"
            text = f"{arrow}: a decay can't rise, but {cause}. Swap its ends, or make it a pump"
            yield Mistake(text, (_place(arrow),))


def _of_the_flow(parts: Parts) -> Iterator[Mistake]:
    """Yield why the atom does not end up in one set of levels, within which it gives light."""
    arrows = list(filter(acts, parts.arrows))
    bright, sets = [x for x in arrows if x.channel], lasting_sets(parts)
    if not bright:
        yield Mistake("there is no light: add a decay that has a channel, and a rate above 0")
    shining = [one for one in sets if any(x.ends[0] in one for x in bright)]
    for one in (x for x in sets if x not in shining):
        places, names = tuple(("level", name) for name in one), " and ".join(one)
        is_reached = any(x.ends[1] in one and x.ends[0] not in one for x in arrows)
        if not is_reached and len(one) == 1:
            yield Mistake(
                f"level {names} is linked to no other: give it an arrow, or take it out", places
            )
        elif bright:
            subject = f"level {names} traps" if len(one) == 1 else f"levels {names} trap"
            yield Mistake(
                f"{subject} everything, so in the end there is no light: add a laser, a pump or a "
                f"decay that leads out of {one[0]}",
                places,
            )
    if len(shining) > 1:
        first, second, *_ = (one[0] for one in shining)
        yield Mistake(
            f"nothing leads from {first} to {second} or back, so there is more than one steady "
            "state: link the two parts",
            (("level", first), ("level", second)),
        )


def _place(arrow: Arrow) -> tuple[str, int]:
    """Return an arrow as one of a mistake's places."""
    return arrow.kind, arrow.index
