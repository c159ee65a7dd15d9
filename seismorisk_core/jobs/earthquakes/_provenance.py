"""Where a model's figures came from, in the user's language. Their own words stay as they are."""

from ..._common import count, marked, tr
from ...risk import Calibration
from ...shaking import IntensityEquation

PEOPLE = marked("the built-in list")


def standing_of(equation: IntensityEquation) -> str:
    """Such as "published", or "c fitted to 2,679 intensities of 10 earthquakes"."""
    if isinstance(survey := equation.standing, str):
        return tr(survey)
    return tr(
        "{terms} fitted to {intensities:,} intensities of {earthquakes}",
        terms=tr(" and ").join(map(str, survey.terms)),
        intensities=survey.intensities,
        earthquakes=count(survey.earthquakes, "earthquake"),
    )


def fitted_on(fit: Calibration) -> str:
    """Such as "105 earthquakes of 1986–2022, of magnitude 5.5 to 8.3, …"."""
    if isinstance(record := fit.fitted_on, str):
        return record
    events, period = count(record.earthquakes, "earthquake"), "–".join(map(str, record.years))
    least, most = (f"{magnitude:.1f}" for magnitude in fit.magnitudes)
    countries = ", ".join(map(str, record.countries))
    if len(record.countries) > 20:
        countries = count(len(record.countries), "country", "countries")
    parts = [
        tr("{earthquakes} of {period}", earthquakes=events, period=period) if period else events,
        tr("of magnitude {least} to {most}", least=least, most=most),
        tr("in {countries}", countries=countries) if countries else "",
        tr(
            "with the settlements of {label}",
            label=tr(record.settlements) if record.settlements == PEOPLE else record.settlements,
        ),
    ]
    return ", ".join(filter(None, parts))
