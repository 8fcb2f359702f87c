import importlib
import subprocess
import sys

import pytest

import sage_mpl
from sage_mpl.startup import sage_namespaces

START_SAGE = f"import {', '.join(sage_namespaces())}"
USE_BOTH_FLINTS = """
import flint
from sage_mpl.all import *
assert flint.nmod_mat([[1, 2], [3, 4]], 2**61 - 1).det() == -2
assert len((QQ['t'].gen()**6 - 1).factor()) == 4
y = SR.symbol('y')
print(exact_integral(1/(1 - x*y), [(x, 0, 1), (y, 0, 1)]).n(digits=10))
"""


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "before",
    [
        "pass",
        START_SAGE,
        "import flint",
        f"import flint; {START_SAGE}",
        f"{START_SAGE}; import flint",
    ],
)
def test_import_orders(before):
    process = run_python(f"{before}; import sage_mpl{USE_BOTH_FLINTS}")
    assert (process.returncode, process.stdout) == (0, "1.644934067\n"), process.stderr


def test_no_name_of_sage_is_shadowed():
    for namespace in sage_namespaces():
        assert not set(sage_mpl.__all__) & set(vars(importlib.import_module(namespace)))


def test_public_names_have_examples():
    for name in sage_mpl.__all__:
        assert "sage:" in getattr(sage_mpl, name).__doc__, name


def test_module_level_caches_are_bounded():
    modules = [module for name, module in sys.modules.items() if name.startswith("sage_mpl.")]
    caches = {
        f for module in modules for f in vars(module).values() if hasattr(type(f), "cache_info")
    }
    assert caches and all(cache.cache_info().maxsize for cache in caches)
