"""The function ``feynman_integrate``: each variable in turn is traded for cubical coordinates."""

from collections.abc import Mapping
from itertools import product
from math import prod
from typing import Any

from sage_mpl.algebra.constants import divided_powers, rational_log
from sage_mpl.algebra.letters import Alphabet, Letter, Polynomial, coefficients_in
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.cubical.chart import Chart
from sage_mpl.cubical.last_coordinate import Integrand, integrate_last_coordinate
from sage_mpl.cubical.lazy_sums import Sums
from sage_mpl.cubical.ordered_integrand import (
    denominators,
    occurring_names,
    read_integrand,
    word_letters,
)
from sage_mpl.errors import MPLError, OrderConditionError
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.integrands.assumptions import check_positive
from sage_mpl.moduli.fibration import Function, PathIntegrals, legs, ring_element, times_product
from sage_mpl.reduction.conditions import ADVICE, cubical_products, leading_term, ordered_roots
from sage_mpl.reduction.reduction import all_variables
from sage_mpl.words.shuffle import trailing


class ChangeOfVariables:
    """The map x_m = a/(a - rho), for the root rho that is closest to 0."""

    def __init__(self, alphabet: Alphabet, variable: int, roots: Mapping[Letter, Scalar]) -> None:
        self._alphabet, self._variable = alphabet, variable
        points = list(roots.values()) or [Scalar(alphabet, -1)]
        self.chart = Chart(alphabet, variable, cubical_products(points))
        self._scale = -points[0]
        x = Scalar.variable(alphabet, variable)
        self._jacobian = self._scale / (1 - x) ** 2
        self._top, self._bottom = (self._scale * x / (1 - x)).fraction()
        self._images: dict[Letter, Scalar] = {}
        # dlog(a - root) is dx/(1 - x), minus the letter whose pole is the image of the root.
        self._forms = {
            a: {1: 1, len(roots) + 1 - i: -1} if i else {1: 1} for i, a in enumerate(roots)
        }
        self._forms[alphabet.variables[variable]] = {0: 1, 1: 1}
        self._log_powers = self._powers_of_log_scale()

    def _powers_of_log_scale(self) -> PathIntegrals:
        """Return log(-rho)^k/k!, which is how the base points of a and x_m differ."""
        form = legs(self._alphabet, self._scale.exponents)
        constant = rational_log(leading_term(self._scale).coefficient)
        return PathIntegrals(
            self.chart.later,
            lambda k: [(form, k - 1)] if k else [],
            lambda k: divided_powers(constant, k + 1)[k],
        )

    def _polynomial(self, polynomial: Polynomial) -> Scalar:
        parts = coefficients_in(polynomial, self._variable)
        degree = len(parts) - 1
        top = sum(c * self._top**k * self._bottom ** (degree - k) for k, c in enumerate(parts))
        bottom = Scalar.from_polynomial(self._alphabet, self._bottom)
        return Scalar.from_polynomial(self._alphabet, top) * bottom**-degree

    def _rational(self, function: Scalar) -> Scalar:
        image = self._polynomial(function.numerator) * function.number
        for letter, power in function.exponents.items():
            if letter not in self._images:
                self._images[letter] = self._polynomial(letter.polynomial).factored()
            image *= self._images[letter] ** power
        return image

    def __call__(self, function: Function) -> Integrand:
        """Return the integrand in cubical coordinates, with the Jacobian."""
        integrand = Sums()
        for ((word, *later), monomial), coefficient in function.items():
            image = self._rational(coefficient) * self._jacobian
            for count in range(trailing(word, self._alphabet.variables[self._variable]) + 1):
                factors = times_product(self._log_powers(count), (tuple(later), monomial))
                for choice in product(*(self._forms[a].items() for a in word[: len(word) - count])):
                    lengths, sign = tuple(j for j, _ in choice), prod(s for _, s in choice)
                    for factor, c in factors.items():
                        integrand.add((lengths, factor), sign * c, image)
        return integrand.totals()


def _require_one_sign(function: Function, count: int) -> None:
    """Refuse singularities inside the domain, which roots near the base point may not show."""
    for letter in sorted(word_letters(function) | denominators(function), key=repr):
        # Terms descend, so the last one for each monomial in the variables is the dominant one.
        dominant = {powers[:count]: c for powers, c in letter.polynomial.terms()}
        if any(c < 0 for c in dominant.values()):
            raise OrderConditionError(
                f"not properly ordered: {letter} has terms of both signs in the variables; {ADVICE}"
            )


def feynman_integrate(f: Any, variables: Any, parameters: Any = None) -> Any:
    r"""
    Integrate from 0 to infinity, through cubical coordinates.

    The order must be linearly reducible, properly ordered and unramified, which ``check_order`` of
    :func:`polynomial_reduction` tests beforehand. :func:`exact_integral` needs only the first of
    these. The two functions share no integration code, so each one checks the other.

    INPUT:

    - ``f`` -- rational functions times logarithms, hyperlogarithms or bar words

    - ``variables`` -- the variables to integrate, innermost first

    - ``parameters`` -- the other symbols, which are positive; the base point is
      0 < first << second << ... << 1 for the variables followed by the parameters

    OUTPUT: an element of :class:`Hyperlogarithms` in the parameters, or of :class:`Periods`

    EXAMPLES::

        sage: y, s = var('y s')
        sage: feynman_integrate(1/((1 + x + y)*(1 + x)*(1 + y)), [x, y])
        zeta(2)
        sage: feynman_integrate(log(x)/((x + 1)*(x + s)), [x], [s])
        1/2*log(s)^2/(s - 1)
        sage: feynman_integrate(1/((x + 1)*(x + 2)), [x])
        Traceback (most recent call last):
        ...
        OrderConditionError: ramified at x: the root of x + 2 tends to -2, ... exact_integral, ...
    """
    if not (names := name_list(variables)):
        raise MPLError("give at least one variable to integrate")
    alphabet = Alphabet(all_variables(names, parameters, occurring_names(f)))
    check_positive(alphabet.names[len(names) :], names)
    function = read_integrand(f, alphabet)
    _require_one_sign(function, len(names))
    for variable in range(len(names)):
        roots = ordered_roots(word_letters(function) | denominators(function), alphabet, variable)
        change = ChangeOfVariables(alphabet, variable, roots)
        function = integrate_last_coordinate(change(function), change.chart, upper="+Infinity")
    return ring_element(function, alphabet, skipped=len(names))
