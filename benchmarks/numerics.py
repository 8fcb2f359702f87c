"""Time a weight-four result with hundreds of words to 30 digits, beside GiNaC's ginsh."""

import subprocess
import time

from sage_mpl import exact_integral
from sage_mpl.all import QQ, SR, ComplexField, log
from sage_mpl.formats import export

DIGITS = 30
POINTS = [("1/3", "7/5"), ("2/3", "1/7"), ("3/2", "11/3"), ("9/2", "2/7")]


def ginsh(text: str) -> tuple[float, str]:
    start = time.perf_counter()
    process = subprocess.run(["ginsh"], input=text, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, process.stdout.strip()


def main() -> None:
    t, x, y = SR.var("t x y")
    logs = log(t + x) * log((t + y) / (t + 2 * x)) * log((t + x + y + 1) / t)
    result = exact_integral(logs / ((t + 1) * (t + x + 1) * (t + y + 1)), [t])
    print(f"weight {result.weight()}, {len({words for words, _ in result._terms})} words")
    formula = export(result, "ginac")
    start_up, _ = ginsh("1;")
    for a, b in POINTS:
        start = time.perf_counter()
        ours = result.evaluate({x: QQ(a), y: QQ(b)}, digits=DIGITS)
        seconds = time.perf_counter() - start
        theirs, answer = ginsh(f"Digits={DIGITS}: x={a}: y={b}: evalf({formula});")
        difference = abs(ComplexField(120)(answer) - ours.mid()) / abs(ours.mid())
        print(
            f"x = {a}, y = {b}: {seconds:.3f} s, ginsh {theirs - start_up:.3f} s, "
            f"ratio {(theirs - start_up) / seconds:.1f}, "
            f"relative difference {float(difference):.0e}"
        )


if __name__ == "__main__":
    main()
