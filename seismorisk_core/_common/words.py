"""Numbers as people read them. Files keep every digit; prose does not."""

import math
from collections.abc import Sequence


def rounded(value: float, digits: int = 2) -> str:
    """``2345.6`` as "2,300" and ``0.04567`` as "0.046"."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.{digits - 1}e}"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def about(people: float) -> str:
    """An expected number of people, in a sentence."""
    return "fewer than one" if people < 0.95 else f"about {people_rounded(people)}"


def people_rounded(people: float) -> str:
    """An expected number of people, in a table."""
    return "<1" if people < 0.95 else rounded(round(people))


def count(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 row" and "1,200 rows"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if names[most:] else shown


def duration(seconds: float) -> str:
    """Such as "40 s" and "2.5 h"."""
    if seconds >= 172_800:
        return f"{rounded(seconds / 86_400, 3)} days"
    if seconds >= 7200:
        return f"{rounded(seconds / 3600)} h"
    return f"{rounded(seconds / 60)} min" if seconds >= 120 else f"{rounded(seconds)} s"


def fixed(value: float, places: int = 1) -> str:
    """With so many decimals, and a dash for NaN."""
    return f"{round(value, places) + 0:,.{places}f}" if math.isfinite(value) else "–"


def per_100k(yearly_chance: float, digits: int = 2) -> str:
    """A yearly chance in the unit of the legends."""
    return rounded(yearly_chance * 1e5, digits)


def short(value: float) -> str:
    """Such as "2,300" and "61 million"."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{rounded(value / size)} {word}"
    return rounded(value)


def joules(energy: float) -> str:
    """Such as "70 J" and "3.2 MJ"."""
    for size, unit in ((1e9, "GJ"), (1e6, "MJ"), (1e3, "kJ")):
        if energy >= size:
            return f"{rounded(energy / size, 3)} {unit}"
    return f"{rounded(energy, 3)} J" if math.isfinite(energy) else "–"


def percent(share: float) -> str:
    return f"{rounded(100 * share, 2 if share < 0.995 else 3)}%" if math.isfinite(share) else "–"
