"""How strongly the ground shakes, in MSK-64 points, and how often."""

from ._completeness import estimate_completeness
from ._curves import sum_over_recurrence, sum_over_zoning
from ._decluster import mainshock_of
from ._earthquake import Earthquake
from ._equation import (
    REGIONS,
    TOP_INTENSITY,
    Attenuation,
    IntensityEquation,
    Survey,
    intensity,
    on_soil,
)
from ._exceedance import LEVELS, exceeding, falling, intensity_at, strongest_in
from ._magnitudes import KNOWN_SCALES, converted, scale_name, to_ms, to_mw
from ._recurrence import (
    Completeness,
    Recurrence,
    fit_recurrence,
    misfit_of_large_events,
    rounding_step,
)
from ._sites import Response, Sites
from ._smoothing import DEPTH_LIMITS_KM, smooth_epicentres
from ._source_sum import sum_over_sources
from ._sources import MagnitudeLaw, PointSources, recurring_events
from ._survey import fit_equation

__all__ = ["REGIONS", "IntensityEquation", "intensity", "to_ms"]
