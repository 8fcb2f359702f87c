"""The function ``exact_integral``."""

from typing import Any

from sage_mpl.hyperlogs.reading import normalised, variable_names
from sage_mpl.integration.problem import Problem
from sage_mpl.integration.ranges import read_ranges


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
      bounds that are infinite or rational in the outer variables and the parameters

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
    """
    f = normalised(f)
    problem = Problem(
        read_ranges(variables),
        variable_names(f),
        projective=projective,
        eps=eps,
        order=order,
        parameters=parameters,
    )
    return problem.solve(problem.reader(f), reorder)
