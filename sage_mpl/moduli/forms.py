"""Rational 1-forms, and the logarithmic ones that serve as letters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from sage_mpl.algebra.sparse import add_entry
from sage_mpl.errors import MPLError
from sage_mpl.integrands.variables import natural_order
from sage_mpl.moduli.coefficients import field_of, rational_function, sorted_names


def sum_text(terms: list[tuple[Any, str]], is_latex: bool = False) -> str:
    """
    Print coefficients times texts, where an empty text stands for 1.

    EXAMPLES::

        sage: from sage_mpl.moduli.forms import sum_text
        sage: sum_text([(2, ''), (-1, 'u'), (x + 1, 'v')])
        '2 - u + (x + 1)*v'
    """
    parts = []
    for coefficient, text in terms:
        plain = str(coefficient)
        shown = str(latex(coefficient)) if is_latex else plain
        if not is_latex and plain.startswith("(-1)/"):  # Sage brackets this numerator
            plain = shown = f"-1{plain[4:]}"
        if " " in plain and (text or len(terms) > 1):
            shown = rf"\left({shown}\right)" if is_latex else f"({shown})"
        if text:
            times = " " if is_latex else "*"
            shown = {"1": text, "-1": f"-{text}"}.get(plain, f"{shown}{times}{text}")
        parts.append(f"- {shown[1:].lstrip()}" if shown[0] == "-" else f"+ {shown}")
    whole = " ".join(parts) or "+ 0"
    return whole[2:] if whole[0] == "+" else f"-{whole[2:]}"


class OneForm(SageObject):
    """
    A 1-form whose coefficients are rational functions over ``QQ``.

    EXAMPLES::

        sage: B = BarAlgebra(2)
        sage: (x1, x2), (dx1, dx2) = B.coordinates(), B.differentials()
        sage: B.d(x1*x2)/(x1*x2)
        dx1/x1 + dx2/x2
        sage: _ == dx1/x1 + dx2/x2
        True
    """

    def __init__(self, components: Mapping[str, Any]) -> None:
        rings = (c.parent().variable_names() for c in components.values())
        self.field = field_of([*components, *(name for names in rings for name in names)])
        self.components = {
            name: self.field(components[name])
            for name in sorted_names(components)
            if components[name]
        }

    def __add__(self, other: Any) -> OneForm:
        if not isinstance(other, OneForm):
            if other == 0:
                return self
            raise MPLError(f"{other} is not a 1-form, so it cannot be added to {self}")
        common = field_of(self.field.variable_names() + other.field.variable_names())
        total = {name: common(c) for name, c in self.components.items()}
        for name, c in other.components.items():
            add_entry(total, name, common(c))
        return OneForm(total)

    def __mul__(self, function: Any) -> OneForm:
        function = rational_function(function)
        common = field_of(self.field.variable_names() + function.parent().variable_names())
        return OneForm({x: common(c) * common(function) for x, c in self.components.items()})

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> OneForm:
        return self * -1

    def __sub__(self, other: Any) -> OneForm:
        return self + -other

    def __truediv__(self, function: Any) -> OneForm:
        return self * ~rational_function(function)

    def __bool__(self) -> bool:
        return bool(self.components)

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, OneForm) else not self and other == 0

    def __hash__(self) -> int:
        return hash(tuple(self.components)) if self else 0

    def _repr_(self) -> str:
        terms = []
        for x, c in self.components.items():
            top, bottom = (
                c.numerator() / c.denominator().lc(),
                c.denominator() / c.denominator().lc(),
            )
            below = (
                ""
                if bottom == 1
                else f"/{bottom}"
                if str(bottom).isidentifier()
                else f"/({bottom})"
            )
            terms.append((top, f"d{x}{below}"))
        return sum_text(terms)

    def _latex_(self) -> str:
        return sum_text([(c, rf"\,d{_latex_name(x)}") for x, c in self.components.items()], True)

    def wedge(self, other: OneForm) -> dict[tuple[str, str], Any]:
        """
        Return the nonzero coefficients of the exterior product.

        EXAMPLES::

            sage: dx1, dx2 = BarAlgebra(2).differentials()
            sage: dx2.wedge(3*dx1 + dx2)
            {('x1', 'x2'): -3}
        """
        common = field_of(self.field.variable_names() + other.field.variable_names())
        a, b = ({x: common(c) for x, c in form.components.items()} for form in (self, other))
        return {
            (x, y): minor
            for x, y in combinations(common.variable_names(), 2)
            if (minor := a.get(x, 0) * b.get(y, 0) - a.get(y, 0) * b.get(x, 0))
        }


def d(function: Any) -> OneForm:
    """
    Return the differential of a rational function.

    EXAMPLES::

        sage: y = var('y')
        sage: BarAlgebra(1).d(x^2*y)
        2*x*y*dx + x^2*dy
    """
    function = rational_function(function)
    return OneForm({str(x): function.derivative(x) for x in function.parent().gens()})


def _latex_name(name: str) -> str:
    return str(latex(SR.symbol(name)))


@dataclass(frozen=True)
class FreeLetter:
    """
    A letter that stands for no particular form.

    EXAMPLES::

        sage: from sage_mpl.moduli.forms import FreeLetter
        sage: FreeLetter('u')
        FreeLetter(name='u')
    """

    name: str

    def text(self, is_latex: bool = False) -> str:
        """
        Return the name, as plain text or in LaTeX.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import FreeLetter
            sage: FreeLetter('u1').text(is_latex=True)
            'u_{1}'
        """
        return _latex_name(self.name) if is_latex else self.name

    def sorting_key(self) -> tuple[Any, ...]:
        """
        Return the key that puts free letters in natural order.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import FreeLetter
            sage: FreeLetter('u2').sorting_key() < FreeLetter('u10').sorting_key()
            True
        """
        return natural_order(self.name)


@dataclass(frozen=True)
class LogLetter:
    """
    The form dlog(P) of an irreducible polynomial, or its part ``along`` one of several variables.

    For P = 1 - p with a monomial p the sign is reversed, which gives the usual dp/(1 - p).

    EXAMPLES::

        sage: from sage_mpl.moduli.forms import LogLetter
        sage: A.<x, y> = QQ[]
        sage: LogLetter.of(x*y - 1).text()
        'd(x*y)/(1 - x*y)'
    """

    polynomial: Any = field(compare=False)
    along: str | None
    key: str  # the polynomial as text, which does not depend on its ring

    @classmethod
    def of(cls, polynomial: Any, along: str | None = None) -> LogLetter:
        """
        Return the letter of a polynomial, whatever its ring and its scale.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(2*x - 2) == LogLetter.of(1 - x)
            True
        """
        names = sorted_names(map(str, polynomial.variables()))
        polynomial = field_of(names).ring()(polynomial)
        polynomial /= polynomial.coefficients()[-1]
        polynomial *= polynomial.denominator()
        return cls(polynomial, along if len(names) > 1 else None, str(polynomial))

    @property
    def variables(self) -> tuple[str, ...]:
        """
        The variables of the polynomial.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(x + y, along='y').variables
            ('x', 'y')
        """
        return self.polynomial.parent().variable_names()

    @property
    def directions(self) -> tuple[str, ...]:
        """
        The variables whose differentials occur.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(x + y, along='y').directions
            ('y',)
        """
        return (self.along,) if self.along else self.variables

    @property
    def sign(self) -> int:
        """
        The sign between the form and dlog(P).

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(1 - x).sign, LogLetter.of(1 + x).sign
            (-1, 1)
        """
        return -1 if (1 - self.polynomial).coefficients() == [1] else 1

    def form(self) -> OneForm:
        """
        Return the letter as a 1-form.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(x + y, along='y').form()
            dy/(x + y)
        """
        ring, bottom = self.polynomial.parent(), self.sign * self.polynomial
        return OneForm({x: self.polynomial.derivative(ring(x)) / bottom for x in self.directions})

    def text(self, is_latex: bool = False) -> str:
        """
        Return the form as it stands in a word, as plain text or in LaTeX.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(x + y).text()
            'd(x + y)/(x + y)'
        """

        def show(polynomial: Any) -> str:
            return str(latex(polynomial) if is_latex else polynomial)

        def bracketed(text: str) -> str:
            return rf"\left({text}\right)" if is_latex else f"({text})"

        ring = self.polynomial.parent()
        moving = self.polynomial if self.sign == 1 else 1 - self.polynomial
        bottom = show(moving) if self.sign == 1 else f"1 - {show(moving)}"
        if len(self.directions) == 1:
            x = ring(self.directions[0])
            top = sum_text([(moving.derivative(x), f"d{show(x)}")], is_latex)
        else:
            top = f"d{bracketed(show(moving))}"
        if is_latex:
            return rf"\frac{{{top}}}{{{bottom}}}"
        return f"{top}/{bracketed(bottom) if ' ' in bottom else bottom}"

    def sorting_key(self) -> tuple[Any, ...]:
        """
        Return the key that sorts letters by their last variable, and then by size.

        EXAMPLES::

            sage: from sage_mpl.moduli.forms import LogLetter
            sage: A.<x, y> = QQ[]
            sage: LogLetter.of(1 - x).sorting_key() < LogLetter.of(y).sorting_key()
            True
        """
        last = natural_order(self.directions[-1])
        return last, self.polynomial.degree(), len(self.key), self.key, self.along or ""


Letter = FreeLetter | LogLetter


def _residues(name: str, component: Any) -> dict[Any, Any] | None:
    """Write a coefficient of d(name) as rational multiples of logarithmic derivatives."""
    top, bottom = component.numerator(), component.denominator()
    x, residues = top.parent()(name), {}
    for factor, power in bottom.factor():
        slope = (bottom // factor * factor.derivative(x)).reduce([factor])
        if power > 1 or not slope:
            return None
        residues[factor] = top.reduce([factor]).lc() / slope.lc()
    return (
        residues if sum(c * p.derivative(x) / p for p, c in residues.items()) == component else None
    )


def _log_letters(form: OneForm) -> dict[Any, Any]:
    by_polynomial: dict[LogLetter, dict[str, Any]] = {}
    for name, component in form.components.items():
        if (residues := _residues(name, component)) is None:
            raise MPLError(f"{form} is no letter: use rational multiples of forms d(P)/P")
        for polynomial, residue in residues.items():
            by_polynomial.setdefault(LogLetter.of(polynomial), {})[name] = residue
    letters = {}
    for total, parts in by_polynomial.items():
        if len(parts) == len(total.variables) and len(set(parts.values())) == 1:
            letters[total] = total.sign * parts[total.variables[0]]
        else:
            letters |= {LogLetter.of(total.polynomial, x): total.sign * c for x, c in parts.items()}
    return letters


def letters_of(value: Any) -> dict[Any, Any]:
    """
    Write a 1-form, or a linear expression in free letters, as a combination of letters.

    EXAMPLES::

        sage: from sage_mpl.moduli.forms import d, letters_of
        sage: sorted((letter.text(), c) for letter, c in letters_of(d(x)/(x - x^2)).items())
        [('dx/(1 - x)', 1), ('dx/x', 1)]
    """
    if isinstance(value, OneForm):
        return _log_letters(value)
    if isinstance(value, str) and value.isidentifier():
        return {FreeLetter(value): QQ(1)}
    linear = rational_function(value)
    slopes = d(linear).components
    if any(c not in QQ for c in slopes.values()) or linear.numerator().constant_coefficient():
        raise MPLError(f"{value} is neither a 1-form nor linear in free letters")
    return {FreeLetter(name): QQ(slope) for name, slope in slopes.items()}
