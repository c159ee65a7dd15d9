"""Expected values are SciPy's Delaunay triangles, and the definition of a triangulation."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

from seismorisk_core.maps.contours import Surface, _chains
from seismorisk_core.maps.grid import Grid
from seismorisk_core.maps.mesh import Mesh

SIDE = 7
NODES = np.indices((SIDE, SIDE)).reshape(2, -1).T[:, ::-1].astype(float)


def scattered(seed, kind, count):
    """Also as real places come: on a lattice, on the grid's own lines, or in a heap."""
    points = np.random.default_rng(seed).uniform(2.01, SIDE - 3.01, (count, 2))
    points = {
        "anywhere": points,
        "lattice": np.round(points * 4) / 4,
        "line": points[:, [0, 0]],
        "edge": np.c_[points[:, 0], np.full(count, 3.0)],
        "heap": 3.4 + (points * 1e-3).round(5),
    }[kind]
    return np.unique(points, axis=0)


CASES = st.integers(0, 999), st.sampled_from(["anywhere", "lattice", "line", "edge", "heap"])


@given(*CASES, st.integers(1, 300))
def test_the_triangles_tile_the_grid_and_are_as_fat_as_delaunays(seed, kind, count):
    points = np.array([p for p in scattered(seed, kind, count) if (p % 1).any()]).reshape(-1, 2)
    every, first = np.r_[NODES, points], np.flatnonzero((NODES < SIDE - 1).all(axis=1))
    mesh = Mesh(every @ (1, 1j), first[:, None] + [0, 1, SIDE + 1, SIDE], len(points))
    mesh.insert(len(NODES) + np.arange(len(points)), 2 * (points.astype(int) @ (1, SIDE - 1)))
    ours, theirs = (shapely.polygons(every[c]) for c in (mesh.corners, Delaunay(every).simplices))
    assert shapely.is_ccw(shapely.get_exterior_ring(ours)).all()
    assert shapely.area(ours).sum() == pytest.approx((SIDE - 1) ** 2)
    assert len(np.unique(mesh.corners)) == len(every)
    # Delaunay's triangles have the least of this, however ties are broken.
    lifted = (
        shapely.area(shapes)
        @ (shapely.get_coordinates(shapes) ** 2).sum(axis=1).reshape(-1, 4)[:, :3].mean(axis=1)
        for shapes in (ours, theirs)
    )
    assert next(lifted) == pytest.approx(next(lifted), rel=1e-9)


@given(*CASES, st.integers(1, 300))
def test_each_pin_lies_in_its_own_class_and_the_classes_fill_the_domain(seed, kind, count):
    pins, levels = scattered(seed, kind, count), np.array([1.0, 2.0, 3.0])
    height = np.random.default_rng(seed).uniform(0, 4, len(NODES) + len(pins))
    classes, domain = np.searchsorted(levels, height), shapely.box(1.7, 1.6, 4.4, 4.3)
    grid = Grid(np.array([-0.5, -0.5]), np.ones(2), (SIDE, SIDE))
    areas = Surface(grid, NODES, pins, height, classes, levels).cut(domain)[0]
    assert sum(area.area for area in areas.values()) == pytest.approx(domain.area)
    assert all(area.is_valid for area in areas.values())
    for pin, own in zip(pins, classes[len(NODES) :], strict=True):
        assert shapely.contains_xy(areas[own], *pin)


@given(st.permutations(range(60)), st.sets(st.integers(0, 59), max_size=5))
def test_links_are_put_in_the_order_of_their_chains_and_rings(following, cut):
    following = np.array([-1 if link in cut else to for link, to in enumerate(following)])
    line, place = _chains(following)
    for last in np.unique(line):
        links = np.flatnonzero(line == last)[np.argsort(place[line == last])]
        assert following[links].tolist()[:-1] == links[1:].tolist()
        assert following[last] in (-1, links[0])
