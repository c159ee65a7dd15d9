"""Text in the user's language. English is the source, and resources/translations holds the rest.

A translation may ask more of a value than the English does. ``{rows:строка|строки|строк}`` is the
word that agrees with the number in ``rows``, and ``{rows:n}`` is that number without its noun.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from string import Formatter
from typing import Any

from .resources import RESOURCES

LANGUAGES = ("en", "ru")
TRANSLATIONS = RESOURCES / "translations"
_chosen: ContextVar[str] = ContextVar("language")
# For threads that nobody has told, as those of QGIS are.
_usual = ["en"]
_NUMBER = re.compile(r"\d(?:\xa0?\d)*(?:\.\d+)?")
_ENTRY = re.compile(r'^((?:#.*\n)*)msgid ((?:".*"\n)+)msgstr ((?:".*"\n)+)', re.M)


def language() -> str:
    return _chosen.get(_usual[0])


def set_usual_language(code: str) -> None:
    _usual[0] = code if code in LANGUAGES else "en"


@contextmanager
def using_language(code: Any) -> Iterator[None]:
    """What is no language of ours changes nothing: the check of the options refuses it."""
    code = str(code).strip().lower()
    token = _chosen.set(code if code in LANGUAGES else language())
    try:
        yield
    finally:
        _chosen.reset(token)


def tr(text: str, /, **values: Any) -> str:
    """The translation of ``text``, with ``values`` in its braces."""
    if language() == "en":
        return text.format(**values) if values else text
    text = catalogue(language()).get(text, text)
    return _Russian().vformat(text, (), values) if values else text


def marked(text: str) -> str:
    """Text that stays English where it is kept, and goes through ``tr`` where it is shown."""
    return text


def grouped(value: Any, spec: str = "") -> str:
    """With its thousands set apart. A Russian would read "1,200" as a fraction."""
    text = format(value, "," + spec)
    return text if language() == "en" else text.replace(",", "\xa0")


def agreeing(forms: str, number: Any) -> str:
    """The one of ``forms`` that goes with the number: "row|rows" or "строка|строки|строк"."""
    words = forms.split("|")
    if len(words) == 2:
        return words[0] if number == 1 else words[1]
    if number % 1 or (2 <= number % 10 <= 4 and not 12 <= number % 100 <= 14):
        return words[1]
    return words[0] if number % 10 == 1 and number % 100 != 11 else words[2]


class _Russian(Formatter):
    def format_field(self, value: Any, spec: str) -> str:
        if spec != "n" and "|" not in spec:
            return grouped(value, spec[1:]) if spec.startswith(",") else format(value, spec)
        found = _NUMBER.search(value if isinstance(value, str) else grouped(value))
        digits = found[0] if found else "0"
        return digits if spec == "n" else agreeing(spec, float(digits.replace("\xa0", "")))


@cache
def catalogue(code: str) -> dict[str, str]:
    """The translations to show. One that its translator has flagged as fuzzy is only a guess."""
    return {source: text for source, text, is_fuzzy in entries(code) if text and not is_fuzzy}


def entries(code: str) -> Iterator[tuple[str, str, bool]]:
    """Read as it is, since gettext wants a compiled copy, and the plugin may hold no binaries."""
    for notes, *parts in _ENTRY.findall((TRANSLATIONS / f"{code}.po").read_text("utf-8") + "\n"):
        source, text = (json.loads(part.replace('"\n"', "")) for part in parts)
        if source:
            yield source, text, bool(re.search(r"^#,.*\bfuzzy\b", notes, re.M))
