"""Workings and routes as lines in three dimensions, measured by the distance along them."""

import numpy as np

from .._common import tr
from .._common.arrays import Floats
from .._common.limits import MOST_BLOCKS, within


class Line:
    """Vertices as rows of x, y and z."""

    def __init__(self, points: Floats) -> None:
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        self.points = points[np.append(True, steps > 1e-9)]
        self.along = np.append(0, np.cumsum(steps[steps > 1e-9]))
        self.length = float(self.along[-1])
        self.directions = np.diff(self.points, axis=0) / np.diff(self.along)[:, None]

    def at(self, distances: Floats) -> Floats:
        return np.column_stack([np.interp(distances, self.along, axis) for axis in self.points.T])

    def stretch(self, start: float, end: float) -> Floats:
        inner = self.along[(self.along > start) & (self.along < end)]
        return self.at(np.concatenate([[start], inner, [end]]))

    def cuts(self, origin: Floats, size: float) -> Floats:
        """The distances of both ends, and of each crossing of a face of the grid."""
        within(
            self.length / size,
            MOST_BLOCKS,
            tr("a working would cross {} blocks"),
            tr("Take a larger --edge."),
        )
        found = [np.array([0, self.length])]
        for axis in ((self.points - origin) / size).T:
            cell = np.floor(axis)
            counts = np.abs(np.diff(cell)).astype(int)
            segment = np.repeat(np.arange(len(counts)), counts)
            rank = np.arange(len(segment)) - np.repeat(np.cumsum(counts) - counts, counts)
            face = np.minimum(cell[:-1], cell[1:])[segment] + 1 + rank
            share = (face - axis[segment]) / np.diff(axis)[segment]
            found.append(self.along[segment] + share * np.diff(self.along)[segment])
        cuts = np.sort(np.concatenate(found))
        return cuts[np.append(True, np.diff(cuts) > 1e-7)]

    def nearest(self, xyz: Floats) -> tuple[Floats, Floats]:
        """For each point: how far along the line the nearest spot is, and the offset from it."""
        along, offset = np.zeros(len(xyz)), xyz - self.points[0]
        for index, direction in enumerate(self.directions):
            start, end = self.along[index : index + 2]
            forward = np.clip((xyz - self.points[index]) @ direction, 0, end - start)
            aside = xyz - self.points[index] - forward[:, None] * direction
            nearer = (aside**2).sum(axis=1) < (offset**2).sum(axis=1)
            along[nearer], offset[nearer] = start + forward[nearer], aside[nearer]
        return along, offset

    def inside(self, centres: Floats, radii: Floats) -> Floats:
        """The stretches within any of the spheres, as rows of start, end and largest sphere."""
        spans: list[tuple[float, float, int]] = []
        for index, direction in enumerate(self.directions):
            start, end = self.along[index : index + 2]
            towards = centres - self.points[index]
            foot = towards @ direction
            half = np.sqrt(np.maximum(radii**2 - (towards**2).sum(axis=1) + foot**2, 0))
            low, high = (np.clip(start + foot + side * half, start, end) for side in (-1, 1))
            spans += [(low[i], high[i], int(i)) for i in np.flatnonzero(high > low)]
        joined: list[list[float]] = []
        for first, final, sphere in sorted(spans):
            if joined and first <= joined[-1][1] + 1e-9:
                last = joined[-1]
                last[1], last[2] = (
                    max(last[1], final),
                    max(last[2], sphere, key=lambda i: radii[int(i)]),
                )
            else:
                joined.append([first, final, sphere])
        return np.reshape(joined, (-1, 3))
