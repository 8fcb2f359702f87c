"""Print the time that ``parse`` takes on texts of growing size, and the time to write them back.

Every term has its own coefficient and, mostly, its own word, so little can be looked up.
"""

import argparse
import random
import time

from sage_mpl.formats import export, parse

WORDS = {
    "sage": "hlog(x, [{}])",
    "maple": "Hlog(x, [{}])",
    "mathematica": "G[{}, x]",
    "ginac": "G({{{}}}, x)",
    "form": "L({}, x)",
}
LETTERS = ["0", "1", "-1", "y", "-y", "1 - y", "1/y"]


def sample_text(size: int, syntax: str) -> str:
    rng = random.Random(0)
    terms, length = [], 0
    while length < size:
        word = WORDS[syntax].format(", ".join(rng.choices(LETTERS, k=6)))
        a, b, c = (rng.randrange(1, 10**6) for _ in range(3))
        terms.append(f"({a}*x^2 - {b}*x*y + {c})/(x - y)^{rng.randrange(2, 6)}*{word}")
        length += len(terms[-1]) + len(" +\n")
    return " +\n".join(terms)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", nargs="*", type=float, default=[0.1, 0.3, 1, 3, 10])
    parser.add_argument("--syntax", choices=list(WORDS), default="maple")
    arguments = parser.parse_args()
    print("| MB | parse (s) | s per MB | export (s) |\n|---|---|---|---|")
    for megabytes in arguments.megabytes:
        text = sample_text(int(megabytes * 10**6), arguments.syntax)
        start = time.process_time()
        value = parse(text)
        middle = time.process_time()
        export(value, arguments.syntax)
        reading, writing = middle - start, time.process_time() - middle
        print(f"| {megabytes:g} | {reading:.2f} | {reading / megabytes:.2f} | {writing:.2f} |")


if __name__ == "__main__":
    main()
