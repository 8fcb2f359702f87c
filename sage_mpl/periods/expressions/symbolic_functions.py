"""The symbolic functions ``hlog`` and ``mzv``, and constants as symbolic expressions."""

from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from flint import acb, ctx
from sage.functions.log import log, polylog
from sage.functions.other import arg, sqrt
from sage.functions.transcendental import zeta
from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.structure.element import Expression
from sage.structure.element import parent as parent_of
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from sage_mpl.algebra.algebraic_numbers import Number, ball, is_on_path, number, quotient, to_sage
from sage_mpl.algebra.constants import Constant, Generator
from sage_mpl.algebra.sparse import scaled
from sage_mpl.errors import MPLError
from sage_mpl.numerics.precision import refine
from sage_mpl.numerics.sage_fields import flint_ball, in_parent, is_enclosing, precision
from sage_mpl.numerics.word_balls import Point, PrecisionTooLow, evaluate_words
from sage_mpl.periods.values.at_one import value_at_one
from sage_mpl.periods.values.hlog_values import hlog_balls
from sage_mpl.periods.values.vanishing import constant_ball, height, size_in_bits
from sage_mpl.words.nested_sums import word_of
from sage_mpl.words.shuffle import Word, convergent_part, trailing


def _unwrapped(value: Any) -> Any:
    return value.pyobject() if isinstance(value, Expression) and value.is_numeric() else value


def exact_number(value: Any) -> Number:
    """Return an algebraic number. A float stands for the binary fraction that it is."""
    value = _unwrapped(value)
    if is_enclosing(parent_of(value)):
        if not flint_ball(value).is_exact():
            raise MPLError(f"{value} is a range of numbers: give one number, such as its midpoint")
        value = ComplexBallField(precision(value.parent()))(value).mid()
    if isinstance(value, float | complex):
        value = ComplexField(53)(value)
    if hasattr(value, "prec") and hasattr(value, "imag"):
        value = ComplexField(value.prec())(value)
        if value.is_NaN() or value.is_infinity():
            raise MPLError(f"{value} is not a number")
        value = value.real().exact_rational() + QQbar.gen() * value.imag().exact_rational()
    try:
        return number(value)
    except (TypeError, ValueError, NotImplementedError):
        raise MPLError(f"{value} is not an algebraic number") from None


def nested_sum(indices: Sequence[int]) -> Constant:
    """Return the multiple zeta value or alternating sum with these indices, in Sage's order."""
    if any(index != int(index) for index in indices):
        raise MPLError(f"the indices of a sum are integers, not {tuple(indices)}")
    indices = tuple(map(int, indices))
    if 0 in indices or indices[-1:] == (1,):
        raise MPLError(
            f"the sum with indices {indices} diverges: no index may be 0, nor the last 1"
        )
    return scaled((-1) ** len(indices), value_at_one(word_of(indices)))


def _ball_word(letters: Sequence[acb], argument: acb) -> tuple[Word, dict[Any, Point]]:
    """Give each inexact ratio of a letter to the argument a name, and a place."""
    word, points = [], {}
    for i, letter in enumerate(letters, start=2):
        ratio = acb(0) if letter.is_zero() else letter / argument
        word.append(0 if ratio.is_zero() else 1 if ratio == 1 else i)
        points[i] = Point(ratio, int(ratio.imag.is_zero() and 0 < ratio.real < 1))
    return tuple(word), points


def _hlog_of_balls(argument: acb, letters: Sequence[acb]) -> acb:
    """Return an enclosure that holds for all numbers in the balls."""
    if argument.is_zero() and not letters[-1].contains(0):
        return acb(0)
    word, points = _ball_word(letters, argument)
    parts = [convergent_part(word[: len(word) - k]) for k in range(trailing(word, 0) + 1)]
    try:
        if word[0] == 1 or argument.contains(0):
            raise PrecisionTooLow
        values = evaluate_words({each for part in parts for each in part}, points)
    except PrecisionTooLow:
        raise MPLError("the balls given to hlog may hold a singular point or meet a cut") from None
    value = sum(
        values[each] * factor * (argument.log() ** k if k else 1) / factorial(k)
        for k, part in enumerate(parts)
        for each, factor in part.items()
    )
    is_real = all(z.imag.is_zero() for z in [argument, *letters]) and (
        not any(point.side for point in points.values()) and (word[-1] != 0 or argument.real > 0)
    )
    return acb(value.real) if is_real else value


def goncharov_derivative(argument: Any, letters: Sequence[Any], position: int) -> Any:
    """Return the derivative of hlog by its argument (position 0) or by one of its letters."""
    points = [argument, *letters, 0]
    total = SR(0)
    for i in range(1, len(letters) + 1):
        for neighbour, sign in ((i - 1, 1), (i + 1, -1)):
            difference = SR(points[neighbour] - points[i])
            if position in (i, neighbour) and not difference.is_trivial_zero():
                shorter = hlog(argument, [*letters[: i - 1], *letters[i:]])
                total += sign * (1 if position == neighbour else -1) * shorter / difference
    return total


class _Function(BuiltinFunction):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        fields = [field for field in map(parent_of, arguments) if is_enclosing(field)]
        if fields and not options.get("hold"):
            return self._evalf_(*arguments, parent=fields[0])
        return BuiltinFunction.__call__(self, *arguments, **options)

    def _method_arguments(self, *arguments: Any) -> list[Any]:
        """Sage's conversion to balls fails on the default, which takes one argument."""
        return list(arguments)


class _Hlog(_Function):
    r"""
    Goncharov's G(a1, ..., an; z), written ``hlog(z, [a1, ..., an])``.

    It is the integral from 0 to z of G(a2, ..., an; t) dt/(t - a1), and log(z)^n/n! if all
    letters are 0. A letter on the path has ``a/z + i0``, which agrees with ``log`` and ``polylog``.

    EXAMPLES::

        sage: hlog(x, [0, 1])
        hlog(x, [0, 1])
        sage: hlog(x, [0, 1]).derivative(x)
        hlog(x, [1])/x
        sage: hlog(1/2, [0, 1]).n(digits=20), -dilog(1/2).n(digits=20)
        (-0.58224052646501250590, -0.58224052646501250590)
    """

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "hlog", nargs=0)

    def __call__(self, argument: Any, *letters: Any, **options: Any) -> Any:
        if len(letters) == 1 and isinstance(letters[0], list | tuple):
            letters = tuple(letters[0])
        if not letters:
            return SR(1)
        arguments = [argument, *letters]
        has_balls = any(is_enclosing(parent_of(each)) for each in arguments)
        if not has_balls or any(SR(each).variables() for each in arguments):
            arguments = list(map(SR, arguments))
        value = super().__call__(*arguments, **options)
        # An argument that comes from a result has a class that keeps its digits.
        kinds = [type(each) for each in arguments if hasattr(each, "_origin")]
        return kinds[0](value) if kinds and parent_of(value) is SR else value

    def _evalf_(self, *arguments: Any, parent: Any = None, **_: Any) -> Any:
        if balls := [a for a in map(_unwrapped, arguments) if is_enclosing(parent_of(a))]:
            parent = parent if is_enclosing(parent) else parent_of(balls[0])
            with ctx.workprec(precision(parent) + 32):
                z, *others = (flint_ball(_unwrapped(a)) for a in arguments)
                return in_parent(_hlog_of_balls(z, others), parent)
        argument, *letters = map(exact_number, arguments)
        if argument == letters[0] or not any(a != 0 for a in [argument, *letters]):
            raise MPLError(f"hlog is singular at {arguments[0]}")
        if argument == 0:
            return 0
        word = tuple(quotient(letter, argument) for letter in letters)
        sides = dict.fromkeys(filter(is_on_path, word), 1)
        bits = precision(parent)
        zero_bits = 8 * bits + size_in_bits([], map(height, word), len(word))
        value = refine(
            lambda: hlog_balls([word], ball(argument).log(), sides)[word], bits + 4, zero_bits
        )
        return in_parent(value, parent)

    def _derivative_(self, argument: Any, *letters: Any, diff_param: int) -> Any:
        return goncharov_derivative(argument, letters, diff_param)

    def _print_(self, argument: Any, *letters: Any) -> str:
        return f"hlog({argument}, {list(letters)})"

    def _print_latex_(self, argument: Any, *letters: Any) -> str:
        return rf"G\left({', '.join(map(latex, letters))}; {latex(argument)}\right)"


class _Mzv(_Function):
    r"""
    A multiple zeta value or alternating sum, as a symbolic expression.

    ``mzv(n1, ..., nr)`` sums over k1 < ... < kr, and a negative index alternates in sign.

    EXAMPLES::

        sage: mzv(1, 2).n()
        1.20205690315959
        sage: Periods()(mzv(1, -2))
        1/8*zeta(3)
    """

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "mzv", nargs=0, latex_name=r"\zeta")

    def _evalf_(self, *indices: Any, parent: Any = None, **_: Any) -> Any:
        indices = tuple(map(_unwrapped, indices))
        parent = parent or parent_of(indices[0])
        value = nested_sum([exact_number(index) for index in indices])
        return in_parent(constant_ball(value, precision(parent) + 4), parent)


hlog = _Hlog()
mzv = _Mzv()


def symbolic_number(value: Number) -> Any:
    exact = to_sage(value)
    if len(getattr(value, "coefficients", ())) == 3:
        rational, root = value.quadratic_parts()
        return to_sage(rational) + symbolic_constant(root)
    return SR(exact)


def classical_form(argument: Any, letters: Sequence[Any]) -> Any:
    """Return hlog(argument, letters) as a logarithm or polylogarithm if it is one."""
    zero = [SR(letter).is_trivial_zero() for letter in letters]
    n = len(letters)
    if all(zero):  # also the empty word
        return log(SR(argument)) ** n / factorial(n) if n else SR(1)
    if all(SR(letter - letters[0]).is_trivial_zero() for letter in letters):
        return log(SR(1 - argument / letters[0])) ** n / factorial(n)
    # Sage cannot evaluate a polylog above weight two at an expression with a square root.
    if all(zero[:-1]) and (n == 2 or "sqrt" not in str(argument / letters[-1])):
        return -polylog(n, SR(argument / letters[-1]))
    return hlog(argument, list(map(SR, letters)))


def symbolic_generator(generator: Generator) -> Any:
    kind, arguments = generator.kind, generator.arguments
    if kind == "zeta":
        return zeta(SR(arguments[0])) if len(arguments) == 1 else mzv(*map(SR, arguments))
    if not arguments:
        return {"pi": pi, "1/pi": 1 / pi, "log(pi)": log(pi), "euler_gamma": euler_gamma}[kind]
    values = list(map(symbolic_number, arguments))
    if kind == "G":
        return classical_form(SR(1), values)
    if kind == "arg":
        return arg(values[0], hold=True)
    return {"log": log, "sqrt": sqrt, "algebraic": SR}[kind](values[0])


def symbolic_constant(constant: Constant) -> Any:
    return sum(
        (to_sage(c) * prod(map(symbolic_generator, monomial)) for monomial, c in constant.items()),
        SR(0),
    )
