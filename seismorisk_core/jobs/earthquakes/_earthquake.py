"""The earthquake of a scenario, from its options and files."""

from dataclasses import replace
from datetime import UTC

import numpy as np

from ... import shaking
from ..._common import bad_input, tr
from ..._common.globe import wrap
from ...io.times import has_time, read_times
from .._engine import Run, assume, warn
from .._engine.options import ScenarioOptions
from ._attenuation import other_attenuation, read_attenuation
from ._catalogues import read_catalogue, tell_conversion, warn_of_large
from ._method import ChosenModel
from ._rupture import SHAPING, RuptureFile, about_the_focus, check_rupture, read_rupture
from ._surfaces import read_planes, written_planes

FOCUS = ("lon", "lat", "depth", "magnitude")


def read_earthquake(
    run: Run[ScenarioOptions], chosen: ChosenModel
) -> tuple[shaking.Earthquake, shaking.Earthquake, float | None]:
    """Under the run's model and the other, with its local hour if known.

    Options go before --event, and that before --rupture.
    """
    options, has_file = run.options, run.options.rupture is not None
    if options.rank is not None and options.event is None:
        raise bad_input("{flag} goes only with {other}.", flag="--rank", other="--event")
    event, hour = _from_event(run) if options.event is not None else (None, None)
    has_rupture = has_file or bool(event and event.rupture)
    law = read_attenuation(run, chosen.model, has_rupture=has_rupture)
    file = read_rupture(run) if has_file else event or RuptureFile(None, {}, "")
    values, scale = (event.values, event.scale) if event else ({}, file.scale)
    given = zip(FOCUS, (options.lon, options.lat, options.depth, options.magnitude), strict=True)
    values = file.values | values | {name: value for name, value in given if value is not None}
    if options.magnitude is not None or options.magnitude_type not in (None, "Ms"):
        scale = options.magnitude_type or law.scale
    scale = "Ms" if options.as_ms else scale
    values = _completed(run, values, file.rupture)
    magnitude, focus = (
        values["magnitude"],
        (float(wrap(values["lon"])), values["lat"], values["depth"]),
    )
    quake = shaking.Earthquake(*focus, magnitude, scale, law)
    if shaking.to_mw(magnitude, scale) > 10:
        raise bad_input(
            "--magnitude {magnitude:g} is larger than any earthquake. If it is an energy "
            "class, give --magnitude-type K.",
            magnitude=magnitude,
        )
    _check_shaping(run, law, file)
    rupture = file.rupture
    if law.is_allen and options.strike is not None and not run.given("elongation"):
        rupture = about_the_focus(options, focus, quake.size)
    assume(
        "The focus is at latitude {lat:g}, longitude {lon:g}, {depth:g} km deep, and the "
        "magnitude is {scale} {magnitude:g}."
        if rupture
        else "The source is a point at latitude {lat:g}, longitude {lon:g}, {depth:g} km deep, of "
        "{scale} {magnitude:g}.",
        scale=scale,
        **values,
    )
    tell_conversion(tr("The earthquake"), np.array([scale]), law.scale)
    warn_of_large(law, np.array([magnitude]), np.array([scale]))
    if rupture:
        check_rupture(rupture, quake, options.setting)
    elif law.is_allen and quake.size >= shaking.LARGE_MAGNITUDE and focus[2] < shaking.DEEP_KM:
        warn(
            "From magnitude {least:g} a point is a poor picture of the source. Give --rupture, or "
            "at least --strike.",
            least=shaking.LARGE_MAGNITUDE,
        )
    strike, elongation = options.strike or 0, options.elongation
    quake = replace(quake, rupture=rupture, strike=strike, elongation=elongation)
    other = other_attenuation(run, chosen, law, has_rupture=has_rupture)
    # A magnitude of no stated type is used as it is by either equation.
    is_bare = options.magnitude is not None and not (options.magnitude_type or options.as_ms)
    return quake, replace(quake, attenuation=other, scale=other.scale if is_bare else scale), hour


def _from_event(run: Run[ScenarioOptions]) -> tuple[RuptureFile, float | None]:
    """With its local hour if known. Of a ranked list, one is chosen."""
    catalogue = read_catalogue(run, run.options.default_depth, "event")
    whole, where, rank = catalogue.table, catalogue.where, run.options.rank
    rows = np.arange(len(whole))
    if rank is not None or ("rank" in whole and len(whole) > 1):
        ranks = whole.numbers("rank")
        rank = int(ranks.min()) if rank is None else rank
        if not len(rows := rows[ranks == rank]):
            raise whole.error("{label}: no earthquake has the rank {rank}.", rank=rank)
        assume("The earthquake is that of rank {rank} in {label}.", rank=rank, label=whole.label)
    table = whole.take(rows)
    if len(table) != 1:
        raise table.error("{label}: it has {n:,} events, and --event takes one.", n=len(table))
    hour = None
    if run.reading.zone and has_time(table):
        local = read_times(table)[0].item().replace(tzinfo=UTC).astimezone(run.reading.zone)
        hour = local.hour + local.minute / 60
    columns = (where.lon, where.lat, catalogue.depth_km, catalogue.magnitude)
    values = {name: float(column[rows[0]]) for name, column in zip(FOCUS, columns, strict=True)}
    surfaces = read_planes(table, written_planes(table)).get(0)
    rupture = shaking.Rupture(surfaces) if surfaces else None
    return RuptureFile(rupture, values, catalogue.scales[rows[0]]), hour


def _completed(
    run: Run[ScenarioOptions], values: dict[str, float], rupture: shaking.Rupture | None
) -> dict[str, float]:
    """With what a rupture or a default can stand in for."""
    if rupture and "magnitude" not in values:
        raise bad_input(
            "the earthquake needs --magnitude. A rupture of this area usually has Mw {usual:.1f}.",
            usual=shaking.SIZINGS[run.options.setting].mw(rupture.area_km2),
        )
    depth = max(round(float(rupture.focus[2]), 1), 0.1) if rupture else run.options.default_depth
    if rupture and not values.keys() & {"lon", "lat"}:
        assume("[ours] No focus is given, so it is put in the middle of the rupture.")
        lon, lat = rupture.focus[:2].round(5).tolist()
        values = {"lon": lon, "lat": lat, "depth": depth} | values
    if lacking := [run.flag(name) for name in ("lon", "lat", "magnitude") if name not in values]:
        raise bad_input(
            "the earthquake needs {flags}. In QGIS, pick its epicentre on the map. Or give "
            "it as --event or --rupture, or its shaking as --shakemap."
            if "--lon" in lacking
            else "the earthquake needs {flags}.",
            flags=tr(" and ").join(lacking),
        )
    if values.get("depth", 0) <= 0:
        warn("The depth is missing, zero or negative, so {depth:g} km was used.", depth=depth)
        return values | {"depth": depth}
    return values


def _check_shaping(run: Run[ScenarioOptions], law: shaking.Attenuation, file: RuptureFile) -> None:
    """No option that shapes the source goes unheeded in silence."""
    options, has_strike = run.options, run.given("strike")
    if file.rupture and has_strike:
        raise bad_input("give either --rupture or --strike, not both.")
    if run.given("elongation") and (options.attenuation == "allen" or file.rupture):
        raise bad_input(
            "--elongation is for Shebalin's equation. Leave it out: under allen, the isoseismals "
            "follow the rupture of --strike or --rupture."
        )
    if run.given("elongation") and not has_strike:
        raise bad_input("--elongation needs --strike, the direction of the long axis.")
    if run.given("elongation"):
        assume(
            "[ours] Isoseismals are ellipses, {elongation:g} times as long as wide, along "
            "the azimuth {strike:g}°.",
            elongation=options.elongation,
            strike=options.strike,
        )
    elif has_strike and not law.is_allen:
        warn(
            "--strike does nothing without --elongation or --attenuation allen, so the "
            "isoseismals are circles."
        )
    idle = [run.flag(n) for n in SHAPING if run.given(n) and not (n == "setting" and file.rupture)]
    if (
        idle
        and not file.is_trace
        and not (has_strike and law.is_allen and not run.given("elongation"))
    ):
        warn(
            "Only a drawn trace, or --strike with --attenuation allen, is shaped by {flags}. That "
            "did nothing here.",
            flags=", ".join(idle),
        )
