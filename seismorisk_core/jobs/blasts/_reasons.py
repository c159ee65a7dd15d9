"""Why ``blast-screen`` judged each event as it did. Like any column, it is in English."""

import numpy as np

from ..._common import fixed, rounded, using_language
from ..._common.arrays import Floats
from ...blasts import Screened

_TELLING = 0.7


def reasons(found: Screened, local_days: Floats) -> list[str]:
    """The signs that moved each event's odds by a factor of two or more, the strongest first."""
    names, texts = list(found.odds), []
    with using_language("en"):
        for i, odds in enumerate(np.array(list(found.odds.values())).T):
            telling = [n for n in np.argsort(-np.abs(odds)) if abs(odds[n]) >= _TELLING]
            parts = []
            for label, side in (("for", 1), ("against", -1)):
                signs = [names[n] for n in telling if odds[n] * side > 0]
                said = [_said(s, found.values.get(s, local_days)[i], side > 0) for s in signs]
                if said:
                    parts.append(f"{label}: {', '.join(said)}")
            texts.append("; ".join(parts) or "no clear sign")
    return texts


def _said(sign: str, value: float, is_for: bool) -> str:
    if sign == "timetable":
        clock = f"{int(value % 1 * 24):02}:{int(value * 1440 % 60):02}"
        return f"{clock} fits {'the timetable of its place' if is_for else 'no timetable here'}"
    if sign == "weekdays":
        return "its place rests at weekends" if is_for else "no working week here"
    if sign == "unlike":
        return f"sized {'like' if is_for else 'unlike'} the blasts here"
    if sign == "sequence":
        others = f"{value:,.0f} other {'events' if value > 1 else 'event'}"
        return f"{others} close in place and time" if value else "alone in time"
    if sign == "quarry":
        return f"{rounded(value)} km from a quarry"
    if sign == "ratio":
        return f"S/P ratio {rounded(10**value)}"
    return f"depth {fixed(value)} km" if sign == "depth" else f"magnitude {fixed(value)}"
