"""Iterated integrals on the moduli spaces M_{0,n}, and exact Feynman integrals, for SageMath."""

from sage_mpl import startup as _startup  # noqa: F401  (first: it starts Sage and FLINT)
from sage_mpl.errors import (
    DivergentIntegralError,
    LimitExceededError,
    MPLError,
    NotIntegrableError,
    NotLinearlyReducibleError,
    OrderConditionError,
)
from sage_mpl.hyperlogs.ring import Hyperlogarithms
from sage_mpl.integration.integral import exact_integral
from sage_mpl.integration.problem import ParameterRangeWarning
from sage_mpl.periods.ring import Periods
from sage_mpl.periods.symbolic import hlog, mzv

__version__ = "0.1.0"

__all__ = [
    "DivergentIntegralError",
    "Hyperlogarithms",
    "LimitExceededError",
    "MPLError",
    "NotIntegrableError",
    "NotLinearlyReducibleError",
    "OrderConditionError",
    "ParameterRangeWarning",
    "Periods",
    "exact_integral",
    "hlog",
    "mzv",
]
