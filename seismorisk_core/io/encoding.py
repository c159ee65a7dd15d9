"""Which encoding a text is in."""

import codecs
import math
import re
from itertools import islice

from .._common import InputError, bad_input, tr
from .raw import Reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("windows-1251", "windows-1252", "cp866", "koi8-r")
# By falling frequency, which drops about e-fold in nine places.
_RUSSIAN = {
    letter: -2.2 - rank / 9 for rank, letter in enumerate("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё")
}
_WESTERN = dict.fromkeys("àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž", -4.0)
_SIGNS = dict.fromkeys("\xa0°№«»–—‘’“”„±²³·…", -3.0)
_CLEAR_LEAD = 3.0


def find_encoding(data: bytes, label: str, reading: Reading) -> tuple[str, list[str]]:
    """The encoding, and a remark if it is only a guess."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name, []
    if reading.encoding and reading.is_main:
        return reading.encoding, []
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) < max(even, odd) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le"), []
    if b"\0" in start:
        raise unreadable(label)
    if data.isascii() or _is_utf8(data):
        return "utf-8", []
    return (reading.encoding, []) if reading.encoding else guess_code_page(data, label)


def unreadable(label: str) -> InputError:
    return bad_input(
        "{label}: not a table or a layer that can be read. Save it as CSV or GeoPackage.",
        label=label,
    )


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def guess_code_page(data: bytes, label: str) -> tuple[str, list[str]]:
    """The code page in which the words look most like Russian or like a Western language."""
    words = [
        match[0]
        for match in islice(re.finditer(rb"[A-Za-z0-9]?[\x80-\xff]+[A-Za-z0-9]?", data), 3000)
    ]
    sample = b" ".join(words)
    if _is_utf8(sample):
        return "utf-8", []
    readings = {page: sample.decode(page, "replace") for page in _CODE_PAGES}
    scores = {page: _likeness(text) for page, text in readings.items()}
    best = max(scores, key=scores.__getitem__)
    rivals = [score for page, score in scores.items() if readings[page] != readings[best]]
    if scores[best] - max(rivals, default=-math.inf) >= _CLEAR_LEAD:
        return best, []
    return best, [
        tr(
            '{label}: the encoding was guessed as {encoding}, which gives "{sample}". If that is '
            "wrong, give --encoding.",
            label=label,
            encoding=best,
            sample=readings[best][:30],
        )
    ]


def _likeness(text: str) -> float:
    letters = _RUSSIAN | _WESTERN | _SIGNS
    score = sum(letters.get(char.lower(), -12.0) for char in text if not char.isascii())
    unlikely = (
        r"[а-яё](?=[А-ЯЁ])|[a-zà-ÿ](?=[À-Þ])",  # a capital inside a word
        r"[A-Za-z](?=[А-яЁё])|[А-яЁё](?=[A-Za-z])",  # two alphabets in one word
        r"[À-ÿ](?=[À-ÿ])",
        r"[0-9](?=[А-яЁёÀ-ÿ][0-9])",  # a letter where a number has its no-break space
        r"[^\W\d](?=[°№«»“”„±²³·…][^\W\d])",  # a sign inside a word
    )
    score -= 4 * sum(len(re.findall(pattern, text)) for pattern in unlikely)
    # KOI8-R and Windows-1251 swap the cases, and most text is in lower case.
    return score - 0.3 * len(re.findall("[А-ЯЁ](?=[А-ЯЁ])", text))


def decode(data: bytes, encoding: str, label: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise bad_input(
            "{label}, row {row}: the text is not {encoding}. Name its encoding with --encoding.",
            label=label,
            row=line,
            encoding=encoding,
        ) from error
