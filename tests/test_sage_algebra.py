"""The bar algebra among Sage's own objects: generators, morphisms, conversions and zeta values."""

import pickle
import random
import subprocess
import sys
from itertools import product
from math import prod

import pytest
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.modular.multiple_zeta import All_iterated
from test_independence import forbidden_calls

from sage_mpl import BarAlgebra, Hyperlogarithms, MPLError, Periods
from sage_mpl.all import (
    QQ,
    SR,
    Algebras,
    FreeAlgebra,
    Hom,
    HopfAlgebras,
    Multizeta,
    Multizetas,
    Rings,
    ShuffleAlgebra,
    Word,
    dilog,
    log,
    tensor,
)
from sage_mpl.all import TestSuite as Suite
from sage_mpl.moduli.maps import AlgebraMap
from sage_mpl.words.shuffle import first_lyndon_factor

B = BarAlgebra(2)
F = B.fiber()
RINGS = [QQ, Multizetas(QQ), Periods(), B.coordinates()[0].parent(), Hyperlogarithms("x1, x2")]


def algebra_maps(algebra):
    psi = algebra.symbol_map()
    splittings = [algebra.unshuffle_map(), algebra.decomposition_map()]
    return [psi, psi.after_identity(algebra), algebra.shuffle_map(), *splittings]


@pytest.mark.parametrize("algebra", [B, F, BarAlgebra(0), BarAlgebra("u, v")], ids=str)
def test_generators(algebra):
    gens, count = algebra.gens(), algebra.ngens()
    assert gens == tuple(map(algebra.bar, algebra.letters())) == tuple(algebra.algebra_generators())
    assert gens == tuple(map(algebra.gen, range(count)))
    assert gens == tuple(map(algebra, algebra.variable_names()))
    assert gens == tuple(map(algebra, algebra.free_algebra().gens()))
    scope = {}
    algebra.inject_variables(scope, verbose=False)
    assert scope == dict(zip(algebra.variable_names(), gens, strict=True))
    assert algebra.random_element() in algebra
    assert algebra.homogeneous_component(2).dimension() == count**2
    for index in (-1, count, "u"):
        with pytest.raises(IndexError):
            algebra.gen(index)


def test_named_generators_keep_their_order():
    algebra = BarAlgebra(names=("v", "u"))
    assert algebra.gens() == (algebra.bar("v"), algebra.bar("u"))
    assert algebra.bar("u", "v") == BarAlgebra("u, v").bar("u", "v")
    with pytest.raises(MPLError):
        BarAlgebra(2, names=("x1", "x2"))


def test_lyndon_words_generate_freely():
    algebra = BarAlgebra("u, v")
    (a, b), (c,), cubic = map(algebra.lyndon_generators, (1, 2, 3))
    monomials = [a**3, a * a * b, a * b * b, b**3, a * c, b * c, *cubic]
    assert len(algebra.echelon_form(monomials)) == len(monomials) == 2**3


def test_first_lyndon_factor_is_sages():
    for word in product(range(3), repeat=5):
        assert first_lyndon_factor(word, int) == tuple(Word(word).lyndon_factorization()[0])


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_morphisms_of_algebras(ring):
    algebra = B.change_ring(ring)
    for morphism in algebra_maps(algebra):
        ends = morphism.domain(), morphism.codomain()
        assert morphism in Hom(*ends, Algebras(ring)) and morphism in Hom(*ends, Rings())
        assert morphism not in Hom(*ends, HopfAlgebras(ring))
        for instance in (morphism, morphism.parent()):
            Suite(instance).run(raise_on_failure=True)
    composite = algebra.unshuffle_map() * algebra.symbol_map()
    assert composite.category_for().is_subcategory(Algebras(ring))


def test_a_derivative_is_only_linear():
    assert not (B.differential_map() * B.symbol_map()).category_for().is_subcategory(Rings())
    assert not B.symbol_map().after_identity(B.forms()).category_for().is_subcategory(Rings())


def test_the_laws_notice_a_wrong_map():
    doubling = AlgebraMap("Doubling", (), F, F, lambda word: {word: 2 if word else 1})
    with pytest.raises(AssertionError):
        doubling._test_products()


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_suites_of_tensor_products_and_conversions(ring):
    algebra = BarAlgebra(1, base_ring=ring)
    product = B.change_ring(ring).unshuffle_map().codomain()
    lifts = [algebra.lift, algebra.retract, algebra.shuffle_algebra().convert_map_from(algebra)]
    for instance in (product, algebra.tensor_square(), *lifts):
        Suite(instance).run(raise_on_failure=True)


def test_suites_of_other_parents():
    spaces = [f.codomain() for f in (B.differential_map(), F.connection(), B.decomposition_map())]
    for parent in (*spaces, B.indices(), BarAlgebra(0).indices(), Hom(B, B), Hom(F, B)):
        Suite(parent).run(raise_on_failure=True)


def test_tensor_products_are_associative_and_pickle():
    a, b, c = F.gens()
    triple = tensor([tensor([a, b]), c])
    assert triple.parent() is tensor([a, tensor([b, c])]).parent() is tensor([F, F, F])
    assert pickle.loads(pickle.dumps(triple)) == triple


def test_tensor_products_are_the_parents_that_pickles_name():
    category = tensor.category_from_parents([F, F])
    assert CombinatorialFreeModule_Tensor((F, F), category=category) is tensor([F, F])


FIRST_USES = """
import gc, itertools
from sage_mpl.all import *

for number, steps in enumerate(itertools.permutations(range(4))):
    for kind, method in ((FreeAlgebra, "free_algebra"), (ShuffleAlgebra, "shuffle_algebra")):
        u, v = names = [f"{letter}{method[0]}{number}" for letter in "uv"]
        if number % 2:
            A, B = kind(QQ, names), BarAlgebra(names)
        else:
            B, A = BarAlgebra(names), kind(QQ, names)
        a, b = A.gens()
        product = B.bar(u, v) if kind is FreeAlgebra else B.bar(u) * B.bar(v)
        uses = [
            lambda: A(product) == a * b,
            lambda: B(a * b) == product,
            lambda: getattr(B, method)() is A,
            lambda: product not in A and not A.has_coerce_map_from(B),
        ]
        assert all(uses[step]() for step in steps), (kind, steps)
gc.collect()
assert A(product) == a * b
assert str(FreeAlgebra(QQ, 2, "w1, w1_1")(BarAlgebra(1).gen(1))) == "w1_1"
"""


def test_conversions_in_any_order_of_first_use():
    process = subprocess.run([sys.executable, "-c", FIRST_USES], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr


@pytest.mark.parametrize("kind", [FreeAlgebra, ShuffleAlgebra])
def test_conversions_match_letters_by_name(kind):
    algebra = BarAlgebra("u, v")
    f = algebra.bar("u", "v", "v") / 2 - 3
    for ring, names in product([QQ, Periods(), QQ["t"]], ["uv", "vu", "wvu"]):
        other = kind(ring, list(names))
        assert other(algebra.bar("u")) == other.gen(names.index("u"))
        assert algebra(other(f)) == f
    with pytest.raises(MPLError, match="w is not a letter"):
        algebra(kind(QQ, ["w", "u"]).gen(0))
    with pytest.raises(MPLError, match="coefficient"):
        kind(QQ, ["u", "v"])(f * SR.pi())


def test_names_of_other_forms_do_not_match():
    """On the fibre, w1 is dx2/(1 - x2), and below it is dx1/x1."""
    for algebra, word in ((B, F.gen(1)), (F, B.gen(0)), (BarAlgebra(3).fiber(), F.gen(2))):
        with pytest.raises(TypeError):
            algebra.free_algebra()(word)
    assert B(B.free_algebra()(BarAlgebra(1).gen(1))) == BarAlgebra(1).gen(1)


@pytest.mark.parametrize(
    "scalar", [QQ(3), Multizeta(3), SR.pi(), 1 / SR.symbol("x1"), log(SR.symbol("x1"))], ids=str
)
def test_lift_and_retract(scalar):
    f = scalar * B.an_element()
    algebra, ring = f.parent(), f.base_ring()
    g = algebra.gen(0) - 1
    assert algebra.retract(algebra.lift(f)) == f == (algebra.retract * algebra.lift)(f)
    assert f.concatenate(g).lift() == f.lift() * g.lift()
    into = algebra.shuffle_algebra().convert_map_from(algebra)
    assert into(f * g) == into(f) * into(g) and into.category_for().is_subcategory(Algebras(ring))


def sage_value(word):
    """Return Sage's regularised integral from 0 to 1 of a word in dx/x and dx/(1 - x)."""
    integral = All_iterated(QQ)((0, *word[::-1], 1)).regularise()
    return (-1) ** sum(word) * integral.composition()


@pytest.mark.parametrize("weight", range(2, 7))
def test_limits_on_the_line_against_sages_reduction(weight):
    """The comparison is that of Multizetas, which reduces both sides to its own basis."""
    line = BarAlgebra(1)
    for word in product((0, 1), repeat=weight):
        limit = line.monomial(word).limit("x1", 1)
        assert limit.parent() is Multizetas(QQ) and limit == sage_value(word)


@pytest.mark.parametrize("indices", [(1, 2, 4), (2, 1, 1, 3), (5, 3), (2, 3, 3), (1, 4, 1, 2)])
def test_limits_of_higher_weight_against_sages_reduction(indices):
    word = tuple(letter for n in reversed(indices) for letter in [0] * (n - 1) + [1])
    assert BarAlgebra(1).monomial(word).limit("x1", 1) == Multizeta(*indices)


@pytest.mark.parametrize(("m", "seed"), list(product((2, 3), range(4))))
def test_multiple_limits_against_sages_reduction(m, seed):
    """Once the earlier coordinates are 1, all letters on a fibre but dx/x are dx/(1 - x)."""
    rng = random.Random(seed)
    words = {
        level: (0, *rng.choices(range(level + 1), k=seed % 2), rng.randint(1, level))
        for level in (m - 1, m)
    }
    f = prod(
        BarAlgebra(level).symbol_map()(BarAlgebra(level).fiber().monomial(word))
        for level, word in words.items()
    )
    expected = prod(sage_value([min(letter, 1) for letter in word]) for word in words.values())
    assert f.multiple_limit([(x, 1) for x in f.parent().coordinates()]) == expected != 0


def words_with_functions_as_coefficients():
    x1, x2, a = map(SR.symbol, ["x1", "x2", "a"])
    f = B.from_hyperlogarithm(dilog(1 - x1 * x2) / (a + x1))
    g = B(dilog(x1 * x2)) / x2 + SR.pi() * a * B.gen(3)
    for word in (f, g, x1 * log(1 + x1) * B.gen(2)):
        word.derivative(x1), word.derivative(a)
    f.limit(x1, 1), g.limit(x2, 0), g.multiple_limit([(x2, 1), (x1, 1)])
    assert g.primitive(B.d(x2) / x2).derivative(x2) == g / x2
    assert B.gen(0) == log(x1) and B.gen(0) != log(x2)
    over = B.change_ring(Hyperlogarithms("x2, x1"))
    over(log(x1 + x2) * B.gen(0)).differential()


def test_words_need_no_engine():
    assert forbidden_calls(words_with_functions_as_coefficients) == []


def test_a_lift_does_not_return_as_another_word():
    algebra = BarAlgebra(2)
    (x1, x2), (dx1, dx2), fiber = algebra.coordinates(), algebra.differentials(), algebra.fiber()
    for word, other in (fiber.bar(dx2 / (1 - x2)), algebra), (algebra.bar(dx1 / x1), fiber):
        assert word.parent()(word.lift()) == word
        with pytest.raises(MPLError, match="not those of"):
            other(word.lift())
