"""The ways in which Sage's ``subs`` is told what to substitute."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError


def _pairs(given: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(given, Mapping):
        yield from given.items()
    elif isinstance(given, list | tuple):
        for each in given:
            yield from _pairs(each)
    elif isinstance(given, Expression) and given.operator() is operator.eq:
        yield given.lhs(), given.rhs()
    elif given is not None:
        raise MPLError(
            f"{given!r} is no substitution: give equations such as a == 2 in symbolic variables, "
            "a dictionary or keywords"
        )


def _name(variable: Any) -> str:
    name = str(variable)
    if not name.isidentifier():
        raise MPLError(f"{variable} is not a variable: use a symbol or its name")
    if isinstance(variable, Expression) and not SR(variable).is_symbol():
        raise MPLError(f"{variable} is a constant: declare it with var('{name}') to vary it")
    return name


def is_substitution(given: Any) -> bool:
    is_equation = isinstance(given, Expression) and given.is_relational()
    return is_equation or isinstance(given, Mapping | list | tuple | bool)


def substitutions(given: Iterable[Any]) -> dict[str, Any]:
    """Return the values by name, from equations, dictionaries and lists of these."""
    values: dict[str, Any] = {}
    for variable, value in _pairs(list(given)):
        name = _name(variable)
        if name in values and str(values[name]) != str(value):
            raise MPLError(f"{name} is given two values, {values[name]} and {value}")
        values[name] = value
    return values
