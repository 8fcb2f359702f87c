"""The laws of the bar algebra, on seeded random words up to m = 4 and weight 4."""

import pickle
import random

import mpmath
import pytest

from sage_mpl import BarAlgebra, Hyperlogarithms, Periods, exact_integral
from sage_mpl.all import QQ, SR, Multizeta, Multizetas, PolynomialRing, latex, tensor
from sage_mpl.all import TestSuite as Suite
from sage_mpl.errors import LimitExceededError, MPLError, NotIntegrableError

SIZES = [(m, weight) for m in (1, 2, 3, 4) for weight in (1, 2, 3, 4)]
B = BarAlgebra(3)
(x1, x2, x3), (dx1, dx2, dx3) = B.coordinates(), B.differentials()
RINGS = [QQ, Multizetas(QQ), Periods(), x1.parent(), Hyperlogarithms(["x1", "x2", "x3"])]


def random_word(algebra, weight, rng, terms=3):
    letters = list(algebra.basis(1))
    total = algebra.zero()
    for _ in range(terms):
        word = tuple(rng.randrange(len(letters)) for _ in range(weight))
        total += rng.choice([-3, -1, 1, 2]) * algebra.monomial(word)
    return total


def random_function(m, weight, rng, terms=2):
    """Return a sum of products of hyperlogarithms, one on each fibre."""
    total = BarAlgebra(m).zero()
    for _ in range(terms):
        levels = [m] + [rng.randint(1, m) for _ in range(weight - 1)]
        product = BarAlgebra(m).one()
        for level in set(levels):
            algebra = BarAlgebra(level)
            word = random_word(algebra.fiber(), levels.count(level), rng, terms=1)
            product *= algebra.symbol_map()(word)
        total += product
    return total


def maps_of(algebra):
    fiber = algebra.fiber()
    return [
        algebra.symbol_map(),
        algebra.shuffle_map(),
        algebra.unshuffle_map(),
        algebra.decomposition_map(),
        algebra.differential_map(),
        algebra.symbol_map().after_identity(algebra.forms()),
        fiber.differential_map(),
        fiber.lift_map(),
        fiber.connection(),
        fiber.total_connection(),
    ]


def run_suite(instance):
    Suite(instance).run(raise_on_failure=True)


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_suite_over_each_ring(ring):
    algebra = BarAlgebra(2, base_ring=ring)
    for parent in (algebra, algebra.fiber(), algebra.forms()):
        run_suite(parent)


def test_suite_of_other_parents():
    logarithmic = BarAlgebra([B.d(x1 + x2) / (x1 + x2), dx1 / (x1 + x3)])
    for parent in (BarAlgebra(0), BarAlgebra(1), B, BarAlgebra("u, v"), logarithmic):
        run_suite(parent)


@pytest.mark.parametrize("m", [1, 3])
def test_suite_of_morphisms(m):
    for morphism in maps_of(BarAlgebra(m)):
        run_suite(morphism)


@pytest.mark.parametrize(("m", "weight"), SIZES)
def test_hopf_axioms(m, weight):
    algebra, rng = BarAlgebra(m), random.Random(10 * m + weight)
    f, g = random_word(algebra, weight, rng), random_word(algebra, 2, rng, terms=2)
    h, monomial = random_word(algebra, 1, rng), algebra.monomial
    assert f * g == g * f and (f * g) * h == f * (g * h)
    assert (f * g).coproduct() == f.coproduct() * g.coproduct()
    assert (f * g).antipode() == f.antipode() * g.antipode()
    cuts = [(c, monomial(u), monomial(v)) for (u, v), c in f.coproduct()]
    assert sum(c * u.antipode() * v for c, u, v in cuts) == 0 == f.counit()
    assert sum(c * u.counit() * v for c, u, v in cuts) == f
    assert sum(c * tensor([u.coproduct(), v]) for c, u, v in cuts) == sum(
        c * tensor([u, v.coproduct()]) for c, u, v in cuts
    )
    shuffles, free = algebra.shuffle_algebra(), algebra.free_algebra()
    assert algebra(shuffles(f) * shuffles(g)) == f * g
    assert algebra(free(f)) == f and f.concatenate(g).weight() == weight + 2


@pytest.mark.parametrize(("m", "weight"), SIZES)
def test_symbol_map(m, weight):
    algebra, rng = BarAlgebra(m), random.Random(10 * m + weight)
    fiber, psi = algebra.fiber(), algebra.symbol_map()
    h = random_word(fiber, weight, rng)
    left, right = random_word(fiber, weight // 2, rng), random_word(fiber, (weight + 1) // 2, rng)
    assert psi(left * right) == psi(left) * psi(right)
    assert psi(h).is_integrable()
    assert (psi.after_identity(algebra.forms()) * fiber.total_connection())(h) == (
        algebra.differential_map() * psi
    )(h)
    base = random_function(m - 1, 2, rng) if m > 1 else BarAlgebra(0).one()
    pair = tensor([base, h])
    assert algebra.shuffle_map()(pair) == base * psi(h)
    assert (algebra.unshuffle_map() * algebra.shuffle_map())(pair) == pair


@pytest.mark.parametrize(("m", "weight"), SIZES)
def test_decomposition_multiplies_back(m, weight):
    f = random_function(m, weight, random.Random(m + 10 * weight))
    total = 0
    for factors, c in f.parent().decomposition_map()(f):
        for level, word in enumerate(factors, 1):
            c *= BarAlgebra(level).symbol_map()(BarAlgebra(level).fiber().monomial(word))
        total += c
    assert total == f


def test_arnold_equations_hold_as_two_forms():
    algebra = BarAlgebra(4)
    forms = algebra.letters()
    for left in forms[5:]:
        for right in forms[8:]:
            rest = left.wedge(right)
            for alpha, omega in algebra.arnold_equation(left, right):
                assert max(alpha.support()) < min(omega.support())
                a, w = (sum(c * forms[i] for i, c in form) for form in (alpha, omega))
                for key, c in a.wedge(w).items():
                    rest[key] = rest.get(key, 0) - c
            assert not any(rest.values())


@pytest.mark.parametrize("seed", range(4))
def test_arnold_and_expansion_agree_on_integrability(seed):
    rng, expanded = random.Random(seed), BarAlgebra(B.letters())
    f = random_function(3, 3, rng)
    assert expanded(f).is_integrable()
    for g in (f + B.bar(dx1 / x1, dx2 / x2, dx2 / x2), random_word(B, 2, rng, terms=1)):
        assert g.is_integrable() == expanded(g).is_integrable()


@pytest.mark.parametrize(("m", "dimensions"), [(1, [2, 4, 8]), (2, [5, 19, 65]), (3, [9, 55])])
def test_basis(m, dimensions):
    """The dimensions are the coefficients of the product of 1/(1 - (k + 1)*t), for k up to m."""
    algebra = BarAlgebra(m)
    for weight, dimension in enumerate(dimensions, 1):
        basis = algebra.integrable_basis(weight)
        assert all(f.is_integrable() and f.degree() == weight for f in basis)
        assert len(basis) == len(algebra.echelon_form(basis)) == dimension


@pytest.mark.parametrize(("m", "weight"), SIZES)
def test_derivative_of_a_primitive(m, weight):
    algebra, rng = BarAlgebra(m), random.Random(10 * m + weight)
    f, last = random_function(m, weight, rng), algebra.coordinates()[-1]
    form = sum(rng.randint(1, 3) * a for a in rng.sample(algebra.fiber().letters(), 2))
    primitive = f.primitive(form)
    assert primitive.is_integrable() and primitive.limit(last, 0) == 0
    assert primitive.derivative(last) == form.components[str(last)] * f


def test_primitive_with_a_rational_coefficient():
    f = x3 * B.bar(dx3 / (1 - x3))
    assert f.primitive(dx3 / x3) == x3 + (x3 - 1) * B.bar(dx3 / (1 - x3))


def value(f, point):
    function = f.hyperlogarithm() if hasattr(f, "hyperlogarithm") else Periods()(f)
    if function.parent() is not Periods():
        names = function.parent().variable_names()
        return function.evaluate(dict(zip(names, point, strict=True)), digits=40).real().mid()
    return function.n(digits=40)


@pytest.mark.parametrize(("m", "weight"), SIZES)
def test_limits_against_numerical_values(m, weight):
    """Near the boundary a function is a polynomial in a log, whose constant is the limit."""
    rng = random.Random(10 * m + weight)
    f, k = random_function(m, weight, rng, terms=1), rng.randrange(m)
    others = [QQ((1, n)) for n in (3, 5, 4)[: m - 1]]
    function = f.hyperlogarithm()
    names = function.parent().variable_names()
    for end in (0, 1):
        distances = [QQ(10) ** -(20 + n) for n in range(weight + 1)]
        points = ([*others[:k], abs(end - t), *others[k:]] for t in distances)
        balls = (function.evaluate(dict(zip(names, p, strict=True)), digits=40) for p in points)
        values = [ball.real().mid() for ball in balls]
        logs = [t.n(digits=50).log() for t in distances]
        polynomial = PolynomialRing(logs[0].parent(), "L").lagrange_polynomial(
            list(zip(logs, values, strict=True))
        )
        assert abs(polynomial(0) - value(f.limit(f"x{k + 1}", end), others)) < 1e-8


def test_multiple_limit_is_the_chain_of_limits():
    f = random_function(4, 4, random.Random(1), terms=6)
    chain = f.limit("x2", 1).limit("x3", 1).limit("x1", 1)
    assert chain == f.multiple_limit([("x2", 1), ("x4", 1), ("x1", 1)]) != 0
    assert chain.parent() is BarAlgebra(1, base_ring=Multizetas(QQ))


def test_limits_with_rational_coefficients():
    log = B.bar(B.d(x2 * x3) / (1 - x2 * x3))
    assert (log / x3).limit(x3, 0) == x2
    assert (x3 * log / (1 + x1)).limit(x2, 1) == x2 * B.bar(dx2 / (1 - x2)) / (1 + x1)
    a = SR.symbol("a")
    assert (log / (a + x2)).limit(x2, 1) == B.bar(dx2 / (1 - x2)) / (a + 1)
    with pytest.raises(MPLError, match="pole at x3 = 0"):
        (log / x3**2).limit(x3, 0)


def test_limits_reduce_at_weight_twelve():
    """Multizeta(1, 3, 1, 3, 1, 3) is 2*pi^12/14!, by the formula of Zagier and Broadhurst."""
    line = BarAlgebra(1)
    zero, one = dx1 / x1, dx1 / (1 - x1)
    limit = line.bar(*[zero, zero, one, one] * 3).limit(x1, 1)
    assert limit.parent() is Multizetas(QQ)
    assert Periods()(limit) == Periods()(2 * SR.pi() ** 12 / SR(14).factorial())


@pytest.mark.parametrize(("m", "weight"), [(1, 4), (2, 4), (3, 3), (4, 3)])
def test_hyperlogarithms_and_back(m, weight):
    rng = random.Random(m)
    f, g = random_function(m, weight, rng), random_function(m, 1, rng)
    assert f.parent()(f.hyperlogarithm()) == f
    assert (f * g).hyperlogarithm() == f.hyperlogarithm() * g.hyperlogarithm()
    assert f.derivative("x1").hyperlogarithm() == f.hyperlogarithm().derivative("x1")


def test_value_against_quadrature():
    h = B.fiber().bar(dx3 / (1 - x3), x1 * x2 * dx3 / (1 - x1 * x2 * x3))
    expected = mpmath.quad(lambda t: -mpmath.log(1 - t / 6) / (1 - t), [0, 0.75])
    for word in (h, B.symbol_map()(h)):
        assert abs(value(word, [QQ((1, 2)), QQ((1, 3)), QQ((3, 4))]) - float(expected)) < 1e-14


def test_exact_integral_takes_words():
    f = BarAlgebra(1).bar(dx1 / x1, dx1 / (1 - x1)) / x1
    assert exact_integral(f, [(x1, 0, 1)]) == Periods().zeta(3)


def test_common_parents():
    small, word, zeta = BarAlgebra(1).bar(dx1 / x1), B.bar(dx3 / x3), Multizeta(2)
    assert (zeta * small + word).parent() is BarAlgebra(3, base_ring=Multizetas(QQ))
    assert (zeta * word) / 2 + word * zeta / 2 == zeta * word
    assert (small / x1).parent().base_ring() is x1.parent()
    assert (zeta * small + word / x2) * x2 - word == x2 * (small * zeta)
    assert (SR(x2) * word + SR.pi()) - SR.pi() == word * x2
    assert SR(1) / 2 * word == word / 2 == B.bar(dx3 / x3 / 2)
    assert hash(small) == hash(B(small)) and small == B(small) and B.bar(0) == 0 and B.bar() == 1
    assert word == SR(x3).log() and word != SR(x2).log()
    assert word.hyperlogarithm() == word != small.hyperlogarithm() != word


def test_printing_and_pickling():
    f = Multizeta(3) * B.bar(dx1 / x1, B.d(x2 * x3) / (x2 * x3 - 1))
    assert str(f) == "-ζ(3)*[dx1/x1|d(x2*x3)/(1 - x2*x3)]"
    assert latex(B.bar(dx1 / x1, dx2 / (1 - x2))) == (
        r"\left[\frac{dx_{1}}{x_{1}} \,\middle|\, \frac{dx_{2}}{1 - x_{2}}\right]"
    )
    for thing in (f, f / x1, dx1 / x2, f.coproduct(), B.symbol_map()):
        assert pickle.loads(pickle.dumps(thing)) == thing


@pytest.mark.parametrize(
    "form",
    [dx1, dx1 / x1**2, dx1 / (1 + x1), x2 * dx1 / x1, x2 * dx3 / (1 - x2 * x3), x1, 1, "u"]
    + [B.d(x1 * x3) / (1 - x1 * x3), B.d(SR.symbol("y")) / SR.symbol("y")],
    ids=str,
)
def test_forms_outside_omega(form):
    with pytest.raises(MPLError):
        B.bar(form)


def test_words_that_are_no_functions():
    word = B.bar(dx3 / x3, B.d(x2 * x3) / (1 - x2 * x3))
    uses = [
        lambda: word.limit(x3, 1),
        lambda: word.primitive(dx3 / x3),
        lambda: word.derivative(x3),
        lambda: B.unshuffle_map()(word),
        lambda: B.decomposition_map()(word),
        lambda: exact_integral(word, [(x3, 0, 1)]),
    ]
    for use in uses:
        with pytest.raises(NotIntegrableError):
            use()


def test_bad_arguments():
    word = B.bar(dx3 / x3)
    for call in [
        lambda: BarAlgebra(-1),
        lambda: BarAlgebra(1.5),
        lambda: BarAlgebra(2, base_ring=SR),
        lambda: B.integrable_basis(-1),
        lambda: B(SR(1 + x1).log()),
        lambda: B(word / x1),
        lambda: BarAlgebra(2)(word),
        lambda: BarAlgebra("u").bar("u").hyperlogarithm(),
        lambda: word.limit(x3, 2),
        lambda: word.limit("y", 0),
        lambda: word.multiple_limit([(x3, 1), (x3, 0)]),
        lambda: word.primitive(dx2 / x2),
        lambda: word / 0.3,
        lambda: word * dx1,
    ]:
        with pytest.raises(MPLError):
            call()
    for call in (lambda: BarAlgebra(10**6), lambda: B.integrable_basis(15)):
        with pytest.raises(LimitExceededError):
            call()
