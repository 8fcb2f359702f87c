"""Text as people paste or save it, reduced to plain tokens that remember their place."""

import codecs
import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import accumulate, islice

from sage_mpl import limits
from sage_mpl.errors import MPLError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011\uff0d", "-")
    | dict.fromkeys("\u00d7\u00b7\u22c5\u2217\u2062", "*")
    | dict.fromkeys("\u2215\u2044\u00f7", "/")
    | dict.fromkeys("\ufeff\u200b\u2060\x1a", " ")
)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_GREEK = [unicodedata.name(chr(code)).split()[-1] for code in range(ord("α"), ord("ω") + 1)]
_GREEK[_GREEK.index("LAMDA")] = "LAMBDA"

_BLOCK_COMMENTS = r"\(\*(?s:.*?)(?:\*\)|\Z)|/\*(?s:.*?)(?:\*/|\Z)"
_LINE_COMMENTS = {"mathematica": "", "ginac": r"|(?:#|//).*", "form": r"|(?m:^\*.*)"}
_REWRITTEN = (
    r"(?P<continuation>(?<=\d)\\[ \t]*\n[ \t]*(?=\d)|\\[ \t]*\n)"
    r"|(?<![A-Za-z_α-ω\]])(?P<greek>[α-ορσ-ω]|\\\[(?:"
    + "|".join(name.title() for name in _GREEK if name not in ("PI", "SIGMA"))
    + r"|Sigma)\])(?![A-Za-zα-ω]|\\\[)"
    r"|(?P<power>⁻?[⁰¹²³⁴-⁹]+)"
)
_LABEL = re.compile(r"\s*(?:>\s*)?(?:(?:Out\[\d+\](?://\w+)?|[A-Za-z]\w*)\s*:?=(?!=))?", re.ASCII)

# A name takes its bracket along. A single letter such as d or G does so only without a space.
# A line break is a token only where it is all that separates two factors.
_TOKEN = re.compile(
    r"[A-Za-z_][A-Za-z0-9_]++(?:[ \t]*+[(\[])?|[A-Za-z_](?:\(|[ \t]*+\[)?"
    r"|(?:[0-9]++\.?+|\.(?=[0-9]))[0-9]*+(?:[eE][-+]?[0-9]+)?"
    r"|\*\*|!!|(?<=[\w)\]!])[^\S\n]*+\n\s*+(?=[\w(])|\S"
)
_DEPTH_STEP = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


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
        """Return the error for the character of ``text`` at ``offset``."""
        line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
        excerpt = text[offset : offset + 24].split("\n")[0]
        place = repr(excerpt) if excerpt else "the end"
        error = cls(f"line {line}, column {column}, at {place}: {cause}")
        error.line, error.column = line, column
        return error


def decode(data: bytes) -> str:
    """Return the text of UTF-8, UTF-16 or UTF-32 bytes."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        cause = f"this is not {error.encoding.upper()} text: save the file as UTF-8"
        raise ParseError.at(before + "\ufffd", len(before), cause) from None


def _replacement(match: re.Match[str]) -> str:
    text = match[0]
    if match.lastgroup == "greek":
        return _GREEK[ord(text) - ord("α")].lower() if len(text) == 1 else text[2:-1].lower()
    if match.lastgroup == "power":
        return f"^({text.translate(_SUPERSCRIPTS)})"
    if match.lastgroup == "comment":
        is_open = text.startswith(("(*", "/*")) and not text[2:].endswith(("*)", "*/"))
        return text[:2] if is_open else " "
    return ""


class Source:
    """The tokens of a text. The last one is empty."""

    def __init__(self, text: str | bytes, syntax: str | None) -> None:
        if not isinstance(text, str | bytes | bytearray):
            raise MPLError(f"expected text or bytes, not {type(text).__name__}")
        limits.TEXT.check(len(text))
        text = text if isinstance(text, str) else decode(bytes(text))
        self._original = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        comments = _BLOCK_COMMENTS + _LINE_COMMENTS.get(syntax or "", "|#.*")
        self._rewritten = re.compile(rf"(?P<comment>{comments})|{_REWRITTEN}")
        self._plain = self._rewritten.sub(_replacement, self._original).translate(_LOOKALIKES)
        steps = map(_DEPTH_STEP.__getitem__, re.findall(r"[][(){}]", self._plain))
        limits.NESTING.check(max(accumulate(steps), default=0))
        label = _LABEL.match(self._plain)
        self._start = label.end() if label else 0
        self.tokens: list[str] = [*_TOKEN.findall(self._plain, self._start), ""]
        self._detached: Container[str] = ()

    def detach_brackets(self, heads: Container[str]) -> None:
        """Split these tokens into a name and a bracket, as they turned out to be products."""
        self._detached = heads
        self.tokens = [*(token for token, _ in self._located_tokens()), ""]

    def _located_tokens(self) -> Iterator[tuple[str, int]]:
        for match in _TOKEN.finditer(self._plain, self._start):
            if match[0] in self._detached:
                yield match[0][:-1].rstrip(), match.start()
                yield "(", match.end() - 1
            else:
                yield match[0], match.start()

    def error(self, index: int, cause: str) -> ParseError:
        """Return the error for the token with this index. Only errors pay for positions."""
        _, offset = next(
            islice(self._located_tokens(), index, None), ("", len(self._plain.rstrip()))
        )
        for match in self._rewritten.finditer(self._original):
            length = len(_replacement(match))
            if offset < match.start() + length:
                offset = min(offset, match.start())
                break
            offset += len(match[0]) - length
        return ParseError.at(self._original, offset, cause)
