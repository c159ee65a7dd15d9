"""Blocks as a legacy VTK file, which ParaView opens."""

import numpy as np
import pandas as pd

from .._common.arrays import Floats

_VOXEL = 11


def vtk_text(boxes: Floats, columns: pd.DataFrame) -> str:
    """``boxes`` is (block, lowest and highest corner, 3). Each column is a number for each."""
    # A voxel's corners go by x first, then by y, then by z.
    sides, size = np.indices((2, 2, 2))[::-1].reshape(3, 8).T, len(boxes)
    corners = boxes[:, sides, np.arange(3)].reshape(-1, 3)
    points, corner = np.unique(corners, axis=0, return_inverse=True)
    lines = ["# vtk DataFile Version 3.0", "SeismoRisk", "ASCII", "DATASET UNSTRUCTURED_GRID"]
    lines += [f"POINTS {len(points)} double", *(f"{x} {y} {z}" for x, y, z in points.tolist())]
    lines.append(f"CELLS {size} {9 * size}")
    lines += ["8 " + " ".join(map(str, own)) for own in corner.reshape(-1, 8).tolist()]
    lines += [f"CELL_TYPES {size}", *[str(_VOXEL)] * size, f"CELL_DATA {size}"]
    for name, values in columns.items():
        lines += [f"SCALARS {name} double 1", "LOOKUP_TABLE default", *map(str, values.tolist())]
    return "\n".join(lines) + "\n"
