"""Multiple and harmonic polylogarithms, written with ``hlog``."""

from collections.abc import Iterable
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.symbolic.ring import SR

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.periods.expressions.symbolic_functions import hlog


def _integers(indices: Iterable[Any]) -> list[int]:
    try:
        integers = [int(ZZ(index)) for index in indices]
    except (TypeError, ValueError):
        raise MPLError(f"the indices must be a list of integers, not {indices}") from None
    limits.WEIGHT.check(sum(max(abs(index), 1) for index in integers))
    return integers


def _expression(value: Any) -> Any:
    if isinstance(value, str):
        raise MPLError(f"{value!r} is text: read it with sage_mpl.formats.parse first")
    return SR(value)


def multiple_polylog(indices: Iterable[Any], arguments: Iterable[Any]) -> Any:
    r"""
    Return the multiple polylogarithm Li_{n1,...,nr}(z1, ..., zr) as an expression in ``hlog``.

    It continues the sum of z1^k1 ... zr^kr / (k1^n1 ... kr^nr) over 0 < k1 < ... < kr. This is the
    order of Sage's ``Multizeta``, of HyperInt and of PolyLogTools; GiNaC reverses both lists.

    EXAMPLES::

        sage: y = var('y')
        sage: multiple_polylog([1, 2], [x, y])
        hlog(y, [0, 1, 1/x])
        sage: Periods()(multiple_polylog([3, 5], [1, 1]))
        zeta(3,5)
    """
    weights = _integers(indices)
    if not isinstance(arguments, list | tuple) or len(arguments) != len(weights):
        raise MPLError(f"{len(weights)} indices need a list of as many arguments, not {arguments}")
    if any(weight < 1 for weight in weights):
        raise MPLError(f"the indices of a multiple polylogarithm are positive, not {weights}")
    points = list(map(_expression, arguments))
    if not points or any(point.is_trivial_zero() for point in points):
        return SR(0 if points else 1)
    letters, letter = [], SR(1)
    for weight, point in zip(weights[::-1], [SR(1), *points[-2::-1]], strict=True):
        letter /= point
        letters += [SR(0)] * (weight - 1) + [letter]
    return (-1) ** len(weights) * hlog(points[-1], letters)


def hpl(indices: Iterable[Any], x: Any) -> Any:
    r"""
    Return the harmonic polylogarithm H(indices; x) as an expression in ``hlog``.

    The indices 0, 1 and -1 stand for the kernels 1/t, 1/(1 - t) and 1/(1 + t), outermost first.
    An index n or -n abbreviates n - 1 zeros followed by 1 or -1.

    EXAMPLES::

        sage: hpl([2, -1], x)
        -hlog(x, [0, 1, -1])
        sage: Hyperlogarithms('x')(hpl([3], x))
        polylog(3, x)
    """
    letters = []
    for index in _integers(indices):
        letters += [0] * (abs(index) - 1) + [(index > 0) - (index < 0)]
    return (-1) ** letters.count(1) * hlog(_expression(x), letters)
