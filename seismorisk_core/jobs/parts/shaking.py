"""The shaking of a scenario: from an earthquake and the equation, or from a grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common.areas import Shapes
from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.globe import destination, wrap
from ..._common.language import tr
from ...io.formats.shakemap import read_intensity_grid
from ...io.times import has_time, read_times
from ...maps.raster import RasterField
from ...risk._model import LossModel
from ...shaking import to_ms
from ...shaking._equation import Earthquake, on_soil
from ..context import Run
from .earthquakes import read_catalogue, tell_conversion
from .method import equation_of, scatter_of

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
    # The same earthquake by another model's equation; None for a grid.
    under: "Callable[[LossModel], Shaking] | None" = None


def read_shaking(run: Run, model: LossModel) -> Shaking:
    if run["shakemap"] is not None:
        return _from_grid(run)
    return _from_earthquake(*_earthquake(run, model), scatter_of(run, model))


def _from_earthquake(quake: Earthquake, hour: float | None, scatter: float) -> Shaking:
    return Shaking(
        tr(
            "An earthquake of Ms {ms:.1f} at {lat:.2f}°, {lon:.2f}°, {depth:g} km deep,",
            ms=quake.ms,
            lat=quake.lat,
            lon=quake.lon,
            depth=quake.depth_km,
        ),
        quake.intensity,
        lambda lon, lat: np.ones(len(lon), bool),
        lambda level, centre: _isoseismal(quake, level, centre),
        {"lon": quake.lon, "lat": quake.lat, "depth": quake.depth_km, "magnitude": quake.ms},
        hour=hour,
        scatter=scatter,
        under=lambda other: _from_earthquake(
            replace(quake, equation=other.equation or quake.equation), hour, other.scatter
        ),
    )


def _from_grid(run: Run) -> Shaking:
    if given := [run.flag(name) for name in _OF_AN_EARTHQUAKE if run.given(name)]:
        raise InputError(
            tr("--shakemap gives the intensity itself. Leave out {flags}.", flags=", ".join(given))
        )
    path = Path(run["shakemap"]).expanduser()
    grid = read_intensity_grid(path, run.crs)
    run.read_file("shakemap", path)
    field = RasterField(grid.values, grid.first, grid.step, grid.crs)
    run.assume(
        tr(
            "Intensity is that of {name}, linear between its nodes. [ours] It is taken as MSK-64.",
            name=path.name,
        )
    )

    def intensity(lon: Floats, lat: Floats, soil: Floats | float) -> Floats:
        if grid.is_shakemap and np.any(soil):
            run.warn(
                tr(
                    "A ShakeMap holds the effect of soil already, so the settlements' soil was "
                    "not added."
                )
            )
        return on_soil(field.at(lon, lat), 0 if grid.is_shakemap else soil)

    epicentre = grid.event and {"lon": grid.event[0], "lat": grid.event[1]}
    return Shaking(
        tr("The shaking of {name}", name=path.name),
        intensity,
        field.covers,
        field.box_above,
        epicentre or None,
        field.outline(),
        scatter=run["scatter"] or 0,
    )


def _from_event(run: Run) -> tuple[dict[str, float], str, float | None]:
    """The earthquake's values by option, its magnitude's type, and its local hour if known."""
    catalogue = read_catalogue(run, "event")
    table, where = catalogue.table, catalogue.where
    if len(table) != 1:
        raise InputError(
            tr(
                "{label}: it has {n:,} events, and --event takes one.",
                label=table.label,
                n=len(table),
            )
        )
    hour = None
    if run.reading.zone and has_time(table):
        local = read_times(table)[0].item().replace(tzinfo=UTC).astimezone(run.reading.zone)
        hour = local.hour + local.minute / 60
    columns = (where.lon, where.lat, catalogue.depth_km, catalogue.magnitude)
    values = {name: float(column[0]) for name, column in zip(_FOCUS, columns, strict=True)}
    return values, catalogue.scales[0], hour


def _earthquake(run: Run, model: LossModel) -> tuple[Earthquake, float | None]:
    values, scale, hour = _from_event(run) if run["event"] is not None else ({}, "", None)
    values |= {name: run[name] for name in _FOCUS if run[name] is not None}
    if lacking := [run.flag(name) for name in ("lon", "lat", "magnitude") if name not in values]:
        raise InputError(
            tr(
                "the earthquake needs {flags}. In QGIS, pick its epicentre on the map. Or give "
                "it as --event, or its shaking as --shakemap.",
                flags=tr(" and ").join(lacking),
            )
        )
    if run["magnitude"] is not None or run.given("magnitude_type"):
        scale = run["magnitude_type"]
    scale = "Ms" if run["as_ms"] else scale
    ms, depth = float(to_ms(values["magnitude"], scale)), values.get("depth")
    if ms > 10:
        raise InputError(
            tr(
                "--magnitude {magnitude:g} is larger than any earthquake. If it is an energy "
                "class, give --magnitude-type K.",
                magnitude=values["magnitude"],
            )
        )
    if depth is None or depth <= 0:
        depth = run["default_depth"]
        run.warn(
            tr("The depth is missing, zero or negative, so {depth:g} km was used.", depth=depth)
        )
    if run.given("elongation") and run["strike"] is None:
        raise InputError(tr("--elongation needs --strike, the direction of the long axis."))
    if run.given("strike") and not run.given("elongation"):
        run.warn(tr("--strike does nothing without --elongation, so the isoseismals are circles."))
    run.assume(
        tr(
            "The source is a point at latitude {lat:g}, longitude {lon:g}, {depth:g} km deep, of "
            "{scale} {magnitude:g}.",
            lat=values["lat"],
            lon=values["lon"],
            depth=depth,
            scale=scale,
            magnitude=values["magnitude"],
        )
    )
    tell_conversion(run, tr("The earthquake"), np.array([scale]), "Ms")
    if run.given("elongation"):
        run.assume(
            tr(
                "[ours] Isoseismals are ellipses, {elongation:g} times as long as wide, along "
                "the azimuth {strike:g}°.",
                elongation=run["elongation"],
                strike=run["strike"],
            )
        )
    quake = Earthquake(
        float(wrap(values["lon"])),
        values["lat"],
        depth,
        ms,
        equation_of(run, model),
        run["strike"] or 0,
        run["elongation"],
    )
    return quake, hour


def _isoseismal(quake: Earthquake, level: float, centre_lon: float) -> BaseGeometry:
    """The area a little beyond the isoseismal, short of the pole."""
    bearings = np.linspace(0, 360, 180, endpoint=False)
    furthest = min(2000.0, 100 * (90 - abs(quake.lat)))
    radius = np.clip(1.12 * quake.reach_km(level, bearings), quake.depth_km, furthest)
    return shapely.Polygon(
        np.c_[destination(wrap(quake.lon, centre_lon), quake.lat, bearings, radius)]
    )
