"""Split text into tokens, as it is typed or pasted from other systems or a PDF."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError
from .program import abridged

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_PLAIN = str.maketrans(_SUPERSCRIPTS, "0123456789+-")
_SIGNS = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
    **dict.fromkeys("\u00b7\u00d7\u22c5\u2219\u2217\u2022\u2062", "*"),
    **dict.fromkeys("\u00f7\u2215\u2044", "/"),
    **dict.fromkeys("\u02c6", "^"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", ""),
}
NAME = re.compile(rf"[^\W\d_{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*")
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
    |(?P<scientific>(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+]?[0-9]+)
    |(?P<number>[0-9]+\.?[0-9]*|\.[0-9]+)
    |(?P<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<name>{NAME.pattern})
    |(?P<sign>\*\*|[-+*/^!,()\[\]{{}}])""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """A ``number``, a ``name``, a ``superscript`` or a ``sign``, and where it stands."""

    kind: str
    text: str
    start: int
    end: int


def cleaned(text: str) -> str:
    """Replace typographic characters by plain ones, and drop a closing ``;`` or ``:``."""
    text = unicodedata.normalize("NFC", re.sub(r"\\(\r\n|\n|\r)", "", text))
    for character in set(text) - set(_SUPERSCRIPTS):
        form = unicodedata.decomposition(character)
        if character in _SIGNS:
            text = text.replace(character, _SIGNS[character])
        elif form.startswith(("<font>", "<wide>", "<sub>", "<compat>")):
            text = text.replace(character, unicodedata.normalize("NFKC", character))
        elif form.startswith(("<fraction>", "<super>", "<circle>")):
            raise _stray(text, text.index(character))
    return re.sub(r"[;:]$", "", text.strip())


def around(text: str, position: int) -> str:
    """Say where ``position`` is, for a message."""
    line = len(re.findall(r"\r\n|\r|\n", text[:position]))
    where = f"in line {line + 1} " if re.search(r"[\r\n]", text) else ""
    return f'{where}near "{abridged(text[max(position - 20, 0) : position + 20])}"'


def _stray(text: str, position: int) -> InputError:
    character = text[position]
    return InputError(
        f"unexpected character {character!r} (U+{ord(character):04X}) {around(text, position)}"
    )


def tokens_of(text: str) -> list[Token]:
    """Return the tokens of a :func:`cleaned` text."""
    tokens, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise _stray(text, position)
        kind, word, position = str(match.lastgroup), match.group(), match.end()
        if kind == "scientific":
            raise InputError(
                f"{word} is ambiguous: write a power of ten as 10^k, and a product with e using *"
            )
        if kind != "space":
            plain = "^" if word == "**" else word.translate(_PLAIN)
            tokens.append(Token(kind, plain, match.start(), position))
    return tokens
