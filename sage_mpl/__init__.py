"""Iterated integrals on the moduli spaces M_{0,n}, and exact Feynman integrals, for SageMath."""

from sage_mpl import startup as _startup  # noqa: F401  (first: it starts Sage and FLINT)
from sage_mpl.batch import Job, read_result, run_batch, write_result
from sage_mpl.cubical.feynman import feynman_integrate
from sage_mpl.cubical.integral import cubical_integrate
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
from sage_mpl.hyperlogs.ring import Hyperlogarithms
from sage_mpl.hyperlogs.sides import AmbiguousSideWarning
from sage_mpl.integration.convergence import ConditionalConvergenceWarning
from sage_mpl.integration.estimate import estimate_integral
from sage_mpl.integration.integral import exact_integral, integrate_by_parts
from sage_mpl.integration.problem import ParameterRangeWarning
from sage_mpl.moduli.algebra import BarAlgebra
from sage_mpl.periods.polylogs import hpl, multiple_polylog
from sage_mpl.periods.ring import Periods
from sage_mpl.periods.symbolic import hlog, mzv
from sage_mpl.reduction.reduction import polynomial_reduction

__version__ = "0.1.0"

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
