"""Where a model's figures came from. Its file says so in English, and a report in any language.

The words that a fit writes are recognised and said anew. A user's own are shown as they are.
"""

import re

from ..._common.language import tr
from ..._common.words import count
from ...risk._model import Calibration
from ...shaking import IntensityEquation

_SURVEYS = re.compile(r"(.+) fitted to ([\d,]+) intensities of ([\d,]+) earthquakes?")
_DEATHS = re.compile(
    r"([\d,]+) earthquakes?(?: of (\d+–\d+))?, of magnitude (\S+) to (\S+)"
    r"(?:, in (.+?))?, with the settlements of (.+)"
)


def standing_of(equation: IntensityEquation) -> str:
    """Such as "published", or "c fitted to 2,679 intensities of 10 earthquakes"."""
    if not (found := _SURVEYS.fullmatch(equation.standing)):
        return tr(equation.standing)
    intensities, events = (int(digits.replace(",", "")) for digits in found.groups()[1:])
    return tr(
        "{terms} fitted to {intensities:,} intensities of {earthquakes}",
        terms=found[1].replace(" and ", tr(" and ")),
        intensities=intensities,
        earthquakes=count(events, "earthquake"),
    )


def fitted_on(fit: Calibration) -> str:
    """Such as "105 earthquakes of 1986–2022, of magnitude 5.5 to 8.3, …"."""
    if not (found := _DEATHS.fullmatch(fit.fitted_on)):
        return fit.fitted_on
    number, years, least, most, countries, label = found.groups()
    events = count(int(number.replace(",", "")), "earthquake")
    parts = [
        tr("{earthquakes} of {period}", earthquakes=events, period=years) if years else events,
        tr("of magnitude {least} to {most}", least=least, most=most),
        tr("in {countries}", countries=countries) if countries else "",
        tr("with the settlements of {label}", label=label),
    ]
    return ", ".join(filter(None, parts))
