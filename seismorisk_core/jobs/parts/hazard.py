"""The four forms of hazard, behind one face."""

from collections.abc import Callable
from dataclasses import dataclass

from ..._common.areas import Shapes
from ..._common.arrays import Floats, Progress
from ...risk._model import LossModel
from ...shaking._sites import Response, Sites

SettlementSum = Callable[[Floats, Response, Progress], Floats]


@dataclass(frozen=True)
class Hazard:
    """Sums of yearly rate times a response.

    ``at_settlements`` takes each one's soil increment, and gives NaN where the hazard is unknown.
    ``anywhere`` is None where it is known only at the settlements; else it holds within ``extent``,
    or everywhere. ``extrapolated`` is the part of ``at_settlements`` that lies past the data.
    One that is computed from earthquakes can be had ``under`` another model's equation. One that is
    given as intensities tells nothing below ``lowest``.
    """

    description: str
    at_settlements: SettlementSum
    anywhere: Callable[[Sites, Response, Progress], Floats] | None = None
    extent: Shapes | None = None
    scatter: float = 0.0
    extrapolated: SettlementSum | None = None
    under: "Callable[[LossModel], Hazard] | None" = None
    lowest: float = 0.0
    # Zoning maps give a few exact intensities, with nothing between them.
    is_stepped: bool = False

    @property
    def is_given(self) -> bool:
        return self.under is None
