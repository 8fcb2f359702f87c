"""
An oracle for one variable: expand at both ends of (0, 1), and integrate term by term to 1/2.

This continues analytically in eps, and checks that other divergences cancel. The integrand must
have no further singularity within a distance of 1 from either end.
"""

from math import factorial

from flint import acb, acb_series, ctx

from fuzz.oracles import Inaccurate, evaluate

HALF = acb(0.5)


def _shifted(series, places):
    coefficients = series.coeffs()
    moved = [0] * places + coefficients if places >= 0 else coefficients[-places:]
    return acb_series(moved, prec=min(series.prec + places, ctx.cap))


class Expansion:
    """The sum over ``parts`` {(m, k): series} of t^(low + m*eps) log(t)^k series(t)."""

    eps = None  # its value in the integral at hand

    def __init__(self, parts, low=0):
        self.parts, self.low = parts, low

    @staticmethod
    def of(value):
        return value if isinstance(value, Expansion) else Expansion({(0, 0): acb_series([value])})

    def __add__(self, other):
        other = Expansion.of(other)
        low, parts = min(self.low, other.low), {}
        for term in (self, other):
            for key, series in term.parts.items():
                moved = _shifted(series, term.low - low) if term.low > low else series
                parts[key] = parts[key] + moved if key in parts else moved
        return Expansion(parts, low)

    def __mul__(self, other):
        if not isinstance(other, Expansion):
            return Expansion({key: series * other for key, series in self.parts.items()}, self.low)
        parts = {}
        for (m, k), left in self.parts.items():
            for (n, j), right in other.parts.items():
                parts[m + n, k + j] = left * right + parts.get((m + n, k + j), 0)
        return Expansion(parts, self.low + other.low)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * other ** acb(-1)

    def __rtruediv__(self, other):
        return self ** acb(-1) * other

    def _leading(self):
        """Write a rational function as t^n times a series that starts with a nonzero number."""
        (series,) = self.parts.values()
        zeros = next(i for i, c in enumerate(series.coeffs()) if not c.contains(0))
        return self.low + zeros, _shifted(series, -zeros)

    def __pow__(self, exponent):
        """The exponent is n + m*eps for a small eps, so that it tells n and m*eps."""
        n = round(float(exponent.real))
        if exponent == n and n > 0:
            return self if n == 1 else self * self ** acb(n - 1)
        low, unit = self._leading()
        if exponent == n:
            return Expansion({(0, 0): (1 / unit) ** -n}, low * n)
        m = round(float(((exponent - n) / Expansion.eps).real))
        return Expansion({(low * m, 0): (unit.log() * exponent).exp()}, low * n)

    def log(self):
        low, unit = self._leading()
        return Expansion({(0, 0): unit.log()} | ({(0, 1): acb_series([low])} if low else {}))

    def dlog(self):
        low, unit = self._leading()
        return Expansion({(0, 0): _shifted(unit.derivative() / unit, 1) + low}, -1)

    def primitive(self):
        """Integrate from 0, where there is at most a simple pole, and drop the powers of log(0)."""
        result = Expansion.of(0)
        for (_, k), series in self.parts.items():
            series = _shifted(series, self.low + 1)
            result += Expansion({(0, k + 1): acb_series([series[0] / (k + 1)])})
            for j in range(k + 1):
                series = _shifted(series, -1).integral()
                factor = (-1) ** j * factorial(k) // factorial(k - j)
                result += Expansion({(0, k - j): series * factor})
        return result

    def at_half(self):
        return HALF**self.low * sum(
            HALF.log() ** k * sum(c * 0.5**i for i, c in enumerate(series.coeffs()))
            for (_, k), series in self.parts.items()
        )

    def integral_to_half(self):
        value, logarithm = acb(0), HALF.log()
        for (m, k), series in self.parts.items():
            shift, part = m * Expansion.eps, acb(0)
            for n, c in enumerate(series.coeffs(), start=self.low + 1):
                if m == 0 and n <= 0:
                    if not abs(c) < 1e-18:
                        raise Inaccurate("a divergence does not seem to cancel")
                    continue
                moment = inverse = 1 / (n + shift)
                for j in range(1, k + 1):
                    moment = (logarithm**j - j * moment) * inverse
                part += c * moment * 0.5**n
            value += part * HALF**shift
        return value


def hlog(z, word):
    """Return G(word; z), whose last letter is not 0, by its differential equation."""
    if not word:
        return Expansion.of(1) if isinstance(z, Expansion) else acb(1)
    if not isinstance(z, Expansion):
        if z == 0:
            return z
        return hlog(Expansion({(0, 0): acb_series([z, -z])}), word).parts[0, 0][0]
    function = ((z - word[0]).dlog() * hlog(z, word[1:])).primitive()
    if z._leading()[0] > 0:
        return function
    from_zero = hlog(Expansion({(0, 0): acb_series([2 * z.at_half()])}, 1), word)
    return function + (from_zero.at_half() - function.at_half())


def polylog(n, z):
    return -hlog(z, [acb(0)] * (round(float(n.real)) - 1) + [acb(1)])


def continued_integral(integrand, variable, at, eps):
    """Return the integral over (0, 1) at a small eps."""
    Expansion.eps = eps
    functions = {"hlog": hlog, "polylog": polylog, "dilog": lambda z: polylog(2, z)}
    t = Expansion({(0, 0): acb_series([0, 1])})
    ends = (evaluate(integrand, at, eps=eps, **functions, **{variable: x}) for x in (t, 1 - t))
    return sum(Expansion.of(end).integral_to_half() for end in ends)
