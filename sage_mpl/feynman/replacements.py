"""Replacement rules as pySecDec applies them: in order, and until nothing changes."""

import operator
from collections.abc import Sequence
from typing import Any

from sage.symbolic.operators import add_vararg, mul_vararg

from sage_mpl.errors import MPLError

Rule = tuple[Any, Any]

_LONGEST_VALUE = 10**4  # rules that feed each other can double the length in each round


def _powers(term: Any) -> dict[str, int]:
    """Return the positive whole powers of symbols among the factors of a term."""
    powers = {}
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, 1)
        if base.is_symbol() and str(exponent).isdigit():
            powers[str(base)] = int(exponent)
    return powers


def _applied(expression: Any, left: Any, right: Any) -> Any:
    """Apply one rule. Unlike Sage's ``subs``, find m^2 in m^4, and p*q in 2*s*p*q."""
    wanted = _powers(left)
    if left.is_symbol() or not wanted or len(wanted) != len(left.variables()):
        return expression.subs({left: right})
    if not all(map(expression.has, left.variables())):
        return expression
    expanded, total = expression.expand(), 0
    for term in expanded.operands() if expanded.operator() is add_vararg else [expanded]:
        powers = _powers(term)
        count = min(powers.get(name, 0) // power for name, power in wanted.items())
        total += term / left**count * right**count if count else term.subs({left: right})
    return total


def _is_same(first: Any, second: Any) -> bool:
    return (first - second).expand().is_trivial_zero()


def replaced(expression: Any, rules: Sequence[Rule]) -> Any:
    """Return the expression after all rules. One such as s -> -s acts once, at the end."""
    repeated: list[Rule] = []
    final: list[Rule] = []
    try:
        for left, right in rules:
            (final if right.has(left) else repeated).append((left, right))
        for _ in range(len(rules) + 2):
            changed = False
            for left, right in repeated:
                before, expression = expression, _applied(expression, left, right)
                changed = changed or not _is_same(before, expression)
            if not changed:
                for left, right in final:
                    expression = _applied(expression, left, right)
                return expression
            if len(str(expression.expand())) > _LONGEST_VALUE:
                break
    except (ValueError, ZeroDivisionError):
        raise MPLError(f"the rule for {left} leads to a division by zero") from None
    raise MPLError("the replacement rules lead in a circle")
