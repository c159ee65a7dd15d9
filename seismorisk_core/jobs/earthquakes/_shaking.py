"""The shaking of a scenario: from an earthquake and the equation, or from a grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common import bad_input, marked, tr
from ..._common.arrays import Floats, Shapes
from ..._common.globe import destination, wrap
from ...io.formats.shakemap import read_intensity_grid
from ...io.times import has_time, read_times
from ...maps.raster import RasterField
from ...risk import LossModel
from ...shaking import Attenuation, Earthquake, on_soil, to_ms
from .._engine import Run, assume, warn
from .._engine.options import ScenarioOptions
from ._catalogues import read_catalogue, tell_conversion
from ._method import read_attenuation

_FOCUS = ("lon", "lat", "depth", "magnitude")
_OF_AN_EARTHQUAKE = (*_FOCUS, "event", "strike", "elongation", "region", "equation")


@dataclass(frozen=True)
class Shaking:
    """``intensity`` takes lon, lat and soil. It has a value everywhere, but holds only within
    ``extent``; ``covers`` tells where that is. ``shaken`` is the area from a given intensity up.
    """

    subject: str
    intensity: Callable[[Floats, Floats, Floats | float], Floats]
    covers: Callable[[Floats, Floats], np.ndarray]
    shaken: Callable[[float, float], BaseGeometry]
    epicentre: dict[str, float] | None
    extent: Shapes | None = None
    hour: float | None = None
    scatter: float = 0.0
    # The same earthquake under another attenuation; None for a grid.
    under: "Callable[[Attenuation], Shaking] | None" = None
    # A ShakeMap has the effect of soil in it already.
    holds_soil: bool = False


def read_shaking(run: Run[ScenarioOptions], model: LossModel) -> Shaking:
    if run.options.shakemap is not None:
        return _from_grid(run)
    return _from_earthquake(*_earthquake(run, model))


def _from_earthquake(quake: Earthquake, hour: float | None) -> Shaking:
    focus = {"lon": quake.lon, "lat": quake.lat, "depth": quake.depth_km}
    text = marked("An earthquake of Ms {ms:.1f} at {lat:.2f}°, {lon:.2f}°, {depth:g} km deep,")
    return Shaking(
        tr(text, ms=quake.ms, **focus),
        quake.intensity,
        lambda lon, lat: np.ones(len(lon), bool),
        lambda level, centre: _isoseismal(quake, level, centre),
        focus | {"magnitude": quake.ms},
        hour=hour,
        scatter=quake.attenuation.scatter,
        under=lambda other: _from_earthquake(replace(quake, attenuation=other), hour),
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

    epicentre = grid.event and {"lon": grid.event[0], "lat": grid.event[1]}
    return Shaking(
        tr("The shaking of {name}", name=path.name),
        intensity,
        field.covers,
        field.box_above,
        epicentre or None,
        field.outline(),
        scatter=run.options.scatter or 0,
        holds_soil=grid.is_shakemap,
    )


def _from_event(run: Run[ScenarioOptions]) -> tuple[dict[str, float], str, float | None]:
    """The earthquake's values by option, its magnitude's type, and its local hour if known."""
    catalogue = read_catalogue(run, run.options.default_depth, "event")
    table, where = catalogue.table, catalogue.where
    if len(table) != 1:
        raise table.error("{label}: it has {n:,} events, and --event takes one.", n=len(table))
    hour = None
    if run.reading.zone and has_time(table):
        local = read_times(table)[0].item().replace(tzinfo=UTC).astimezone(run.reading.zone)
        hour = local.hour + local.minute / 60
    columns = (where.lon, where.lat, catalogue.depth_km, catalogue.magnitude)
    values = {name: float(column[0]) for name, column in zip(_FOCUS, columns, strict=True)}
    return values, catalogue.scales[0], hour


def _earthquake(run: Run[ScenarioOptions], model: LossModel) -> tuple[Earthquake, float | None]:
    values, scale, hour = _from_event(run) if run.options.event is not None else ({}, "", None)
    options = run.options
    given = zip(_FOCUS, (options.lon, options.lat, options.depth, options.magnitude), strict=True)
    values |= {name: value for name, value in given if value is not None}
    if lacking := [run.flag(name) for name in ("lon", "lat", "magnitude") if name not in values]:
        raise bad_input(
            "the earthquake needs {flags}. In QGIS, pick its epicentre on the map. Or give "
            "it as --event, or its shaking as --shakemap.",
            flags=tr(" and ").join(lacking),
        )
    if run.options.magnitude is not None or run.given("magnitude_type"):
        scale = run.options.magnitude_type
    scale = "Ms" if run.options.as_ms else scale
    ms, depth = float(to_ms(values["magnitude"], scale)), values.get("depth")
    if ms > 10:
        raise bad_input(
            "--magnitude {magnitude:g} is larger than any earthquake. If it is an energy "
            "class, give --magnitude-type K.",
            magnitude=values["magnitude"],
        )
    if depth is None or depth <= 0:
        depth = run.options.default_depth
        warn("The depth is missing, zero or negative, so {depth:g} km was used.", depth=depth)
    if run.given("elongation") and run.options.strike is None:
        raise bad_input("--elongation needs --strike, the direction of the long axis.")
    if run.given("strike") and not run.given("elongation"):
        warn("--strike does nothing without --elongation, so the isoseismals are circles.")
    assume(
        "The source is a point at latitude {lat:g}, longitude {lon:g}, {depth:g} km deep, of "
        "{scale} {magnitude:g}.",
        scale=scale,
        **values | {"depth": depth},
    )
    tell_conversion(tr("The earthquake"), np.array([scale]), "Ms")
    if run.given("elongation"):
        assume(
            "[ours] Isoseismals are ellipses, {elongation:g} times as long as wide, along "
            "the azimuth {strike:g}°.",
            elongation=run.options.elongation,
            strike=run.options.strike,
        )
    focus = float(wrap(values["lon"])), values["lat"], depth
    attenuation = read_attenuation(run, model)
    return Earthquake(*focus, ms, attenuation, options.strike or 0, options.elongation), hour


def _isoseismal(quake: Earthquake, level: float, centre_lon: float) -> BaseGeometry:
    """The area a little beyond the isoseismal, short of the pole."""
    bearings = np.linspace(0, 360, 180, endpoint=False)
    furthest = min(2000.0, 100 * (90 - abs(quake.lat)))
    radius = np.clip(1.12 * quake.reach_km(level, bearings), quake.depth_km, furthest)
    return shapely.Polygon(
        np.c_[destination(wrap(quake.lon, centre_lon), quake.lat, bearings, radius)]
    )
