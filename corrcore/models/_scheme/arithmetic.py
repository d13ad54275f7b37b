"""Arithmetic on a scheme's parameters. It is parsed into a tree, and never run as Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom ["^" signed]
atom    = number | name | function "(" sum ")" | "(" sum ")"
"""

import math
import operator
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import NamedTuple

LONGEST, DEEPEST = 200, 20  # letters, and brackets, signs or powers within each other
LARGEST = 1e30  # of any value, so that the solver's products of several can't overflow

FUNCTIONS = {"sqrt": math.sqrt, "exp": math.exp, "sin": math.sin, "cos": math.cos}
RESERVED = (*FUNCTIONS, "pi", "π")

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "negative": operator.neg,
    **FUNCTIONS,
}
_AS_TYPED = {"**": "^", "−": "-", "–": "-", "\N{MULTIPLICATION SIGN}": "*", "·": "*", "÷": "/"}
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[^\W\d²³¹⁰-⁹][^\W²³¹⁰-⁹]*|\*\*|\S")


class Formula(NamedTuple):
    """A node of the tree: an operation with its `operands`, or with none a number or a name."""

    head: str | float
    operands: tuple["Formula", ...] = ()

    def value(self, values: Mapping[str, float]) -> float:
        """Return its value for these parameters, or raise `ValueError` if it has no real one."""
        if not isinstance(self.head, str):
            return self.head
        if not self.operands:
            return values[self.head]
        operands = [x.value(values) for x in self.operands]
        try:
            result = _OPERATIONS[self.head](*operands)
        except ZeroDivisionError:
            raise ValueError("divides by zero") from None
        except OverflowError:
            result = math.inf
        except ValueError:
            shown = " and ".join(f"{x:g}" for x in operands)
            raise ValueError(f"has no real value, since it takes {self.head} of {shown}") from None
        if not abs(result) <= LARGEST:
            raise ValueError(f"must stay below {LARGEST:g} in size")
        return result

    def names(self) -> set[str]:
        """Return the names of the parameters that it uses."""
        if self.operands:
            return set().union(*(x.names() for x in self.operands))
        return {self.head} if isinstance(self.head, str) else set()


def parsed(text: str, names: Collection[str]) -> Formula:
    """Return the formula that a text spells, which may use these names, or raise `ValueError`."""
    if len(text) > LONGEST:
        raise ValueError(f"must have at most {LONGEST} letters, but has {len(text)}")
    parser = _Parser([_AS_TYPED.get(x, x) for x in _TOKEN.findall(text)], names)
    formula = parser.sum(depth=0)
    if parser.tokens:
        raise parser.unexpected("an operator, such as *")
    return formula


def plain_name(name: str) -> str:
    """Return a name in the form that Python gives a keyword argument, as μ for the micro sign."""
    return unicodedata.normalize("NFKC", name)


def nearest(name: str, names: Collection[str]) -> str:
    """Return the end of a refusal of an unknown name: the nearest of `names`, and all of them."""
    by_lower_case = {x.casefold(): x for x in names}
    close = get_close_matches(name.casefold(), by_lower_case, n=1, cutoff=0.4)
    guess = f". Did you mean {by_lower_case[close[0]]!r}?" if close else "."
    return f"{guess} There are: {', '.join(names)}" if names else ". There are none yet"


class _Parser:
    """Each method takes one rule of the grammar from the front of the `tokens`."""

    def __init__(self, tokens: list[str], names: Collection[str]) -> None:
        self.tokens, self._names = tokens, names

    def sum(self, depth: int) -> Formula:
        formula = self._product(depth)
        while sign := self._take("+", "-"):
            formula = Formula(sign, (formula, self._product(depth)))
        return formula

    def unexpected(self, wanted: str) -> ValueError:
        """Return the error for the next token, or for the end, in place of what is `wanted`."""
        found = repr(self.tokens[0][:20]) if self.tokens else "its end"
        advice = ": write a decimal with a point" if self.tokens[:1] == [","] else ""
        return ValueError(f"must have {wanted} where it has {found}{advice}")

    def _product(self, depth: int) -> Formula:
        formula = self._signed(depth)
        while sign := self._take("*", "/"):
            formula = Formula(sign, (formula, self._signed(depth)))
        return formula

    def _signed(self, depth: int) -> Formula:
        if depth > DEEPEST:
            raise ValueError(f"must be nested at most {DEEPEST} deep")
        if sign := self._take("+", "-"):
            formula = self._signed(depth + 1)
            return Formula("negative", (formula,)) if sign == "-" else formula
        base = self._atom(depth)
        return Formula("^", (base, self._signed(depth + 1))) if self._take("^") else base

    def _atom(self, depth: int) -> Formula:
        if function := self._take(*FUNCTIONS):
            return Formula(function, (self._bracketed(depth),))
        if self._take("pi", "π"):
            return Formula(math.pi)
        token = self.tokens[0] if self.tokens else ""
        if _NUMBER.fullmatch(token):
            if (number := float(self.tokens.pop(0).replace("−", "-"))) > LARGEST:
                raise ValueError(f"must stay below {LARGEST:g} in size")
            return Formula(number)
        if not token.isidentifier():
            return self._bracketed(depth, "a number, a parameter or a bracket")
        if (name := plain_name(self.tokens.pop(0))) not in self._names:
            raise ValueError(f"has the unknown parameter {name!r}{nearest(name, self._names)}")
        return Formula(name)

    def _bracketed(self, depth: int, wanted: str = "a bracket") -> Formula:
        if not self._take("("):
            raise self.unexpected(wanted)
        formula = self.sum(depth + 1)
        if not self._take(")"):
            raise self.unexpected("a closing bracket")
        return formula

    def _take(self, *among: str) -> str:
        """Remove and return the next token if it is one of these, and otherwise return ""."""
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in among else ""
