"""The functions ``parse`` and ``read``."""

import os
import warnings
from pathlib import Path
from typing import Any

from sage_mpl import limits
from sage_mpl.formats.parse_error import ParseError
from sage_mpl.formats.parser import Parser
from sage_mpl.formats.source import Source
from sage_mpl.formats.syntaxes import syntax_named
from sage_mpl.formats.vocabulary import Vocabulary


def _expression(source: Source, vocabulary: Vocabulary) -> Any:
    try:
        value = Parser(source, vocabulary).expression()
        if not vocabulary.needs_second_pass():
            return value
    except ParseError:
        if not vocabulary.needs_second_pass():  # else a provisional value may be to blame
            raise
    return Parser(source, vocabulary).expression()


def _parse(text: str | bytes, syntax: str | None) -> Any:
    given = None if syntax is None else syntax_named(syntax)
    source = Source(text, given.name if given else None)
    vocabulary = Vocabulary(source, given)
    value = _expression(source, vocabulary)
    if not given and source.has_form_layout and (names := vocabulary.form_zetas_as_symbols()):
        warnings.warn(
            f"this looks like FORM's output, but only its layout says so, and {', '.join(names)} "
            "stayed symbolic: pass syntax='form' for zeta values, or syntax='sage' for variables",
            stacklevel=3,
        )
    return value


def parse(text: str | bytes, syntax: str | None = None) -> Any:
    r"""
    Return the symbolic expression that a text describes. The text is never run as code.

    INPUT:

    - ``text`` -- one expression, as a string or as bytes in UTF-8, UTF-16 or UTF-32

    - ``syntax`` -- ``'sage'``, ``'maple'``, ``'mathematica'``, ``'ginac'`` or ``'form'``; by
      default the functions, constants and indexed names of the whole text tell it

    ``I``, ``pi`` and ``Pi`` are constants. The names ``e`` (Sage), ``E`` (Mathematica), ``gamma``
    (Maple) and ``z2``, ``z3``, ... (FORM) are constants only if that syntax is given or evident.
    Every other name is a symbol, and ``x[1]`` is ``x1``. A text with MPL's ``bar(...)`` gives an
    element of a :func:`BarAlgebra`.

    EXAMPLES::

        sage: from sage_mpl.formats import parse
        sage: parse('(p1 + p2)^2 − 2 lambda')
        (p1 + p2)^2 - 2*lambda
        sage: Periods()(parse('HPL[{2, 1}, 1] + Pi^2/6'))
        zeta(3) + zeta(2)
        sage: parse('bar(d(x[1])/x[1], d(x[1])/(1 - x[1]))')
        [dx1/x1|dx1/(1 - x1)]
        sage: parse(r'f = Times[Rational[1, 6], Power[\[Pi], 2], Global`x];')
        1/6*pi^2*x
        sage: parse('Symbols x, z3; Local F = 6*z3/x;')
        6*zeta(3)/x
        sage: parse('dilog(x)', 'maple')
        dilog(-x + 1)
        sage: parse('dilog(x)')
        Traceback (most recent call last):
        ...
        ParseError: line 1, column 1, at 'dilog(x)': ambiguous: this is dilog(-x + 1) in 'maple' and
        dilog(x) in 'sage' syntax: pass syntax=
    """
    return _parse(text, syntax)


def read(path: str | os.PathLike[str], syntax: str | None = None) -> Any:
    r"""
    Return the expression in a file, as :func:`parse` reads it.

    EXAMPLES::

        sage: from pathlib import Path
        sage: from sage_mpl.formats import read
        sage: path = Path(tmp_filename())
        sage: _ = path.write_text('f := 2*zeta[3]:\r\n', encoding='utf-16')
        sage: read(path)
        2*zeta(3)
    """
    file = Path(path).expanduser()
    limits.TEXT.check(file.stat().st_size)
    try:
        return _parse(file.read_bytes(), syntax)
    except ParseError as error:
        error.args = (f"{file}, {error}",)
        raise
