"""The job ``overlay``: risk, people and area by class in the planner's own polygons."""

from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common.areas import Shapes, area_km2, turned_into
from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count, rounded, some_of
from ..io.columns import with_results
from ..io.positions import Positions
from ..io.report import Report
from ..maps import qml
from ..maps.scales import NO_DATA, sizes_for
from .context import Run
from .parts.district_report import answer, caution, figures, listings
from .parts.ground import centre_of
from .parts.place_map import PlaceMap
from .parts.risk_folder import RiskMap, read_risk_folder
from .parts.settlements import place_names
from .parts.surroundings import Places
from .parts.zones import Zones
from .result import Layer, Result

_MOST_UNMAPPED = 0.25
# Shares of a polygon below these are slivers from digitising or from a change of CRS.
_SLIVER, _ROUNDING = 1e-4, 1e-9


def compute(run: Run) -> Result:
    run.assume(
        tr(
            "A settlement on a border, and ground where districts overlap, count in the first of "
            "them. A polygon's people are shared out by area."
        )
    )
    table = run.table("areas")
    where, mapped, names = run.positions("areas", table), read_risk_folder(run), place_names(table)
    with run.stage(tr("Sharing out the people"), 0.1, 0.4):
        rows = np.arange(len(table))
        town, area, share = Zones(where.shapes, rows, -rows.astype(float)).pieces(
            mapped.where.shapes
        )
        columns = _people(mapped, town, area, share, len(table))
    with run.stage(tr("Measuring the classes"), 0.4, 0.7):
        shapes, background = (
            _in_one_turn(where, where.shapes),
            _in_one_turn(where, mapped.background),
        )
        own = _without_overlaps(run, table.label, shapes, names)
        columns |= _areas(mapped, background, own)
    if not len(town) and np.allclose(columns["area_unmapped"], columns["area_km2"]):
        raise InputError(
            tr(
                "{label}: no district meets the risk map. Check the region and the CRS.",
                label=table.label,
            )
        )
    rest = 1 - np.bincount(town, share, len(mapped.risk))
    outside = _outside(run, mapped, np.where(rest > _ROUNDING, rest, 0), where)
    _warn_of_unmapped(run, names, columns)
    frame, risk = with_results(table, where, columns), columns["individual_risk"]
    collective, people = columns["collective_risk"], columns["population"]
    totals = {
        "areas": len(table),
        **{
            name: np.nansum(columns[name])
            for name in ("population", "collective_risk", "population_above")
        },
        "settlements_outside": len(outside),
        **{f"{name}_outside": outside[name].sum() for name in ("population", "collective_risk")},
    }
    sizes = sizes_for(tr("Collective risk, \ndeaths a year"), collective)
    places = Places(table, where, mapped.scale, risk, collective, sizes, collective)
    sheet = PlaceMap(run, where)

    def report() -> Report:
        title, classes = run["title"] or tr("Seismic risk by district"), mapped.scale.classify(risk)
        filled = {
            int(c): shapely.union_all(own[classes == c]) for c in np.unique(classes[classes >= 0])
        }
        subtitle = tr(
            "A district's colour is the mean risk of its residents. Blank ones have none on the "
            "risk map."
        )
        note = tr("See the report for how far the loss model can be trusted.") * mapped.has_model
        signs = places.signs()
        signs = replace(
            signs,
            diameter_mm=signs.diameter_mm * (people > 0),
            classes=np.where(people > 0, classes, 0),
        )
        picture = sheet.picture(title, subtitle, note, mapped.scale, signs, filled)
        return Report(title, figures(mapped, totals), [picture], listings(names, columns, mapped))

    return Result(
        answer(names, columns, totals),
        totals,
        {
            "areas": Layer(frame, places.style("risk_class", 1, "collective_risk"), True),
            "outside": Layer(outside, qml.document(qml.single(qml.marker(NO_DATA, 1.8))), True),
            "borders": sheet.borders,
        },
        report,
        caution(mapped),
    )


def _people(
    mapped: RiskMap, town: np.ndarray, area: np.ndarray, share: Floats, areas: int
) -> dict[str, Any]:
    risk, people = mapped.risk[town], mapped.population[town] * share
    classes = mapped.scale.classify(risk)

    def total(values: Floats) -> Floats:
        return np.bincount(area, np.nan_to_num(values), areas).astype(float)

    known, unknown, highest = (
        total(people * (classes >= 0)),
        total(people * (classes < 0)),
        np.full(areas, np.nan),
    )
    np.fmax.at(highest, area[share > _SLIVER], risk[share > _SLIVER])
    # A district whose people all lie beyond the hazard has no figure, which is not zero.
    collective = np.where((known == 0) & (unknown > 0), np.nan, total(people * risk))
    mean = np.divide(collective, known, out=np.full(areas, np.nan), where=known > 0)
    return {
        "settlements": np.bincount(
            np.unique(np.c_[area, town][share > _SLIVER], axis=0)[:, 0], minlength=areas
        ),
        "population": total(people),
        "collective_risk": collective,
        "risk_share": collective / (np.nansum(mapped.risk * mapped.population) or np.nan),
        "individual_risk": mean,
        "risk_class": pd.arrays.IntegerArray(mapped.scale.classify(mean) + 1, np.isnan(mean)),
        "max_risk": highest,
        "population_above": total(people * (risk > mapped.acceptable)),
        **{
            f"population_class_{c + 1}": total(people * (classes == c))
            for c in range(len(mapped.scale.labels))
        },
        "population_unknown": unknown,
    }


def _in_one_turn(where: Positions, shapes: Shapes) -> Shapes:
    """The shapes in longitudes about the middle of the districts."""
    centre = centre_of(where)[0]
    world = shapely.box(centre - 180, -90, centre + 180, 90)
    return np.array(
        [shapely.union_all(turned_into(shapes[[i]], world)) for i in range(len(shapes))]
    )


def _without_overlaps(run: Run, label: str, shapes: Shapes, names: list[str]) -> Shapes:
    """Each polygon less those before it."""
    later, earlier = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    later, earlier = later[earlier < later], earlier[earlier < later]
    common, whole = (
        shapely.area(shapely.intersection(shapes[later], shapes[earlier])),
        shapely.area(shapes),
    )
    own = shapes.copy()
    for index in np.unique(later[common > 0]):
        own[index] = shapely.difference(
            shapes[index], shapely.union_all(shapes[earlier[(later == index) & (common > 0)]])
        )
    if len(real := np.flatnonzero(common > _SLIVER * np.minimum(whole[later], whole[earlier]))):
        worst = real[np.argmax(common[real])]
        run.warn(
            tr(
                "{label}: {pairs} of districts overlap, such as {first} and {second}. What they "
                "share counts only in the first.",
                label=label,
                pairs=count(len(real), "pair"),
                first=names[earlier[worst]],
                second=names[later[worst]],
            )
        )
    return own


def _areas(mapped: RiskMap, background: Shapes, own: Shapes) -> dict[str, Floats]:
    parts, owner = shapely.get_parts(background, return_index=True)
    area, part = shapely.STRtree(parts).query(own, predicate="intersects")
    by_class = np.zeros((len(mapped.scale.labels), len(own)))
    pieces = area_km2(shapely.intersection(own[area], parts[part]))
    np.add.at(by_class, (mapped.classes[owner[part]], area), pieces)
    whole = area_km2(own)
    rest = whole - by_class.sum(axis=0)
    rest = np.where(rest > _SLIVER / 10 * whole, rest, 0)
    columns = {f"area_class_{index + 1}": values for index, values in enumerate(by_class)}
    return columns | {"area_unmapped": rest, "area_km2": by_class.sum(axis=0) + rest}


def _outside(run: Run, mapped: RiskMap, share: Floats, where: Positions) -> gpd.GeoDataFrame:
    rows, towns = np.flatnonzero(share), mapped.where
    people, names = (
        (mapped.population * share)[rows],
        np.array(place_names(mapped.table), object)[rows],
    )
    if len(rows):
        run.warn(
            tr(
                "{settlements} wholly or partly outside every district, with {people} people; "
                "the largest is {largest}. See outside.csv.",
                settlements=count(len(rows), "settlement"),
                people=rounded(people.sum(), 3),
                largest=names[people.argmax()],
            )
        )
    lon, lat = towns.lon[rows], towns.lat[rows]
    columns = {"name": names, "lon": lon, "lat": lat, "share_outside": share[rows]}
    columns |= {"population": people, "collective_risk": people * mapped.risk[rows]}
    frame = gpd.GeoDataFrame(columns, geometry=shapely.points(lon, lat), crs=4326).to_crs(
        where.given.crs
    )
    frame.attrs["geometry_type"] = "Point"
    return frame


def _warn_of_unmapped(run: Run, names: list[str], columns: dict[str, Any]) -> None:
    """A district at the edge of the risk map gets the figures of a few of its settlements."""
    with np.errstate(invalid="ignore"):
        unmapped = columns["area_unmapped"] / columns["area_km2"]
    partial = np.flatnonzero((unmapped > _MOST_UNMAPPED) & (columns["population"] > 0))
    if len(partial):
        run.warn(
            tr(
                "Over a quarter of the area is off the risk map in {districts}: {names}. If "
                "people live there, the figures leave them out. See area_unmapped.",
                districts=count(len(partial), "district"),
                names=some_of([names[i] for i in partial[np.argsort(-unmapped[partial])]]),
            )
        )
