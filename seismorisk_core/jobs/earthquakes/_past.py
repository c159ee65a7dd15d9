"""Past earthquakes with their recorded deaths, among the settlements that they shook."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import risk
from ..._common import count, percent
from ..._common.areas import sample
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import nearest
from ...io.positions import Positions
from ...io.table import Table
from ...io.times import has_time, read_times
from ...shaking import Attenuation, converted
from .._engine import Run, assume, stage
from .._engine.options import HasPast
from .._shared.sizes import read_depths, read_magnitudes
from .._shared.surroundings import read_borders
from ._attenuation import read_attenuation
from ._catalogues import distance_to_hazard, scales_to_convert, warn_of_large
from ._method import FITTED_FILE, ChosenModel, indoors_of, read_model
from ._settlements import Settlements, read_places, settlements_of

_FAR_KM, _CELL_KM = 150, 3.0


@dataclass(frozen=True)
class Past:
    """``codes`` are the countries that ``residents`` numbers. ``years`` is empty with no times.

    ``events`` has rows as ``rings_about`` takes them. One ``is_far`` if no settlement is near it.
    """

    table: Table
    where: Positions
    events: Floats
    years: np.ndarray
    recorded: Floats
    is_far: Bools
    towns: Settlements
    codes: np.ndarray
    residents: risk.Residents
    chosen: ChosenModel
    attenuation: Attenuation
    borders: Shapes | None

    @property
    def magnitude(self) -> Floats:
        return self.events[:, 3]

    def rings(self, laws: risk.DamageLaws, margin: float = 0.0) -> risk.Rings:
        """Of those who may come to harm under these laws, or with ``margin`` more points."""
        scatter = self.attenuation.scatter_at(_FAR_KM)
        harmless = risk.harmless_intensity(laws, self.chosen.model.killed, scatter)
        with stage("Finding who was shaken", 0.05, 0.25):
            return risk.rings_about(
                self.events, self.residents, self.attenuation, harmless - margin
            )

    def predicted(self, rings: risk.Rings) -> Floats:
        model = self.chosen.model
        people = rings.by_grade(self.attenuation, model.shifted_laws)
        return (people * risk.casualties(model, self.codes)[0]).sum(axis=(1, 2))


def read_past(run: Run[HasPast], *, to_fit: bool = False) -> Past:
    options, chosen = run.options, read_model(run, run.options.model, with_losses=not to_fit)
    model = chosen.model
    if to_fit:
        assume(
            'The fit starts from the loss model "{name}". The fitted one is in {file}.',
            name=model.name,
            file=FITTED_FILE,
        )
    attenuation = read_attenuation(run, model, is_start=to_fit)
    table = run.table("earthquakes")
    where, recorded = run.positions(table), table.numbers("deaths", 0)
    table.refuse(where.is_polygon, None, "an earthquake must be a point, not a polygon.")
    magnitude, scales = read_magnitudes(table, required=True)
    scales = scales_to_convert(table.label, scales, options.as_ms, attenuation.scale)
    warn_of_large(attenuation, magnitude, scales)
    magnitude = converted(attenuation.magnitude, magnitude, scales)
    depth = read_depths(table, options.default_depth)
    times = read_times(table) if has_time(table) else None
    towns = settlements_of(read_places(run, "settlements"), options.mix, model)
    distance_to_hazard(where.lon, where.lat, towns.where.lon, towns.where.lat, table.label)
    is_far = nearest(where.lon, where.lat, towns.where.lon, towns.where.lat)[0] > _FAR_KM
    if is_far.any():
        towns.table.warn(
            "{earthquakes} with no settlement within {distance} km, and {share} of the "
            "recorded deaths. If {label} does not cover them, leave them out with --where.",
            earthquakes=count(int(is_far.sum()), "earthquake"),
            distance=_FAR_KM,
            share=percent(recorded[is_far].sum() / (recorded.sum() or 1)),
        )
    indoors = _indoors(options.indoors, model, where.lon, times)
    events = np.c_[where.lon, where.lat, depth, magnitude, indoors]
    codes, residents = _residents(table, where, towns)
    assume("Every earthquake meets the settlements as they are in the table, whatever its year.")
    years = np.empty(0) if times is None else times.astype("datetime64[Y]").astype(int) + 1970
    earthquakes = table, where, events, years, recorded, is_far
    return Past(*earthquakes, towns, codes, residents, chosen, attenuation, read_borders(run))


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


def _residents(
    table: Table, where: Positions, towns: Settlements
) -> tuple[np.ndarray, risk.Residents]:
    countries = towns.countries
    if "country" not in towns.table and "country" in table:
        closest = nearest(towns.where.lon, towns.where.lat, where.lon, where.lat)[1]
        countries = table.text("country").str.upper().to_numpy(object)[closest]
        towns.table.warn(
            "{label} has no country, so each place took that of the nearest earthquake."
        )
    country, codes = pd.factorize(countries)
    spots, soil = sample(towns.where.shapes, _CELL_KM), towns.soil
    spot, part = np.nonzero(soil.shares[spots.owner])
    town = spots.owner[spot]
    people = towns.population[town] * spots.weight[spot] * soil.shares[town, part]
    by_type, ground = (
        people[:, None] * towns.shares[town],
        (soil.points[town, part], towns.wear[town]),
    )
    residents = risk.Residents(spots.lon[spot], spots.lat[spot], by_type, *ground, country[town])
    return np.asarray(codes), residents
