"""A tsunami's source: faults in an elastic half-space."""

from ._arrivals import minutes_at
from ._fault import Fault, outline, surface_displacement
from ._inversion import Inversion, Offsets, invert
from ._network import Network, errors_by_magnitude, least_usable, run_trials
from ._ranges import profiles, solutions_of
from ._sea import Field, grid_about, uplift_of, water_moved
from ._travel import source_edge, travel_minutes

__all__ = ["Fault", "surface_displacement"]
