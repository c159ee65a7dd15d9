"""A working that is drawn as a surface of triangles, as lines that can be measured."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import scipy
import shapely

from .._common.arrays import Floats, Ints

_WIDEST_DRIFT_M, _FINEST_M, _MOST_POINTS = 12.0, 1.5, 400_000
_SLICE = 5  # spacings of the points


def lines_of(triangles: Floats) -> tuple[list[Floats], Floats]:
    """From (triangle, corner, 3): its lines, and points all over it.

    The lines are the middle ones of a drift or a shaft, or the outline in plan of anything wider.
    """
    flat = shapely.polygons(triangles[..., :2])
    plan = shapely.union_all(flat[shapely.area(flat) > 1e-9], grid_size=1e-3)
    width = 2 * plan.area / plan.length if plan.area else 0.0
    sides = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    area = np.linalg.norm(sides, axis=1).sum() / 2
    spacing = max(min(width, _WIDEST_DRIFT_M) / 3, _FINEST_M, np.sqrt(area / _MOST_POINTS))
    skin = _skin(triangles, spacing)
    if width <= _WIDEST_DRIFT_M:
        return list(_middle_lines(skin, spacing)), skin
    beneath = scipy.spatial.KDTree(skin[:, :2])
    rings = [np.array(part.exterior.coords) for part in shapely.get_parts(plan) if part.area]
    heights = (skin[beneath.query(ring, range(1, 31))[1] % len(skin), 2] for ring in rings)
    return [np.c_[ring, z.mean(axis=1)] for ring, z in zip(rings, heights, strict=True)], _filled(
        skin, spacing
    )


def _filled(skin: Floats, spacing: float) -> Floats:
    """With points between the floor and the roof, since a stope holds whole blocks."""
    column = np.unique(np.floor(skin[:, :2] / (2 * spacing)), axis=0, return_inverse=True)[
        1
    ].ravel()
    middles, order = _means(skin, column), np.lexsort((skin[:, 2], column))
    ends = np.cumsum(np.bincount(column))
    low, high = skin[order[np.append(0, ends[:-1])], 2], skin[order[ends - 1], 2]
    steps = np.linspace(0, 1, int(min(np.max(high - low) / (2 * spacing), 60)) + 2)[1:-1]
    return np.concatenate([skin, *(np.c_[middles[:, :2], low + s * (high - low)] for s in steps)])


def _skin(triangles: Floats, spacing: float) -> Floats:
    """One point in each cube of that size which the surface passes through."""
    edges = np.linalg.norm(np.roll(triangles, -1, axis=1) - np.roll(triangles, -2, axis=1), axis=2)
    # From the corner that faces the shortest edge, so that a sliver needs few points across.
    turn = (edges.argmin(axis=1)[:, None] + range(3)) % 3
    apex, left, right = np.take_along_axis(triangles, turn[..., None], 1).swapaxes(0, 1)
    along, across = np.ceil(
        np.array([edges.max(axis=1), edges.min(axis=1)]) * 1.5 / spacing + 1
    ).astype(int)
    owner = np.repeat(np.arange(len(along)), along * across)
    index = np.arange(len(owner)) - (np.cumsum(along * across) - along * across)[owner]
    u = (index // across[owner] / np.maximum(along - 1, 1)[owner])[:, None]
    v = (index % across[owner] / np.maximum(across - 1, 1)[owner])[:, None]
    points = apex[owner] + u * (left[owner] + v * (right - left)[owner] - apex[owner])
    cube = np.floor((points - points.min(axis=0)) / spacing).astype(np.int64)
    keys = np.ravel_multi_index(tuple(cube.T), cube.max(axis=0) + 1)
    return _means(points, np.unique(keys, return_inverse=True)[1])


def _means(points: Floats, group: Ints) -> Floats:
    return np.array([np.bincount(group, axis) for axis in points.T]).T / np.bincount(group)[:, None]


def _middle_lines(skin: Floats, spacing: float) -> Iterator[Floats]:
    """The surface is cut into slices by the distance along it, and their middles are joined."""
    graphs, size = scipy.sparse.csgraph, len(skin)
    first, second = scipy.spatial.KDTree(skin).query_pairs(2.3 * spacing, output_type="ndarray").T

    def graph(chosen: np.ndarray | slice) -> scipy.sparse.csr_array:
        ends = first[chosen], second[chosen]
        lengths = np.linalg.norm(skin[ends[0]] - skin[ends[1]], axis=1)
        return scipy.sparse.csr_array((lengths, ends), (size, size))

    whole = graph(slice(None))
    part = graphs.connected_components(whole, directed=False)[1]
    starts = np.unique(part, return_index=True)[1]
    for _ in range(2):  # the second time from the far end of each part
        along = graphs.dijkstra(whole, False, starts, min_only=True)
        order = np.lexsort((-along, part))
        starts = order[np.unique(part[order], return_index=True)[1]]
    level = (along / (_SLICE * spacing)).astype(int)
    piece = graphs.connected_components(graph(level[first] == level[second]), directed=False)[1]
    middles, links = _means(skin, piece), np.sort(np.c_[piece[first], piece[second]], axis=1)
    chains = _chains(np.unique(links[links[:, 0] != links[:, 1]], axis=0))
    if not chains:
        axis = np.linalg.svd(skin - skin.mean(axis=0), full_matrices=False)[2][0]
        yield skin.mean(axis=0) + np.outer([-0.5, 0.5], axis) * max(np.ptp(skin @ axis), spacing)
    for chain, open_ends in chains:
        line = middles[chain]
        for end in open_ends:
            # The last slice is uneven, so the line goes straight on to the end of the surface.
            inwards = chain if end == 0 else chain[::-1]
            tip, inner = middles[inwards[1:3] if len(chain) > 3 else inwards[:2]]
            way = (tip - inner) / (np.linalg.norm(tip - inner) + 1e-9)
            line[end] = tip + way * np.max((skin[piece == inwards[0]] - tip) @ way)
        yield _simplified(line, 0.7 * spacing)


def _chains(links: Ints) -> list[tuple[list[int], list[int]]]:
    """The runs between forks, each with its free ends as 0 or -1. A stub of one link is noise."""
    beside: dict[int, set[int]] = {}
    for one, other in links.tolist():
        beside.setdefault(one, set()).add(other)
        beside.setdefault(other, set()).add(one)
    for node in [node for node, others in beside.items() if len(others) == 1]:
        if len(beside[fork := next(iter(beside[node]))]) > 2:
            beside[fork].remove(node)
            del beside[node]
    chains, walked = [], set()
    for start in sorted(beside, key=lambda node: len(beside[node]) == 2):
        for step in sorted(beside[start]):
            if (start, step) not in walked:
                chain = [start, step]
                while len(beside[chain[-1]]) == 2 and chain[-1] != start:
                    chain.append(next(iter(beside[chain[-1]] - {chain[-2]})))
                walked |= {*pairwise(chain), *pairwise(chain[::-1])}
                chains.append((chain, [end for end in (0, -1) if len(beside[chain[end]]) == 1]))
    return chains


def _simplified(line: Floats, tolerance: float) -> Floats:
    """By Douglas and Peucker's method, in three dimensions."""
    way = line[-1] - line[0]
    share = np.clip((line - line[0]) @ way / (way @ way + 1e-12), 0, 1)
    misses = np.linalg.norm(line - line[0] - share[:, None] * way, axis=1)
    if misses.max() <= tolerance:
        return line[[0, -1]]
    worst = int(misses.argmax())
    return np.r_[
        _simplified(line[: worst + 1], tolerance)[:-1], _simplified(line[worst:], tolerance)
    ]
