"""What a thematic map shows, apart from the drawing of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from .._common.areas import Shapes
from .._common.arrays import Bools, Floats, Ints
from .scales import Scale, Sizes


@dataclass(frozen=True)
class Signs:
    """Places in longitude and latitude. Those of higher ``rank`` are named first."""

    points: Floats
    classes: Ints
    diameter_mm: Floats
    names: Sequence[str]
    rank: Floats
    sizes: Sizes | None
    outlines: Shapes
    # The outlines are the cells of a raster, and are filled in place of signs.
    are_cells: bool = False
    # Those that are drawn as squares, under the rest and with no name.
    is_square: Bools | None = None


def plain_signs(points: Floats, classes: Ints) -> Signs:
    """Dots of one size, with no names."""
    size = np.full(len(points), np.clip(9 / max(len(points), 1) ** 0.25, 1.0, 3.0))
    return Signs(points, classes, size, [""] * len(points), size, None, np.empty(0, object))


@dataclass(frozen=True)
class Marks:
    """Named things of one kind, such as stations, over the signs. ``shape`` is Matplotlib's."""

    label: str
    points: Floats
    names: Sequence[str]
    shape: str = "^"


@dataclass(frozen=True)
class Base:
    """A map before its theme: the words about it, what must be in the frame, and the land."""

    subtitle: str
    note: str
    focus: BaseGeometry
    world: Shapes


@dataclass(frozen=True)
class Theme:
    """What a map shows, in longitude and latitude. ``focus`` is what must be in the frame."""

    subtitle: str
    note: str
    scale: Scale
    focus: BaseGeometry
    areas: Mapping[int, BaseGeometry]
    lines: Mapping[int, Shapes]
    signs: Signs
    world: Shapes
    own_borders: Shapes | None = None
    epicentre: tuple[float, float] | None = None
    marks: Marks | None = None
    # Their label in the legend, and their outlines.
    faults: tuple[str, BaseGeometry] | None = None
    # All that the areas cover, for a map of isolines alone.
    territory: BaseGeometry | None = None
    lakes: Shapes | None = None
    boundary: BaseGeometry | None = None
