"""The error that points to a place in a text."""

from sage_mpl.errors import MPLError


class ParseError(MPLError):
    """
    The text is not an expression, or could mean more than one.

    The attributes ``line`` and ``column`` count from 1.

    EXAMPLES::

        sage: from sage_mpl.formats import parse
        sage: parse('1 + * x')
        Traceback (most recent call last):
        ...
        ParseError: line 1, column 5, at '* x': expected a number, a name or a bracket
    """

    line: int
    column: int

    @classmethod
    def at(cls, text: str, offset: int, cause: str) -> "ParseError":
        """
        Return the error for the character of ``text`` at ``offset``.

        EXAMPLES::

            sage: from sage_mpl.formats import ParseError
            sage: error = ParseError.at('1 + ?', 4, 'expected a number')
            sage: error.line, error.column
            (1, 5)
        """
        line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
        excerpt = text[offset : offset + 24].split("\n")[0]
        place = repr(excerpt) if excerpt else "the end"
        error = cls(f"line {line}, column {column}, at {place}: {cause}")
        error.line, error.column = line, column
        return error
