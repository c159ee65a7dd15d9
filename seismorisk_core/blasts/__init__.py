"""Industrial blasts: their size, and how to tell them from earthquakes."""

from . import _simulation as simulation
from ._array import beam_windows, detections, is_spread
from ._association import Happenings, heard, in_bulletin
from ._correlation import correlate
from ._ratio import lg_s_to_p
from ._rg import NO_RESPONSE, RG_BAND, RG_KM_S, Instrument, Recording, measure
from ._screening import Screened, is_bare_date, screen, screen_by_dates
from ._signals import on_grid, runs_of, uncovered
from ._sites import busiest_hours, group_sites
from ._size import (
    beyond_row,
    class_to_magnitude,
    magnitude_to_class,
    orthogonal_line,
    surface_wave_magnitude,
    tabled_magnitude,
)
from ._steady import steady_sites
from ._templates import (
    RELIABLE,
    SAME_BLAST_S,
    Template,
    aligned,
    clusters,
    distinct,
    lg_window,
    likeness,
    peaks_of,
)

__all__ = ["class_to_magnitude", "correlate", "magnitude_to_class", "surface_wave_magnitude"]
