"""Numbers and symbolic formulas as JSON data. A formula is a tree of lists [name, operand, ...]."""

import operator
from collections.abc import Callable
from typing import Any

from flint import fmpq
from sage.functions.log import dilog, log, polylog
from sage.functions.other import arg
from sage.functions.transcendental import zeta
from sage.functions.trig import arctan
from sage.rings.rational_field import QQ
from sage.symbolic.constants import catalan, euler_gamma, pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import Algebraic, Number, from_sage, to_sage
from sage_mpl.algebra.sparse import narrow
from sage_mpl.errors import MPLError
from sage_mpl.formats.foreign_functions import combined
from sage_mpl.periods.expressions.constant_reader import function_name, read_number
from sage_mpl.periods.expressions.symbolic_functions import hlog, mzv

OPERATOR_SIGNS = {add_vararg: "+", mul_vararg: "*", operator.pow: "^"}

_I = SR(-1).sqrt()
_BUILDERS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: combined(operator.add, list(terms)),
    "*": lambda *factors: combined(operator.mul, list(factors)),
    "^": operator.pow,
    "complex": lambda real, imaginary: real + _I * imaginary,
    "pi": lambda: pi,
    "catalan": lambda: catalan,
    "euler_gamma": lambda: euler_gamma,
    "arg": lambda z: arg(z, hold=True),
    "arctan": arctan,
    "log": log,
    "dilog": dilog,
    "polylog": polylog,
    "hlog": hlog,
    "zeta": zeta,
    "mzv": mzv,
}


def encode_number(number: Number) -> Any:
    """
    Return a rational as text, or an algebraic number as a polynomial and a root.

    EXAMPLES::

        sage: from sage_mpl.batch.formulas import encode_number
        sage: encode_number(int(-3))
        '-3'
    """
    if isinstance(number, Algebraic):
        return {"polynomial": list(map(encode_number, number.coefficients)), "root": number.index}
    return str(fmpq(number) if isinstance(number, int) else number)  # int refuses long numerals


def decode_number(data: Any) -> Number:
    """
    Return the number that :func:`encode_number` turned into ``data``.

    EXAMPLES::

        sage: from sage_mpl.batch.formulas import decode_number
        sage: decode_number('-3/7')
        -3/7
    """
    if isinstance(data, dict):
        return Algebraic(tuple(int(fmpq(c).numerator) for c in data["polynomial"]), data["root"])
    return narrow(fmpq(data))


def encode_formula(formula: Any) -> Any:
    """
    Return a symbolic expression as a tree of lists.

    EXAMPLES::

        sage: from sage_mpl.batch.formulas import encode_formula
        sage: encode_formula(log(x)^2)
        ['^', ['log', ['variable', 'x']], '2']
    """
    if formula.is_symbol():
        return ["variable", str(formula)]
    if formula.is_numeric():
        value = formula.pyobject()
        if getattr(value, "parent", lambda: None)() is _I.pyobject().parent():
            parts = (value.real(), value.imag())
            return ["complex", *(encode_number(from_sage(QQ(part))) for part in parts)]
        return encode_number(read_number(formula))
    name = OPERATOR_SIGNS.get(formula.operator()) or function_name(formula) or str(formula)
    if name not in _BUILDERS:
        raise MPLError(f"cannot store {formula}")
    return [name, *map(encode_formula, formula.operands())]


def decode_formula(data: Any) -> Any:
    """
    Return the expression that :func:`encode_formula` turned into ``data``.

    EXAMPLES::

        sage: from sage_mpl.batch.formulas import decode_formula
        sage: decode_formula(['^', ['log', ['variable', 'x']], '2'])
        log(x)^2
    """
    if not isinstance(data, list):
        return SR(to_sage(decode_number(data)))
    name, *operands = data
    if name == "variable":
        return SR.symbol(*operands)
    return SR(_BUILDERS[name](*map(decode_formula, operands)))
