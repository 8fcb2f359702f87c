"""Calls to be made later, and the fingerprints by which a rerun knows them."""

import inspect
import json
import pickle
import reprlib
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from sage.rings.infinity import InfinityElement
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, parent
from sage.symbolic.assumptions import assuming, assumptions
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import number
from sage_mpl.batch.formulas import OPERATOR_SIGNS
from sage_mpl.batch.storage import digest
from sage_mpl.errors import MPLError

_BRIEF = reprlib.Repr()
_BRIEF.maxother = _BRIEF.maxstring = 200
_BRIEF.maxlist = 40


def _number_text(value: Any) -> str:
    is_inexact = isinstance(value, float | complex) or hasattr(value, "prec")
    if is_inexact:
        return "~" + (value.str() if hasattr(value, "str") else repr(value))
    return str(QQ(value)) if value in QQ else repr(number(QQbar(value)))


def _expression_text(expression: Any) -> str:
    """Return a text that, unlike Sage's, is exact and free of Sage's changing order of terms."""
    operation = expression.operator()
    if operation is None:
        if expression.is_numeric():
            return _number_text(expression.pyobject())
        return str(expression) if expression.is_symbol() else f"<{expression}>"
    operands = list(map(_expression_text, expression.operands()))
    if operation in (add_vararg, mul_vararg):
        operands.sort()
    return f"{OPERATOR_SIGNS.get(operation, operation)}({','.join(operands)})"


def describe(value: Any) -> Any:
    """
    Return JSON data that determines an argument.

    EXAMPLES::

        sage: from sage_mpl.batch.jobs import describe
        sage: describe([1/2, 'x'])
        [{'expression': '1/2', 'variables': []}, 'x']
    """
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, list | tuple | range):
        return list(map(describe, value))
    if isinstance(value, Mapping):
        items = [[describe(key), describe(item)] for key, item in value.items()]
        return {"mapping": sorted(items, key=json.dumps)}
    if hasattr(value, "description"):
        return {type(value).__name__: value.description()}
    if isinstance(value, Fraction):
        value = QQ((value.numerator, value.denominator))
    if not isinstance(value, Element | int | float | complex):
        raise MPLError(f"{value!r} cannot be an argument of a job, as a rerun could not know it")
    if hasattr(value, "hyperlogarithm"):
        value = value.hyperlogarithm()
    is_plain = isinstance(value, Expression | InfinityElement | int | float | complex)
    names = [] if is_plain or value in QQ else list(getattr(parent(value), "_names", None) or ())
    return {"expression": _expression_text(SR(value)), "variables": names}


def _function_name(function: Any) -> str:
    module, name = getattr(function, "__module__", None), getattr(function, "__qualname__", "<")
    if module in (None, "__main__") or "<" in name:
        raise MPLError(
            f"a worker cannot import {function!r}: give a function of a module, such as "
            "exact_integral, or a method such as graph.period, and then its arguments"
        )
    # The package's own functions keep their fingerprints when they move between its modules.
    return name if str(module).startswith("sage_mpl.") else f"{module}.{name}"


def _under(assumed: list[Any], function: Callable[..., Any], /, *given: Any, **options: Any) -> Any:
    with assuming(*assumed):
        return function(*given, **options)


class Job:
    """
    The call ``function(*arguments, **options)``, for :func:`run_batch` to make.

    EXAMPLES::

        sage: Job(exact_integral, 1/(1 + x)^2, [x], reorder=False)
        Job(exact_integral, (x + 1)^(-2), [x], reorder=False)
        sage: Job(exact_integral, 1/(1 + x)^2)
        Traceback (most recent call last):
        ...
        MPLError: exact_integral cannot be called like this: missing a required argument...
    """

    def __init__(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> None:
        name = _function_name(function)
        try:
            given = inspect.signature(function).bind(*arguments, **options).arguments
        except TypeError as error:
            raise MPLError(f"{name} cannot be called like this: {error}") from None
        owner = function.__self__ if inspect.ismethod(function) else None
        self.fingerprint = digest([name, describe(owner), describe(given)])
        # Pickled now, the call is safe from later changes to its arguments.
        assumed = assumptions()  # a worker is a fresh Sage, which would ignore them
        call = (_under, (assumed, function, *arguments)) if assumed else (function, arguments)
        self.pickled_call = pickle.dumps((*call, options))
        words = [name if owner is None else f"<{_BRIEF.repr(owner)}>.{function.__name__}"]
        words += map(_BRIEF.repr, arguments)
        words += (f"{key}={_BRIEF.repr(value)}" for key, value in options.items())
        self._text = f"Job({', '.join(words)})"

    def __repr__(self) -> str:
        return self._text
