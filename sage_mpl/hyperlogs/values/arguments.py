"""The values that a user gives to variables."""

from collections.abc import Mapping
from typing import Any

from sage_mpl.algebra.algebraic_numbers import Number
from sage_mpl.errors import MPLError
from sage_mpl.periods.elements.subs_arguments import substitutions
from sage_mpl.periods.expressions.symbolic_functions import exact_number


def named_values(names: tuple[str, ...], given: Any, more: Mapping) -> dict:
    """Return the values by name. ``given`` is an equation, a dictionary, or a list of these."""
    values = substitutions([given, more])
    if unknown := set(values) - set(names):
        raise MPLError(f"{', '.join(sorted(unknown))} is not among the variables {list(names)}")
    return values


def complete_point(names: tuple[str, ...], values: Mapping[str, Any]) -> list[Number]:
    if missing := [name for name in names if name not in values]:
        raise MPLError(f"give a value for {', '.join(missing)}")
    return [exact_number(values[name]) for name in names]
