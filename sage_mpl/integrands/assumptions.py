"""Refuse Sage assumptions under which a result would be wrong.

An assumption is refused only if it is proven to contradict the conditions: by its roots if it has
one variable, or else by a linear program in which each monomial counts as a variable of its own.
"""

import operator
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, pairwise
from math import prod
from typing import Any, NamedTuple

import ppl
from sage.ext.fast_callable import fast_callable
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR
from sage.symbolic.assumptions import GenericDeclaration, assumptions
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.algebra.base_point import terms_of
from sage_mpl.algebra.letters import Letter
from sage_mpl.algebra.positivity.verdicts import real_roots
from sage_mpl.errors import MPLError

_MIRRORED = {operator.lt: operator.gt, operator.le: operator.ge}
_MOST_PRODUCTS = 12  # of inequalities that are multiplied in pairs


class _Condition(NamedTuple):
    """The statement ``compare(polynomial, 0)``, with >, >= or ==."""

    polynomial: Any
    compare: Any


def _names(relation: Any) -> set[str]:
    return set(map(str, relation.variables()))


def _relations(parameters: Iterable[str], variables: Iterable[str]) -> list[Any]:
    """Return the assumed relations that bear on the parameters, also through other symbols."""
    relations = [
        each
        for each in assumptions()
        if not isinstance(each, GenericDeclaration)
        and each.operator() is not operator.ne
        and _names(each).isdisjoint(variables)
    ]
    reached = set(parameters)
    for _ in relations:
        reached.update(*(_names(each) for each in relations if _names(each) & reached))
    return [each for each in relations if _names(each) & reached]


def _difference(relation: Any) -> tuple[Any, Any]:
    compare, difference = relation.operator(), relation.lhs() - relation.rhs()
    return (-difference, _MIRRORED[compare]) if compare in _MIRRORED else (difference, compare)


def _rational_function(value: Any, field: Any) -> Any:
    """Return the function, with an irrational constant rounded. Raise TypeError if it is none."""
    operation, operands = value.operator(), value.operands()
    if not value.variables():
        return field(QQ(value) if value.is_numeric() else RR(value).exact_rational())
    if value.is_symbol():
        return field(field.ring().gens_dict()[str(value)])
    if operation in (add_vararg, mul_vararg):
        parts = [_rational_function(operand, field) for operand in operands]
        return sum(parts) if operation is add_vararg else prod(parts)
    if operation is operator.pow and operands[1].is_numeric() and operands[1].is_integer():
        return _rational_function(operands[0], field) ** int(operands[1])
    raise TypeError


def _conditions(relations: Iterable[Any], ring: Any) -> Iterator[_Condition]:
    for difference, compare in map(_difference, relations):
        with suppress(TypeError, ValueError):
            function = _rational_function(difference, ring.fraction_field())
            factor = 1 if compare is operator.eq else function.denominator()
            yield _Condition(function.numerator() * factor, compare)


def _fail_on_a_line(conditions: Sequence[_Condition], variable: Any) -> bool:
    """Test the conditions in this variable alone, at their roots and in between."""
    own = [
        (c.polynomial.univariate_polynomial(QQ[str(variable)]), c.compare)
        for c in conditions
        if c.polynomial.variables() == (variable,) and c.compare is not operator.eq
    ]
    roots = sorted({r for p, _ in own for r, _ in real_roots(p)} | {AA(0)})
    points = [roots[0] - 1, *roots, roots[-1] + 1, *((u + v) / 2 for u, v in pairwise(roots))]
    return not any(all(compare(p(t), 0) for p, compare in own) for t in points)


def _fail_as_linear(conditions: Sequence[_Condition], positive: Sequence[Any]) -> bool:
    inequalities = [c for c in conditions if c.compare is not operator.eq]
    products = [
        _Condition(p * q, first if first is second else operator.ge)
        for (p, first), (q, second) in combinations(inequalities[:_MOST_PRODUCTS], 2)
    ]
    known = [*conditions, *products]
    monomials = sorted({m for c in known for m in c.polynomial.monomials() if not m.is_constant()})
    known += [_Condition(m, operator.gt) for m in monomials if set(m.variables()) <= set(positive)]
    # The strict ones must hold with a common margin, which is the last unknown.
    system, margin = ppl.Constraint_System(), ppl.Variable(len(monomials))
    system.insert(margin <= 1)
    for polynomial, compare in known:
        whole = polynomial * polynomial.denominator()
        row = [int(whole.monomial_coefficient(m)) for m in monomials]
        form = ppl.Linear_Expression(row, int(whole.constant_coefficient()))
        system.insert(form >= margin if compare is operator.gt else compare(form, 0))
    program = ppl.MIP_Problem(len(monomials) + 1, system, margin)
    return not program.is_satisfiable() or program.optimal_value() <= 0


def _fails_on_intervals(relation: Any, parameters: Sequence[str]) -> bool:
    """Test a relation such as exp(n) < 1, which the polynomial tests leave out."""
    difference, compare = _difference(relation)
    if not _names(relation) <= set(parameters):
        return False
    with suppress(TypeError, ValueError, AttributeError, ArithmeticError):
        symbols = difference.variables()
        function = fast_callable(difference, vars=symbols, domain=RIF)
        values = function(*[RIF(0, Infinity)] * len(symbols))
        if not values.is_NaN():
            is_too_large = compare is operator.eq and values.lower() > 0
            reaches = operator.gt if compare is operator.gt else operator.ge
            return bool(is_too_large or not reaches(values.upper(), 0))
    return False


def _contradict(relations: Sequence[Any], parameters: Sequence[str], region: Sequence[Any]) -> bool:
    """Prove that no positive parameters at which ``region`` is positive satisfy the relations."""
    names = sorted(set().union(*map(_names, [*relations, *region])))
    ring = PolynomialRing(QQ, len(names), names)
    positive = [x for x in ring.gens() if str(x) in parameters]
    conditions = list(_conditions([*relations, *(each > 0 for each in region)], ring))
    conditions += [_Condition(x, operator.gt) for x in positive]
    return (
        any(_fail_on_a_line(conditions, x) for x in ring.gens())
        or _fail_as_linear(conditions, positive)
        or any(_fails_on_intervals(each, parameters) for each in relations)
    )


def _culprits(parameters: Sequence[str], variables: Sequence[str], region: Sequence[Any]) -> str:
    """Return assumptions that contradict the region, of which none can be spared."""
    relations = _relations(parameters, variables)
    if not relations or not _contradict(relations, parameters, region):
        return ""
    for each in list(relations):
        others = [other for other in relations if other is not each]
        if others and _contradict(others, parameters, region):
            relations = others
    return " and ".join(map(str, relations))


def check_positive(parameters: Sequence[str], variables: Sequence[str]) -> None:
    """Raise if the assumptions allow no positive parameters. Those on ``variables`` are ignored."""
    declared = {str(each) for each in assumptions() if isinstance(each, GenericDeclaration)}
    imaginary = [text for name in parameters if (text := f"{name} is imaginary") in declared]
    if culprits := " and ".join(imaginary) or _culprits(parameters, variables, []):
        raise MPLError(
            f"parameters are positive, which contradicts the assumption that {culprits}: "
            "forget() it, or write the input in positive parameters, such as -b for a negative one"
        )


def check_region(letters: Iterable[Letter], names: Sequence[str], count: int) -> None:
    """Raise if the assumptions exclude that all letters, in the later names, are positive."""
    letters = list(letters)
    if not letters or not assumptions():
        return
    symbols = list(map(SR.symbol, names))
    region = [
        sum(c * prod(map(pow, symbols, m)) for m, c in terms_of(letter.polynomial).items())
        for letter in letters
    ]
    if culprits := _culprits(sorted(set().union(*map(_names, region))), names[:count], region):
        conditions = " and ".join(f"{letter} > 0" for letter in letters)
        raise MPLError(
            f"the result would be known to hold only where {conditions}, which contradicts the "
            f"assumption that {culprits}: substitute parameters that may be small, such as 1 + b "
            "for a > 1, or list the smallest first in parameters="
        )
