"""The limits on input, which turn a run that cannot end into a prompt refusal."""

from typing import NamedTuple

from sage_mpl.errors import LimitExceededError, abridged


class Limit(NamedTuple):
    quantity: str
    largest: int

    def check(self, value: int, source: object = None) -> None:
        """Refuse a value that is too large. The error quotes its source, if that is given."""
        if value > self.largest:
            size = value if value < 10**30 else "over 10^30"
            place = "" if source is None else f", in {abridged(source)}"
            raise LimitExceededError(
                f"the {self.quantity} is {size}, and the limit is {self.largest}{place}"
            )


DEGREE = Limit("degree", 2000)
TERMS = Limit("number of terms of an expanded power", 10**7)
TOTAL_DEGREE = Limit("degree of a product after its bounds are put in", 20000)
POWER_DIGITS = Limit("number of digits in an expanded power", 10**8)
LOCUS = Limit("degree of a denominator, base or branch locus", 1000)
WEIGHT = Limit("weight", 20)
VARIABLES = Limit("number of variables and parameters", 40)
EDGES = Limit("number of edges", VARIABLES.largest)
ORDER = Limit("order in eps", 20)
EXPANSION = Limit("number of orders in eps from the deepest pole", 40)
CELLS = Limit("number of pieces that singularities cut the domain into", 500)
FIELD = Limit("degree of the field of the roots in the last variable", 8)
ROOT = Limit("degree of a root of a number", 200)
BY_PARTS = Limit("number of integrations by parts", 300)
DIVERGENCE = Limit("power of a divergence with logarithms or in an estimate", 300)
SAMPLES = Limit("number of samples", 10**9)
TEXT = Limit("length of the text", 10**8)
NESTING = Limit("depth of nested brackets or powers", 100)
DIGITS = Limit("number of digits of a number", 10**6)
