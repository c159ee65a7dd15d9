"""GeoClaw's dtopo file of type 3: nine lines of header, then rows from north to south."""

import io
from pathlib import Path

import numpy as np
from pyproj import CRS

from ..._common import bad_input
from ..._common.arrays import Floats
from ..rasters import Raster

_HEADER = ("mx", "my", "mt", "xlower", "ylower", "t0", "dx", "dy", "dt")


def dtopo_text(values: Floats, west: float, south: float, step: tuple[float, float]) -> str:
    """The floor moves at once, a second after the start."""
    numbers = (values.shape[1], values.shape[0], 1, west, south, 1.0, *step, 0.0)
    text = io.StringIO()
    text.writelines(
        f"{number:<22.15g} {name}\n" for number, name in zip(numbers, _HEADER, strict=True)
    )
    np.savetxt(text, values, "%.5e")
    return text.getvalue()


def read_dtopo(path: Path) -> Raster:
    """The floor as it is at the file's last time."""
    try:
        *header, body = path.read_text("latin-1").split("\n", len(_HEADER))
        columns, rows, times, west, south, _, east_step, north_step, _ = (
            float(line.split()[0]) for line in header
        )
        values = np.array(body.split(), float).reshape(int(times), int(rows), int(columns))[-1]
    except (ValueError, IndexError, OverflowError) as error:
        raise bad_input(
            "{name}: not a dtopo file of type 3, or cut short.", name=path.name
        ) from error
    first = np.array([west, south + (rows - 1) * north_step])
    return Raster(values, first, np.array([east_step, -north_step]), CRS.from_epsg(4326))
