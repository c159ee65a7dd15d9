"""Places under whichever form of hazard was given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ..._common import bad_input, count, tr
from ..._common.arrays import Floats, Progress, no_progress
from ...io.people import sea_share
from ...io.table import Table
from ...risk import HazardSum, LossModel, Vulnerability, for_losses, risk_by_type, tau_of
from .._engine import Run, warn
from .._shared.places import row_noun
from ._attenuation import other_attenuation
from ._countries import country_shifts, tell_of_countries
from ._evidence import evidence, runs_high
from ._hazard import HasAnyHazard, Hazard, SettlementSum
from ._hazard_given import from_rates, from_zoning, from_zoning_values
from ._hazard_sources import from_catalogue, from_sources
from ._method import ChosenModel, indoors_of, read_model, shipped_model
from ._settlements import Places, Settlements, read_places, settlements_of

HazardForm = Callable[[Run[Any], Places, LossModel], Hazard]
PlacesT = TypeVar("PlacesT", bound=Places, covariant=True)
GivenT = TypeVar("GivenT", bound=Places)


@dataclass(frozen=True)
class Exposed(Generic[PlacesT]):
    """Places, the hazard there, and the model that makes losses of it, with each place's shift."""

    places: PlacesT
    hazard: Hazard
    chosen: ChosenModel
    indoors: float
    shifts: Floats

    @property
    def vulnerability(self) -> Vulnerability:
        return Vulnerability(self.chosen.model, self.hazard.scatter, self.indoors)

    def summed(
        self, progress: Progress = no_progress, part: SettlementSum | None = None
    ) -> HazardSum:
        """The hazard, or a ``part`` of it, on each place's own soil."""
        total, soil = part or self.hazard.at_settlements, self.places.soil
        return lambda response: soil.mean(lambda own: total(own + self.shifts, response, progress))

    def caution(self, deaths: Floats) -> str:
        fit, given = self.chosen.calibration, self.hazard.is_given
        own = runs_high(self.chosen) + evidence(fit, self.places, deaths, given=given)
        return f"{self.hazard.caution} {own}".strip()

    def by_type(
        self, progress: Progress = no_progress, part: SettlementSum | None = None
    ) -> Floats:
        return risk_by_type(self.summed(progress, part), self.vulnerability, self.places.countries)

    def extrapolated(self, risk: Floats, shares: Floats | float = 1) -> int:
        """At how many places over a tenth of the risk lies past the hazard's data."""
        if self.hazard.extrapolated is None:
            return 0
        beyond = (self.by_type(part=self.hazard.extrapolated) * shares).sum(axis=1)
        return int(np.sum(beyond > risk / 10))


def warn_of_extrapolated(places: int, table: Table) -> None:
    if places:
        warn(
            "For {places}, over a tenth of the risk comes from intensities past the last "
            "level of the matrix, where its slope is extended.",
            places=count(places, row_noun(table)),
        )


def hazard_form(run: Run[HasAnyHazard]) -> HazardForm:
    """The reader of the one hazard that was given."""
    forms = {
        "sources": from_sources,
        "catalogue": from_catalogue,
        "zoning_fields" if run.options.zoning is None else "zoning": from_zoning,
        "zoning_values": from_zoning_values,
        "rates": from_rates,
    }
    given = [name for name in forms if run.given(name)]
    if len(given) != 1:
        remedy = tr(
            "Give one of --sources, --catalogue, --zoning-values, --zoning-fields and --rates. "
            "With no data, give --sources world."
        )
        if not given:
            raise bad_input("no hazard is given. {remedy}", remedy=remedy)
        flags = tr(" and ").join(map(run.flag, given))
        raise bad_input("{flags} are given. {remedy}", flags=flags, remedy=remedy)
    for name, owner in (("years", "catalogue"), ("return_periods", "zoning_fields")):
        if run.given(name) and not (
            run.given(owner) or (owner != "catalogue" and run.given("zoning_values"))
        ):
            raise bad_input(
                "{flag} goes only with {other}.", flag=run.flag(name), other=run.flag(owner)
            )
    return forms[given[0]]


def zoning_columns(run: Run[Any]) -> Sequence[str]:
    """The places hold these themselves, unless the zoning has a layer of its own."""
    return (run.values.get("zoning_fields") if run.values.get("zoning") is None else None) or ()


def read_zoned_places(run: Run[Any], name: str) -> Places:
    return read_places(run, name, zoning_columns(run))


def read_exposed(
    run: Run[Any],
    name: str,
    completed: Callable[[Places, LossModel], PlacesT],
    form: HazardForm | None = None,
) -> tuple[Exposed[PlacesT], Exposed[PlacesT]]:
    """Under the run's own model, and under the other.

    ``completed`` adds what else the job needs to know of the places, such as their people.
    """
    read_hazard, chosen = form or hazard_form(run), read_model(run, run.options.model)
    return exposed_to(
        run, read_hazard, chosen, completed(read_zoned_places(run, name), chosen.model)
    )


def exposed_to(
    run: Run[Any], read_hazard: HazardForm, chosen: ChosenModel, places: GivenT
) -> tuple[Exposed[GivenT], Exposed[GivenT]]:
    tell_of_countries(places, chosen.model)
    hazard = read_hazard(run, places, chosen.model)
    indoors = indoors_of(run.options.indoors, chosen.model)

    def under(one: ChosenModel) -> Exposed[GivenT]:
        own, model = hazard, one.model
        if hazard.under:
            law = hazard.earthquakes()[1]
            law = law if one is chosen else other_attenuation(run, chosen, law)
            cities = 0 * places.wear
            if isinstance(places, Settlements) and tau_of(model):
                cities = places.city_people
            own = hazard.under(for_losses(model, law, sea_share), cities)
        return Exposed(places, own, one, indoors, country_shifts(places, model))

    return under(chosen), under(ChosenModel(shipped_model(chosen.other), "", is_shipped=True))


def read_exposed_settlements(
    run: Run[Any], mix: Any, form: HazardForm | None = None
) -> tuple[Exposed[Settlements], Exposed[Settlements]]:
    return read_exposed(run, "settlements", lambda at, model: settlements_of(at, mix, model), form)
