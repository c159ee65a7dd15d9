"""Simulated inputs for the planners' jobs and the fits."""

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import Affine

import seismorisk_core as sr
from seismorisk_core.jobs.earthquakes._simulated import simulated_town
from tests import plain
from tests.helpers import simulated_sources, simulated_towns

SOURCES = {"sources": "sources.csv"}
FAULTS = {"sources": "faults.csv", "attenuation": "allen"}
PLAN = {"zoning_values": "8,8,9", "cost": 100, "budget": 1e6}
# Job, input, options, and the table to compare.
PLANNING_RUNS = [
    ("hazard", "towns.csv", FAULTS | {"cell": 10, "soil": "soil.tif"}, "sites"),
    ("overlay", "districts.gpkg", {"risk": "risk map"}, "areas"),
    ("loss-curve", "towns.csv", SOURCES | {"limit": "10:0.01"}, "curve"),
    ("siting", "towns.csv", SOURCES | {"model": "calibrated"}, "sites"),
    ("retrofit", "people.tif", SOURCES | {"upgrade": "a=c7", "share": 0.5}, "settlements"),
    ("region-risk", "region.gpkg", {"cell": 4}, "settlements"),
    ("building-risk", "buildings.gpkg", PLAN, "buildings"),
    ("compare", "risk map", {"after": "other map"}, "changes"),
    ("fit-intensity", "surveys_of_shaking.csv", {"keep": "nu"}, "observations"),
    ("fit-losses", "past.csv", {"settlements": "towns.csv", "folds": 3}, "earthquakes"),
    ("hindcast", "past.csv", {"settlements": "towns.csv"}, "earthquakes"),
]


def write_raster(path, values, west, north, step, crs=4326, nodata=-9999):
    height, width = np.shape(values)
    profile = {"crs": crs, "transform": Affine(step, 0, west, 0, -step, north), "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", width, height, 1, dtype="float64", **profile) as file:
        file.write(np.array(values, float), 1)


def simulated_surveys(seed, truth=(1.4, 3.2, 3.3), between=0.3, within=0.5, events=20):
    """Earthquakes with very unequal numbers of places, each with an offset of its own."""
    rng, rows = np.random.default_rng(seed), []
    for event in range(events):
        ms, depth, offset = rng.uniform(5.8, 7.2), rng.uniform(10, 25), rng.normal(0, between)
        for _ in range(int(10 ** rng.uniform(0.9, 2))):
            lon, lat = 44 + rng.normal(0, 0.5), 41 + rng.normal(0, 0.4)
            points = plain.intensity(ms, plain.distance(44, 41, lon, lat), depth, 0, truth)
            felt = np.clip(points + offset + rng.normal(0, within), 1, 12)
            rows.append((f"E{event}", 44, 41, depth, ms, lon, lat, round(felt, 3)))
    names = ["event", "event_lon", "event_lat", "depth", "ms", "lon", "lat", "intensity"]
    return pd.DataFrame(rows, columns=names)


def simulated_past(towns, seed, events=20, shift=0, noise=0.0):
    """Deaths by the plain formulas. ``noise`` is in lg units, about the same mean."""
    rng = np.random.default_rng(seed)
    past = pd.DataFrame(
        {
            "lon": rng.uniform(towns["lon"].min(), towns["lon"].max(), events),
            "lat": rng.uniform(towns["lat"].min(), towns["lat"].max(), events),
            "depth": rng.uniform(3, 35, events),
            "ms": rng.uniform(5.6, 7.4, events),
        }
    )

    def deaths(quake, town):
        km = plain.distance(quake.lon, quake.lat, town.lon, town.lat)
        points = plain.intensity(quake.ms, km, quake.depth) + shift
        share = plain.vulnerability(points, plain.default_mix(town.population))
        return town.population * plain.DAY_MEAN * share

    mean = [sum(deaths(q, town) for town in towns.itertuples()) for q in past.itertuples()]
    sigma = noise * np.log(10)
    return past.assign(deaths=mean * rng.lognormal(-(sigma**2) / 2, sigma, events))


def simulated_record(towns, seed, events, truth):
    """Drawn from the calibrated form, with no terms by kind. Damage has a point more."""
    rng = np.random.default_rng(seed)
    past = simulated_past(towns, seed, events).drop(columns="deaths").rename(columns={"ms": "mw"})
    past["time"] = [f"{1700 + row}-06-01" for row in range(events)]

    def loss(quake, term, scatter, row):
        total = 0
        for town in towns.itertuples():
            km = np.hypot(
                plain.distance(quake.lon, quake.lat, town.lon, town.lat), max(quake.depth, 10)
            )
            points = plain.allen(quake.mw, km, to_rupture=False)[0] + truth["shift"] + term
            points += truth["country_shifts"][town.country]
            share = plain.vulnerability(points, plain.default_mix(town.population), row, 0, scatter)
            total += town.population * share
        return total

    killed, fallen = np.multiply(plain.KILLED, plain.DAY_MEAN), (0, 0, 0, 0.25, 0.25)
    whole, terms = np.hypot(0.7, truth["tau"]), rng.normal(0, truth["tau"], events)
    means = [
        (
            loss(q, t, 0.7, killed),
            loss(q, t + 1, 0.7, fallen),
            loss(q, 0, whole, killed),
            loss(q, 1, whole, fallen),
        )
        for q, t in zip(past.itertuples(), terms, strict=True)
    ]
    deaths, houses, past["expected"], past["expected_houses"] = np.transpose(means)
    past["deaths"] = rng.negative_binomial(2, 2 / (2 + deaths))
    return past.assign(houses_destroyed=rng.negative_binomial(1, 1 / (1 + houses)))


def write_planning_inputs(folder):
    towns = simulated_towns()
    towns.to_csv(folder / "towns.csv", index=False)
    lines = ["LINESTRING (43.6 40.9, 44 41, 44.3 41.25)", "LINESTRING (44.5 40.3, 44.6 40.7)"]
    faults = pd.DataFrame(
        {"name": ["F1", "F2"], "wkt": lines, "slip_rate": [4, 2], "dip": [40, 90]}
    )
    faults.to_csv(folder / "faults.csv", index=False)
    faults[:1].to_csv(folder / "trace.csv", index=False)
    towns[:12].assign(intensity=[5, 6, 7] * 4).to_csv(folder / "felt.csv", index=False)
    boxes = [shapely.box(42, 39.5, 44, 42.5), shapely.box(44, 39.5, 45, 42.5)]
    gpd.GeoDataFrame({"name": ["West", "East"]}, geometry=boxes, crs=4326).to_file(
        folder / "districts.gpkg"
    )
    sr.run(
        "risk",
        towns,
        folder / "risk map",
        sources=simulated_sources(),
        cell=10,
        no_report=True,
        language="ru",
    )
    other = {"sources": simulated_sources(), "cell": 20, "scatter": 1, "no_report": True}
    sr.run("risk", towns, folder / "other map", language="ru", **other)
    region = gpd.GeoDataFrame(geometry=[shapely.box(43.5, 40.6, 44.1, 41)], crs=4326)
    region.to_file(folder / "region.gpkg")
    simulated_town(4).to_file(folder / "buildings.gpkg")
    write_raster(folder / "soil.tif", [[0, 0.5], [-1, 1]], 42.5, 42.5, 1.5)
    people = np.random.default_rng(1).lognormal(5, 2, (12, 12)).round()
    write_raster(folder / "people.tif", people, 43.8, 41.2, 0.02)
    simulated_surveys(1, events=5).to_csv(folder / "surveys_of_shaking.csv", index=False)
    simulated_past(towns, 1, 14, -1, noise=0.3).round(2).to_csv(folder / "past.csv", index=False)
