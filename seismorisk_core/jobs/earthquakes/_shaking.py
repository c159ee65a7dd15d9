"""The shaking of a scenario: from an earthquake and the equation, or from a grid."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common import bad_input, marked, tr
from ..._common.arrays import Floats, Shapes
from ..._common.globe import destination, wrap
from ...io.formats.shakemap import read_intensity_grid
from ...maps.raster import RasterField
from ...shaking import LARGEST_CONVERTED_MS, Correction, Earthquake, on_soil
from .._engine import Run, assume
from .._engine.options import ScenarioOptions
from ._earthquake import FOCUS, read_earthquake
from ._method import ChosenModel
from ._rupture import SHAPING

_OF_A_SOURCE = (*FOCUS, "event", "rank", "rupture", "strike", "elongation", *SHAPING)
_OF_AN_EARTHQUAKE = (*_OF_A_SOURCE, "observations", "attenuation", "region", "equation")


@dataclass(frozen=True)
class Shaking:
    """``intensity`` takes lon, lat and soil. It has a value everywhere, but holds only within
    ``extent``; ``covers`` tells where that is. ``shaken`` is the area from a given intensity up.
    """

    subject: str
    intensity: Callable[[Floats, Floats, Floats | float], Floats]
    scatter: Callable[[Floats, Floats], Floats]
    covers: Callable[[Floats, Floats], np.ndarray]
    shaken: Callable[[float, float], BaseGeometry]
    epicentre: dict[str, Any] | None
    extent: Shapes | None = None
    hour: float | None = None
    # None for a grid.
    quake: Earthquake | None = None
    # A ShakeMap has the effect of soil in it already.
    holds_soil: bool = False
    # To observations.
    is_held: bool = False


def read_shaking(run: Run[ScenarioOptions], chosen: ChosenModel) -> tuple[Shaking, Shaking]:
    """Under the run's own model, and under the other."""
    if run.options.shakemap is not None:
        return (grid := _from_grid(run)), grid
    quake, other, hour = read_earthquake(run, chosen)
    return of_earthquake(quake, hour), of_earthquake(other)


def of_earthquake(
    quake: Earthquake, hour: float | None = None, correction: Correction | None = None
) -> Shaking:
    def intensity(lon: Floats, lat: Floats, soil: Floats | float) -> Floats:
        added = correction.at(lon, lat) if correction else 0
        return on_soil(quake.felt(lon, lat)[0] + added, soil)

    def scatter(lon: Floats, lat: Floats) -> Floats:
        own = quake.felt(lon, lat)[1]
        return own * correction.remaining(lon, lat) if correction and own.any() else own

    focus = {"lon": quake.lon, "lat": quake.lat, "depth": quake.depth_km}
    size: dict[str, Any] = {"magnitude": quake.size, "magnitude_type": quake.attenuation.scale}
    # Nobody would know the earthquake by a magnitude that has saturated.
    is_saturated = not quake.attenuation.is_allen and quake.size == LARGEST_CONVERTED_MS
    known_as = (
        (quake.scale or "Ms", quake.magnitude)
        if is_saturated
        else (size["magnitude_type"], quake.size)
    )
    text = marked(
        "An earthquake of {scale} {size:.1f} at {lat:.2f}°, {lon:.2f}°, {depth:g} km deep,"
    )
    common = correction.common if correction else 0
    return Shaking(
        tr(text, scale=known_as[0], size=known_as[1], **focus),
        intensity,
        scatter,
        lambda lon, lat: np.ones(len(lon), bool),
        lambda level, centre: _isoseismal(quake, level - common, centre),
        focus | size,
        hour=hour,
        quake=quake,
        is_held=correction is not None,
    )


def _from_grid(run: Run[ScenarioOptions]) -> Shaking:
    if given := [run.flag(name) for name in _OF_AN_EARTHQUAKE if run.given(name)]:
        raise bad_input(
            "--shakemap gives the intensity itself. Leave out {flags}.", flags=", ".join(given)
        )
    path = Path(run.options.shakemap).expanduser()
    grid = read_intensity_grid(path, run.crs)
    run.read_file("shakemap", path)
    field = RasterField(grid.values, grid.first, grid.step, grid.crs)
    assume(
        "Intensity is that of {name}, linear between its nodes. [ours] It is taken as MSK-64.",
        name=path.name,
    )

    def intensity(lon: Floats, lat: Floats, soil: Floats | float) -> Floats:
        return on_soil(field.at(lon, lat), 0 if grid.is_shakemap else soil)

    scatter = run.options.scatter or 0.0
    epicentre = grid.event and {"lon": grid.event[0], "lat": grid.event[1]}
    return Shaking(
        tr("The shaking of {name}", name=path.name),
        intensity,
        lambda lon, lat: np.full(len(lon), scatter),
        field.covers,
        field.box_above,
        epicentre or None,
        field.outline(),
        holds_soil=grid.is_shakemap,
    )


def _isoseismal(quake: Earthquake, level: float, centre_lon: float) -> BaseGeometry:
    """The area a little beyond the isoseismal, short of the pole."""
    bearings = np.linspace(0, 360, 180, endpoint=False)
    furthest = min(2000.0, 100 * (90 - abs(quake.lat)))
    radius = np.clip(1.12 * quake.reach_km(level, bearings), quake.depth_km, furthest)
    return shapely.Polygon(
        np.c_[destination(wrap(quake.lon, centre_lon), quake.lat, bearings, radius)]
    )
