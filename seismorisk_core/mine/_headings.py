"""The hazard along a development heading, and the danger zone of a large event."""

import numpy as np
import shapely

from .._common import marked, tr
from .._common.arrays import Bools, Floats, Ints
from .._common.limits import MOST_BLOCKS, within
from ._criteria import Criteria
from ._lines import Line

HEADING_VERDICTS = ("", marked("not dangerous"), marked("stressed"), marked("dangerous"))


def block_ends(route: Line, criteria: Criteria) -> Floats:
    """The distances along the route at which its blocks meet. The last block may be short."""
    within(
        route.length / criteria.heading_length,
        MOST_BLOCKS // 100,
        tr("a route would have {} blocks"),
        tr("Check its coordinates."),
    )
    return np.append(np.arange(0, route.length - 1e-6, criteria.heading_length), route.length)


def rate_heading(
    route: Line, xyz: Floats, energy: Floats, criteria: Criteria
) -> tuple[Ints, Floats, Ints]:
    """N, the largest energy and the level of each block, from the events of the window.

    An event belongs to the block nearest to it, if within half a width both aside and in height.
    That holds past the ends too, so an event just ahead of the face counts.
    """
    half, ends = criteria.heading_width / 2, block_ends(route, criteria)
    near = (
        (xyz >= route.points.min(axis=0) - half) & (xyz <= route.points.max(axis=0) + half)
    ).all(axis=1)
    along, offset = route.nearest(xyz[near])
    inside = (np.hypot(*offset[:, :2].T) <= half) & (np.abs(offset[:, 2]) <= half)
    block = np.searchsorted(ends[1:-1], along[inside], side="right")
    energy = energy[near][inside]
    n = np.bincount(block[energy > criteria.heading_e_min], minlength=len(ends) - 1)
    largest = np.zeros(len(n))
    np.maximum.at(largest, block, energy)
    by_count = (n >= criteria.heading_counts[0]).astype(int) + (n > criteria.heading_counts[1])
    return n, largest, 1 + np.maximum(by_count, np.searchsorted(criteria.heading_energies, largest))


def inside_network(xyz: Floats, sensors: Floats) -> Bools:
    """Whether each event is within the convex hull of the sensors, in plan."""
    return shapely.intersects_xy(shapely.multipoints(sensors[:, :2]).convex_hull, *xyz[:, :2].T)


def zone_radius(energy: Floats, inside: Bools, criteria: Criteria) -> Floats:
    """1.5 E^(1/3) + delta metres, where delta is the location error."""
    return criteria.zone_factor * np.cbrt(energy) + np.where(inside, *criteria.zone_errors)
