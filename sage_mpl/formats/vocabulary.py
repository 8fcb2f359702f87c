"""The meaning of the names in a text, whose syntax may have to be told from these names."""

import re
from collections.abc import Sequence
from typing import Any

from sage.functions.log import exp
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_mpl.errors import LimitExceededError, MPLError
from sage_mpl.formats.foreign_functions import DivergentSum
from sage_mpl.formats.source import Source
from sage_mpl.formats.syntaxes import (
    FORM,
    FORM_ZETA,
    FUNCTION_NAMES,
    IMAGINARY_UNIT,
    MATHEMATICA,
    SYNTAXES,
    Syntax,
)

# These are constants in one program, but more often variables, so they do not reveal a syntax.
_ALSO_VARIABLES = ("e", "E", "gamma")
_SIGNS_OF_CONSTANTS = {"π": SR(pi), "ⅈ": IMAGINARY_UNIT, "ⅇ": exp(SR(1))}


def head_of(token: str) -> str:
    return token[:-1].rstrip() + token[-1]


def _listed(syntaxes: Sequence[Syntax]) -> str:
    return " or ".join(repr(syntax.name) for syntax in syntaxes)


def _shape(argument: Any) -> str:
    if isinstance(argument, list):
        return "N" if all(_shape(item) == "n" for item in argument) else "X"
    return "n" if argument.is_numeric() and argument.is_integer() else "x"


def _syntaxes_with(token: str) -> list[Syntax]:
    """Return the syntaxes in which a token is a function, or unmistakably a constant."""
    if token.endswith(("(", "[")):
        head = head_of(token)
        return [s for s in SYNTAXES.values() if head in s.functions or head in s.structures]
    if "*^" in token or token[:1].isdigit() and "`" in token:
        return [MATHEMATICA]
    if token in _ALSO_VARIABLES:
        return []
    return [syntax for syntax in SYNTAXES.values() if token in syntax.constants]


def _possible_syntaxes(source: Source, distinct: Sequence[str]) -> list[Syntax]:
    possible = [s for s in SYNTAXES.values() if source.demanded_syntax in (None, s.name)]
    if possible == [FORM] and "z1" in distinct and ("z2" in distinct or "z3" in distinct):
        raise source.error(
            source.tokens.index("z1"),
            "ambiguous: z1 is a variable, but z2, z3, ... are zeta values in 'form' syntax: "
            "rename the variables, or pass syntax=",
        )
    for token in distinct:
        if owners := _syntaxes_with(token):
            if not any(syntax in owners for syntax in possible):
                raise source.error(
                    source.tokens.index(token),
                    f"ambiguous: {token.rstrip('([ ')} is {_listed(owners)} syntax, but the text "
                    f"before it is {_listed(possible)}: keep to one, or pass syntax=",
                )
            possible = [syntax for syntax in possible if syntax in owners]
    if suggested := [syntax for syntax in possible if syntax.name == source.suggested_syntax]:
        return suggested
    # FORM counts only where it is evident, as z2 and z3 are common variables elsewhere.
    return [syntax for syntax in possible if syntax is not FORM] or possible


class Vocabulary:
    """Reads names and calls in every syntax that a text can have, and wants them to agree.

    Each call and each indexed name rules out the syntaxes that lack its form. Where the others
    disagree, the first pass goes on, as the rest of the text may tell; a second one then insists.
    """

    def __init__(self, source: Source, syntax: Syntax | None) -> None:
        distinct = list(dict.fromkeys(source.tokens))
        self._syntaxes = [syntax] if syntax else _possible_syntaxes(source, distinct)
        if self._syntaxes == [FORM] and "[" in distinct:
            raise source.error(
                source.tokens.index("["),
                "in FORM this is a name, whatever its brackets hold: give it a plain name, "
                "or write round brackets if it stands for what they hold",
            )
        self._candidates = self._syntaxes  # those that the names alone allow
        self._is_in_doubt, self._insists = False, len(self._syntaxes) == 1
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

    def needs_second_pass(self) -> bool:
        """End the first pass, and tell whether it met a disagreement."""
        self._insists = True
        return self._is_in_doubt

    def form_zetas_as_symbols(self) -> list[str]:
        """Return the symbols that FORM's users would take for zeta values; z1 shows variables."""
        if self._syntaxes == [FORM] or "z1" in self._spellings:
            return []
        return sorted(filter(FORM_ZETA.fullmatch, self._spellings))

    def _doubt(self, error: MPLError) -> None:
        if self._insists:
            raise error
        self._is_in_doubt = True

    def _narrow(self, owners: Sequence[Syntax]) -> None:
        if not (left := [syntax for syntax in self._syntaxes if syntax in owners]):
            raise MPLError(
                f"ambiguous: this is {_listed(owners)} syntax, but the rest of the text is "
                f"{_listed(self._syntaxes)}: keep to one, or pass syntax="
            )
        self._syntaxes = left

    def is_function(self, head: str) -> bool:
        return head in self._heads

    def unknown_function(self, head: str) -> MPLError:
        if owners := _syntaxes_with(head):
            return MPLError(f"this is {_listed(owners)} syntax, not {_listed(self._syntaxes)}")
        hint = "write * before the bracket for a product" if head[-1] == "(" else "rewrite it"
        return MPLError(f"{head[:-1]} is not a known function: {hint}")

    def name(self, name: str) -> Any:
        """Return a constant or a symbol."""
        if name in _SIGNS_OF_CONSTANTS:
            return _SIGNS_OF_CONSTANTS[name]
        owners = [syntax for syntax in self._syntaxes if syntax.constant(name) is not None]
        if len(owners) == len(self._syntaxes):
            return owners[0].constant(name)
        if owners and self._has_functions:
            self._doubt(
                MPLError(
                    f"ambiguous: {name} is a constant in {_listed(owners)} syntax and a variable "
                    "in others: pass syntax="
                )
            )
        if name in FUNCTION_NAMES:
            raise MPLError(f"{name} cannot be a variable, and a function needs its brackets")
        return SR.symbol(name)

    def indexed_name(self, stem: str, indices: Sequence[Any]) -> Any:
        """Return the symbol x1 for x[1], and x1_2 for x[1, 2]."""
        is_capitalised_word = stem[0].isupper() and len(stem) > 1
        owners = [syntax for syntax in self._candidates if syntax.has_indexed_names]
        if (
            not owners
            or is_capitalised_word
            or stem in (*FUNCTION_NAMES, "gamma", "zeta", "mzv")
            or not indices
            or any(_shape(index) != "n" or int(index) < 0 for index in indices)
        ):
            raise self.unknown_function(stem + "[")
        self._narrow(owners)
        return self._symbol(stem + "_".join(map(str, indices)), f"{stem}{list(indices)}")

    def _symbol(self, name: str, spelling: str) -> Any:
        if (other := self._spellings.setdefault(name, spelling)) != spelling:
            raise MPLError(f"ambiguous: {spelling} and {other} would both be the symbol {name}")
        return SR.symbol(name)

    def subscripted(self, arguments: Sequence[Any]) -> Any:
        """Return the symbol x1 for Subscript[x, 1], which differs from x[1] in Mathematica."""
        if len(arguments) < 2 or not all(a.is_symbol() or str(a).isdigit() for a in arguments):
            raise MPLError("expected Subscript[x, a...] of names and natural numbers")
        if not arguments[0].is_symbol():
            raise MPLError("only a name can have a subscript")
        stem, *indices = map(str, arguments)
        name = stem + "_" * (not indices[0].isdigit()) + "_".join(indices)
        return self._symbol(name, f"Subscript[{stem}, {', '.join(indices)}]")

    def _readings(self, head: str, arguments: Sequence[Any]) -> dict[Syntax, Any]:
        """Return the value, or else the divergence, in each syntax that has this form of call."""
        shapes = "".join(map(_shape, arguments))
        functions = [(f, s) for s in self._candidates for f in s.functions.get(head, [])]
        readers = {syntax: f.read for f, syntax in functions if f.shapes.fullmatch(shapes)}
        values, failure = {}, None
        for read in dict.fromkeys(readers.values()):
            try:
                values[read] = SR(read(*arguments))
            except LimitExceededError:
                raise
            except DivergentSum as error:
                values[read] = error
            except MPLError as error:
                failure = error
        if not values:
            usages = " or ".join(dict.fromkeys(function.usage for function, _ in functions))
            legend = ", where n stands for an integer" if re.search(r"\bn\b", usages) else ""
            raise failure or MPLError(f"expected {usages}{legend}")
        return {syntax: values[read] for syntax, read in readers.items() if read in values}

    def call(self, head: str, arguments: Sequence[Any]) -> Any:
        """Return the value of a function."""
        readings = self._readings(head, arguments)
        self._narrow(list(readings))
        finite = {s: value for s, value in readings.items() if not isinstance(value, MPLError)}
        if not finite:
            raise readings[self._syntaxes[0]]
        left = [finite[syntax] for syntax in self._syntaxes if syntax in finite]
        value = left[0] if left else next(iter(finite.values()))
        if len(left) < len(self._syntaxes) or any(
            other is not value and not (value - other).is_trivial_zero() for other in left
        ):
            shown = sorted(self._syntaxes if left else readings, key=lambda syntax: syntax.name)
            meanings = " and ".join(
                f"{finite.get(syntax, 'a divergent sum')} in {syntax.name!r}" for syntax in shown
            )
            rest = "" if left else f", and the rest of the text is {_listed(self._syntaxes)}"
            self._doubt(MPLError(f"ambiguous: this is {meanings} syntax{rest}: pass syntax="))
        if value.is_infinity():
            raise MPLError("the function is singular here")
        return value
