"""Industrial blasts: their size, and how to tell them from earthquakes."""

from ._correlation import correlate
from ._size import class_to_magnitude, magnitude_to_class, surface_wave_magnitude

__all__ = ["class_to_magnitude", "correlate", "magnitude_to_class", "surface_wave_magnitude"]
