"""One grammar for every syntax, by recursive descent. No text is ever evaluated as code."""

import operator
import re
from collections.abc import Callable
from fractions import Fraction
from string import ascii_letters, digits
from typing import Any

from sage.functions.other import sqrt
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import LimitExceededError, MPLError
from sage_mpl.formats.bar_notation import to_word
from sage_mpl.formats.foreign_functions import combined, gamma_function, raised
from sage_mpl.formats.parse_error import ParseError
from sage_mpl.formats.source import Source
from sage_mpl.formats.vocabulary import Vocabulary, head_of

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NAME_START = frozenset(ascii_letters + "_πⅈⅇ")
_NUMBER_START = frozenset(digits + ".")
_FACTOR_START = _NAME_START | frozenset(digits + "(√")
_LARGEST_DECIMAL_DENOMINATOR = 1024
_LONGEST_REMEMBERED_CALL = 64


def _number(token: str) -> Any:
    limits.DIGITS.check(len(token))
    if token.isdigit():
        return SR(ZZ(token, 10))
    mantissa, _, exponent = token.partition("*^")
    if mantissa.isdigit():
        power = ZZ(exponent.removeprefix("+"), 10)
        limits.DIGITS.check(int(abs(power)))
        return SR(ZZ(mantissa, 10) * ZZ(10) ** power)
    if re.search("[^`]`[-+]", mantissa):
        raise MPLError("ambiguous: the sign may belong to the precision: put a space before it")
    decimal = mantissa.partition("`")[0]
    if exponent or "e" in decimal.lower() or len(decimal) > 30:
        raise MPLError("a float is not exact: write a fraction")
    value = Fraction(decimal)
    if _LARGEST_DECIMAL_DENOMINATOR % value.denominator:
        raise MPLError(f"a float is not exact: write {value} if that is what it means")
    return SR(QQ((value.numerator, value.denominator)))


class Parser:
    def __init__(self, source: Source, vocabulary: Vocabulary) -> None:
        self._source, self._vocabulary = source, vocabulary
        self._tokens = source.tokens
        self._index = 0
        self._depth = 0
        self._open_roots = 0
        self._first_word: int | None = None
        self._known: dict[str, Any] = {}  # the names, numbers and short calls met so far

    def expression(self) -> Any:
        """Read the whole text."""
        if not self._tokens[0]:
            raise self._error("the text holds no expression")
        value = self._sum()
        is_closed = self._tokens[self._index] in (";", ":")
        self._index += is_closed
        if token := self._tokens[self._index]:
            if is_closed:
                raise self._error("the text goes on after its end: give one expression at a time")
            if token in _CLOSING.values():
                raise self._error("this bracket was never opened")
            raise self._error(f"expected an operator, not {token!r}")
        return value if self._first_word is None else self._at(self._first_word, to_word, value)

    def _error(self, cause: str, index: int | None = None) -> ParseError:
        return self._source.error(self._index if index is None else index, cause)

    def _at(self, index: int, function: Callable[..., Any], *arguments: Any) -> Any:
        """Apply a function, and blame its failure on a token."""
        try:
            return function(*arguments)
        except LimitExceededError as error:
            raise LimitExceededError(str(self._error(str(error), index))) from None
        except ZeroDivisionError:
            raise self._error("division by zero", index) from None
        except (ValueError, ArithmeticError, RuntimeError) as error:
            raise self._error(str(error), index) from None

    def _sum(self) -> Any:
        terms = [self._product()]
        while self._tokens[self._index] in ("+", "-"):
            terms.append(self._product())
        return combined(operator.add, terms)

    def _product(self) -> Any:
        factors = [self._power()]
        after_slash = False
        while True:
            index = self._index
            token = self._tokens[index]
            if token == "*":
                self._index += 1
                factors.append(self._power())
            elif token == "/":
                self._index += 1
                factors.append(self._at(index, operator.invert, self._power()))
            elif token[:1] in _FACTOR_START or token.isspace():
                self._check_implicit_product(factors, after_slash)
                factors.append(self._power())
            else:
                return combined(operator.mul, factors)
            after_slash = token == "/"

    def _check_implicit_product(self, factors: list[Any], after_slash: bool) -> None:
        previous = self._tokens[self._index - 1]
        if self._tokens[self._index].isspace():
            self._index += 1
            if not self._depth:
                raise self._error(
                    "ambiguous: this line may be a further factor or another expression: "
                    "end the line before it with an operator"
                )
        if previous[0] in _NUMBER_START and self._tokens[self._index][0] in _NUMBER_START:
            raise self._error("ambiguous: this may be one number or a product: join them, or use *")
        is_fraction = len(factors) == 2 and all(factor.is_numeric() for factor in factors)
        if after_slash and not is_fraction and not self._vocabulary.is_mathematica:
            raise self._error(
                "ambiguous: this factor may or may not belong to the denominator: "
                "use * or brackets, or pass syntax='mathematica'"
            )

    def _power(self) -> Any:
        """Read a tower of powers, each of which may have signs in front."""
        tokens = self._tokens
        tower = []
        while True:
            is_negative = False
            while tokens[self._index] in ("+", "-"):
                is_negative ^= tokens[self._index] == "-"
                self._index += 1
            start = self._index
            value = self._known.get(tokens[start])
            if value is None:
                value = self._atom()
            else:
                self._index += 1
            if tokens[self._index] == "!":
                value = self._at(start, gamma_function, value + 1)
                self._index += 1
            if tokens[self._index] not in ("^", "**"):
                break
            tower.append((is_negative, value, self._index))
            limits.NESTING.check(len(tower))
            self._index += 1
        value = -value if is_negative else value
        for is_negative, base, index in reversed(tower):
            value = self._at(index, raised, base, value)
            value = -value if is_negative else value
        return value

    def _atom(self) -> Any:
        start = self._index
        token = self._tokens[start]
        self._index += 1
        if token == "(":
            return self._bracket(start)
        if token == "√":
            return self._root(start)
        if self._opens_list(token):
            hint = ", and FORM's [name] cannot be a symbol" if token == "[" else ""
            raise self._error(f"a list can only be the argument of a function{hint}", start)
        if token[:1] in _NAME_START and token[-1] in "([":
            return self._call(start)
        if token[:1] in _NAME_START:
            self._known[token] = self._at(start, self._vocabulary.name, token)
        elif token[:1] in _NUMBER_START and token != ".":
            self._known[token] = self._at(start, _number, token)
        else:
            raise self._error("expected a number, a name or a bracket", start)
        return self._known[token]

    def _root(self, start: int) -> Any:
        """Read Mathematica's root sign, which takes in a power but no further factor."""
        if not self._vocabulary.is_mathematica:
            cause = "ambiguous: it is unclear where this root ends: write sqrt(...)"
            raise self._error(cause, start)
        self._open_roots += 1
        limits.NESTING.check(self._open_roots + self._depth)
        value = self._at(start, sqrt, self._power())
        self._open_roots -= 1
        return value

    def _opens_list(self, token: str) -> bool:
        is_full_form = token.startswith("List") and head_of(token) == "List["
        return token in ("[", "{") or is_full_form and self._vocabulary.is_mathematica

    def _bracket(self, start: int) -> Any:
        self._depth += 1
        value = self._sum()
        self._close(start)
        return value

    def _close(self, start: int) -> None:
        closing = _CLOSING[self._tokens[start][-1]]
        if not self._tokens[self._index]:
            raise self._error("this bracket is never closed", start)
        if self._tokens[self._index] != closing:
            raise self._error(f"expected an operator or {closing!r}")
        self._index += 1
        self._depth -= 1

    def _items(self, start: int, may_hold_lists: bool) -> list[Any]:
        """Read the arguments or the list that the token at ``start`` opens."""
        items: list[Any] = []
        self._depth += 1
        while items or self._tokens[self._index] not in _CLOSING.values():
            if may_hold_lists and self._opens_list(self._tokens[self._index]):
                self._index += 1
                items.append(self._items(self._index - 1, may_hold_lists=False))
            else:
                items.append(self._sum())
            if self._tokens[self._index] != ",":
                break
            self._index += 1
        self._close(start)
        return items

    def _call(self, start: int) -> Any:
        head, vocabulary = head_of(self._tokens[start]), self._vocabulary
        if vocabulary.is_function(head):
            if head in ("bar(", "d(") and self._first_word is None:
                self._first_word = start
            arguments = self._items(start, may_hold_lists=True)
            if self._index - start > _LONGEST_REMEMBERED_CALL:
                return self._at(start, vocabulary.call, head, arguments)
            key = " ".join(self._tokens[start : self._index])
            if key not in self._known:
                self._known[key] = self._at(start, vocabulary.call, head, arguments)
            return self._known[key]
        if head == "Subscript[" and vocabulary.is_mathematica:
            return self._at(start, vocabulary.subscripted, self._items(start, may_hold_lists=False))
        if head[-1] == "[":
            indices = self._items(start, may_hold_lists=True)
            symbol = self._at(start, vocabulary.indexed_name, head[:-1], indices)
            if self._tokens[self._index] == "(" and not vocabulary.is_mathematica:
                raise self._error("ambiguous: this may be a call or a product: write * for one")
            return symbol
        raise self._error(str(vocabulary.unknown_function(head)), start)
