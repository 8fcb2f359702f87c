"""MPL's procedure names, on the examples of Bogner, arXiv:1510.04562."""

import pytest

from sage_mpl import Hyperlogarithms, MPLError, exact_integral, hlog
from sage_mpl import procedures as mpl
from sage_mpl.all import SR, dilog, log
from sage_mpl.procedures import bar, d


def test_basis_of_section_2_4():
    y = mpl.MPLCoordinates("y", 2)
    a, b, c = d(y[2]) / y[2], d(y[2]) / (1 - y[2]), d(y[1] * y[2]) / (1 - y[1] * y[2])
    p, q = d(y[1]) / y[1], d(y[1]) / (1 - y[1])
    on_the_fibre = [
        *(bar(a, a), bar(a, b), bar(b, a), bar(b, b), bar(c, c)),
        bar(a, c) + bar(p, c),
        bar(c, a) - bar(p, c),
        bar(b, c) - bar(q, c) + bar(q, b) - bar(p, c),
        bar(c, b) + bar(q, c) - bar(q, b) + bar(p, c),
    ]
    products = [bar(u, v) + bar(v, u) for u in (p, q) for v in (a, b, c)]
    on_the_base = [bar(u, v) for u in (p, q) for v in (p, q)]
    first, second = mpl.MPLBasis("y", 2, 2)
    assert first == [bar(form) for form in (a, b, c, p, q)]
    assert len(second) == 19 and set(second) == {*on_the_fibre, *products, *on_the_base}


def test_limit_of_section_3_2():
    x = mpl.MPLCoordinates("x", 2)
    b, c = d(x[2]) / (1 - x[2]), d(x[1] * x[2]) / (1 - x[1] * x[2])
    p, q = d(x[1]) / x[1], d(x[1]) / (1 - x[1])
    f = mpl.MPLSymbolMap(bar(b, x[1] * d(x[2]) / (1 - x[1] * x[2])))
    assert f == bar(b - q - p, c) + bar(q, b)
    assert mpl.MPLLimit(f, x[2], 1) == -bar(q + p, q) == -(log(1 - x[1]) ** 2) / 2 - dilog(x[1])


def test_limits_keep_the_names_of_the_worksheet():
    x = mpl.MPLCoordinates("x", 3)
    f = dilog(x[1] * x[2] * x[3])
    assert mpl.MPLLimit(f, x[1], 1) == dilog(x[2] * x[3])
    assert mpl.MPLLimit(mpl.MPLLimit(f, x[1], 1), x[2], 1) == dilog(x[3])
    assert mpl.MPLLimit(Hyperlogarithms("x1")(dilog(-x[1])), x[1], 1) == -(SR.pi() ** 2) / 12


def test_intermediate_cubical_results():
    x = mpl.defform("x")
    f = x[2] / ((1 - x[1] * x[2]) * (1 - x[2] * x[3]))
    once = mpl.MPLCubicalIntegrate(f, x[3], 1)
    assert once == bar(d(x[2]) / (1 - x[2])) / (1 - x[1] * x[2])
    assert mpl.MPLCubicalIntegrate(once, x[2], 2) == 2 * SR(3).zeta()


def test_hlog_to_bar_keeps_the_function():
    a, z = SR.symbol("a"), SR.symbol("z")
    for f in (hlog(z, [-a, 0, -1]), z * hlog(a, [0, -1]) * hlog(z, [-a]), hlog(1, [0, -a]) + 2):
        word = mpl.MPLHlogToBar(f)
        assert word.hyperlogarithm([z, a]) == Hyperlogarithms([z, a])(f)
        weight = 1 / ((z + 1) ** 2 * (z + a))
        assert mpl.MPLFeynmanIntegrate(word * weight, [z], [z, a]) == exact_integral(
            f * weight, [z]
        )


def test_bad_calls():
    x = mpl.MPLCoordinates("x", 2)
    for call in [
        lambda: mpl.MPLUnshuffle(bar(d(x[1]) / x[1]), x[1]),
        lambda: mpl.MPLSymbolMap(bar(d(x[1]) / x[1])),
        lambda: mpl.MPLLimit(bar(d(x[3]) / x[3]), x[2], 1),
        lambda: mpl.MPLCubicalIntegrate(x[1], x[2], 3),
        lambda: mpl.MPLFeynmanIntegrate(x[1], [x[1]], [x[2], x[1]]),
        lambda: bar(x[1], d(x[1]) / x[1]),
    ]:
        with pytest.raises(MPLError):
            call()
