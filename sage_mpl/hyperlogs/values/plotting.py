"""Plots of exact results."""

from collections.abc import Mapping
from typing import Any

from sage.misc.latex import latex
from sage.misc.lazy_import import LazyImport
from sage.rings.real_mpfr import RR
from sage.symbolic.ring import SR

from sage_mpl.errors import MPLError

line = LazyImport("sage.plot.line", "line")  # the import takes longer than most integrals

_BITS = 24


def plot_function(
    function: Any,
    interval: tuple[Any, Any, Any],
    at: Mapping[Any, Any],
    side: Any,
    plot_points: int = 100,
    **options: Any,
) -> Any:
    variable, start, end = interval
    start, end = RR(start).simplest_rational(), RR(end).simplest_rational()
    real, imaginary, failures = [], [], []
    for k in range(plot_points):
        x = start + (end - start) * (2 * k + 1) / (2 * plot_points)
        try:
            value = function.evaluate({**at, variable: x}, side=side, prec=_BITS)
        except MPLError as error:
            failures.append(error)
            continue
        real.append((x, value.real().mid()))
        imaginary.append((x, 0 if value.imag().contains_zero() else value.imag().mid()))
    if len(failures) > 2 or not real:  # more than isolated singular points
        raise failures[-1]
    options = {"axes_labels": [f"${latex(SR.symbol(str(variable)))}$", ""]} | options
    picture = line(real, **options)
    if any(y for _, y in imaginary):
        dashed = options | {"linestyle": "--", "legend_label": None}
        picture += line(imaginary, **dashed)
    return picture
