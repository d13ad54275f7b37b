"""A scheme's equation in LaTeX, in the laboratory's frame. No name in it can be a command."""

import math

from corrcore.models._scheme.arithmetic import FUNCTIONS, Formula
from corrcore.models._scheme.parts import Arrow, Parts

_IN_A_ROW = 3  # terms
_SIGNS = {"+": " + ", "-": " - ", "*": r" \cdot "}


def equation_of(parts: Parts) -> str:
    """Return H, and then the jumps c."""
    terms = [
        rf"{_factor(x.formula, parts)}\,{_step(name, name)}"
        for name, x in parts.levels.items()
        if x.written
    ]
    terms += [_coherent_term(x, parts) for x in parts.arrows if x.is_coherent]
    jumps: dict[object, list[str]] = {}
    for number, arrow in enumerate(x for x in parts.arrows if not x.is_coherent):
        term = rf"\sqrt{{{_written(arrow.strength.formula, parts)}}}\,{_step(*arrow.ends[::-1])}"
        jumps.setdefault(arrow.channel or number, []).append(term)
    rows = [
        *_rows("H", terms or ["0"], "+"),
        *_rows("c", [" + ".join(x) for x in jumps.values()], ""),
    ]
    return r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"


def _rows(left: str, terms: list[str], sign: str) -> list[str]:
    """Return the rows of "left = terms", which a `sign` joins, or else a comma."""
    link = f" {sign} " if sign else r",\quad "
    starts = range(0, len(terms), _IN_A_ROW)
    heads = (f"{left} = {{}} &" if n == 0 else f"& {sign}" for n in starts)
    return [
        f"{head} {link.join(terms[n : n + _IN_A_ROW])}"
        for head, n in zip(heads, starts, strict=True)
    ]


def _coherent_term(arrow: Arrow, parts: Parts) -> str:
    """Return a laser's or a coupling's term of H."""
    energies, strength = parts.energies(parts.defaults), arrow.strength.formula
    step = _step(*sorted(arrow.ends, key=energies.__getitem__))
    if arrow.kind == "coupling":
        return rf"{_factor(strength, parts)}\,({step} + \text{{h.c.}})"
    phase = rf"e^{{i\omega_{{{arrow.index + 1}}}t}}"
    return rf"\tfrac{{{_written(strength, parts)}}}{{2}}({step}\,{phase} + \text{{h.c.}})"


def _step(to: str, origin: str) -> str:
    """Return |to⟩⟨origin|."""
    return rf"|{_name(to)}\rangle\langle {_name(origin)}|"


def _name(text: str) -> str:
    """Return a name with only its letters, digits, spaces and signs, and a "?" if it has none."""
    kept = "".join(x for x in text if x.isalnum() or x in " +-−").strip() or "?"
    return kept if len(kept) == 1 else rf"\text{{{kept}}}"


def _factor(formula: Formula, parts: Parts) -> str:
    """Return a formula, in brackets if it is a sum or negative."""
    is_negative = not isinstance(formula.head, str) and formula.head < 0
    needs_brackets = is_negative or (formula.operands and formula.head in ("+", "-", "negative"))
    return f"({_written(formula, parts)})" if needs_brackets else _written(formula, parts)


def _written(formula: Formula, parts: Parts) -> str:
    """Return a formula, with each parameter as its symbol."""
    head, operands = formula
    if not isinstance(head, str):
        digits, _, power = f"{head:.12g}".partition("e")
        return (
            r"\pi"
            if head == math.pi
            else digits + (rf"\times 10^{{{int(power)}}}" if power else "")
        )
    if not operands:
        letter, _, low = parts.parameters[head].symbol.partition("_")
        return _name(letter) + (f"_{{{_name(low)}}}" if low else "")
    first, last = _written(operands[0], parts), _written(operands[-1], parts)
    if head in FUNCTIONS:
        return rf"\sqrt{{{first}}}" if head == "sqrt" else rf"\{head}({first})"
    if head == "/":
        return rf"\tfrac{{{first}}}{{{last}}}"
    if head == "^":
        return f"{{{f'({first})' if operands[0].operands else first}}}^{{{last}}}"
    if head == "negative":
        return f"-{_factor(operands[0], parts)}"
    first = _factor(operands[0], parts) if head == "*" else first
    return first + _SIGNS[head] + _factor(operands[1], parts)
