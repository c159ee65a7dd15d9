"""Distances to parallelograms. Points are in km from the Earth's centre."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._common.arrays import Floats


@dataclass(frozen=True)
class Patches:
    """Each one's ``centre``, and the vectors from it to the middles of two sides, as (3, patch)."""

    centre: Floats
    along: Floats
    down: Floats

    @cached_property
    def _frames(self) -> tuple[np.ndarray, np.ndarray]:
        """Each one's own axes with its offset along them, and its half length, slant and height."""
        frames = np.empty((3, 4, self.centre.shape[1]), np.float32)
        first, second, normal = frames[:, :3]
        length = np.sqrt(_dot(self.along, self.along)) + 1e-9
        first[:] = self.along / length
        slant = _dot(self.down, first)
        upright = self.down - slant * first
        height = np.sqrt(_dot(upright, upright)) + 1e-9
        second[:] = upright / height
        normal[:] = first[[1, 2, 0]] * second[[2, 0, 1]] - first[[2, 0, 1]] * second[[1, 2, 0]]
        offset = (self.centre[:, :1] - self.centre).astype(np.float32)
        frames[:, 3] = np.einsum("kij,ij->kj", frames[:, :3], offset)
        sides = np.array([length, slant, height], np.float32)[..., None]
        return frames.transpose(0, 2, 1).reshape(-1, 4), sides

    def distance2(self, sites: Floats) -> np.ndarray:
        """Squared, as (patch, site). From a nearby origin, single precision keeps the metres."""
        frames, (length, slant, height) = self._frames
        places = np.ones((4, len(sites)), np.float32)
        places[:3] = (sites - self.centre[:, 0]).T
        x, y, z = (frames @ places).reshape(3, -1, len(sites))
        # The nearest row, the nearest point on it, and the nearest point up or down from that.
        x -= _within(x - slant * _within(y / height, 1), length)
        row = _within((x * slant + y * height) / (slant**2 + height**2), 1)
        x -= row * slant
        y -= row * height
        return x * x + y * y + z * z


def joined(parts: Iterable[Patches]) -> Patches:
    return Patches(*np.concatenate([(each.centre, each.along, each.down) for each in parts], 2))


def _within(values: np.ndarray, limit: np.ndarray | float) -> np.ndarray:
    return np.maximum(np.minimum(values, limit, out=values), -limit, out=values)


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", first, second)
