"""Places under whichever form of hazard was given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ..._common import bad_input, count, tr
from ..._common.arrays import Floats, Progress, no_progress
from ...io.table import Table
from ...risk import HazardSum, LossModel, Vulnerability, risk_by_type
from .._engine import Run, warn
from .._engine.options import HasLossModel
from .._shared.places import row_noun
from ._evidence import count_countries
from ._hazard import HasAnyHazard, Hazard, SettlementSum
from ._hazard_given import from_rates, from_zoning
from ._hazard_sources import from_catalogue, from_sources
from ._method import ChosenModel, indoors_of, read_model
from ._settlements import Places, Settlements, read_places, settlements_of


class HasLossesFromHazard(HasAnyHazard, HasLossModel, Protocol):
    """The options of a job that turns a hazard into risk."""


PlacesT = TypeVar("PlacesT", bound=Places, covariant=True)


@dataclass(frozen=True)
class Exposed(Generic[PlacesT]):
    """Places, the hazard there, and the model that makes losses of it."""

    places: PlacesT
    hazard: Hazard
    chosen: ChosenModel
    indoors: float

    @property
    def vulnerability(self) -> Vulnerability:
        return Vulnerability(self.chosen.model, self.hazard.scatter, self.indoors)

    def summed(
        self, progress: Progress = no_progress, part: SettlementSum | None = None
    ) -> HazardSum:
        """The hazard, or a ``part`` of it, on each place's own soil."""
        total = part or self.hazard.at_settlements
        return lambda response: self.places.soil.mean(lambda soil: total(soil, response, progress))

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


def hazard_form(run: Run[HasAnyHazard]) -> Callable[[Run[HasAnyHazard], Places, LossModel], Hazard]:
    """The reader of the one hazard that was given."""
    forms = {
        "sources": from_sources,
        "catalogue": from_catalogue,
        "zoning_fields" if run.options.zoning is None else "zoning": from_zoning,
        "rates": from_rates,
    }
    given = [name for name in forms if run.given(name)]
    if len(given) != 1:
        remedy = tr("Give one of --sources, --catalogue, --zoning-fields and --rates.")
        if not given:
            raise bad_input("no hazard is given. {remedy}", remedy=remedy)
        flags = tr(" and ").join(map(run.flag, given))
        raise bad_input("{flags} are given. {remedy}", flags=flags, remedy=remedy)
    for name, owner in (("years", "catalogue"), ("return_periods", "zoning_fields")):
        if run.given(name) and not run.given(owner):
            raise bad_input(
                "{flag} goes only with {other}.", flag=run.flag(name), other=run.flag(owner)
            )
    return forms[given[0]]


def read_zoned_places(run: Run[HasAnyHazard], name: str) -> Places:
    """They hold the zoning's columns themselves, unless it has a layer of its own."""
    fields = run.options.zoning_fields if run.options.zoning is None else None
    return read_places(run, name, fields or ())


def read_exposed(
    run: Run[HasLossesFromHazard], name: str, completed: Callable[[Places, LossModel], PlacesT]
) -> Exposed[PlacesT]:
    """``completed`` adds what else the job needs to know of the places, such as their people."""
    read_hazard, chosen = hazard_form(run), read_model(run, run.options.model)
    places = completed(read_zoned_places(run, name), chosen.model)
    count_countries(chosen.model, places)
    hazard = read_hazard(run, places, chosen.model)
    return Exposed(places, hazard, chosen, indoors_of(run.options.indoors, chosen.model))


def read_exposed_settlements(run: Run[HasLossesFromHazard], mix: Any) -> Exposed[Settlements]:
    return read_exposed(run, "settlements", lambda found, model: settlements_of(found, mix, model))
