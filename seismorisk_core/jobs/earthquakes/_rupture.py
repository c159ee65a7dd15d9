"""The rupture of a scenario: from a file, a drawn trace, or a strike."""

from dataclasses import dataclass

import numpy as np
import shapely

from ... import shaking
from ..._common import bad_input, rounded
from ...io.table import Table
from .._engine import Run, assume, warn
from .._engine.options import ScenarioOptions
from .._shared.sizes import read_magnitudes
from ._surfaces import USUAL, read_planes, read_slopes, read_traces, sizes_of, written_planes

SHAPING = ("dip", "top", "bottom", "setting")
_NEAR_KM, _FAR_KM, _BELOW_A_DEEP_FOCUS_KM = 25, 100, 10
# Real ruptures have from a fifth to twelve times the usual area of their magnitude.
_SMALL, _LARGE = 0.1, 20


@dataclass(frozen=True)
class RuptureFile:
    """``rupture`` is None where only the focus is known. ``values`` go by option."""

    rupture: shaking.Rupture | None
    values: dict[str, float]
    scale: str
    is_trace: bool = False


def read_rupture(run: Run[ScenarioOptions]) -> RuptureFile:
    table = run.table("rupture")
    values, scale = _earthquake(table)
    planes, drawn = written_planes(table), table.raw.geometry
    if (
        "planes" not in table
        and drawn is not None
        and not drawn.geom_type.str.contains("Line|Point").any()
    ):
        planes = (drawn.to_crs(4326) if drawn.crs else drawn).to_numpy()
        table.refuse(
            ~shapely.has_z(planes),
            None,
            "a polygon with no depths is no rupture. Draw its trace as a line.",
        )
    if not shapely.is_missing(planes).any():
        surfaces = [each for found in read_planes(table, planes).values() for each in found]
        return RuptureFile(shaking.Rupture(surfaces), values, scale)
    where, options = run.positions(table), run.options
    if len(table) == 1 and where.shapes[0].geom_type == "Point":
        assume("{label} gives only the focus, and no rupture.", label=table.label)
        return RuptureFile(None, {"lon": where.lon[0], "lat": where.lat[0]} | values, scale)
    table.refuse(~where.is_line, None, "a rupture's trace must be a line.")
    given = options.dip, options.top, options.bottom
    slopes = read_slopes(table, where.is_line, np.array([USUAL[options.setting]]), given)
    traces = read_traces(table, where.shapes, where.is_line)
    surfaces = [shaking.under_trace(part, *slopes[row]) for row in traces for part in traces[row]]
    assume("[ours] The rupture dips to the right of its trace, and all of the trace breaks.")
    return RuptureFile(shaking.Rupture(surfaces), values, scale, is_trace=True)


def _earthquake(table: Table) -> tuple[dict[str, float], str]:
    columns = {
        "lon": table.numbers("event_lon", -360, 360, required=False),
        "lat": table.numbers("event_lat", -90, 90, required=False),
        "depth": table.numbers("depth", -10, 800, required=False),
    }
    scale = ""
    if "magnitude" in table:
        columns["magnitude"], scales = read_magnitudes(table, required=False)
        scale = scales[np.argmax(~np.isnan(columns["magnitude"]))]
    found = {name: np.unique(column[~np.isnan(column)]) for name, column in columns.items()}
    if any(len(values) > 1 for values in found.values()):
        raise table.error(
            "{label}: its rows differ in magnitude or focus, and --rupture takes one earthquake."
        )
    return {name: float(values[0]) for name, values in found.items() if len(values)}, scale


def about_the_focus(
    options: ScenarioOptions, focus: tuple[float, ...], mw: float
) -> shaking.Rupture:
    """From --strike."""
    (dip, top, bottom), depth = USUAL[options.setting], focus[2]
    bottom = bottom if depth <= bottom else depth + _BELOW_A_DEEP_FOCUS_KM
    given = zip((options.dip, options.top, options.bottom), (dip, top, bottom), strict=True)
    dip, top, bottom = (usual if value is None else value for value, usual in given)
    if top >= bottom:
        raise bad_input(
            "--top, {top:g} km, must be above --bottom, {bottom:g} km. Both are depths.",
            top=top,
            bottom=bottom,
        )
    if not top <= depth <= bottom:
        warn("The focus, {depth:g} km deep, is not between --top and --bottom.", depth=depth)
    assume(
        "[ours] The rupture is a plane about the focus, with a strike of {strike:g}° and a dip of "
        "{dip:g}°. Its area is usual for the magnitude, by {authors}.",
        strike=options.strike,
        dip=dip,
        authors="Wells, Coppersmith (1994)"
        if options.setting == "crustal"
        else "Strasser, Arango, Bommer (2010)",
    )
    sizing = shaking.SIZINGS[options.setting]
    return shaking.plane_about(focus, mw, options.strike or 0, dip, (top, bottom), sizing)


def check_rupture(rupture: shaking.Rupture, quake: shaking.Earthquake, setting: str) -> None:
    """That it goes with the focus and the magnitude."""
    apart = float(rupture.distance_km(quake.lon, quake.lat, quake.depth_km)[0])
    if apart > _FAR_KM:
        raise bad_input(
            "the rupture is {distance:,.0f} km from the focus. Check --lon, --lat and --depth, or "
            "leave them out; and check the rupture's CRS.",
            distance=apart,
        )
    if apart > _NEAR_KM:
        warn(
            "The rupture is {distance:.0f} km from the focus, which should lie on it.",
            distance=apart,
        )
    sizing, area = shaking.SIZINGS[setting], rupture.area_km2
    if not _SMALL < (ratio := area / sizing.area_km2(quake.size)) < _LARGE:
        warn(
            "The rupture is too small for Mw {mw:.1f}: its {area} km² are usual for Mw "
            "{usual:.1f}. Strong shaking will cover too little ground."
            if ratio < 1
            else "The rupture is too large for Mw {mw:.1f}: its {area} km² are usual for Mw "
            "{usual:.1f}. Strong shaking will cover too much ground.",
            mw=quake.size,
            area=rounded(area),
            usual=sizing.mw(area),
        )
    assume(
        "The rupture is {length:,.0f} km long and {top:.0f} to {bottom:.0f} km deep, with an area "
        "of {area:,.0f} km². Shaking goes by the distance to it.",
        **sizes_of(rupture),
    )
