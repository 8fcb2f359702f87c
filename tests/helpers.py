"""What several test files share."""

import mpmath

from sage_mpl.all import SR, ComplexField

CC = ComplexField(200)


def close(found, expected, digits=30):
    found, expected = CC(found), CC(str(expected) if isinstance(expected, mpmath.mpf) else expected)
    return abs(found - expected) <= 10 ** (-digits) * max(abs(expected), 10 ** (-digits))


def from_mpmath(value):
    return CC(mpmath.nstr(value.real, 60), mpmath.nstr(value.imag, 60))


def symbols(names):
    return [SR.symbol(name) for name in names.split()]


def taylor_coefficients(function, pole, count):
    """Return the Laurent coefficients at 0, by Cauchy's formula on a small circle."""
    with mpmath.workdps(70):
        points = [mpmath.expjpi(mpmath.mpf(k) / 16) / 1000 for k in range(32)]
        values = [function(z) for z in points]
        return {
            k: from_mpmath(sum(v * z**-k for v, z in zip(values, points, strict=True)) / 32)
            for k in range(-pole, count - pole)
        }


def series_is(series, function, pole, order):
    expected = taylor_coefficients(function, pole, order + pole + 1)
    assert series.prec() == order + 1 and series.valuation() >= -pole
    return all(
        abs(CC(series[k].n(digits=45)) - c) < 1e-30 * (1 + abs(c)) for k, c in expected.items()
    )
