r"""Greek letters, and Mathematica's spellings: ``\[Mu]``, ``\:03bc``, ``Global`x``."""

import re
import unicodedata

from sage_mpl.errors import MPLError
from sage_mpl.formats.syntaxes import FUNCTION_NAMES, MATHEMATICA

GREEK = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
    if chr(code) not in "πς"
}
_CURLY = {"epsilon": "ϵ", "theta": "ϑ", "kappa": "ϰ", "pi": "ϖ", "rho": "ϱ", "phi": "ϕ"}
_PLAIN_LETTERS = {name.title(): name for name in GREEK.values()}
# Gamma, Pi and Zeta are taken, so these capitals keep their long names.
_LETTERS = (
    _PLAIN_LETTERS
    | {f"Curly{name.title()}": f"var{name}" for name in _CURLY}
    | {f"Capital{name}": name for name in _PLAIN_LETTERS}
    | {f"Capital{name}": f"Capital{name}" for name in ("Gamma", "Pi", "Zeta")}
    | {"FinalSigma": "varsigma", "Micro": "micro"}
)
_STYLED_LETTER = re.compile("(?:Script|Gothic|DoubleStruck|Formal)(?:Capital)?[A-Z]")
_CONSTANTS = {"Pi": "π", "ImaginaryI": "ⅈ", "ImaginaryJ": "ⅈ", "ExponentialE": "ⅇ"}
_SIGNS = (
    {"Times": "*", "InvisibleTimes": "*", "Divide": "/", "Minus": "-", "Sqrt": "√"}
    | dict.fromkeys(["NewLine", "IndentingNewLine"], "\n")
    | {f"{kind}Space": " " for kind in "Invisible NonBreaking VeryThin Thin Medium Thick".split()}
    | {"NoBreak": " "}
)
PACKAGE_FUNCTIONS = ("G", "H", "HPL", "Li", "MZV")
_NAMED = re.compile(r"\\\[(\w+)\]")

UNICODE_LETTERS = (
    GREEK
    | {letter.upper(): _LETTERS[f"Capital{name.title()}"] for letter, name in GREEK.items()}
    | {letter: f"var{name}" for name, letter in _CURLY.items()}
    | {"ϵ": "epsilon", "ϕ": "phi", "µ": "mu"}  # Mathematica's \[Epsilon] and \[Phi], and micro
)

# What Mathematica calls the characters that it may also write by their codes.
_NAMES_BY_CODE = (
    {ord(letter): name.title() for letter, name in GREEK.items()}
    | {ord(letter.upper()): f"Capital{name.title()}" for letter, name in GREEK.items()}
    | {ord(letter): f"Curly{name.title()}" for name, letter in _CURLY.items()}
    | {0x3F5: "Epsilon", 0x3B5: "CurlyEpsilon", 0x3D5: "Phi", 0x3C6: "CurlyPhi"}
    | {0x3C0: "Pi", 0x3A0: "CapitalPi", 0x3C2: "FinalSigma", 0xB5: "Micro", 0x2113: "ScriptL"}
    | {0xF74D: "ExponentialE", 0xF74E: "ImaginaryI", 0xF74F: "ImaginaryJ"}
    | {0xD7: "Times", 0x2062: "InvisibleTimes", 0xF7: "Divide", 0x2212: "Minus", 0x221A: "Sqrt"}
    | {0xA0: "NonBreakingSpace", 0x2009: "ThinSpace"}
)
_CODE = re.compile(r"\\(?::[0-9a-fA-F]{4}|\.[0-9a-fA-F]{2})")
_SIGN_CODES = "|".join(
    f":{code:04x}" + rf"|\.{code:02x}" * (code < 256)
    for code, name in _NAMES_BY_CODE.items()
    if name in _SIGNS
)

_SIGN = rf"\\(?:\[(?:{'|'.join(_SIGNS)})\]|(?i:{_SIGN_CODES}))"
_CHARACTER = rf"(?:\\\[\w+\]|{_CODE.pattern})"
_LETTER = rf"(?:[A-Za-z]|(?!{_SIGN}){_CHARACTER})"
# A sign, or a whole name that has a named character or a context.
MATHEMATICA_WORD = (
    rf"{_SIGN}|(?:(?<![A-Za-z])[A-Za-z][A-Za-z0-9]*+(?:`(?=[A-Za-z\\])|(?!{_SIGN}){_CHARACTER})"
    rf"|{_CHARACTER})(?:{_LETTER}|[0-9]|`(?={_LETTER}))*"
)


def _named(match: re.Match[str]) -> str:
    if (code := int(match[0][2:], 16)) not in _NAMES_BY_CODE:
        raise MPLError(f"{match[0]} is not a known letter, constant or operator")
    return rf"\[{_NAMES_BY_CODE[code]}]"


def without_codes(word: str) -> str:
    """Return a ``MATHEMATICA_WORD`` with the name of each character in place of its code."""
    return _CODE.sub(_named, word)


def is_plain_greek(word: str) -> bool:
    """Tell whether a word is one small Greek letter, which any syntax may borrow."""
    return word.rstrip("0123456789")[2:-1] in _PLAIN_LETTERS


def _letter(match: re.Match[str]) -> str:
    if match[1] in _CONSTANTS:
        raise MPLError(f"ambiguous: {match[0]} is part of a name here: write * for a product")
    if match[1] not in _LETTERS and not _STYLED_LETTER.fullmatch(match[1]):
        raise MPLError(f"{match[0]} is not a known letter, constant or operator")
    return _LETTERS.get(match[1], match[1])


def plain_word(word: str) -> str:
    """Return the sign, the constant or the ASCII name for a word without codes."""
    spelling = word.rpartition("`")[2]
    if (named := _NAMED.fullmatch(spelling)) and named[1] in _SIGNS:
        return _SIGNS[named[1]]
    if named and named[1] in _CONSTANTS:
        return _CONSTANTS[named[1]]
    name = _NAMED.sub(_letter, spelling)
    is_built_in = name in MATHEMATICA.constants or name in FUNCTION_NAMES
    if is_built_in and name not in PACKAGE_FUNCTIONS and word != f"System`{name}":
        raise MPLError(f"{word} would be taken for {name}: rename it")
    return name
