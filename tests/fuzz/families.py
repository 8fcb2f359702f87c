"""The families of integrals. Each takes a seeded generator, and returns a case."""

from dataclasses import replace
from math import prod

from fuzz import changes, integrands, oracles
from fuzz.calls import Integral, mentions, over_cube, power, product, substituted, total
from fuzz.cases import Divergent, Known, Law, Substitution
from fuzz.expansions import continued_integral
from fuzz.integrands import COEFFICIENTS, PARAMETER, Line
from fuzz.oracles import Oracle, evaluate

PRIMES = [2**31 - 1, 2**61 - 1, 2**62 - 57, 2**62 - 87, 2**63 - 25, 2**64 - 59]


def _by_series(rows):
    def value(eps, effort):
        return sum(prod(continued_integral(f, "x", PARAMETER, eps) for f in row) for row in rows)

    return Oracle(oracles.SERIES, value)


def _products(rng, rows, with_eps=True):
    """Return the case of a sum of products, each with one integrand in x for each variable."""
    variables = "xyz"[: len(rows[0])]

    def text(row):
        return "*".join(
            f"({substituted(f, {'x': x})})" for f, x in zip(row, variables, strict=True)
        )

    integrand = total(map(text, rows) if variables != "x" else [row[0] for row in rows])
    order = integrands.order(rng, len(variables)) if with_eps else None
    factor = integrands.prefactor(rng) if with_eps else "1"
    integral = over_cube(integrand, variables, order, PARAMETER).times(factor)
    return Known(integral, _by_series(rows).times(factor))


def _disguised(rng, case, share=0.6):
    if rng.random() > share:
        return case
    return replace(case, integral=changes.disguised(rng, case.integral))


def _line(rng, cancelling):
    signs = rng.choice([(1,), (1, 1, 2, 3), (1, 1, 2, 3), (-1, -2), (-2, -1, 1, 2), ()])
    line = Line(rng, signs, "a" if rng.random() < 0.2 else None)
    return _disguised(rng, _products(rng, [[line.sum(cancelling)]], bool(signs)))


def line(rng):
    """Sums of powers, logarithms and polylogarithms in one variable."""
    return _line(rng, cancelling=False)


def cancelling(rng):
    """One variable, with divergences that cancel between the terms."""
    return _line(rng, cancelling=True)


def identities(rng):
    """The cancellation rests on an identity between constants, or on derivatives."""
    text = rng.choice([integrands.by_identity, integrands.taylor_remainder])(rng)
    others = [Line(rng, simple=True).term()] * (rng.random() < 0.25)
    return _disguised(rng, _products(rng, [[text, *others]]), 0.4)


def interior(rng):
    """A pole that cancels inside the range, which is (0, 2) or (0, oo)."""
    upper, mirror, jacobian = rng.choice([("2", "2 - x", "1"), ("oo", "1/x", "1/x^2")])
    text = f"{integrands.taylor_remainder(rng)}/(1 + x)^2"
    halves = [[text], [f"{jacobian}*{substituted(text, {'x': mirror})}"]]
    integral = Integral(text, (("x", "0", upper),), integrands.order(rng))
    return Known(integral, _by_series(halves))


def _rows(rng, dimension):
    line = Line(rng, (1, 1, 2), "a" if rng.random() < 0.15 else None, simple=True)
    return [
        [line.sum(rng.random() < 1 / dimension) for _ in range(dimension)]
        for _ in range(rng.choice([1, 1, 2]))
    ]


def products(rng):
    """Sums of products of such integrands, in two or three variables."""
    return _disguised(rng, _products(rng, _rows(rng, rng.choice([2, 2, 2, 3]))))


def overlapping(rng):
    """Products in an angle and a radius, written in Cartesian variables."""
    case = _products(rng, _rows(rng, 2))
    return replace(case, integral=changes.blown_down(rng, case.integral))


def _simplex(rng, dimension):
    """Return an integral of 1, and coordinates in which its measure is that of a simplex."""
    names = "xyz"[:dimension]
    kind = rng.choice(["simplex", "ordered", "orthant", "projective"])
    if kind == "simplex":
        ranges = [(x, "0", " - ".join(["1", *names[i + 1 :]])) for i, x in enumerate(names)]
        return Integral("1", tuple(ranges)), [*names, " - ".join(["1", *names])], None
    if kind == "ordered":
        ends = [*names, "1"]
        steps = [f"{upper} - {lower}" for lower, upper in zip(ends, ends[1:], strict=False)]
        ranges = [(x, "0", upper) for x, upper in zip(names, ends[1:], strict=True)]
        return Integral("1", tuple(ranges)), ["x", *steps], None
    coordinates = [*names, "w" if kind == "projective" else "1"]
    ranges = tuple((x, "0", "oo") for x in coordinates if x != "1")
    options = ", projective=True" * (kind == "projective")
    return Integral("1", ranges, options=options), coordinates, " + ".join(coordinates)


def _dirichlet_sum(rng, coefficients, with_eps):
    dimension = rng.choice([1, 2, 2, 3])
    integral, coordinates, scale = _simplex(rng, dimension)
    terms, texts, sign = [], [], rng.choice([1, 1, -1])
    for coefficient in coefficients:
        exponents = [
            (rng.choice([-2, -1, -1, -1, 0, 1]), sign * rng.choice([1, 1, 2]))
            if with_eps and rng.random() < 0.75
            else (rng.randint(0, 2), 0)
            for _ in coordinates
        ]
        chosen = rng.choices(range(dimension + 1), k=rng.choice([0, 1, 1, 2]))
        logarithms = [chosen.count(i) for i in range(dimension + 1)]
        factors = [power(u, *e) for u, e in zip(coordinates, exponents, strict=True) if u != "1"]
        factors += [
            f"log({coordinates[i]}/({scale}))" if scale else f"log({coordinates[i]})"
            for i in chosen
        ]
        if scale:
            n, m = map(sum, zip(*exponents, strict=True))
            factors.append(power(scale, -n - dimension - 1, -m))
        terms.append((coefficient, exponents, logarithms))
        texts.append(product([coefficient, *factors]))

    def value(eps, effort):
        return sum(evaluate(c, {}, eps=eps) * oracles.dirichlet(*term, eps) for c, *term in terms)

    order = integrands.order(rng, dimension) if with_eps else None
    integral = replace(integral, integrand=total(texts), order=order)
    return Known(integral, Oracle(oracles.GAMMA, value))


def dirichlet(rng):
    """Beta and Dirichlet integrals with logarithms, over simplices, orthants and projectively."""
    count = rng.choice([1, 1, 2, 3])
    factors = [[rng.choice(COEFFICIENTS), integrands.prefactor(rng)] for _ in range(count)]
    return _dirichlet_sum(rng, list(map(product, factors)), with_eps=True)


def huge(rng):
    """The same with huge coefficients, such as the primes that modular algorithms like."""

    def number():
        large = rng.choice([*PRIMES, PRIMES[2] * PRIMES[3], 10**30, rng.getrandbits(120) + 1])
        return rng.choice([f"{large}", f"1/{large}", f"{large + 1}/{large}"])

    return _dirichlet_sum(rng, ["1", number(), number()][: rng.choice([2, 3])], rng.random() < 0.5)


POSITIVE = {  # polynomials with a negative coefficient, and no zero on the closed range
    (("0", "1"),): ["1 - x + x^2", "1 - 3*x*(1 - x)", "3 - 2*x", "4 - x^2", "2 - 2*x + x^2"],
    (("0", "oo"),): ["1 - x + x^2", "2 - 2*x + x^2", "(1 + x)^2 - 3*x", "4 - 2*x + x^2"],
    (("-oo", "oo"),): ["1 + x^2", "1 - x + x^2", "2 - 2*x + x^2", "4 + x^2", "1 + x + x^2"],
    (("0", "1"), ("0", "1")): [
        *("2 - x*y", "3 - x - y", "2 + x - y", "1 + x - x*y", "1 - 3*x*y*(1 - y)"),
        "1 + x - y + y^2",
    ],
    (("0", "oo"), ("0", "oo")): ["1 + x - y + y^2", "x*(1 - y + y^2) + (1 + y)^2"],
    (("0", "oo"), ("-oo", "oo")): ["1 + x + y^2", "2 + x - 2*y + y^2"],
    (("0", "1"), ("0", "1"), ("0", "1")): ["2 - x*y*z", "4 - x - y - z", "2 + x*y - z"],
}


def positive(rng):
    """Polynomials that are positive although a coefficient is not, also on the whole line."""
    ends = rng.choices(list(POSITIVE), [2, 2, 3, 3, 2, 1, 1])[0]
    ranges = tuple((x, *pair) for x, pair in zip("xyz", ends, strict=False))
    polynomial, is_bounded = rng.choice(POSITIVE[ends]), ends[0] == ("0", "1")
    m = rng.choice([0, 0, 1, -1, -2])
    n = rng.choice([-2, -1, -1, 0, 1] if is_bounded else [-2, -3] if ends[1:] else [-1, -2])
    x, lower, _ = rng.choice(ranges)
    logarithm = f"log({x}^2)" if lower == "-oo" else f"log({x})"
    extras = ["1", f"log({polynomial})", logarithm, f"1/(1 + {x}^2)"]
    extras += [f"1/(1 + {x})", power(x, 0, m), f"log(1 + {x})"] * (lower == "0")
    extras += [x, f"log(1 - {x})", f"dilog({x})"] * is_bounded
    factors = [rng.choice(COEFFICIENTS), power(polynomial, n, m), rng.choice(extras)]
    integral = Integral(product(factors), ranges, rng.choice([0, 1, 1, 2]) if m else None)
    case = Known(integral, oracles.quadrature(integral))
    return _disguised(rng, case, 0.3) if is_bounded else case


def generic(rng):
    """Convergent integrals whose variables do not separate, against quadrature."""
    variables, constant = rng.choice(["xy", "xy", "xy", "xyz"]), rng.choice("122a")
    integrand = integrands.entangled(rng, variables, False, constant)
    integral = over_cube(integrand, variables, at=PARAMETER)
    return _disguised(rng, Known(integral, oracles.quadrature(integral)))


def differences(rng):
    """Poles that cancel in two variables, against quadrature with subtraction."""
    has_pole, m = rng.random() < 0.6, rng.choice([1, 2, -1])
    rest = integrands.difference_quotient(rng, [0], smooth_at_zero=has_pole)
    integrand = subtracted = rest
    if has_pole:
        pole, residue = power("x", -1, m), substituted(rest, {"x": "0"})
        integrand = f"{pole}*{rest}"
        subtracted = f"{pole}*({rest} - {residue}) + {residue}/({m}*eps)"
    integral = over_cube(integrand, "xy", rng.choice([-1, 0, 0, 1, 2]))
    oracle = oracles.quadrature(replace(integral, integrand=subtracted))
    return _disguised(rng, Known(integral, oracle), 0.3 if m > 0 else 0)


UNREGULATED = [
    *("1/x", "1/(1 - x)", "log(1 + x)/(1 - x)", "log(x)/x", "1/(x^2*(1 + x))", "dilog(x)/(1 - x)"),
    *("log(x)/(1 - x)^2", "1/(1 - 2*x)^2", "log(x)/(1 - 3*x)", "(log(2 + x) - log(2))/(1 - x)"),
    "(dilog(x/3) - dilog(x/9)/6 - pi^2/18 + log(3)^2/6 + 1/10^60)/(1 - x)",
]
UNREGULATED_WITH_EPS = [
    "(gamma(1 + eps)*gamma(1 - eps) - x^eps - zeta(2)*eps^2)/(1 - x)",
    *("x^eps/(1 - x)", "x^(eps - 1)*log(1 + x)/(1 - x)", "(x^eps - 1)/x", "(x^eps - 1)/(1 - x)^2"),
    *("((1 + x)^eps - 1)/(1 - x)", "((1 + x)^eps - 1 - eps*log(1 + x))/(1 - x)"),
    *("(x^eps - 1 - eps*log(x))/(1 - x)^3", "(x^(eps - 1)*log(2 + x) - 2^eps*log(3))/(1 - x)"),
    *("(gamma(1 + eps) - x^eps)/(1 - x)", "((1 - x)^eps - 1 + log(x))/(1 - x)"),
]
VANISHING = ["1 - 2*x", "1 + log(x)", "log(x/(1 - x))", "1/(1 + x) - log(2)"]
SCALELESS = ["x^(eps - 1)*(1 - x)^(-eps - 1)", "x^eps*(1 - x)^(-eps - 2)", "(1 + eps)*x^eps - 1"]


def divergent(rng):
    """A divergence with no regulator, hidden by powers of eps or by an integral that vanishes."""
    with_eps, variables = rng.random() < 0.75, rng.choice(["x", "xy", "xy", "xyz"])
    line = Line(rng, (1, 2) if with_eps else (), simple=True)
    harmless = VANISHING + SCALELESS * with_eps + ["1", "log(x)", line.term(), line.term()]
    factors = [rng.choice(UNREGULATED + UNREGULATED_WITH_EPS * with_eps)]
    factors += rng.choices(harmless, k=len(variables) - 1)
    rng.shuffle(factors)
    texts = [f"({substituted(f, {'x': x})})" for f, x in zip(factors, variables, strict=True)]
    if len(variables) > 1 and rng.random() < 0.15:
        angle = rng.choice(["1", "log(x/(x + y))", *["(x/y)^eps"] * with_eps])
        texts[:] = [f"{angle}/(x + y)^2"]
    hiding = rng.choice(
        ["1", "1", "1/10^40", *["eps", "eps^3", "eps^6", "1/gamma(eps)"] * with_eps]
    )
    terms = [product([hiding, *texts])]
    if rng.random() < 0.5:
        terms.append(substituted(line.sum(rng.random() < 0.5), {"x": rng.choice(variables)}))
    integral = over_cube(total(terms), variables, integrands.order(rng, 2) if with_eps else None)
    if rng.random() < 0.5:
        integral = changes.disguised(rng, integral, dependent=False)
    return Divergent(integral)


def _subject(rng, choices=("x", "xy", "xy", "xy", "xyz"), constant=None):
    """Return an integral for the laws, which need no oracle."""
    variables, with_eps = rng.choice(choices), rng.random() < 0.8
    integrand = integrands.entangled(rng, variables, with_eps, constant or rng.choice("112"))
    order = integrands.order(rng, len(variables)) if with_eps else None
    return over_cube(integrand, variables, order, PARAMETER)


def linearity(rng):
    """The integral of a sum is the sum of the integrals."""
    first = _subject(rng)
    line = Line(rng, () if first.order is None else (1, 2), simple=True)
    text = substituted(line.sum(rng.random() < 0.7), {"x": rng.choice(first.ranges)[0]})
    second = replace(first, integrand=text).times(rng.choice(COEFFICIENTS))
    return Law(
        replace(first, integrand=total([first.integrand, second.integrand])), [first, second]
    )


def change(rng):
    """A change of variables keeps the value."""
    integral = _subject(rng)
    return Law(changes.disguised(rng, integral), [integral])


def fubini(rng):
    """So does another order of integration."""
    integral = replace(_subject(rng, ("xy", "xy", "xyz")), options=", reorder=False")
    ranges = rng.choice([integral.ranges[::-1], integral.ranges[1:] + integral.ranges[:1]])
    return Law(integral, [replace(integral, ranges=ranges)])


def splitting(rng):
    """A range may be split, at a number or at an outer variable."""
    integral = _subject(rng)
    i = rng.randrange(len(integral.ranges))
    before, (x, _, _), after = integral.ranges[:i], integral.ranges[i], integral.ranges[i + 1 :]
    middle = rng.choice(["1/2", "1/3", *(y for y, _, _ in after * 2)])
    halves = [(x, "0", middle), (x, middle, "1")]
    return Law(integral, [replace(integral, ranges=(*before, half, *after)) for half in halves])


def substitution(rng):
    """A parameter may get its value before or after the integration."""
    point = {"a": rng.choice(["1", "1", "2", "1/2", "3", "7/5"])}
    integral = replace(_subject(rng, ("x", "x", "xy"), "a"), at=point)
    if not mentions(integral.integrand, "a"):
        integral = integral.times("1/(a + x)")
    return Substitution(integral, [replace(integral.substituted(point), at={})])


FAMILIES = {  # with their shares of a run
    line: 3,
    cancelling: 5,
    identities: 1,
    interior: 1,
    products: 3,
    overlapping: 1,
    dirichlet: 2,
    huge: 1,
    positive: 2,
    generic: 1,
    differences: 2,
    divergent: 3,
    linearity: 1,
    change: 1,
    fubini: 1,
    splitting: 1,
    substitution: 1,
}
