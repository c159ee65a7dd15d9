"""A tsunami's source: faults in an elastic half-space."""

from ._fault import Fault, surface_displacement

__all__ = ["Fault", "surface_displacement"]
