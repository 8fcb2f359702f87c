"""Imports follow the layout that docs/architecture.md shows, and former paths keep working."""

import ast
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sage_mpl
from sage_mpl.moved import MOVED

SOURCE = Path(sage_mpl.__file__).parent
FILES = sorted(SOURCE.rglob("*.py"))
PAPER = ("cubical", "moduli", "reduction", "procedures")
# An element needs the ring that it helps to define. These imports are made inside one method each.
UPWARD = {
    ("periods.elements.precise_expression", "periods.period_ring"),
    ("periods.elements.ordered_value", "periods.period_ring"),
    ("hyperlogs.functions.hyperlogarithm", "hyperlogs.series.log_series"),
}
FORMER_NAMES = """
    cubical.feynman.feynman_integrate cubical.integral.cubical_integrate formats.reading.parse
    formats.reading.read formats.source.ParseError hyperlogs.element.Hyperlogarithm
    hyperlogs.laurent.Series hyperlogs.laurent.SeriesRing hyperlogs.radicals.RadicalHyperlogarithm
    hyperlogs.radicals.RadicalHyperlogarithms hyperlogs.ring.Hyperlogarithms hyperlogs.symbol.Symbol
    integration.estimate.Estimate integration.estimate.estimate_integral
    integration.integral.exact_integral integration.integral.integrate_by_parts
    integration.problem.ParameterRangeWarning moduli.algebra.CubicalWord moduli.hopf.WordIndices
    periods.algebraic.Algebraic periods.constants.Generator periods.polylogs.hpl
    periods.polylogs.multiple_polylog periods.ring.Period periods.ring.Periods periods.symbolic.hlog
    periods.symbolic.mzv
""".split()


def documented_layers():
    """Return the modules and folders of the diagram, from the top."""
    page = (Path(__file__).parent.parent / "docs" / "architecture.md").read_text()
    layers, folder = [], ""
    for line in page.split("```")[1].splitlines()[1:]:
        for name in re.split(r"\s{2,}", line.strip())[0].split():
            stem = name.removesuffix(".py").removesuffix("/")
            layers.append(f"{folder}.{stem}" if line.startswith(" ") else (folder := stem))
    return ["all", "__init__", *layers]


LAYERS = documented_layers()


def depth(module):
    prefixes = [layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")]
    assert prefixes, f"{module} is not in the diagram"
    return LAYERS.index(max(prefixes, key=len))


def name_of(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        names = [alias.name for alias in getattr(node, "names", ()) if isinstance(alias, ast.alias)]
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{name}" for name in names]
        for package, *parts in (name.split(".") for name in names):
            if package == "sage_mpl":
                place = SOURCE.joinpath(*parts)
                is_module = place.is_dir() or place.with_suffix(".py").exists()
                yield ".".join(parts if is_module else parts[:-1]) or "__init__"


def test_imports_point_downward():
    edges = {(name_of(path), module) for path in FILES for module in imports_of(path)}
    assert {edge for edge in edges if depth(edge[0]) > depth(edge[1])} == UPWARD
    assert not MOVED.keys() & {module for _, module in edges}


def test_the_diagram_names_what_exists():
    places = {name_of(path).removesuffix(".__init__") for path in FILES}
    assert {place for place in places if "." not in place} <= set(LAYERS) <= places


def test_the_paper_imports_neither_engine_nor_integration():
    for path in (path for path in FILES if name_of(path).startswith(PAPER)):
        assert not [m for m in imports_of(path) if m.startswith(("engine", "integration"))], path


def test_former_paths_give_the_present_objects():
    for module, _, name in (text.rpartition(".") for text in FORMER_NAMES):
        value = getattr(importlib.import_module(f"sage_mpl.{module}"), name)
        assert value is getattr(sys.modules[value.__module__], name)
    assert MOVED.keys() <= {text.rpartition(".")[0] for text in FORMER_NAMES}


@pytest.mark.parametrize(
    "code",
    [
        "from sage_mpl.periods.ring import Periods",
        "import sage_mpl; Periods = sage_mpl.periods.ring.Periods",
    ],
)
def test_a_former_path_may_be_the_first_import(code):
    command = [sys.executable, "-c", f"{code}; print(Periods().zeta(3))"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "zeta(3)\n"
