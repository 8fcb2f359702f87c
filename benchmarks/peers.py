"""The same integrals as jobs for HyperFORM and HyperFLINT."""

import json
import re
from math import factorial
from pathlib import Path
from typing import NamedTuple

from integrals import Integral

from sage_mpl.all import SR


class Job(NamedTuple):
    command: list[str]
    stdin: str = ""


def hyperform(integral: Integral, location: Path, directory: Path) -> Job:
    factors = []
    for base, n, m in integral.factors:
        text = str(SR(base).expand()).replace(" + ", "\n + ")
        factors.append(
            f"({text})^({n}+({m})*ep)" if m else f"({text})^{n}" if n >= 0 else f"den({text})^{-n}"
        )
    names, order = ",".join(integral.variables), integral.order or 0
    count = len(integral.variables)
    calls = [f"HypParseInputExpr(ep,num,den,{names})"]
    calls += ["HypAutoRegularize(I0)"] * (integral.order is not None) + ["HypEpExpand"]
    calls += [f"HypApplyChenWu(I0,{count})"] * integral.projective
    steps = [str(i + 1) for i in range(count - integral.projective)]
    calls += [f"HypIntegrationStep(I0,{step})" for step in steps]
    calls += [f"HypFinalizeResult(ep,{order})"]
    lines = ["#-", "#include- hyperform.h", "off statistics;", f'#define HYPMAXEP "{order}"']
    lines += [f'#define IntegrationSequence "{",".join(steps)}"', '#define IntegralExpr "I0"']
    lines += [f'#define ChenWuVar "{count}"'] * integral.projective
    lines += [f"symbols {names},ep;", "cfunctions num,den;", f"local I0 = {'*'.join(factors)};"]
    lines += [f".sort\n#call {call}" for call in calls] + [".sort", "print I0;", ".end", ""]
    script = directory / "integral.frm"
    script.write_text("\n".join(lines))
    return Job(["form", "-q", "-p", str(location / "src"), "-t", str(directory), str(script)])


def hyperflint(integral: Integral, location: Path, directory: Path) -> Job:
    """It does not expand in eps, so it gets the integrand of the highest order alone."""
    variables = integral.variables[: len(integral.variables) - integral.projective]
    unit = {SR.symbol(integral.variables[-1]): 1} if integral.projective else {}
    factors = [(SR(base).subs(unit).expand(), n, m) for base, n, m in integral.factors]
    above = "*".join(f"({base})^{n}" for base, n, _ in factors if n > 0) or "1"
    below = "*".join(f"({base})^{-n}" for base, n, _ in factors if n < 0)
    text = f"({above})/({below})"
    if order := integral.order:
        logs = " + ".join(f"({m})*Log[{base}]" for base, _, m in factors if m and base != 1)
        text = f"({text})*({logs})^{order}/{factorial(order)}"
    request = {
        "op": "hyperflint",
        "expr" if order else "f": text,
        "vars_int": variables,
        "vars": variables,
        "mzv_data_path": str(location / "data" / "mzv_reductions.json"),
    }
    programs = [path for path in location.glob("*/hyperflint") if path.is_file()]
    if not programs:
        raise SystemExit(f"no build directory in {location} has the program hyperflint")
    return Job([str(programs[0]), "eval-json"], json.dumps(request))


def answer(output: str) -> str | None:
    """Return the result that a peer printed, or ``None`` if it gave none."""
    if found := re.search(r"I0 =(.*?);|\"result\":(\[.*?\]),\"timing", output, re.DOTALL):
        return re.sub(r"[\s\\]", "", found[1] or found[2])
    return None
