"""The limits on input, which turn a run that cannot end into a prompt refusal."""

from typing import NamedTuple

from sage_mpl.errors import LimitExceededError


class Limit(NamedTuple):
    quantity: str
    largest: int

    def check(self, value: int) -> None:
        if value > self.largest:
            raise LimitExceededError(
                f"the {self.quantity} is {value}, and the limit is {self.largest}"
            )


DEGREE = Limit("degree", 2000)
TERMS = Limit("number of terms of an expanded power", 10**7)
WEIGHT = Limit("weight", 20)
VARIABLES = Limit("number of variables and parameters", 40)
ORDER = Limit("order in eps", 20)
EXPANSION = Limit("number of orders in eps from the deepest pole", 40)
CELLS = Limit("number of pieces that singularities cut the domain into", 500)
FIELD = Limit("degree of the field of the roots in the last variable", 8)
BY_PARTS = Limit("number of integrations by parts", 300)
TEXT = Limit("length of the text", 10**8)
NESTING = Limit("depth of nested brackets or powers", 100)
DIGITS = Limit("number of digits of a number", 10**6)
