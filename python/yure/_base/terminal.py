"""Text that any terminal can show, and that cannot steer it."""

import sys
import unicodedata

_SPELLED = {
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "×": "x",
    "·": "*",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "°": " deg",
    "…": "...",
    "√": "sqrt",
    "λ": "lambda",  # Unicode's name for it is "lamda"
}
# These reorder the text around them, or break its line.
_LAYOUT_CONTROLS = frozenset("\u2028\u2029\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def visible(text: str) -> str:
    """A user's text on one line, with each control character shown as its escape."""
    if text.isprintable():
        return text
    return "".join(_escaped(c) if _is_control(c) else c for c in text)


def visible_lines(text: str) -> str:
    """As `visible`, for text that has several lines."""
    return "\n".join(map(visible, text.split("\n")))


def printable(text: str) -> str:
    """Lines that `print` cannot fail on: what the output's encoding lacks is spelled out.

    Windows writes a redirected output in its code page, and cp1252 has no η, nor cp932 a ².
    """
    text = visible_lines(text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if _encodes(text, encoding):
        return text
    return "".join(c if _encodes(c, encoding) else _spelled(c) for c in text)


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cs") or character in _LAYOUT_CONTROLS


def _encodes(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError, LookupError:
        return text.isascii()
    return True


def _spelled(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    words = unicodedata.name(character, "").split()
    if len(words) == 4 and words[0] == "GREEK" and words[2] == "LETTER":
        return words[3].capitalize() if words[1] == "CAPITAL" else words[3].lower()
    return _escaped(character)


def _escaped(character: str) -> str:
    return ascii(character)[1:-1]
