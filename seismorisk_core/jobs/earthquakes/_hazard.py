"""The four forms of hazard, behind one face."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, cast

import pandas as pd

from ..._common.arrays import Floats, Progress, Shapes
from ...shaking import Attenuation, Fault, Response, Sites
from .._engine.options import HasHazard, HasShaking, HasSoil

if TYPE_CHECKING:
    from ._sources import Sources

SettlementSum = Callable[[Floats, Response, Progress], Floats]


class HasAnyHazard(HasHazard, HasShaking, HasSoil, Protocol):
    """The options of a job that takes a hazard."""


@dataclass(frozen=True)
class Hazard:
    """Sums of yearly rate times a response.

    ``at_settlements`` takes each one's soil increment, and gives NaN where the hazard is unknown.
    ``anywhere`` is None where it is known only at the settlements; else it holds within ``extent``,
    or everywhere. ``extrapolated`` is the part of ``at_settlements`` that lies past the data.
    One that is computed from ``sources`` can be had ``under`` another attenuation, with each
    place's city spread by its people. One that is given as intensities tells nothing below
    ``lowest``.
    """

    description: str
    at_settlements: SettlementSum
    anywhere: Callable[[Sites, Response, Progress], Floats] | None = None
    extent: Shapes | None = None
    scatter: float = 0.0
    extrapolated: SettlementSum | None = None
    under: "Callable[[Attenuation, Floats], Hazard] | None" = None
    sources: "tuple[Sources, Attenuation] | None" = None
    lowest: float = 0.0
    # Zoning maps give a few exact intensities, with nothing between them.
    is_stepped: bool = False
    # For a longitude, a latitude and an intensity on average soil: which earthquakes give it.
    contributions: Callable[[float, float, float], pd.DataFrame] | None = None
    faults: Sequence[tuple[str, Fault]] = ()
    # What every map of it must say on its face.
    caution: str = ""

    def earthquakes(self) -> "tuple[Sources, Attenuation]":
        """Of a hazard that is not given as intensities."""
        return cast("tuple[Sources, Attenuation]", self.sources)

    @property
    def is_given(self) -> bool:
        return self.under is None
