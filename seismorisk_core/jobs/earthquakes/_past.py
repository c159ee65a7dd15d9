"""Past earthquakes with their recorded losses, among the people whom they shook."""

from dataclasses import dataclass, replace

import numpy as np

from ... import risk
from ..._common import count, percent
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import nearest
from ...io.people import sea_share
from ...io.positions import Positions
from ...io.table import Table
from ...io.times import has_time, read_times
from ...shaking import Attenuation, converted
from .._engine import Run, assume, warn
from .._engine.options import HasPast
from .._shared.sizes import read_depths, read_magnitudes
from .._shared.surroundings import read_borders
from ._attenuation import other_attenuation, read_attenuation
from ._catalogues import distance_to_hazard, scales_to_convert, warn_of_large
from ._method import ChosenModel, indoors_of
from ._residents import Dwellers, built_in_dwellers, dwellers_of, residents_of
from ._settlements import read_places, settlements_of

_FAR_KM = 150


@dataclass(frozen=True)
class Past:
    """``scale`` is the people of each one's year over today's. ``times`` is None if not given.

    One ``is_far`` if none of the user's settlements is near it.
    """

    table: Table
    where: Positions
    depth_km: Floats
    given_magnitude: Floats
    scales: np.ndarray
    times: np.ndarray | None
    indoors: Floats
    scale: Floats
    record: risk.Record
    is_far: Bools
    dwellers: Dwellers
    chosen: ChosenModel
    attenuation: Attenuation
    other_attenuation: Attenuation
    borders: Shapes | None

    @property
    def recorded(self) -> Floats:
        return self.record.deaths

    @property
    def years(self) -> np.ndarray:
        if self.times is None:
            return np.empty(0, int)
        return self.times.astype("datetime64[Y]").astype(int) + 1970

    def events(self, attenuation: Attenuation) -> Floats:
        """Rows of longitude, latitude, depth, and the magnitude in the equation's scale."""
        magnitude = converted(attenuation.magnitude, self.given_magnitude, self.scales)
        return np.c_[self.where.lon, self.where.lat, self.depth_km, magnitude]

    @property
    def magnitude(self) -> Floats:
        return self.events(self.attenuation)[:, 3]


def hindcast_of(
    past: Past, model: risk.LossModel, fit: risk.Calibration, attenuation: Attenuation
) -> risk.Hindcast:
    """For a model with a ``tau``. Only under Allen's equation does the earthquake's kind count."""
    least = max(attenuation.equation.least_depth_km, fit.least_depth_km)
    if attenuation.is_allen:
        attenuation = replace(
            attenuation, equation=replace(attenuation.equation, least_depth_km=least)
        )
    events, (residents, codes) = past.events(attenuation), residents_of(past.dwellers, model)
    rings = risk.rings_about(events, residents, attenuation, risk.harmless_intensity(model.laws, 2))
    days = None if past.times is None else (past.times - past.times[0]) / np.timedelta64(1, "D")
    traits = risk.traits_of(events, sea_share(past.where.lon, past.where.lat), days)
    traits[:, :-1] *= attenuation.is_allen
    scatter = risk.PLACE_SCATTER if attenuation.scatter is None else attenuation.scatter
    return risk.Hindcast(rings, codes, traits, past.scale, past.indoors, model, scatter)


def predicted(past: Past, model: risk.LossModel, attenuation: Attenuation) -> dict[str, np.ndarray]:
    """The columns of a hindcast."""
    fit, events = model.calibration, len(past.recorded)
    if fit and fit.tau:
        found = hindcast_of(past, model, fit, attenuation)
        return found.columns(fit) | {"aftershock": found.traits[:, -1] > 0}
    laws, (residents, codes) = model.shifted_laws, residents_of(past.dwellers, model)
    harmless = risk.harmless_intensity(laws, attenuation.scatter_at(_FAR_KM))
    rings = risk.rings_about(past.events(attenuation), residents, attenuation, harmless)
    people, rows = rings.by_grade(laws), risk.casualties(model, codes[rings.group])
    deaths, injured, houses = (
        past.scale * np.bincount(rings.event, (people * row).sum(axis=1), events)
        for row in (*rows, risk.DESTROYED)
    )
    deaths, unknown = past.indoors * deaths, np.full(events, np.nan)
    low, high = fit.around(deaths) if fit else (unknown, unknown)
    more = {"predicted_injured": past.indoors * injured, "predicted_houses": houses}
    return {"predicted": deaths, "median": unknown, "low": low, "high": high, **more}


def read_past(run: Run[HasPast], chosen: ChosenModel, *, to_fit: bool = False) -> Past:
    options, model = run.options, chosen.model
    attenuation = read_attenuation(run, model, is_start=to_fit)
    table = run.table("earthquakes")
    where, record = run.positions(table), _record(table)
    table.refuse(where.is_polygon, None, "an earthquake must be a point, not a polygon.")
    magnitude, scales = read_magnitudes(table, required=True)
    scales = scales_to_convert(table.label, scales, options.as_ms, attenuation.scale)
    warn_of_large(attenuation, magnitude, scales)
    depth = read_depths(table, options.default_depth)
    times, is_far = read_times(table) if has_time(table) else None, np.zeros(len(table), bool)
    if options.settlements is None:
        dwellers = built_in_dwellers(run, model)
    else:
        towns = settlements_of(read_places(run, "settlements"), options.mix, model)
        distance_to_hazard(where.lon, where.lat, towns.where.lon, towns.where.lat, table.label)
        is_far = nearest(where.lon, where.lat, towns.where.lon, towns.where.lat)[0] > _FAR_KM
        dwellers = dwellers_of(towns, model, (table, where), to_fit=to_fit)
    if is_far.any():
        warn(
            "{earthquakes} with no settlement within {distance} km, and {share} of the "
            "recorded deaths. If {label} does not cover them, leave them out with --where.",
            earthquakes=count(int(is_far.sum()), "earthquake"),
            distance=_FAR_KM,
            share=percent(record.deaths[is_far].sum() / (record.deaths.sum() or 1)),
            label=dwellers.label,
        )
    present = _indoors(options.indoors, model, where.lon, times), _population_scale(table)
    earthquakes = table, where, depth, magnitude, scales, times, *present, record, is_far
    laws = attenuation, other_attenuation(run, chosen, attenuation)
    return Past(*earthquakes, dwellers, chosen, *laws, read_borders(run))


def _record(table: Table) -> risk.Record:
    counts = (table.numbers(role, 0, required=False) for role in ("injured", "houses_destroyed"))
    kind = table.text("list").str.lower()
    table.refuse(
        ~kind.isin(["", "complete", "notable"]).to_numpy(), "list", "is not complete or notable."
    )
    injured, houses = counts
    return risk.Record(table.numbers("deaths", 0), injured, houses, (kind == "notable").to_numpy())


def _population_scale(table: Table) -> Floats:
    assume(
        "The people of each earthquake's year are today's times its population_scale."
        if "population_scale" in table
        else "Every earthquake meets today's people, whatever its year. A column population_scale "
        "would take them back to it."
    )
    scale = table.numbers("population_scale", 0.001, 10, required=False)
    return table.filled("population_scale", scale, 1)


def _indoors(
    given: float | None, model: risk.LossModel, lon: Floats, times: np.ndarray | None
) -> Floats:
    since = (
        None if times is None else (times - times.astype("datetime64[D]")) / np.timedelta64(1, "h")
    )
    # Dates with no time of day all fall on one hour.
    if (
        given is not None
        or since is None
        or (len(since) > 2 and np.ptp(since) == 0)
        or not since.any()
    ):
        return np.full(len(lon), indoors_of(given, model))
    assume("[ours] The share of people indoors goes by the solar hour at each epicentre.")
    return np.array([risk.share_indoors(model, hour) for hour in since + lon / 15])
