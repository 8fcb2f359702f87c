"""Sage's functions ask their argument for a method of their name: these keep its digits."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sage.functions import all as functions

_NAMES = (
    "exp sin cos tan cot sec csc arcsin arccos arctan arccot sinh cosh tanh coth arcsinh arccosh "
    "arctanh gamma erf dilog zeta arg"
)
_DOCUMENTATION = (
    "Return ``{name}`` of the value, as a symbolic expression that keeps its digits.\n\n"
    "EXAMPLES::\n\n"
    "    sage: Periods().zeta(3).{name}().parent()\n"
    "    Symbolic Ring\n"
)


def add_elementary_functions(cls: type, kept_precise: Callable) -> None:
    """Give a class one method for each function, which Sage applies to the plain expression."""

    def method_for(name: str) -> Callable[..., Any]:
        def method(self: Any, **options: Any) -> Any:
            return kept_precise(partial(getattr(functions, name), **options), self)

        method.__name__, method.__doc__ = name, _DOCUMENTATION.format(name=name)
        return method

    for name in _NAMES.split():
        setattr(cls, name, method_for(name))
