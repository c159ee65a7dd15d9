"""How strongly the ground shakes, in MSK-64 points, and how often."""

from ._allen import AllenEquation
from ._attenuation import (
    DEEP_FROM_KM,
    DEEP_KM,
    LARGE_MAGNITUDE,
    Attenuation,
    Equation,
    EventTerm,
    deep_share,
    size_trait,
)
from ._completeness import estimate_completeness
from ._curves import sum_over_recurrence, sum_over_zoning
from ._decluster import mainshock_of
from ._duplicates import duplicate_pairs
from ._each_earthquake import Earthquakes, Tallied, each_earthquake, interpolating
from ._earthquake import Earthquake
from ._equation import REGIONS, TOP_INTENSITY, IntensityEquation, Survey, intensity, on_soil
from ._exceedance import LEVELS, exceeding, falling, intensity_at, strongest_in
from ._fault_sum import FAULT_REACH_KM, sum_over_faults
from ._gridded import Seismicity
from ._kriging import Correction, krige
from ._magnitudes import KNOWN_SCALES, LARGEST_CONVERTED_MS, converted, scale_name, to_ms, to_mw
from ._recurrence import (
    Completeness,
    Recurrence,
    fit_recurrence,
    misfit_of_large_events,
    rounding_step,
)
from ._rupture import SIZINGS, Rupture, Sizing, plane_about
from ._shares import DISTANCE_BINS_KM, MAGNITUDE_BIN, contributions
from ._sites import Response, Sites
from ._smoothing import DEPTH_LIMITS_KM, smooth_epicentres
from ._source_sum import sum_over_sources
from ._sources import Fault, MagnitudeLaw, PointSources
from ._surface import Surface, from_edges, from_ring, on_globe, under_trace
from ._survey import fit_equation
from ._tally import response_by_bin

__all__ = ["REGIONS", "IntensityEquation", "intensity", "to_ms"]
