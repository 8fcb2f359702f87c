"""The meaning of the names in a text, whose syntax may have to be told from these names."""

import re
from collections.abc import Sequence
from typing import Any

from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_mpl.errors import LimitExceededError, MPLError
from sage_mpl.formats.source import Source
from sage_mpl.formats.syntaxes import FORM, FUNCTION_NAMES, MATHEMATICA, SYNTAXES, Syntax

# These are constants in one program, but more often variables, so they do not reveal a syntax.
_ALSO_VARIABLES = ("e", "E", "gamma")


def head_of(token: str) -> str:
    return token[:-1].rstrip() + token[-1]


def _listed(syntaxes: Sequence[Syntax]) -> str:
    return " or ".join(repr(syntax.name) for syntax in syntaxes)


def _shape(argument: Any) -> str:
    if isinstance(argument, list):
        return "N" if all(_shape(item) == "n" for item in argument) else "X"
    return "n" if argument.is_numeric() and argument.is_integer() else "x"


def _syntaxes_with(token: str) -> list[Syntax]:
    """Return the syntaxes in which a token is a function or unmistakably a constant."""
    if token.endswith(("(", "[")):
        return [syntax for syntax in SYNTAXES.values() if head_of(token) in syntax.functions]
    if token in _ALSO_VARIABLES:
        return []
    return [syntax for syntax in SYNTAXES.values() if token in syntax.constants]


def _possible_syntaxes(source: Source, distinct: Sequence[str]) -> list[Syntax]:
    possible = list(SYNTAXES.values())
    for token in distinct:
        if owners := _syntaxes_with(token):
            if not any(syntax in owners for syntax in possible):
                raise source.error(
                    source.tokens.index(token),
                    f"ambiguous: {token.rstrip('([ ')} is {_listed(owners)} syntax, but the text "
                    f"before it is {_listed(possible)}: keep to one, or pass syntax=",
                )
            possible = [syntax for syntax in possible if syntax in owners]
    # FORM counts only where it is evident, as z2 and z3 are common variables elsewhere.
    return [syntax for syntax in possible if syntax is not FORM] or possible


class Vocabulary:
    """Reads names and calls in every syntax that a text can have, and wants them to agree."""

    def __init__(self, source: Source, syntax: Syntax | None) -> None:
        distinct = list(dict.fromkeys(source.tokens))
        self._syntaxes = [syntax] if syntax else _possible_syntaxes(source, distinct)
        self._has_functions = any(t.endswith(("(", "[")) and _syntaxes_with(t) for t in distinct)
        self._heads = {head for syntax in self._syntaxes for head in syntax.functions}
        self.is_mathematica = self._syntaxes == [MATHEMATICA]
        products = {token for token in distinct if self._is_product(token)}
        if products:
            source.detach_brackets(products)
        names = [*distinct, *(token[:-1].rstrip() for token in products)]
        self._spellings = {name: name for name in names}

    def _is_product(self, token: str) -> bool:
        """Tell whether a name with a round bracket is a factor: "ab (x + 1)"."""
        if len(token) < 2 or token[-1] != "(" or self.is_function(head_of(token)):
            return False
        return self.is_mathematica or token != head_of(token)

    def is_function(self, head: str) -> bool:
        return head in self._heads

    def unknown_function(self, head: str) -> MPLError:
        if owners := _syntaxes_with(head):
            return MPLError(f"this is {_listed(owners)} syntax, not {_listed(self._syntaxes)}")
        hint = "write * before the bracket for a product" if head[-1] == "(" else "rewrite it"
        return MPLError(f"{head[:-1]} is not a known function: {hint}")

    def name(self, name: str) -> Any:
        """Return a constant or a symbol."""
        if name == "π":
            return SR(pi)
        owners = [syntax for syntax in self._syntaxes if syntax.constant(name) is not None]
        if len(owners) == len(self._syntaxes):
            return owners[0].constant(name)
        if owners and self._has_functions:
            raise MPLError(
                f"ambiguous: {name} is a constant in {_listed(owners)} syntax and a variable in "
                "others: pass syntax="
            )
        if name in FUNCTION_NAMES:
            raise MPLError(f"{name} cannot be a variable, and a function needs its brackets")
        return SR.symbol(name)

    def indexed_name(self, stem: str, indices: Sequence[Any]) -> Any:
        """Return the symbol x1 for x[1], and x1_2 for x[1, 2]."""
        is_capitalised_word = stem[0].isupper() and len(stem) > 1
        if (
            not any(syntax.has_indexed_names for syntax in self._syntaxes)
            or is_capitalised_word
            or stem in (*FUNCTION_NAMES, "gamma", "zeta", "mzv")
            or not indices
            or any(_shape(index) != "n" or int(index) < 0 for index in indices)
        ):
            raise self.unknown_function(stem + "[")
        name = stem + "_".join(map(str, indices))
        spelling = f"{stem}{list(indices)}"
        if (other := self._spellings.setdefault(name, spelling)) != spelling:
            raise MPLError(f"ambiguous: {spelling} and {other} would both be the symbol {name}")
        return SR.symbol(name)

    def call(self, head: str, arguments: Sequence[Any]) -> Any:
        """Return the value of a function."""
        shapes = "".join(map(_shape, arguments))
        functions = [(f, s) for s in self._syntaxes for f in s.functions.get(head, [])]
        readers = {f.read: syntax for f, syntax in functions[::-1] if f.shapes.fullmatch(shapes)}
        usages = " or ".join(dict.fromkeys(function.usage for function, _ in functions))
        legend = ", where n stands for an integer" if re.search(r"\bn\b", usages) else ""
        failure = MPLError(f"expected {usages}{legend}")
        readings = {}
        for read, syntax in readers.items():
            try:
                readings[syntax.name] = SR(read(*arguments))
            except LimitExceededError:
                raise
            except MPLError as error:
                failure = error
        if not readings:
            raise failure
        value, *others = readings.values()
        if any(not (value - other).is_trivial_zero() for other in others):
            meanings = " and ".join(f"{v} in {name!r}" for name, v in sorted(readings.items()))
            raise MPLError(f"ambiguous: this is {meanings} syntax: pass syntax=")
        if value.is_infinity():
            raise MPLError("the function is singular here")
        return value
