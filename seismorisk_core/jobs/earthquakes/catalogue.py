"""The job ``catalogue``: an earthquake catalogue as smoothed point sources."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ... import shaking
from ..._common import bad_input, count, tr
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import wrap
from ...io.columns import with_results
from ...io.times import Times, decimal_years, read_times
from .._engine import Run, assume, stage, warn
from .._engine.options import CatalogueOptions
from .._shared.frame import centre_of
from .._shared.surroundings import read_borders
from ..declarations.values import number, pairs
from ._catalogues import Catalogue, read_catalogue, tell_conversion

_MMAX_MARGIN = 0.5
_LEAST_SMOOTHING_KM = 0.5


@dataclass(frozen=True)
class Inputs:
    """``magnitude`` is in the one ``scale``. With no ``completeness``, it is to be estimated."""

    catalogue: Catalogue
    times: Times
    years: Floats
    end: float
    magnitude: Floats
    scale: str
    declusters: bool
    completeness: shaking.Completeness | None
    mmin: float | None
    mmax: float
    smoothing_km: float
    borders: Shapes | None


@dataclass(frozen=True)
class Tables:
    events: gpd.GeoDataFrame
    sources: gpd.GeoDataFrame
    completeness: shaking.Completeness
    law: shaking.Recurrence


def read(run: Run[CatalogueOptions]) -> Inputs:
    options = run.options
    if 0 < options.smoothing < _LEAST_SMOOTHING_KM:
        raise bad_input(
            "--smoothing must be 0, or at least {least:g} km.", least=_LEAST_SMOOTHING_KM
        )
    boundary = None if options.boundary is None else run.shapes("boundary")
    catalogue = read_catalogue(run, options.default_depth, boundary=boundary)
    times, (magnitude, scale) = read_times(catalogue.table), _one_scale(catalogue)
    years = decimal_years(times)
    mmax = _mmax(options.mmax, float(magnitude[catalogue.natural].max()))
    end, given = _end(options.end_year, years), options.completeness
    completeness = None if given is None else _completeness(given, years.min(), end, mmax)
    events = catalogue, times, years, end, magnitude, scale
    choices = not options.no_decluster, completeness, options.mmin, mmax, options.smoothing
    return Inputs(*events, *choices, read_borders(run))


def compute(inputs: Inputs) -> Tables:
    catalogue, end, mmax = inputs.catalogue, inputs.end, inputs.mmax
    with stage("Declustering", 0.05, 0.3):
        mainshock = _mainshocks(inputs) if inputs.declusters else catalogue.natural
    years, magnitude = inputs.years[mainshock], inputs.magnitude[mainshock]
    with stage("Fitting the recurrence", 0.3, 0.5):
        completeness = inputs.completeness or shaking.estimate_completeness(
            years[years <= end], magnitude[years <= end], inputs.years.min(), end, mmax
        )
        mmin = completeness.magnitudes[-1] if inputs.mmin is None else inputs.mmin
        if mmin >= mmax:
            raise bad_input(
                "--mmin {mmin:g} must be less than the greatest magnitude, {mmax:g}.",
                mmin=mmin,
                mmax=mmax,
            )
        law = shaking.fit_recurrence(years, magnitude, completeness, end, mmin, mmax)
    in_fit = np.zeros(len(mainshock), bool)
    in_fit[mainshock] = law.used
    with stage("Smoothing", 0.5, 0.7):
        sources = _sources(inputs, in_fit, law)
    columns = {"mainshock": mainshock, "fit_magnitude": inputs.magnitude, "in_fit": in_fit}
    events = with_results(catalogue.table, catalogue.where, columns)
    return Tables(events, sources, completeness, law)


def _one_scale(catalogue: Catalogue) -> tuple[Floats, str]:
    scales = catalogue.scales[catalogue.natural]
    if len(set(scales)) == 1:
        assume(
            "Magnitudes are in the catalogue's own scale: {scale}.",
            scale=scales[0] or tr("not stated"),
        )
        return catalogue.magnitude, scales[0]
    tell_conversion(catalogue.table.label, scales, "Mw")
    return shaking.converted(shaking.to_mw, catalogue.magnitude, catalogue.scales), "Mw"


def _mmax(given: float | None, largest: float) -> float:
    if given is None:
        assume(
            "[ours] The greatest magnitude is half a unit above the largest seen, {largest:.3g}.",
            largest=largest,
        )
        return round(largest + _MMAX_MARGIN, 6)
    if given < largest:
        raise bad_input(
            "--mmax {mmax:g} is less than the largest earthquake, {largest:g}.",
            mmax=given,
            largest=largest,
        )
    return given


def _end(given: float | None, years: Floats) -> float:
    end = float(years.max()) if given is None else given
    if end <= years.min():
        raise bad_input("the record has no length. Check the times of the events, and --end-year.")
    if later := int(np.sum(years > end)):
        warn("{events} after --end-year left out of the fit.", events=count(later, "event"))
    return end


def _completeness(given: Any, start: float, end: float, mmax: float) -> shaking.Completeness:
    written = pairs(given, ":", "--completeness", "1964:5.2,1905:5.8").items()
    periods = sorted([number(text, "--completeness") for text in pair] for pair in written)
    table = shaking.Completeness(*zip(*periods, strict=True))
    if table.years[-1] >= end or max(table.magnitudes) > mmax:
        raise bad_input(
            "--completeness must be YEAR:MAGNITUDE, within a record that ends in "
            "{end:.1f} and a greatest magnitude of {mmax:g}.",
            end=end,
            mmax=mmax,
        )
    if start - table.years[0] > 0.1 * (end - start):
        warn(
            "--completeness starts in {year:g}, but the first event is in {first:.0f}. "
            "The years between count as quiet, which lowers the rate.",
            year=table.years[0],
            first=np.floor(start),
        )
    return table


def _mainshocks(inputs: Inputs) -> Bools:
    keep, where = inputs.catalogue.natural, inputs.catalogue.where
    days = (inputs.times - inputs.times.min()) / np.timedelta64(1, "D")
    size = shaking.to_ms(inputs.magnitude, "K") if inputs.scale == "K" else inputs.magnitude
    owner = shaking.mainshock_of(days[keep], where.lon[keep], where.lat[keep], size[keep])
    mainshock = keep.copy()
    mainshock[keep] = owner == np.arange(len(owner))
    return mainshock


def _sources(inputs: Inputs, used: Bools, law: shaking.Recurrence) -> gpd.GeoDataFrame:
    where, depths = inputs.catalogue.where, inputs.catalogue.depth_km[used]
    smoothed = shaking.smooth_epicentres(
        where.lon[used], where.lat[used], depths, inputs.smoothing_km
    )
    lon, lat, depth, share = smoothed.T
    columns = {"lon": lon, "lat": lat, "rate": law.rate * share, "b_value": law.b_value}
    columns |= {"mmin": law.mmin, "mmax": law.mmax, "depth": depth, "magnitude_type": inputs.scale}
    points = shapely.points(wrap(lon, centre_of(where)[1] + 180), lat)
    return gpd.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(where.given.crs)
