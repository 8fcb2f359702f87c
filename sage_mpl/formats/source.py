"""Text as people paste or save it, reduced to plain tokens that remember their place."""

import codecs
import re
from collections.abc import Container, Iterator
from itertools import accumulate, islice

from sage_mpl import limits
from sage_mpl.errors import MPLError
from sage_mpl.formats import characters
from sage_mpl.formats.form_files import form_expression, has_printed_layout
from sage_mpl.formats.parse_error import ParseError
from sage_mpl.formats.syntaxes import FUNCTION_NAMES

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
    | {"\uf74d": "ⅇ", "\uf74e": "ⅈ"}  # Mathematica's private code points
)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")

_BLOCK_COMMENTS = r"\(\*|/\*(?s:.*?)(?:\*/|\Z)"
_COMMENT_BRACKET = re.compile(r"\(\*|\*\)")
_LINE_COMMENTS = {"mathematica": "", "ginac": r"|(?:#|//).*", "form": r"|(?m:^\*.*)"}
_GREEK = "".join(characters.UNICODE_LETTERS)
_REWRITTEN = (
    r"(?P<continuation>(?<=\d)\\[ \t]*\n[ \t]*(?=\d)|\\[ \t]*\n)"
    rf"|(?P<greek>[{_GREEK}])(?<![A-Za-z_π{_GREEK}\]].)(?![A-Za-zπ{_GREEK}]|\\[\[:.])"
    r"|(?P<power>⁻?[⁰¹²³⁴-⁹]+)"
)
_LABEL = re.compile(
    r"\s*(?:>\s*|In\[\d+\]:=\s*)?(?:(?:Out\[\d+\](?://\w+)?"
    r"|(?P<name>[A-Za-z]\w*)(?:\[[-\w, ]*\]|\([\w, ]*\))*|\[[^]\n]*\])\s*:?=(?!=))?",
    re.ASCII,
)

# A name takes its bracket along. A single letter such as d or G does so only without a space.
# A line break is a token only where it is all that separates two factors.
_TOKEN = re.compile(
    r"[A-Za-z_][A-Za-z0-9_]++(?:[ \t]*+[(\[])?|[A-Za-z_](?:\(|[ \t]*+\[)?"
    r"|(?:[0-9]++\.?+|\.(?=[0-9]))[0-9]*+(?:[eE][-+]?[0-9]+)?"
    r"(?:``?(?:[-+]?(?:[0-9]++\.?+|\.(?=[0-9]))[0-9]*+)?)?(?:\*\^[-+]?[0-9]++)?"
    r"|\*\*|!!|(?<=[\w)\]!])[^\S\n]*+\n\s*+(?=[\w(√])|\S"
)
_DEPTH_STEP = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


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


def _end_of_comment(text: str, start: int) -> int:
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(*" else -1
        if not depth:
            return bracket.end()
    raise MPLError("this comment is never closed")


def _replacement(kind: str | None, text: str) -> str:
    if kind == "word":
        return characters.plain_word(text)
    if kind == "greek":
        return characters.UNICODE_LETTERS[text]
    if kind == "power":
        return f"^({text.translate(_SUPERSCRIPTS)})"
    if text.startswith("/*") and not text[2:].endswith("*/"):
        raise MPLError("this comment is never closed")
    return " " if kind == "comment" else ""


class Source:
    """The tokens of a text. The last one is empty.

    The text may show its syntax outside the tokens: a FORM statement or a context demands one, and
    Mathematica's name for a small Greek letter suggests one.
    """

    def __init__(self, text: str | bytes, syntax: str | None) -> None:
        if not isinstance(text, str | bytes | bytearray):
            raise MPLError(f"expected text or bytes, not {type(text).__name__}")
        limits.TEXT.check(len(text))
        text = text if isinstance(text, str) else decode(bytes(text))
        self._original = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        program = form_expression(self._original) if syntax in (None, "form") else None
        self.demanded_syntax = None if program is None else "form"
        self.suggested_syntax: str | None = None
        self.has_form_layout = has_printed_layout(self._original)
        self._edits: list[tuple[int, int, int]] = []  # start, end, and the length of the new text
        plain = self._rewritten(program or self._original, syntax or self.demanded_syntax)
        self._plain = plain.translate(_LOOKALIKES)
        steps = map(_DEPTH_STEP.__getitem__, re.findall(r"[][(){}]", self._plain))
        limits.NESTING.check(max(accumulate(steps), default=0))
        label = _LABEL.match(self._plain)
        self._start = label.end() if label and label["name"] not in FUNCTION_NAMES else 0
        self.tokens: list[str] = [*_TOKEN.findall(self._plain, self._start), ""]
        self._detached: Container[str] = ()

    def _rewritten(self, text: str, syntax: str | None) -> str:
        """Return the text without comments and continuations, and with plain names."""
        comments = _BLOCK_COMMENTS + _LINE_COMMENTS.get(syntax or "", "|#.*")
        has_words = any(mark in text for mark in ("\\[", "\\:", "\\.", "`"))
        words = f"|(?P<word>{characters.MATHEMATICA_WORD})" if has_words else ""
        pattern = re.compile(f"(?P<comment>{comments})|{_REWRITTEN}{words}")
        kept, new, end = [], [], 0
        spellings: dict[str, tuple[str, int]] = {}
        while match := pattern.search(text, end):
            kept.append(text[end : match.start()])
            try:
                end = _end_of_comment(text, match.start()) if match[0] == "(*" else match.end()
                old = characters.without_codes(match[0]) if match.lastgroup == "word" else match[0]
                new.append(_replacement(match.lastgroup, old))
                if match.lastgroup == "word":
                    self._note_word(old, syntax)
            except MPLError as error:
                raise ParseError.at(self._original, match.start(), str(error)) from None
            if match.lastgroup in ("word", "greek") and new[-1].isascii() and new[-1].isalnum():
                spellings.setdefault(old, (new[-1], match.start()))
            self._edits.append((match.start(), end, len(new[-1])))
        kept.append(text[end:])
        if spellings:
            self._check_distinct(spellings, " ".join(kept))
        return "".join(map(str.__add__, kept, [*new, ""]))

    def _note_word(self, word: str, syntax: str | None) -> None:
        if characters.is_plain_greek(word):
            self.suggested_syntax = "mathematica"
        elif syntax in (None, "mathematica"):
            self.demanded_syntax = "mathematica"
        else:
            raise MPLError(f"this is 'mathematica' syntax, not {syntax!r}")

    def _check_distinct(self, spellings: dict[str, tuple[str, int]], rest: str) -> None:
        """Refuse names that differ in Mathematica, but would be one symbol here."""
        words = {name: name for name in re.findall(r"[A-Za-z]\w*", rest)}
        letters: dict[str, str] = {}
        for spelling, (name, offset) in spellings.items():
            own = re.sub("^(?:Global|System)`", "", spelling)
            if name in characters.PACKAGE_FUNCTIONS:
                continue
            if (other := (words if own.isascii() else letters).setdefault(name, own)) != own:
                cause = f"ambiguous: {spelling} and {other} would both be the symbol {name}"
                raise ParseError.at(self._original, offset, cause)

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
        for start, end, length in self._edits:
            if offset < start + length:
                offset = min(offset, start)
                break
            offset += end - start - length
        return ParseError.at(self._original, offset, cause)
