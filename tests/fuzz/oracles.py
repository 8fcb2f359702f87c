"""Values from outside the package: Gamma functions, quadrature, and Cauchy's formula in eps."""

import itertools
import re
from collections.abc import Callable
from contextlib import contextmanager
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy
from flint import acb, ctx
from scipy.special import spence

DEEPEST_POLE = 12


class Inaccurate(Exception):
    """The oracle cannot tell."""


class Effort(NamedTuple):
    bits: int
    points: int  # on the circle in eps
    radius: float
    size: int = 0  # terms of a series, or nodes of a quadrature on each side of the middle
    reach: float = 0  # where a quadrature is cut off


class Method(NamedTuple):
    """A second, greater effort is spent before the package is called wrong."""

    digits: int
    efforts: tuple
    lowest: int = -DEEPEST_POLE


SERIES = Method(13, (Effort(300, 16, 2**-9, 80), Effort(500, 24, 2**-10, 140)))
GAMMA = Method(70, (Effort(2400, 16, 2**-24), Effort(3200, 24, 2**-25)))
QUADRATURE = Method(6, (Effort(100, 8, 2**-7, 16, 3), Effort(100, 10, 2**-7, 27, 3.1)), lowest=-1)


class Oracle(NamedTuple):
    method: Method
    value: Callable  # of eps and an Effort

    def times(self, factor):
        return Oracle(
            self.method, lambda eps, effort: self.value(eps, effort) * evaluate(factor, {}, eps=eps)
        )

    def coefficients(self, order, effort):
        """Return the Laurent coefficients. For a real function half of the circle is enough."""
        with precision(effort.bits, effort.size):
            if order is None:
                return {0: self.value(acb(effort.radius), effort)}
            angles = (acb(k) / effort.points for k in range(1, effort.points, 2))
            circle = [angle.exp_pi_i() * effort.radius for angle in angles]
            values = [(eps, self.value(eps, effort)) for eps in circle]
            return {
                k: acb(sum((value / eps**k).real for eps, value in values)) / len(values)
                for k in range(self.method.lowest, order + 1)
            }


@contextmanager
def precision(bits, terms=0):
    previous = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = bits, terms or ctx.cap
    try:
        yield
    finally:
        ctx.prec, ctx.cap = previous


@lru_cache(maxsize=64)
def _compiled(text):
    return compile(re.sub(r"\b\d+\b", r"number(\g<0>)", text).replace("^", "**"), "<text>", "eval")


def evaluate(text, at, **names):
    """Evaluate a generated text, in balls unless ``names`` gives other numbers and functions."""
    methods = {name: lambda z, name=name: getattr(z, name)() for name in ("log", "exp", "gamma")}
    constants = {"pi": acb.pi(), "euler_gamma": -acb(1).digamma(), "zeta": acb.zeta}
    names = {"number": acb} | methods | constants | names
    names |= {name: eval(_compiled(value), names) for name, value in at.items()}
    return eval(_compiled(text), names)


def dirichlet(exponents, logarithms, eps):
    """
    Integrate the product of u^(n + m*eps) log(u)^k over the simplex on which the u add up to 1.

    A logarithm is a derivative by the exponent, here a central difference with a tiny step.
    """
    step, value = acb(2) ** -200, acb(0)
    places = [i for i, k in enumerate(logarithms) for _ in range(k)]
    for signs in itertools.product((1, -1), repeat=len(places)):
        shifted = [n + 1 + m * eps for n, m in exponents]
        for i, sign in zip(places, signs, strict=True):
            shifted[i] += sign * step
        value += prod(signs) * prod(s.gamma() for s in shifted) * sum(shifted).rgamma()
    return value / (2 * step) ** len(places)


def _nodes(lower, upper, count, reach, axis):
    """Return the nodes and weights of the tanh-sinh rule. No two axes share a node."""
    if (lower, upper) == ("-oo", "oo"):
        x, weights = _nodes("0", "oo", count, reach, axis)
        return numpy.concatenate([-x, x]), numpy.concatenate([weights, weights])
    if upper == "oo":  # tails may fall slowly, and no node can be rounded to the end
        count, reach = 2 * count, 1.3 * reach
    t, step = numpy.linspace(-reach, reach, 2 * count + 1, retstep=True)
    t -= step * axis / 3
    x = numpy.exp(numpy.pi * numpy.sinh(t))
    weights = step * numpy.pi * numpy.cosh(t) * x
    if (lower, upper) == ("0", "oo"):
        return x, weights
    assert (lower, upper) == ("0", "1")
    return x / (1 + x), weights / (1 + x) ** 2


def quadrature(integral):
    """Return an oracle for an integral that converges at eps = 0, and is smooth inside."""

    def value(eps, effort):
        count = effort.size * {1: 16, 2: 3, 3: 1}[len(integral.ranges)]
        rules = [
            _nodes(*ends, count, effort.reach, axis)
            for axis, (_, *ends) in enumerate(integral.ranges)
        ]
        nodes, weights = (numpy.meshgrid(*part, sparse=True) for part in zip(*rules, strict=True))
        names = {x: grid for (x, _, _), grid in zip(integral.ranges, nodes, strict=True)}
        names |= {"number": float, "log": numpy.log, "dilog": lambda z: spence(1 - z)}
        with numpy.errstate(all="ignore"):
            values = evaluate(integral.integrand, integral.at, eps=complex(eps), **names)
            result = complex((values * prod(weights)).sum())
        if not numpy.isfinite(result):
            raise Inaccurate("the quadrature overflows")
        return acb(result)

    return Oracle(QUADRATURE, value)
