r"""
Expressions in the syntax of Sage, Maple, Mathematica, GiNaC and FORM.

EXAMPLES::

    sage: from sage_mpl.formats import export, parse
    sage: f = parse('Hlog(x, [0, 1])*zeta[3, 5]'); f
    hlog(x, [0, 1])*mzv(3, 5)
    sage: export(f, 'ginac')
    'G({0, 1}, x)*zeta({5, 3}, {1, 1})'
"""

from sage_mpl.formats.parse_and_read import parse, read
from sage_mpl.formats.parse_error import ParseError
from sage_mpl.formats.writing import export

__all__ = ["ParseError", "export", "parse", "read"]
