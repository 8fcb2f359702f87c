"""The former paths of public names, for the imports and pickles that earlier releases knew."""

import importlib
import sys

MOVED = {
    "cubical.feynman": "cubical.feynman_integration",
    "cubical.integral": "cubical.cubical_integration",
    "formats.reading": "formats.parse_and_read",
    "hyperlogs.element": "hyperlogs.functions.hyperlogarithm",
    "hyperlogs.laurent": "hyperlogs.series.eps_series",
    "hyperlogs.radicals": "hyperlogs.roots.radical_ring",
    "hyperlogs.ring": "hyperlogs.functions.function_ring",
    "hyperlogs.symbol": "hyperlogs.normal_form.symbol",
    "integration.estimate": "integration.estimates.monte_carlo",
    "integration.integral": "integration.exact_integration",
    "periods.algebraic": "algebra.algebraic_numbers",
    "periods.constants": "algebra.constants",
    "periods.polylogs": "periods.expressions.polylogs",
    "periods.ring": "periods.period_ring",
    "periods.symbolic": "periods.expressions.symbolic_functions",
}


def register_former_paths() -> None:
    for former, present in MOVED.items():
        module = sys.modules[f"sage_mpl.{former}"] = importlib.import_module(f"sage_mpl.{present}")
        package, name = former.split(".")
        setattr(sys.modules[f"sage_mpl.{package}"], name, module)
