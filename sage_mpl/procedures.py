r"""
The procedures of Bogner's Maple program MPL, with their names and their order of arguments.

A worksheet ports line by line. ``MPLCoordinates`` and ``defform`` return the indexed variables,
Maple's ``a[1..k]`` is ``a[:k]``, and the global ``COMPATIBILITY_GRAPH`` is a keyword argument.

EXAMPLES::

    sage: from sage_mpl.procedures import *
    sage: x = MPLCoordinates('x', 2)
    sage: f = MPLSymbolMap(bar(d(x[2])/(1 - x[2]), x[1]*d(x[2])/(1 - x[1]*x[2])))
    sage: MPLMultipleLimit(f, [x[2] == 1, x[1] == 1])
    -ζ(2)
"""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

from sage.categories.tensor import tensor
from sage.symbolic.ring import SR

from sage_mpl.cubical.cubical_integration import cubical_integrate
from sage_mpl.cubical.feynman_integration import feynman_integrate
from sage_mpl.errors import MPLError
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.hyperlogs.functions.hyperlogarithm import Hyperlogarithm
from sage_mpl.integrands.variables import natural_order, normalised, variable_name, variable_names
from sage_mpl.moduli.algebra import BarAlgebra, CubicalAlgebra, CubicalWord, limit_points
from sage_mpl.moduli.boundary_values import finite_limit
from sage_mpl.moduli.coefficients import as_coefficient, narrowed, sorted_names
from sage_mpl.moduli.conversion import as_hyperlogarithm
from sage_mpl.moduli.element import BarWord
from sage_mpl.moduli.forms import LogLetter, d, letters_of
from sage_mpl.moduli.hopf import algebra_of_letters, checked_weight
from sage_mpl.periods.expressions.constant_reader import function_name
from sage_mpl.periods.period_ring import Periods
from sage_mpl.reduction.reduction import OrderReport, PolynomialReduction, polynomial_reduction

__all__ = [
    "MPLArnoldEquation",
    "MPLBasis",
    "MPLCheckOrder",
    "MPLCoordinates",
    "MPLCoproduct",
    "MPLCubicalIntegrate",
    "MPLFeynmanIntegrate",
    "MPLHlogToBar",
    "MPLLimit",
    "MPLMultipleLimit",
    "MPLPolynomialReduction",
    "MPLPrimitive",
    "MPLShuffleProduct",
    "MPLSymbolMap",
    "MPLTotalConnection",
    "MPLUnshuffle",
    "MPLd",
    "bar",
    "d",
    "defform",
    "tens",
]

_declared: list[CubicalAlgebra] = []  # the algebra of the latest MPLCoordinates


class defform:
    """
    Return indexed variables.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: a = defform('a'); d(a[1]*a[2])
        a2*da1 + a1*da2
    """

    __iter__ = None  # there is a variable for every index

    def __init__(self, letter: Any) -> None:
        self._letter = variable_name(letter)

    def __getitem__(self, index: int) -> Any:
        return SR.symbol(variable_name(f"{self._letter}{index}"))

    def __repr__(self) -> str:
        return self._letter


def _algebra(f: Any = None) -> CubicalAlgebra:
    if not _declared:
        raise MPLError("declare the cubical coordinates with MPLCoordinates first")
    return _declared[0].change_ring(f.base_ring()) if isinstance(f, BarWord) else _declared[0]


def _word(f: Any) -> CubicalWord:
    return _algebra(f)(f) if isinstance(f, BarWord) else _algebra().from_hyperlogarithm(f)


def bar(*letters: Any) -> BarWord:
    """
    Return the word of some logarithmic 1-forms or free letters.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: a, b = var('a b')
        sage: bar(3*a, 2*b) + bar(0)
        6*[a|b]
    """
    return algebra_of_letters(a for letter in letters for a in letters_of(letter)).bar(*letters)


def tens(*words: BarWord) -> Any:
    """
    Return a tensor product of words.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: tens(bar('u'), bar('v'))
        [u] # [v]
    """
    return tensor(words)


def MPLCoordinates(letter: Any, m: int) -> defform:
    """
    Declare m cubical coordinates, and return them for indexing from 1.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: y = MPLCoordinates('y', 3); y[3]
        y3
    """
    _declared[:] = [BarAlgebra(m, variable_name(letter))]
    return defform(letter)


def MPLShuffleProduct(a: BarWord, b: BarWord) -> BarWord:
    """
    Return the shuffle product.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: u, v, x, y, z = var('u v x y z')
        sage: MPLShuffleProduct(bar(u, v), bar(x, y) + 7*bar(z))
        7*[u|v|z] + 7*[u|z|v] + 7*[z|u|v] + [u|v|x|y] + [u|x|v|y] + [u|x|y|v] + [x|u|v|y]
        + [x|u|y|v] + [x|y|u|v]
    """
    return a * b


def MPLCoproduct(f: BarWord) -> Any:
    """
    Return the deconcatenation.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: MPLCoproduct(bar('u', 'v'))
        1 # [u|v] + [u] # [v] + [u|v] # 1
    """
    return f.coproduct()


def MPLArnoldEquation(left: Any, right: Any) -> list[tuple[Any, Any]]:
    """
    Return the pairs (alpha, omega) whose wedges add up to the wedge of two forms.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 2)
        sage: MPLArnoldEquation(d(x[2])/x[2], d(x[1]*x[2])/(1 - x[1]*x[2]))
        [(-dx1/x1, d(x1*x2)/(1 - x1*x2))]
    """
    return _algebra().arnold_equation(left, right)


def MPLd(f: BarWord) -> Any:
    """
    Return the differential.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: MPLd(bar(d(x)/x, d(x)/(1 - x)))
        dx/x # [dx/(1 - x)]
    """
    return f.differential()


def MPLTotalConnection(f: BarWord) -> Any:
    """
    Return the total connection of a hyperlogarithm in the last coordinate.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 2)
        sage: MPLTotalConnection(bar(x[1]*d(x[2])/(1 - x[1]*x[2])))
        d(x1*x2)/(1 - x1*x2) # 1
    """
    fiber = _algebra(f).fiber()
    return fiber.total_connection()(fiber(f))


def MPLSymbolMap(f: BarWord) -> CubicalWord:
    """
    Return the integrable word of a hyperlogarithm in the last coordinate.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 3)
        sage: MPLSymbolMap(bar(d(x[3])/x[3], x[2]*d(x[3])/(1 - x[2]*x[3])))
        [dx2/x2|d(x2*x3)/(1 - x2*x3)] + [dx3/x3|d(x2*x3)/(1 - x2*x3)]
    """
    return _algebra(f).symbol_map()(_algebra(f).fiber()(f))


def MPLBasis(letter: Any, m: int, w: int) -> list[list[CubicalWord]]:
    """
    Return a basis of the integrable words for each weight from 1 to w.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: S1, S2 = MPLBasis('y', 2, 2)
        sage: S1
        [[dy2/y2], [dy2/(1 - y2)], [d(y1*y2)/(1 - y1*y2)], [dy1/y1], [dy1/(1 - y1)]]
        sage: len(S2), S2[2]
        (19, [dy1/y1|d(y1*y2)/(1 - y1*y2)] + [dy2/y2|d(y1*y2)/(1 - y1*y2)])
    """
    algebra = BarAlgebra(m, variable_name(letter))
    return [algebra.integrable_basis(weight + 1) for weight in range(checked_weight(w))]


def MPLUnshuffle(f: BarWord, var: Any) -> Any:
    """
    Split a function into words on the base and hyperlogarithms in the last coordinate ``var``.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 3)
        sage: a, b, c = d(x[2])/x[2], d(x[3])/x[3], d(x[2]*x[3])/(1 - x[2]*x[3])
        sage: MPLUnshuffle(bar(2*a + b, a, c) + bar(a, b, c) + bar(a + b, c, a), x[3])
        [dx2/x2] # [dx3/x3|x2*dx3/(1 - x2*x3)]
    """
    word = _word(f)
    if (variable_name(var),) != word.parent()._description[-1:]:
        raise MPLError(f"{var} is not the last of the declared coordinates")
    return word.parent().unshuffle_map()(word)


def MPLPrimitive(a: Any, f: BarWord, w: int | None = None) -> CubicalWord:
    """
    Return the primitive of the form ``a`` times ``f``. The weight ``w`` of ``f`` is not needed.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 3)
        sage: l2, l3, c = d(x[2])/x[2], d(x[3])/x[3], d(x[2]*x[3])/(1 - x[2]*x[3])
        sage: a, b = d(x[3])/(1 - x[3]), d(x[2])/(1 - x[2])
        sage: MPLPrimitive(a, bar(l2 + l3, c) + 17*bar(a), 2) == (bar(a, l3, c)
        ....:     + bar(a - l2, l2, c) + bar(l2, a, c) + bar(l2, b, a - c) + 17*bar(a, a))
        True
    """
    return _word(f).primitive(a)


def MPLLimit(f: Any, var: Any, u: int) -> Any:
    """
    Return the regularised limit at 0 or 1. As in MPL, the other coordinates keep their names.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 2)
        sage: f = MPLSymbolMap(bar(d(x[2])/(1 - x[2]), x[1]*d(x[2])/(1 - x[1]*x[2])))
        sage: MPLLimit(f, x[2], 1)
        -[dx1/x1|dx1/(1 - x1)] - [dx1/(1 - x1)|dx1/(1 - x1)]
    """
    return MPLMultipleLimit(f, [(var, u)])


def MPLMultipleLimit(f: Any, S: Sequence[Any]) -> Any:
    """
    Take limits from left to right. Of a result of ``MPLFeynmanIntegrate`` they must be finite.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = MPLCoordinates('x', 2)
        sage: f = MPLSymbolMap(bar(d(x[2])/(1 - x[2]), x[1]*d(x[2])/(1 - x[1]*x[2])))
        sage: MPLMultipleLimit(f, [x[2] == 1, x[1] == 1])
        -ζ(2)
        sage: MPLMultipleLimit(f, [x[1] == 1, x[2] == 1])
        0
    """
    points = limit_points(S)
    if isinstance(f, Hyperlogarithm):
        for name, value in points:
            if not isinstance(f, Hyperlogarithm):
                raise MPLError(f"no variable is left for the limit in {name}")
            f = finite_limit(f, name, value)
        return f
    # After an earlier limit, the word has coordinates of its own.
    own = isinstance(f, CubicalWord) and {x for x, _ in points} <= set(f.parent()._description)
    return (f if own else _word(f)).multiple_limit(points, rename=False)


def MPLCubicalIntegrate(f: Any, var: Any, n: int) -> Any:
    """
    Integrate from 0 to 1 over the last coordinate ``var`` and the n - 1 before it.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x, N = defform('x'), 4
        sage: f = (x[2]^(2*N + 1)*(x[1]*(1 - x[1])*(1 - x[2])*x[3]*(1 - x[3]))^N
        ....:      / ((1 - x[1]*x[2])*(1 - x[2]*x[3]))^(N + 1))
        sage: MPLCubicalIntegrate(f, x[3], 3)
        66002*zeta(3) - 11424695/144
    """
    letter, m, _ = natural_order(variable_name(var))
    if n not in range(1, m + 1):
        raise MPLError(f"cannot integrate over {n} indexed coordinates from {var} downwards")
    return cubical_integrate(f, [f"{letter}{m - i}" for i in range(n)])


class ReductionList(list[Any]):
    """
    The entries [variables, polynomials, edges] of a reduction. Edges count from 1.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: a = defform('a')
        sage: MPLPolynomialReduction([a[1] + a[2], a[1] + 1], [a[1]])[0][:2]
        [[a1], [a2 - 1]]
    """

    def __init__(self, reduction: PolynomialReduction) -> None:
        super().__init__()
        self.reduction = reduction
        for variables in reduction.stages()[1:]:
            polynomials = reduction.polynomials(variables)
            numbers = {p: i for i, p in enumerate(polynomials, 1)}
            edges = reduction.compatibility_graph(variables).edge_iterator(labels=False)
            pairs = sorted(({numbers[p], numbers[q]} for p, q in edges), key=sorted)
            self.append([variables, polynomials, pairs])


def MPLPolynomialReduction(S: Any, L: Any, compatibility_graph: bool = True) -> ReductionList:
    """
    Reduce the polynomials ``S`` in the variables ``L``.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: a = defform('a')
        sage: MPLPolynomialReduction([a[1] + a[2], a[1] + a[3] + 1], [a[1]])
        [[[a1], [a3 + 1, a2 - a3 - 1], [{1, 2}]]]
    """
    return ReductionList(polynomial_reduction(S, L, compatibility_graph))


def _parameters(variables: Any, a: Any) -> tuple[str, ...]:
    names, everything = name_list(variables), name_list(a)
    if everything[: len(names)] != names:
        raise MPLError(f"{list(everything)} must begin with the variables {list(names)}")
    return everything[len(names) :]


def MPLCheckOrder(reduction: ReductionList, variables: Any, a: Any) -> OrderReport:
    """
    Report whether the order ``a`` is properly ordered and unramified for its first ``variables``.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: x = defform('x'); a = [x[1], x[2], x[3]]
        sage: R = MPLPolynomialReduction([x[1] + x[2] + x[3]], a[:2])
        sage: MPLCheckOrder(R, a[:2], a)
        The order x1, x2 is linearly reducible, properly ordered and unramified
    """
    return reduction.reduction.check_order(variables, _parameters(variables, a))


def MPLFeynmanIntegrate(integrand: Any, variables: Any, a: Any) -> Any:
    """
    Integrate from 0 to infinity over ``variables``, which are the first entries of ``a``.

    EXAMPLES:

    The two-loop triangle of the paper's appendix A, order by order in eps::

        sage: from sage_mpl.procedures import *
        sage: x = defform('x')
        sage: U = x[1]*x[4] + (x[1] + x[4])*(x[2] + x[3])
        sage: G = x[1]*x[4]*(x[3]*(1 + x[5])*(1 + x[6]) + x[2]*x[5]*x[6])
        sage: F = x[2]*x[3]*(x[1] + x[4]) + G
        sage: R = MPLPolynomialReduction([U, F], [x[1], x[2], x[3], x[4]])
        sage: a = [x[1], x[4], x[3], x[2], x[5], x[6]]
        sage: MPLCheckOrder(R, a[:4], a)
        The order x1, x4, x3, x2 is linearly reducible, properly ordered and unramified
        sage: P, Q = 2*x[1]*x[4]*F, 2*G*U - 3*x[1]*x[4]*F
        sage: L = 3*bar(d(U)/U) - 2*bar(d(F)/F)
        sage: I0, I1, I2 = (MPLFeynmanIntegrate(top/(U^3*F), a[:3], a)(x2=1)
        ....:               for top in (P, Q + P*L, Q*L + P*L*L/2))
        sage: I0, I1, I2(x5=1/3, x6=7/5).n(digits=30)
        (1, 5, 9.94901807042999728644...)
        sage: def b(p, q):
        ....:     return p*(1 + q)*(bar(d(q)/(1 + q))*bar(d(p)/p) + bar(d(p)/p, d(p)/(1 + p))
        ....:                       + bar(d(q)/(1 + q), d(q)/q))
        sage: 19 - 3*zeta(2) + 2*(b(x[5], x[6]) - b(x[6], x[5]))/(x[6] - x[5]) == I2
        True
    """
    return feynman_integrate(integrand, variables, _parameters(variables, a))


def _hlog_arguments(expression: Any) -> Iterator[str]:
    operands = expression.operands()
    if function_name(expression) == "hlog" and operands[0].is_symbol():
        yield str(operands[0])
    for operand in operands:
        yield from _hlog_arguments(operand)


def MPLHlogToBar(expression: Any) -> BarWord:
    """
    Write ``hlog``, which is HyperInt's ``Hlog``, in bar notation.

    EXAMPLES::

        sage: from sage_mpl.procedures import *
        sage: s = var('s')
        sage: MPLHlogToBar(hlog(x, [0, -s]))
        [dx/x|dx/(s + x)]
    """
    value = normalised(expression)
    first = _hlog_arguments(value) if value.parent() is SR else variable_names(value)
    names = list(dict.fromkeys([*first, *sorted_names(variable_names(value))]))
    if not names:
        return bar() * narrowed(Periods()(value))
    total = bar(0)
    for (words, monomial), c in as_hyperlogarithm(value, names)._terms.items():
        letters = ([LogLetter.of(p, x) for p in word] for x, word in zip(names, words, strict=True))
        factors = (bar(*(a.sign * a.form() for a in word)) for word in letters)
        constant = narrowed(Periods().from_constant({monomial: 1}))
        total += prod(factors) * as_coefficient(SR(c)) * constant
    return total
