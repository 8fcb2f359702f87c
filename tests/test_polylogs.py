"""Multiple and harmonic polylogarithms against their sums and integrals."""

import mpmath
import pytest

from sage_mpl import Hyperlogarithms, LimitExceededError, MPLError, Periods, hpl, multiple_polylog
from sage_mpl.all import QQ, SR, log, polylog

x, y = SR.symbol("x"), SR.symbol("y")


def truncated_sum(indices, arguments, length=130):
    inner = [QQ(1)] * length  # entry k sums over the earlier indices, all of them at most k
    for n, z in zip(indices, arguments, strict=True):
        terms = [z**k / QQ(k) ** n * inner[k - 1] for k in range(1, length)]
        inner = [sum(terms[:k], QQ(0)) for k in range(length)]
    return inner[-1]


@pytest.mark.parametrize(
    "indices, arguments",
    [
        ([3], ["-1/2"]),
        ([1, 2], ["1/3", "1/2"]),
        ([2, 1], ["2", "1/5"]),
        ([1, 3, 2], ["-1", "1/2", "1/3"]),
    ],
)
def test_multiple_polylog_is_the_ascending_sum(indices, arguments):
    points = list(map(QQ, arguments))
    difference = multiple_polylog(indices, points).n(digits=40) - truncated_sum(indices, points)
    assert abs(difference) < 1e-35


def test_stuffle_product():
    parts = [([1, 2], [x, y]), ([2, 1], [y, x]), ([3], [x * y])]
    product = -log(1 - x) * polylog(2, y)
    assert Hyperlogarithms("x, y")(sum(multiple_polylog(*part) for part in parts) - product) == 0


def test_degenerate_arguments():
    assert multiple_polylog([1, 2], [0, x]).is_trivial_zero()
    assert Periods()(multiple_polylog([], [])) == Periods()(hpl([], x)) == 1


@pytest.mark.parametrize("index, kernel", [(0, 1 / x), (1, 1 / (1 - x)), (-1, 1 / (1 + x))])
@pytest.mark.parametrize("rest", [[], [1], [-1, 0], [-2, 1]])
def test_hpl_has_its_kernels(index, kernel, rest):
    H = Hyperlogarithms("x")
    assert H(hpl([index, *rest], x)).derivative(x) == H(kernel * hpl(rest, x))


def test_hpl_with_abbreviated_indices_against_quadrature():
    with mpmath.workdps(25):
        inner = lambda t: mpmath.quad(lambda u: -mpmath.log(1 - u) / (1 + u), [0, t])  # noqa: E731
        expected = mpmath.quad(lambda t: inner(t) / t, [0, 0.5], method="gauss-legendre")
    assert float(hpl([-2, 1], QQ((1, 2))).n()) == pytest.approx(float(expected), rel=1e-13)


@pytest.mark.parametrize(
    "indices, arguments",
    [([1, 2], [x]), ([0], [x]), ([x], [x]), (2, x), ([2], ["x"]), ([1.5], [x])],
)
def test_bad_arguments(indices, arguments):
    with pytest.raises(MPLError):
        multiple_polylog(indices, arguments)


def test_huge_weight():
    with pytest.raises(LimitExceededError):
        hpl([10**12], x)
