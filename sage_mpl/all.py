"""Sage's usual names together with this package's, for doctests and for Sage in parts."""

import importlib

from sage_mpl import *  # noqa: F403
from sage_mpl.startup import sage_namespaces

_namespaces = sage_namespaces()
if len(_namespaces) > 1:
    # The part "repl" comes first, since it defines Integer as Python's int.
    _namespaces[:0] = [f"sage.all__sagemath_{part}" for part in ("repl", "schemes", "plot")]
for _namespace in _namespaces:
    _names = vars(importlib.import_module(_namespace))
    globals().update({name: value for name, value in _names.items() if not name.startswith("_")})

x = importlib.import_module("sage.symbolic.ring").SR.symbol("x")
