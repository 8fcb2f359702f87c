"""The errors of this package. All derive from :class:`MPLError`."""

_LONGEST_QUOTE = 300


def abridged(value: object) -> str:
    """Return the text of a value, cut to a length that suits a message."""
    text = str(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + " ..."


class MPLError(ValueError):
    """
    The input is outside what the package handles.

    EXAMPLES::

        sage: exact_integral(sin(x), [x])
        Traceback (most recent call last):
        ...
        MPLError: cannot handle sin(x): ...
    """


class DivergentIntegralError(MPLError):
    """
    The integral does not exist.

    EXAMPLES::

        sage: exact_integral(1/(1 + x), [x])
        Traceback (most recent call last):
        ...
        DivergentIntegralError: the integral diverges at x = +Infinity...
    """

    unregulated_ray: tuple[int, ...] = ()  # the weights of the variables, if power counting failed


class NotLinearlyReducibleError(MPLError):
    """
    No order of integration was found that meets linear polynomials only.

    EXAMPLES::

        sage: y = var('y')
        sage: exact_integral(1/((x + y + 1)*(x*y + x + y) + 3*x*y), [x, y])
        Traceback (most recent call last):
        ...
        NotLinearlyReducibleError: no linearly reducible order was found...
    """


class OrderConditionError(MPLError):
    """
    The polynomials are ramified or not properly ordered, so the cubical route does not apply.

    EXAMPLES::

        sage: issubclass(OrderConditionError, MPLError)
        True
    """


class NotIntegrableError(MPLError):
    """
    A word that depends on the path was used as a function.

    EXAMPLES::

        sage: issubclass(NotIntegrableError, MPLError)
        True
    """


class LimitExceededError(MPLError):
    """
    The input is past a documented limit.

    EXAMPLES::

        sage: exact_integral(x^(10^9), [(x, 0, 1)])
        Traceback (most recent call last):
        ...
        LimitExceededError: the degree is 1000000000, and the limit is ...
    """
