"""The function ``export``."""

import operator
import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.qqbar import AlgebraicNumber_base
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError
from sage_mpl.formats import rewriting
from sage_mpl.formats.bar_notation import NUMBERED_NAME, from_word
from sage_mpl.formats.syntaxes import FORM, GINAC, MAPLE, MATHEMATICA, Syntax, syntax_named
from sage_mpl.moduli.element import BarWord
from sage_mpl.periods.expressions.constant_reader import function_name, rational_of_float
from sage_mpl.periods.expressions.symbolic_functions import hlog

_GAUSSIAN = SR(-1).sqrt().pyobject().parent()


class Binding(IntEnum):
    SUM = 0
    NEGATED_PRODUCT = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Text(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def operand(self, binding: Binding) -> str:
        """Return the text, in brackets unless it binds at least this tightly."""
        return self.text if self.binding >= binding else f"({self.text})"


def _joined(items: Iterable[Any]) -> str:
    return ", ".join(map(str, items))


def _sum(terms: Sequence[Text]) -> Text:
    if len(terms) < 2:
        return terms[0] if terms else Text("0")
    rest = (f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t, _ in terms[1:])
    return Text(terms[0].text + "".join(rest), Binding.SUM)


def _product(coefficient: Any, above: Sequence[Text], below: Sequence[Text] = ()) -> Text:
    signed = [factor.operand(Binding.NEGATED_PRODUCT) for factor in above]
    coefficient *= (-1) ** sum(factor[0] == "-" for factor in signed)
    factors = [factor.removeprefix("-") for factor in signed if factor not in ("1", "-1")]
    if abs(coefficient) != 1 or not factors:
        factors.insert(0, str(abs(coefficient)))
    text = "/".join(["*".join(factors), *(factor.operand(Binding.POWER) for factor in below)])
    if coefficient < 0:
        return Text("-" + text, Binding.NEGATED_PRODUCT)
    return Text(text, Binding.ATOM if text.isdigit() else Binding.PRODUCT)


def _is_reciprocal(factor: Any) -> bool:
    if factor.operator() is not operator.pow:
        return False
    exponent = factor.operands()[1]
    return exponent.is_numeric() and exponent.pyobject() in QQ and QQ(exponent) < 0


def _rational(expression: Any) -> Any:
    """Return the rational number that an expression is, or ``None``."""
    if not expression.is_numeric():
        return None
    value = expression.pyobject()
    if isinstance(value, Integer | Rational):
        return QQ(value)
    if isinstance(value, float) or hasattr(value, "exact_rational"):
        exact = rational_of_float(value)
        return QQ((int(exact.numerator), int(exact.denominator)))
    if isinstance(value, complex) or hasattr(value, "prec"):
        raise MPLError(f"{value} is a float, which is not exact: write it with fractions and I")
    return QQ(value) if value in QQ else None


def _hides_zeta_values(text: str) -> bool:
    """Tell whether a text for FORM has z3 or the like, and nothing to show that it is for FORM."""
    names = set(re.findall(r"\w+", text))
    is_evident = any(name == "L" or name.endswith("_") for name in names)
    return not is_evident and any(FORM.constant(name) is not None for name in names)


class Writer:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._logarithms: dict[str, Any] = {}  # the series of a hyperlogarithm has log_x for log(x)

    def value(self, value: Any) -> Text:
        if isinstance(value, PowerSeries):
            value = value.laurent_series()
        if isinstance(value, LaurentSeries):
            return self._series(value)
        if isinstance(value, Polynomial):
            return _sum(self._powers(SR.symbol(value.variable_name()), value))
        if isinstance(value, str | bytes):
            raise MPLError(f"{value!r} is text: read it with sage_mpl.formats.parse first")
        try:
            expression = SR(value)
        except TypeError:
            raise MPLError(f"cannot export {value!r}, which is not an expression") from None
        return self._expression(expression)

    def _powers(self, base: Any, series: Any) -> list[Text]:
        terms = []
        for power, coefficient in zip(series.exponents(), series.coefficients(), strict=True):
            monomial = [self._expression(base ** abs(power))] if power else []
            above, below = (monomial, []) if power > 0 else ([], monomial)
            factor = self.value(coefficient)
            terms.append(_product(1, [factor, *above], below) if power else factor)
        return terms

    def _series(self, series: Any) -> Text:
        name = series.parent().variable_name()
        self._logarithms[f"log_{name}"] = SR.symbol(name).log()
        terms = self._powers(SR.symbol(name), series)
        if series.prec() in QQ:
            terms.append(self._order(self._name(name), QQ(series.prec())))
            if self._syntax is FORM and _hides_zeta_values(_sum(terms).text):
                terms[-1] = Text(f"pi_^0*{terms[-1].text}", Binding.PRODUCT)
        return _sum(terms)

    def _order(self, base: Text, exponent: Any) -> Text:
        arguments = (text.operand(Binding.ATOM) for text in (base, _product(exponent, [])))
        return Text(self._syntax.templates["Order"].format(*arguments), Binding.POWER)

    def _name(self, name: str) -> Text:
        if name in self._logarithms:
            return self._expression(self._logarithms[name])
        if not self._syntax.allows_variable(name):
            raise MPLError(
                f"{name!r} would not be a variable in {self._syntax.name!r} syntax: "
                "substitute another name for it"
            )
        return Text(name)

    def _named(self, name: str, *arguments: Any, **lists: str) -> Text:
        if name not in self._syntax.templates:
            raise MPLError(f"cannot export {name}: it is not known in {self._syntax.name!r} syntax")
        texts = (self._expression(argument).text for argument in arguments)
        return Text(self._syntax.templates[name].format(*texts, **lists))

    def _expression(self, expression: Any) -> Text:
        operation, operands = expression.operator(), expression.operands()
        if expression.is_symbol():
            return self._name(str(expression))
        if expression.is_numeric():
            return self._number(expression)
        if operation is add_vararg:
            return _sum(list(map(self._expression, operands)))
        if operation is mul_vararg or _is_reciprocal(expression):
            return self._fraction(operands if operation is mul_vararg else [expression])
        if operation is operator.pow:
            return self._power(*operands)
        if operation is None and not expression.is_infinity():
            if str(expression) == "catalan" and self._syntax is FORM:
                return self._expression(rewriting.catalan_as_hlog())
            return self._named(str(expression))
        if name := function_name(expression):
            return self._function(name, operands)
        raise MPLError(f"cannot export {expression}, which is not a finite value")

    def _number(self, expression: Any) -> Text:
        if (rational := _rational(expression)) is not None:
            return _product(rational, [])
        value = expression.pyobject()
        if isinstance(value, AlgebraicNumber_base) or value.parent() is not _GAUSSIAN:
            return self._expression(rewriting.radicals(value))
        imaginary = _product(QQ(value.imag()), [self._named("I")])
        return _sum([_product(QQ(value.real()), []), imaginary]) if value.real() else imaginary

    def _fraction(self, factors: Sequence[Any]) -> Text:
        coefficient, above, below = QQ(1), list[Text](), list[Text]()
        for factor in factors:
            if (rational := _rational(factor)) is not None:
                coefficient *= rational
            elif _is_reciprocal(factor):
                base, exponent = factor.operands()
                below.append(self._power(base, -exponent))
            else:
                above.insert(0 if factor.is_numeric() else len(above), self._expression(factor))
        return _product(coefficient, above, below)

    def _power(self, base: Any, exponent: Any) -> Text:
        if _rational(exponent) == 1:
            return self._expression(base)
        if _rational(exponent) == QQ((1, 2)):
            return self._named("sqrt", base)
        parts = (self._expression(part).operand(Binding.ATOM) for part in (base, exponent))
        return Text("^".join(parts), Binding.POWER)

    def _function(self, name: str, operands: Sequence[Any]) -> Text:
        if name == "dilog":
            name, operands = "polylog", [SR(2), *operands]
        numbers = list(map(_rational, operands))
        integers = [int(n) for n in numbers if n is not None and n.is_integer()]
        if name == "hlog":
            return self._hlog(operands[0], operands[1:])
        if name in ("zeta", "mzv") and len(integers) == len(operands):
            return self._zeta(integers)
        if name == "polylog" and self._syntax is FORM and numbers[0] in range(1, 100):
            return self._expression(-hlog(operands[1], [0] * (integers[0] - 1) + [1]))
        if name == "arg":
            return self._expression(rewriting.arg_as_log(operands[0]))
        if name == "Order":
            is_power = operands[0].operator() is operator.pow
            base, exponent = operands[0].operands() if is_power else (operands[0], 1)
            return self._order(self._expression(base), QQ(exponent))
        if name in ("mzv", "pi", "I") or len(operands) != (2 if name == "polylog" else 1):
            raise MPLError(f"cannot export {name}({_joined(operands)})")
        return self._named(name, *operands)

    def _hlog(self, z: Any, letters: Sequence[Any]) -> Text:
        # GiNaC evaluates G only at positive arguments.
        is_positive = z.is_numeric() and (_rational(z) or 0) > 0
        if self._syntax is GINAC and not (z.is_symbol() or is_positive or z.is_trivial_zero()):
            return self._expression(rewriting.hlog_at_one(z, letters))
        return self._named("hlog", z, letters=_joined(self._expression(a).text for a in letters))

    def _zeta(self, indices: Sequence[int]) -> Text:
        templates = self._syntax.templates
        descending = [abs(index) for index in reversed(indices)]
        if len(indices) == 1 and 1 < indices[0] < 100:
            return Text(templates.get("single zeta", templates.get("zeta", "")).format(*indices))
        if "mzv" in templates:
            signs = _joined(1 if index > 0 else -1 for index in reversed(indices))
            lists = {"ascending": _joined(indices), "descending": _joined(descending)}
            return self._named("mzv", signs=signs, **lists)
        if self._syntax is MATHEMATICA and min(indices) > 0:
            return Text(f"MZV[{{{_joined(descending)}}}]")
        if self._syntax is FORM and list(indices) in ([3, 5], [3, 7]):
            return Text("".join(f"z{index}" for index in descending))
        return self._expression(rewriting.zeta_as_hlog(indices))


class WordWriter(Writer):
    """Writes as MPL does: ``bar(d(x[1])/x[1])*zeta(3)``."""

    def _name(self, name: str) -> Text:
        match = NUMBERED_NAME.fullmatch(name)
        if match and self._syntax.allows_variable(match[1]) and match[1] != "d":
            return Text(f"{match[1]}[{match[2]}]")
        return super()._name(name)

    def _function(self, name: str, operands: Sequence[Any]) -> Text:
        if name not in ("mpl_bar", "mpl_d", "zeta"):
            return super()._function(name, operands)
        arguments = _joined(self._expression(operand).text for operand in operands)
        return Text(f"{name.removeprefix('mpl_')}({arguments})")


def export(value: Any, syntax: str) -> str:
    r"""
    Return a value as text for another program. :func:`parse` reads it back.

    INPUT:

    - ``value`` -- a symbolic expression, a period, a hyperlogarithm, a series over these, or an
      element of a :class:`BarAlgebra`

    - ``syntax`` -- ``'sage'``, ``'maple'``, ``'mathematica'``, ``'ginac'`` or ``'form'``

    EXAMPLES::

        sage: from sage_mpl.formats import export
        sage: value = Periods().zeta(3, 5)/2
        sage: [export(value, syntax) for syntax in ('maple', 'mathematica', 'form')]
        ['1/2*zeta[3, 5]', '1/2*MZV[{5, 3}]', '1/2*z5z3']
        sage: eps = var('eps')
        sage: export(exact_integral(x^(eps - 1)/(1 + x), [(x, 0, 1)], eps=eps), 'mathematica')
        '1/eps - Log[2] + O[eps]^1'

    Words keep MPL's notation in Maple's syntax, and become functions in the others::

        sage: B = BarAlgebra(1)
        sage: (x1,), (dx1,) = B.coordinates(), B.differentials()
        sage: f = B.bar(dx1/x1, dx1/(1 - x1))
        sage: export(f, 'maple'), export(f, 'ginac')
        ('bar(d(x[1])/x[1], -d(x[1])/(x[1] - 1))', 'Li(2, x1)')

    A variable must stay a variable::

        sage: export(var('N') + 1, 'mathematica')
        Traceback (most recent call last):
        ...
        MPLError: 'N' would not be a variable in 'mathematica' syntax: substitute another name
        for it
    """
    target = syntax_named(syntax)
    if not isinstance(value, BarWord):
        return Writer(target).value(value).text
    if target is MAPLE:
        return WordWriter(target).value(from_word(value)).text
    return Writer(target).value(value.hyperlogarithm()).text
