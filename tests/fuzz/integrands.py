"""
Random integrands over (0, 1) and over cubes, as texts.

Unless ``signs`` allows negative multiples of eps, all converge absolutely if eps is large. So every
change of variables or of their order keeps the value.
"""

from math import factorial

from fuzz.calls import power, product, run, substituted, total

PARAMETER = {"a": "7/5"}
COEFFICIENTS = ["1", "1", "1", "-1", "-1", "2", "-3", "1/2", "-2/3", "5"]
PREFACTORS = [
    *("eps", "eps^2", "1/eps", "(1 - 2*eps)", "1/(1 + eps)", "1/(eps*(2 - eps))", "2^eps"),
    *("gamma(eps)", "gamma(1 + eps)", "gamma(2*eps - 1)", "1/gamma(eps)", "exp(euler_gamma*eps)"),
    "gamma(1 - eps)^2/gamma(2 - 2*eps)",
]
LOGARITHMS = ["log(x)", "log(x)", "log(x)^2", "log(1 + x)", "log(c + x)", "log(1 + c - x)"]
POLYLOGARITHMS = [
    *("dilog(x)", "dilog(-x)", "dilog(1 - x)", "dilog(x/(1 + c))", "polylog(3, x)"),
    *("hlog(x, [0, -1])", "hlog(x, [-1, 1])", "hlog(x, [-c, -1])", "hlog(x, [0, 1, 1])"),
]
SMOOTH = ["1", "log(x)", "log(1 + x)", "1/(1 + x)", "(1 + x)^eps"]  # on all of (0, oo)
RATIONAL = ["1/(1 + x)", "1/(c + x)", "1/(1 + x)^2", "(2 - x)", "1/(2 - x)", "(1 - 3*x)"]


def order(rng, dimension=1):
    return rng.choice([-1, 0, 0, 1, 1, 2, 3] if dimension == 1 else [-2, -1, 0, 0, 0, 1])


def prefactor(rng):
    return rng.choice(PREFACTORS) if rng.random() < 0.3 else "1"


class Line:
    """Integrands in x. ``signs`` are the multiples of eps in exponents, and empty without eps."""

    def __init__(self, rng, signs=(1, 1, 2, 3), constant=None, simple=False):
        self.rng, self.signs, self.simple = rng, signs, simple
        self.constant = constant or ("1" if simple else rng.choice("1123"))

    def _multiple(self):
        return self.rng.choice(self.signs) if self.signs else 0

    def end_power(self, base):
        if not self.signs or self.rng.random() < 0.25:
            return power(base, self.rng.choice([0, 0, 1]))
        return power(base, self.rng.choice([-1, -1, -1, -1, -2, -2, -3, 0, 0]), self._multiple())

    def functions(self):
        """Return a few factors that are finite at 1, and at most logarithmic at 0."""
        rng, chosen = self.rng, []
        for _ in range(rng.choice([0, 1, 1] if self.simple else [0, 1, 1, 1, 2])):
            powers = [power(rng.choice(["1 + x", "c + x"]), rng.randint(-1, 1), self._multiple())]
            pool = rng.choices([LOGARITHMS, POLYLOGARITHMS, RATIONAL, powers], [5, 2, 2, 1])[0]
            chosen.append(substituted(rng.choice(pool), {"c": self.constant}))
        return chosen

    def _coefficient(self):
        return self.rng.choice(COEFFICIENTS)

    def term(self):
        logarithm = self.rng.choice(["1", "1", "1", "1", "log(1 - x)"])
        ends = [self.end_power("x"), self.end_power("1 - x")]
        return product([self._coefficient(), *ends, *self.functions(), logarithm])

    def vanishing_at_one(self):
        """Return a sum that vanishes at 1, although its terms do not."""
        rng, functions = self.rng, self.functions()
        frozen = [substituted(f, {"x": "1"}) if rng.random() < 0.8 else f for f in functions]
        first = product([self.end_power("x"), *functions])
        second = product([self.end_power("x") if rng.random() < 0.6 else "1", *frozen])
        terms = [first, f"-{second}"]
        if first == second or rng.random() < 0.4:
            zero = rng.choice(["log(x)", "log(x)", "log(x)^2", "log(2 - x)", "dilog(1 - x)"])
            carrier = self.end_power("x") if rng.random() < 0.3 else "1"
            terms.append(product([self._coefficient(), carrier, zero]))
        return f"({total(terms)})"

    def cancelling(self):
        """Return a sum whose terms have a pole that eps does not regulate, and that cancels."""
        rng = self.rng
        has_one_sign = len({m > 0 for m in self.signs}) < 2  # or a product may lose its regulator
        if has_one_sign and not self.simple and rng.random() < 0.2:
            text = f"{self.vanishing_at_one()}*{self.vanishing_at_one()}/(1 - x)^2"
        else:
            logarithm = rng.choice(["1"] * 5 + ["log(1 - x)"])
            text = f"{product([self.vanishing_at_one(), logarithm])}/(1 - x)"
        return substituted(text, {"x": "1 - x"}) if rng.random() < 0.25 else text

    def sum(self, cancelling):
        terms = [self.cancelling() if cancelling else self.term()]
        for _ in range(0 if self.simple else self.rng.choice([0, 0, 1, 2])):
            terms.append(self.cancelling() if self.rng.random() < cancelling / 3 else self.term())
        return total(terms)


EQUAL_AT_ONE = [  # pairs whose agreement at x = 1 takes an identity to see
    ("log(3 + x)", "2*log(1 + x)"),
    ("log(5 + x)", "log(2) + log(2 + x)"),
    ("(3 + x)^eps", "(1 + x)^(2*eps)"),
    ("(5 + x)^eps", "2^eps*(2 + x)^eps"),
    ("gamma(1 + eps)", "eps*gamma(eps)*x^eps"),
    ("gamma(2 - eps)*x", "(1 - eps)*gamma(1 - eps)"),
    ("exp(eps)^2*x^eps", "exp(2*eps)"),
    ("dilog(x)", "-2*dilog(-x)"),
    ("dilog(x/2)", "pi^2/12 - log(1 + x)^2/2"),
    ("dilog(x/3) - dilog(x/9)/6", "pi^2/18 - log(3)^2/6"),
    ("hlog(x, [0, 1, 1])", "polylog(3, x)"),
    ("(1 + eps*x)/(1 + eps)", "x^eps"),
]


def by_identity(rng):
    """Return a sum whose pole at 1 cancels by an identity."""
    line = Line(rng, simple=True)
    first, second = (product([line.end_power("x"), f"({f})"]) for f in rng.choice(EQUAL_AT_ONE))
    return product([f"({first} - {second})/(1 - x)", *line.functions()])


def taylor_remainder(rng):
    """Return a function with up to three terms of its series at 1 taken off, over a high pole."""
    line, count = Line(rng, simple=True), rng.choice([2, 2, 3])
    function = product([line.end_power("x"), rng.choice(SMOOTH), rng.choice(SMOOTH)])
    x = run("x")
    coefficients = (run(f"SR({function})").derivative(x, k).subs({x: 1}) for k in range(count))
    terms = [f"({c})*(x - 1)^{k}/{factorial(k)}" for k, c in enumerate(coefficients)]
    return f"({' - '.join([function, *terms])})/(1 - x)^{count}"


ZEROS = {  # a denominator, where it vanishes, and the letters that vanish there too
    "(1 - x)": ({"x": "1"}, ["1 - x"]),
    "(1 - y)": ({"y": "1"}, ["1 - y"]),
    "y": ({"y": "0"}, ["y"]),
    "(x - y)": ({"x": "y", "y": "x"}, []),
    "(1 - x*y)^2": ({"x": "1", "y": "1"}, ["1 - x", "1 - y", "1 - x*y"]),
    "(x + y)^2": ({"x": "0", "y": "0"}, ["x", "y", "x + y"]),
}


def difference_quotient(rng, exponents, smooth_at_zero=False):
    """
    Return a sum in x and y whose pole on an edge, at a corner or on the diagonal cancels.

    ``exponents`` are the integer parts of those with eps. ``smooth_at_zero`` refers to x = 0.
    """
    denominator = rng.choice([d for d in ZEROS if not (smooth_at_zero and d.startswith("(x"))])
    place, excluded = ZEROS[denominator]
    letters = ["x", "y", "1 - x", "1 - y", "1 + x", "1 + y", "1 + x*y", "1 - x*y", "x + y"]
    letters = [u for u in letters if u not in excluded + ["x", "x + y"] * smooth_at_zero]

    def factor():
        u = rng.choice(letters)
        powers = [power(u, n, rng.choice([1, 2])) for n in exponents]
        return rng.choice([f"log({u})", f"log({u})", "dilog(-x*y)", "(2 - x)", *powers, *powers])

    kept, frozen = product(factor() for _ in range(rng.choice([1, 2]))), factor()
    second = substituted(f"{kept}*{frozen}", place)
    if rng.random() < 0.5:
        second = f"{kept}*{substituted(frozen, place)}"
    return f"({kept}*{frozen} - {second})/{denominator}"


def entangled(rng, variables, with_eps, constant="2"):
    """Return a sum in which the variables do not separate, and divergences overlap."""
    letters = [letter for x in variables for letter in (x, x, f"1 - {x}")]
    regular = [f"{constant} + {variables[0]}"]
    for x, y in zip(variables, variables[1:], strict=False):
        letters += [rng.choice([f"{x} + {y}", f"1 - {x}*{y}", f"{x} + {y} - {x}*{y}"])] * 3
        regular.append(rng.choice([f"1 + {x}*{y}", f"1 + {x} + {y}", f"1 + {y}"]))
    terms = []
    for _ in range(rng.choice([1, 1, 2])):
        factors = [rng.choice(COEFFICIENTS)]
        for letter in dict.fromkeys(rng.choices(letters, k=len(variables) + 1)):
            if with_eps:
                factors.append(power(letter, rng.choice([-2, -1, -1, -1, 0]), rng.choice([1, 2])))
            else:  # a single pole at a corner is integrable
                is_corner = len(letter) > 5 or "+" in letter
                is_first = not any("^(-" in factor for factor in factors)
                factors.append(power(letter, -1 if is_corner and is_first else rng.randint(0, 1)))
        if constant == "a" or rng.random() < 0.4:
            factors.append(power(regular[0] if constant == "a" else rng.choice(regular), -1))
        if rng.random() < 0.6:
            dilogarithm = f"dilog({rng.choice(['', '-'])}{'*'.join(variables[:2])})"
            logarithm = f"log({rng.choice(letters + regular)})"
            factors.append(rng.choice([logarithm] * 4 + [f"{logarithm}^2", dilogarithm]))
        terms.append(product(factors))
    if with_eps and rng.random() < 0.4:
        x, y = rng.choice(variables), rng.choice(variables)
        other = rng.choice([f"log({x})", f"log({x})*log(1 + {y})", f"(1 - {x})*log({x} + {y})"])
        terms.append(f"({power(x, -1, 1)} - 1 + {other})/(1 - {x})")
    elif "y" in variables and rng.random() < 0.4:
        terms[-1] = difference_quotient(rng, [-2, -1, -1, 0] if with_eps else [])
    return total(terms)
