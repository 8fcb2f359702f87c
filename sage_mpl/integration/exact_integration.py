"""The functions ``exact_integral`` and ``integrate_by_parts``."""

import operator
import warnings
from collections.abc import Mapping
from typing import Any

from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.algebra.scalars import Scalar
from sage_mpl.algebra.substitution import substitution
from sage_mpl.errors import DivergentIntegralError, MPLError, NotLinearlyReducibleError
from sage_mpl.hyperlogs.functions.function_ring import name_list
from sage_mpl.integrands.expression import Expression
from sage_mpl.integrands.to_symbolic import symbolic_expression
from sage_mpl.integrands.variables import normalised, variable_name, variable_names
from sage_mpl.integration.divergences.by_parts import (
    by_parts,
    degree_of_divergence,
    separate_summands,
)
from sage_mpl.integration.divergences.cancellation import Divergences
from sage_mpl.integration.divergences.power_counting import PowerCounter
from sage_mpl.integration.domain.ranges import (
    Range,
    is_triple_of_symbols,
    may_be_variables,
    read_ranges,
)
from sage_mpl.integration.problem import Problem


def exact_integral(
    f: Any,
    variables: Any,
    *,
    projective: bool = False,
    eps: Any = None,
    order: int = 0,
    parameters: Any = None,
    reorder: bool = True,
) -> Any:
    r"""
    Return the exact value of a linearly reducible integral.

    INPUT:

    - ``f`` -- sums and products of rational functions, ``log``, ``dilog``, ``polylog``, ``hlog``,
      constants, powers ``P^(n + m*eps)`` and prefactors such as ``gamma(1 + eps)``; or an element
      of one of this package's rings

    - ``variables`` -- a list, innermost first; ``x`` runs from 0 to infinity, and ``(x, a, b)`` has
      bounds that are infinite or rational in the outer variables and the parameters; one range
      needs no list

    - ``projective`` -- whether ``f`` is homogeneous, and one variable is to be set to 1

    - ``eps``, ``order`` -- the variable to expand in, and the last order wanted; divergences that
      ``eps`` regulates are continued analytically

    - ``parameters`` -- the order of the other symbols in the normal form; they are positive

    - ``reorder`` -- whether another order may be chosen, where Fubini's theorem allows it

    OUTPUT: an element of :class:`Periods` or :class:`Hyperlogarithms`, or a Laurent series over it

    EXAMPLES::

        sage: y, a, eps = var('y a eps')
        sage: exact_integral(1/(1 - x*y), [(x, 0, 1), (y, 0, 1)])
        zeta(2)
        sage: r = exact_integral(log(x/a)/((x - a)*(x + 1)), [x]); r
        (1/2*log(a)^2 + 3*zeta(2))/(a + 1)
        sage: r(a=7/2).n(digits=30)
        1.27100216181363166712675587072
        sage: exact_integral(x^(-1 + eps)*(1 - x)^eps, [(x, 0, 1)], eps=eps, order=2)
        eps^-1 - zeta(2)*eps + 2*zeta(3)*eps^2 + O(eps^3)
        sage: exact_integral(1/(1 + x)^2, (x, a, y))
        -(a - y)/((a + 1)*(y + 1))
    """
    f = normalised(f)
    if is_triple_of_symbols(variables) and not projective:
        if may_be_variables(variables, variable_names(f), name_list(parameters or ())):
            options = {"eps": eps, "order": order, "parameters": parameters, "reorder": reorder}
            return _ambiguous_integral(f, variables, options)
        variables = [variables]
    problem = Problem(
        read_ranges(variables),
        variable_names(f),
        projective=projective,
        eps=eps,
        order=order,
        parameters=parameters,
    )
    return problem.solve(problem.reader(f), reorder)


def _is_scaleless(f: Any, triple: tuple[Any, ...], eps: Any) -> bool:
    """A scaleless 0 is no sign that three variables were meant."""
    problem = Problem(read_ranges(list(triple)), variable_names(f), eps=eps)
    return Divergences(problem.alphabet, len(triple)).is_scaleless(problem.reader(f))


def _ambiguous_integral(f: Any, triple: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Read (x, a, b) as three variables if that integral has a value, and else as one range."""
    advice = f"write [{triple}] for one range, or {list(triple)} for three variables"
    value = None
    try:
        value = exact_integral(f, list(triple), **options)
    except NotLinearlyReducibleError as error:
        raise NotLinearlyReducibleError(f"{error} Also, {triple} is ambiguous: {advice}") from None
    except MPLError:
        pass
    if value is not None and not _is_scaleless(f, triple, options["eps"]):
        warnings.warn(f"{triple} is read as three variables: {advice}", stacklevel=3)
        return value
    warnings.warn(f"{triple} is read as one range: {advice}", stacklevel=3)
    return exact_integral(f, [triple], **options)


def _at_zero(degree: Scalar) -> Any:
    return substitution(len(degree.alphabet.names) - 1, degree * 0)(degree).number


def integrate_by_parts(f: Any, scaling: Any, eps: Any) -> Any:
    r"""
    Return an integrand with the same integral over (0, infinity), and one divergence lessened.

    The divergence is where the variables in the list ``scaling`` tend to 0 together. A dictionary
    gives them integer weights, of which the negative ones tend to infinity. If ``f`` times these
    variables scales with the power w, the result is (1/w) times an integrand that vanishes faster.

    EXAMPLES::

        sage: eps = var('eps')
        sage: g = integrate_by_parts(x^(eps - 1)/(1 + x), [x], eps); g
        x^eps/(eps*(x + 1)^2)
    """
    if not isinstance(scaling, Mapping):
        scaling = dict.fromkeys(scaling if isinstance(scaling, list | tuple) else [scaling], 1)
    try:
        ray = tuple(map(operator.index, scaling.values()))
    except TypeError:
        raise MPLError(f"the weights of a scaling must be integers: {scaling}") from None
    if not any(ray):
        raise MPLError("a scaling needs a variable of nonzero weight")
    limits.DEGREE.check(max(map(abs, ray)), "the weights of the scaling")
    f = normalised(f)
    problem = Problem([Range(variable_name(x)) for x in scaling], variable_names(f), eps=eps)
    regulator = Scalar.variable(problem.alphabet, len(problem.alphabet.names) - 1)
    divergences = Divergences(problem.alphabet, len(ray))
    terms = []
    for part in separate_summands(divergences, problem.reader(f)):
        degrees = [degree_of_divergence(PowerCounter(), *term, ray, regulator) for term in part]
        if degrees and not any(degrees):
            raise DivergentIntegralError(f"{eps} does not regulate the scaling of {list(scaling)}")
        if degree := min(filter(None, degrees), key=_at_zero, default=None):
            terms.append(by_parts(part, ray, degree, regulator))
    return symbolic_expression(Expression.sum(problem.alphabet, terms), SR.symbol(problem.eps))
