"""Numbers as people read them. Files keep every digit; prose does not."""

import math
import re
from collections.abc import Sequence

from .language import agreeing, grouped, tr


def rounded(value: float, digits: int = 2) -> str:
    """``2345.6`` as "2,300" and ``0.04567`` as "0.046"."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.{digits - 1}e}"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    text = grouped(round(value, places), f".{max(places, 0)}f")
    return text.rstrip("0").rstrip(".") if "." in text else text


def about(people: float) -> str:
    """An expected number of people, in a sentence."""
    return tr("fewer than one") if people < 0.95 else tr("about {n}", n=people_rounded(people))


def people_rounded(people: float) -> str:
    """An expected number of people, in a table."""
    return "<1" if people < 0.95 else rounded(round(people))


def count(number: int, singular: str, plural: str = "") -> str:
    """Such as "1 row" and "1,200 rows"."""
    return f"{grouped(number)} {noun(singular, plural, number)}"


def noun(singular: str, plural: str = "", number: int = 1) -> str:
    """The form that goes with the number. Its translation lists three: строка|строки|строк."""
    return agreeing(tr(f"{singular}|{plural or singular + 's'}"), number)


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return tr("{shown} and {n:,} more", shown=shown, n=len(names) - most) if names[most:] else shown


def duration(seconds: float) -> str:
    """Such as "40 s" and "2.5 h"."""
    if seconds >= 172_800:
        return tr("{n} days", n=rounded(seconds / 86_400, 3))
    if seconds >= 7200:
        return tr("{n} h", n=rounded(seconds / 3600))
    if seconds >= 120:
        return tr("{n} min", n=rounded(seconds / 60))
    return tr("{n} s", n=rounded(seconds))


def fixed(value: float, places: int = 1) -> str:
    """With so many decimals, and a dash for NaN."""
    return grouped(round(value, places) + 0, f".{places}f") if math.isfinite(value) else "–"


def per_100k(yearly_chance: float, digits: int = 2) -> str:
    """A yearly chance in the unit of the legends."""
    return rounded(yearly_chance * 1e5, digits)


def short(value: float) -> str:
    """Such as "2,300" and "61 million"."""
    for size, word in ((1e12, tr("trillion")), (1e9, tr("billion")), (1e6, tr("million"))):
        if abs(value) >= size:
            return f"{rounded(value / size)} {word}"
    return rounded(value)


def joules(energy: float) -> str:
    """Such as "70 J" and "3.2 MJ"."""
    for size, unit in ((1e9, tr("GJ")), (1e6, tr("MJ")), (1e3, tr("kJ"))):
        if energy >= size:
            return f"{rounded(energy / size, 3)} {unit}"
    return tr("{n} J", n=rounded(energy, 3)) if math.isfinite(energy) else "–"


def percent(share: float) -> str:
    return f"{rounded(100 * share, 2 if share < 0.995 else 3)}%" if math.isfinite(share) else "–"


def number_in(text: str) -> float:
    """The inverse of these, by which a table sorts: 3200 for "3.2 kJ", or NaN."""
    found = re.search(r"([-−]?\d(?:[\d.]|[,\xa0]\d{3})*(?:e[-+]?\d+)?)\s?(\w*)", str(text))
    if found is None or found[1].count(".") > 1:
        return math.inf if text == tr("over a million") else math.nan
    sizes = {tr("trillion"): 1e12, tr("billion"): 1e9, tr("million"): 1e6}
    sizes |= {tr("GJ"): 1e9, tr("MJ"): 1e6, tr("kJ"): 1e3}
    for words, seconds in (
        (tr("{n} days", n=1), 86_400),
        (tr("{n} h", n=1), 3600),
        (tr("{n} min", n=1), 60),
    ):
        sizes[words.split()[-1]] = seconds
    return float(re.sub("[,\xa0]", "", found[1]).replace("−", "-")) * sizes.get(found[2], 1)
