"""The one expression in a FORM program or in its log. No statement is carried out."""

import re

from sage_mpl.formats.parse_error import ParseError

_NAME = r"(?:[A-Za-z]\w*|\[[^\]\n]*\])(?:\([\w, ]*\))?"
_DEFINITION = rf"(?:(?:l|local|g|global)\s+{_NAME}\s*=)"
_DECLARATION = (
    r"(?:auto(?:declare)?\s+)?(?:s|symbols?|c|cf|cfun|cfunctions?|commuting|f|functions?|"
    r"nf|nfunctions?|v|vectors?|i|index|indices)[\s,]"
)
_DISPLAY = r"(?:print|format|on|off|b|brackets?|ab|antibrackets?|polyratfun|n?write)\b"
_OUTPUT = r"\#(?:write|message|printtimes|create|append|close)\b.*"
_FLAGS = re.IGNORECASE | re.ASCII

_COMMENT_LINE = re.compile(r"^\*.*", re.MULTILINE)
# Groups are atomic, since Python before 3.11.5 mismatches a group with a possessive repeat.
_PROGRAM = re.compile(
    rf"(?>(?:\s|#.*+)*)"
    rf"(?:(?<![^\n])\*|{_DEFINITION}|(?:{_DECLARATION}|{_DISPLAY})[^;=]*+;[^=]*+=)",
    _FLAGS,
)
# A range of powers, as in "Symbol ep(:2)", drops terms, and so does "PolyRatFun rat(expand, ...)".
_HARMLESS = re.compile(
    rf"(?:\s|;|\*.*|#[-+:].*|{_OUTPUT}|\.(?:sort|store|global)\b(?::[^;\n]*;)?|\.end\b(?s:.*)"
    rf"|(?:{_DECLARATION}|{_DISPLAY})(?>(?:\[[^\]\n;]*\]|[^;=:(]|\((?:anti)?symmetric\))*);)*",
    _FLAGS,
)
_ASSIGNMENT = re.compile(rf"{_DEFINITION}|{_NAME}\s*=", _FLAGS)
_LOG = re.compile(
    r"\A\s*(?:T|Par)?FORM \d.*Run: |^Time = +\d+\.\d+ sec|^ +\d+\.\d+ sec .*out of ", re.MULTILINE
)
# The listing of the program is indented further.
_PRINTED = re.compile(rf"(?:^   |\A\s*(?!Time =)){_NAME} ?=", re.MULTILINE)
# Print indents the name by 3 and the terms by 6 or 7; #write may give the terms alone.
_LAYOUT = re.compile(rf"\s*{_NAME} ?= *\n {{6}}|\n* {{3}}{_NAME} ?=|\n* {{6}}(?: [-+] |\w)")


def has_printed_layout(text: str) -> bool:
    """Tell whether a text is indented as FORM prints an expression."""
    return bool(_LAYOUT.match(text))


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _end_of_statement(text: str, start: int) -> int:
    return text.find(";", start) + 1 or len(text)


def _printed(text: str) -> tuple[int, int]:
    labels = list(_PRINTED.finditer(text))
    if not labels:
        raise ParseError.at(text, 0, "this log of FORM holds no expression: add Print;")
    if len(labels) > 1:
        cause = "FORM printed a further expression: give one expression at a time"
        raise ParseError.at(text, labels[1].start() + 3, cause)
    if ";" not in text[labels[0].end() :]:
        raise ParseError.at(text, len(text), "the log ends inside its expression")
    return labels[0].end(), _end_of_statement(text, labels[0].end())


def _after_harmless(text: str, start: int) -> int:
    match = _HARMLESS.match(text, start)
    return match.end() if match else start


def _defined(text: str) -> tuple[int, int]:
    start = _after_harmless(text, 0)
    if label := _ASSIGNMENT.match(text, start):
        start = label.end()
    end = _end_of_statement(text, start)
    if (rest := _after_harmless(text, end)) == len(text) and not text.startswith("#", start):
        return start, end
    if _ASSIGNMENT.match(text, rest) and label:
        raise ParseError.at(text, rest, "a further expression: give one expression at a time")
    cause = "this statement may change the value, and is not run: read what FORM prints instead"
    raise ParseError.at(text, rest if label else start, cause)


def form_expression(text: str) -> str | None:
    """Return a program or log with all but its expression blanked, and ``None`` for other text."""
    if (" sec" in text or "Run: " in text) and _LOG.search(text):
        start, end = _printed(text)
    elif _PROGRAM.match(text):
        text = _COMMENT_LINE.sub(lambda comment: " " * len(comment[0]), text)
        start, end = _defined(text)
    else:
        return None
    return _blank(text[:start]) + text[start:end]
