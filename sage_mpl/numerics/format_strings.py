"""Format strings as for Python's floats, with right digits at any precision."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from sage_mpl.errors import MPLError
from sage_mpl.numerics.real_numbers import RealNumber

_FORMAT = re.compile(
    r"(?P<align>.?[<>=^])?(?P<sign>[-+ ]?)(?P<point>#?)(?P<zeros>0?)(?P<width>\d*)(?P<group>[,_]?)"
    r"(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%]?)"
)


class _FormatError(MPLError, ValueError):
    """Python expects a ``ValueError`` for a bad format."""


def _digits(number: RealNumber, form: Any) -> tuple[Decimal, str]:
    """Return the rounded digits, and the exponent or the per cent sign that follows them."""
    kind, precision = form["kind"].lower(), int(form["precision"] or 6)
    if kind in ("f", "%"):
        digits = number.nearest(precision + 2 * (kind == "%"))
        sign = "-" if not digits and number.bounds(8)[1] < 0 else ""
        return Decimal(f"{sign}{digits!s}e-{precision}"), "%" * (kind == "%")
    count = precision + 1 if kind == "e" else max(precision, 1)
    digits, exponent = number.leading_digits(count)
    decimals, suffix = count - 1, f"{'E' if form['kind'].isupper() else 'e'}{exponent:+03d}"
    if kind != "e":
        if -4 <= exponent < count:
            decimals, suffix = decimals - exponent, ""
        while not form["point"] and decimals and digits % 10 == 0:
            digits, decimals = digits // 10, decimals - 1
    return Decimal(f"{digits!s}e-{decimals}"), suffix


def _text(number: RealNumber, form: Any, sign: str, zeros_to: int = 0) -> str:
    digits, suffix = _digits(number, form)
    width = f"0{zeros_to - len(suffix)}" if zeros_to > len(suffix) else ""
    text = format(digits, f"{sign}{width}{',' if form['group'] else ''}f")
    return text.replace(",", form["group"]) + suffix


def formatted(value: Any, specification: str, parts: Callable[[], list[RealNumber]]) -> str:
    """Format the real part and the imaginary one, if any. A mere width pads the exact form."""
    if (form := _FORMAT.fullmatch(specification)) is None:
        raise _FormatError(f"unknown format {specification!r}: use one such as .10f, .5e or .8g")
    if not (form["kind"] or form["precision"]):
        return format(str(value), specification)
    real, *imaginary = parts()
    align, width = form["align"] or ">", int(form["width"] or 0)
    has_zeros = form["zeros"] and not form["align"] and not imaginary
    text = _text(real, form, form["sign"], width if has_zeros else 0)
    text += "".join(f"{_text(part, form, '+')}j" for part in imaginary)
    if align.endswith("="):
        sign = text[0] if text[0] in "+- " else ""
        return sign + text[len(sign) :].rjust(width - len(sign), align[:-1] or " ")
    return format(text, f"{align}{width or ''}")
