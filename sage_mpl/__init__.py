"""Iterated integrals on the moduli spaces M_{0,n}, and exact Feynman integrals, for SageMath."""

import gc as _gc

from sage_mpl import startup as _startup  # noqa: F401  (first: it starts Sage and FLINT)

# isort: split
from sage_mpl import moved as _moved
from sage_mpl.batch import Job, read_result, run_batch, write_result
from sage_mpl.cubical.cubical_integration import cubical_integrate
from sage_mpl.cubical.feynman_integration import feynman_integrate
from sage_mpl.errors import (
    DivergentIntegralError,
    LimitExceededError,
    MPLError,
    NotIntegrableError,
    NotLinearlyReducibleError,
    OrderConditionError,
)
from sage_mpl.feynman.graph import FeynmanGraph
from sage_mpl.feynman.symanzik import symanzik_polynomials
from sage_mpl.hyperlogs.functions.function_ring import Hyperlogarithms
from sage_mpl.hyperlogs.values.sides import AmbiguousSideWarning
from sage_mpl.integration.divergences.convergence import ConditionalConvergenceWarning
from sage_mpl.integration.estimates.monte_carlo import estimate_integral
from sage_mpl.integration.exact_integration import exact_integral, integrate_by_parts
from sage_mpl.integration.problem import ParameterRangeWarning
from sage_mpl.moduli.algebra import BarAlgebra
from sage_mpl.periods.expressions.polylogs import hpl, multiple_polylog
from sage_mpl.periods.expressions.symbolic_functions import hlog, mzv
from sage_mpl.periods.period_ring import Periods
from sage_mpl.reduction.reduction import polynomial_reduction

_moved.register_former_paths()
_gc.collect()  # the one that the imports have made due, or the first integral would pay for it

__version__ = "0.2.0"

__all__ = [
    "AmbiguousSideWarning",
    "BarAlgebra",
    "ConditionalConvergenceWarning",
    "DivergentIntegralError",
    "FeynmanGraph",
    "Hyperlogarithms",
    "Job",
    "LimitExceededError",
    "MPLError",
    "NotIntegrableError",
    "NotLinearlyReducibleError",
    "OrderConditionError",
    "ParameterRangeWarning",
    "Periods",
    "cubical_integrate",
    "estimate_integral",
    "exact_integral",
    "feynman_integrate",
    "integrate_by_parts",
    "hlog",
    "hpl",
    "multiple_polylog",
    "mzv",
    "polynomial_reduction",
    "read_result",
    "run_batch",
    "symanzik_polynomials",
    "write_result",
]
