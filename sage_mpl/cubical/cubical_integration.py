"""The function ``cubical_integrate``."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any

from sage.rings.rational_field import QQ

from sage_mpl.algebra.letters import Alphabet, Letter
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.cubical.chart import Chart
from sage_mpl.cubical.last_coordinate import Integrand, integrate_last_coordinate
from sage_mpl.cubical.ordered_integrand import (
    denominators,
    occurring_names,
    read_integrand,
    word_letters,
)
from sage_mpl.errors import MPLError, OrderConditionError
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.moduli.algebra import CubicalAlgebra
from sage_mpl.moduli.coefficients import sorted_names
from sage_mpl.moduli.fibration import Function, ring_element
from sage_mpl.moduli.word_calculus import dlog_sign
from sage_mpl.reduction.conditions import ADVICE


def _chart(alphabet: Alphabet, variable: int) -> Chart:
    """Return the chart in which the variables, from the last to this one, are x_1, ..., x_m."""
    later = (Scalar.variable(alphabet, i) for i in range(variable + 1, len(alphabet.names)))
    return Chart(alphabet, variable, list(accumulate(later, mul)))


def _lengths(chart: Chart) -> dict[Letter, int]:
    """Return the denominators of the letters on the fibre, with their lengths."""
    x = Scalar.variable(chart.alphabet, chart.variable)
    polynomials = [x, *((1 - p * x).factored() for p in chart.products[1:])]
    return {letter: j for j, p in enumerate(polynomials) for letter in p.exponents}


def _read_cubical(f: Any, names: Sequence[str], others: Sequence[str]) -> tuple[Alphabet, Function]:
    """Read an integrand in the cubical coordinates ``others`` and then ``names`` reversed."""
    alphabet = Alphabet([*names, *reversed(others)])
    function = read_integrand(f, alphabet)
    allowed = {a for i in range(len(alphabet.names)) for a in _lengths(_chart(alphabet, i))}
    poles = {letter for letter in denominators(function) if any(letter.degrees[: len(names)])}
    if foreign := (word_letters(function) | poles) - allowed:
        raise OrderConditionError(
            f"{min(foreign, key=repr)} is no denominator of Omega_m in the cubical coordinates "
            f"{', '.join(alphabet.names[::-1])}; {ADVICE}"
        )
    return alphabet, function


def cubical_integrate(f: Any, variables: Any) -> Any:
    r"""
    Integrate from 0 to 1 over the last cubical coordinates.

    INPUT:

    - ``f`` -- integrable words, or logarithms and polylogarithms, times rational functions whose
      poles, of any order, are at the denominators of Omega_m

    - ``variables`` -- x_m, x_(m-1), ..., innermost first; the other symbols, in natural order or
      its reverse, are the coordinates before them

    OUTPUT: a word in the remaining coordinates, or an element of :class:`Periods` if there are none

    EXAMPLES::

        sage: B = BarAlgebra(3)
        sage: (x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
        sage: f = x2^9*(x1*(1 - x1)*(1 - x2)*x3*(1 - x3))^4/((1 - x1*x2)*(1 - x2*x3))^5
        sage: cubical_integrate(f, [x3, x2, x1])
        66002*zeta(3) - 11424695/144
        sage: cubical_integrate(B.bar(dx3/x3)/(1 - x1*x2*x3), [x3, x2])
        -1/x1*[dx1/x1|dx1/x1|dx1/(1 - x1)]
        sage: cubical_integrate(1/(1 - x3), [x3])
        Traceback (most recent call last):
        ...
        DivergentIntegralError: the integral diverges at x3 = 1
    """
    if not (names := name_list(variables)):
        raise MPLError("give at least one variable to integrate")
    others = sorted_names(set(occurring_names(f)) - set(names))
    try:
        alphabet, function = _read_cubical(f, names, others)
    except OrderConditionError as error:
        # Reversing the coordinates is a symmetry of Omega_m.
        try:
            alphabet, function = _read_cubical(f, names, others[::-1])
        except OrderConditionError:
            raise error from None
    for variable in range(len(names)):
        chart = _chart(alphabet, variable)
        lengths = _lengths(chart)
        integrand: Integrand = {}
        for (words, monomial), c in function.items():
            word = tuple(lengths[letter] for letter in words[0])
            integrand[word, (words[1:], monomial)] = c * dlog_sign(word)
        function = integrate_last_coordinate(integrand, chart, upper="1")
    value = ring_element(function, alphabet, skipped=len(names))
    return CubicalAlgebra(others, QQ).from_hyperlogarithm(value) if others else value
