"""The job ``catalogue``: an earthquake catalogue as smoothed point sources."""

import geopandas as gpd
import numpy as np
import shapely

from .._common.arrays import Bools, Floats
from .._common.errors import InputError
from .._common.globe import wrap
from .._common.language import tr
from .._common.words import count, rounded
from ..io.columns import with_results
from ..io.times import decimal_years, read_times
from ..shaking._completeness import estimate_completeness
from ..shaking._decluster import mainshock_of
from ..shaking._magnitudes import to_ms, to_mw
from ..shaking._recurrence import Completeness, Recurrence, fit_recurrence, misfit_of_large_events
from ..shaking._smoothing import DEPTH_LIMITS_KM, smooth_epicentres
from .context import Run
from .declarations.values import number, pairs
from .parts.catalogue_maps import Fitted, catalogue_result
from .parts.earthquakes import Catalogue, converted, read_catalogue, tell_conversion
from .parts.ground import centre_of
from .result import Result

_MMAX_MARGIN = 0.5
_FEW_EVENTS = 50
_LEAST_SMOOTHING_KM = 0.5


def compute(run: Run) -> Result:
    if 0 < run["smoothing"] < _LEAST_SMOOTHING_KM:
        raise InputError(
            tr(
                "--smoothing must be 0, or at least {least:g} km.",
                least=_LEAST_SMOOTHING_KM,
            )
        )
    catalogue = read_catalogue(run)
    times = read_times(catalogue.table)
    years, where = decimal_years(times), catalogue.where
    magnitude, scale = _one_scale(run, catalogue)
    with run.stage(tr("Declustering"), 0.05, 0.3):
        days = (times - times.min()) / np.timedelta64(1, "D")
        mainshock = _mainshocks(
            run, catalogue, days, to_ms(magnitude, "K") if scale == "K" else magnitude
        )
    with run.stage(tr("Fitting the recurrence"), 0.3, 0.5):
        mmax = _mmax(run, float(magnitude[catalogue.natural].max()))
        end = _end(run, years)
        completeness = _completeness(
            run, years[mainshock], magnitude[mainshock], (years.min(), end), mmax
        )
        law = _fit(run, years[mainshock], magnitude[mainshock], completeness, end, mmax)
    in_fit = np.zeros(len(years), bool)
    in_fit[mainshock] = law.used
    with run.stage(tr("Smoothing"), 0.5, 0.7):
        sources = _sources(run, catalogue, in_fit, law, scale)
    columns = {"mainshock": mainshock, "fit_magnitude": magnitude, "in_fit": in_fit}
    events = with_results(catalogue.table, where, columns)
    return catalogue_result(
        run, Fitted(where, events, years, end, completeness, law, scale, sources)
    )


def _one_scale(run: Run, catalogue: Catalogue) -> tuple[Floats, str]:
    scales = catalogue.scales[catalogue.natural]
    if len(set(scales)) == 1:
        run.assume(
            tr(
                "Magnitudes are in the catalogue's own scale: {scale}.",
                scale=scales[0] or tr("not stated"),
            )
        )
        return catalogue.magnitude, scales[0]
    tell_conversion(run, catalogue.table.label, scales, "Mw")
    return converted(to_mw, catalogue.magnitude, catalogue.scales), "Mw"


def _mainshocks(run: Run, catalogue: Catalogue, days: Floats, magnitude: Floats) -> Bools:
    mainshock, keep = catalogue.natural.copy(), catalogue.natural
    if run["no_decluster"]:
        run.assume(tr("The catalogue was not declustered: every earthquake counts."))
        return mainshock
    lon, lat = catalogue.where.lon[keep], catalogue.where.lat[keep]
    mainshock[keep] = mainshock_of(days[keep], lon, lat, magnitude[keep]) == np.arange(len(lon))
    run.assume(
        tr(
            "[ours] The windows of Gardner and Knopoff (1974) marked {dependent:,} of "
            "{earthquakes} "
            "as foreshocks or aftershocks. The sources leave them out.",
            dependent=np.sum(keep & ~mainshock),
            earthquakes=count(len(lon), "earthquake"),
        )
    )
    return mainshock


def _mmax(run: Run, largest: float) -> float:
    if run["mmax"] is None:
        run.assume(
            tr(
                "[ours] The greatest magnitude is half a unit above the largest seen, "
                "{largest:.3g}.",
                largest=largest,
            )
        )
        return round(largest + _MMAX_MARGIN, 6)
    if run["mmax"] < largest:
        raise InputError(
            tr(
                "--mmax {mmax:g} is less than the largest earthquake, {largest:g}.",
                mmax=run["mmax"],
                largest=largest,
            )
        )
    return run["mmax"]


def _end(run: Run, years: Floats) -> float:
    end = float(years.max()) if run["end_year"] is None else run["end_year"]
    if end <= years.min():
        raise InputError(
            tr("the record has no length. Check the times of the events, and --end-year.")
        )
    if later := int(np.sum(years > end)):
        run.warn(tr("{events} after --end-year left out of the fit.", events=count(later, "event")))
    return end


def _completeness(
    run: Run, years: Floats, magnitude: Floats, record: tuple[float, float], mmax: float
) -> Completeness:
    start, end = record
    if run["completeness"] is None:
        table = estimate_completeness(
            years[years <= end], magnitude[years <= end], start, end, mmax
        )
    else:
        given = pairs(run["completeness"], ":", "--completeness", "1964:5.2,1905:5.8").items()
        periods = sorted([number(text, "--completeness") for text in pair] for pair in given)
        table = Completeness(*zip(*periods, strict=True))
        if table.years[-1] >= end or max(table.magnitudes) > mmax:
            raise InputError(
                tr(
                    "--completeness must be YEAR:MAGNITUDE, within a record that ends in "
                    "{end:.1f} and a greatest magnitude of {mmax:g}.",
                    end=end,
                    mmax=mmax,
                )
            )
        if start - table.years[0] > 0.1 * (end - start):
            run.warn(
                tr(
                    "--completeness starts in {year:g}, but the first event is in {first:.0f}. "
                    "The years between count as quiet, which lowers the rate.",
                    year=table.years[0],
                    first=np.floor(start),
                )
            )
    text = ",".join(f"{y:.6g}:{m:g}" for y, m in zip(table.years, table.magnitudes, strict=True))
    if run["completeness"] is None:
        run.warn(
            tr(
                "Completeness was estimated as {periods}. Check it on the report's plot, or give "
                "--completeness.",
                periods=text,
            )
        )
    run.assume(
        tr(
            "The catalogue is complete from these years and magnitudes on: {periods}. It ends in "
            "{end:.6g}.",
            periods=text,
            end=end,
        )
    )
    return table


def _fit(
    run: Run, years: Floats, magnitude: Floats, completeness: Completeness, end: float, mmax: float
) -> Recurrence:
    least = completeness.magnitudes[-1]
    mmin = least if run["mmin"] is None else run["mmin"]
    if mmin >= mmax:
        raise InputError(
            tr(
                "--mmin {mmin:g} must be less than the greatest magnitude, {mmax:g}.",
                mmin=mmin,
                mmax=mmax,
            )
        )
    law = fit_recurrence(years, magnitude, completeness, end, mmin, mmax)
    if mmin < least:
        run.warn(
            tr(
                "--mmin is below the least complete magnitude, {least:g}; the law is extended to "
                "it.",
                least=least,
            )
        )
    if law.used.sum() < _FEW_EVENTS:
        run.warn(
            tr(
                "The fit rests on only {events}, so b and the rate are rough.",
                events=count(int(law.used.sum()), "event"),
            )
        )
    if misfit := misfit_of_large_events(law, magnitude[law.used], completeness, end):
        size, observed, expected = misfit
        run.warn(
            tr(
                "From magnitude {size:g} up there are {observed} mainshocks, where the fit "
                "expects {expected}. {effect} See the recurrence plot, and try a higher --mmin.",
                size=size,
                observed=observed,
                expected=rounded(expected),
                effect=tr(
                    "So the sources may understate the risk."
                    if observed > expected
                    else "So the sources may overstate the risk."
                ),
            )
        )
    run.assume(
        tr("[ours] One b serves the whole region. It and the rate are fitted by Weichert (1980).")
    )
    return law


def _sources(
    run: Run, catalogue: Catalogue, used: Bools, law: Recurrence, scale: str
) -> gpd.GeoDataFrame:
    where, crs = catalogue.where, catalogue.where.given.crs
    lon, lat, depth, share = smooth_epicentres(
        where.lon[used], where.lat[used], catalogue.depth_km[used], run["smoothing"]
    ).T
    run.assume(
        tr(
            "[ours] The rate is spread around the fitted epicentres by a Gaussian of "
            "{smoothing:g} km, at the median depth of each layer (split at {depths} "
            "km). Ground with no past earthquake near it gets no source.",
            smoothing=run["smoothing"],
            depths=", ".join(map(rounded, DEPTH_LIMITS_KM)),
        )
        if run["smoothing"]
        else tr("[ours] Each fitted epicentre is a source, with an equal part of the rate.")
    )
    columns = {"lon": lon, "lat": lat, "rate": law.rate * share, "b_value": law.b_value}
    columns |= {"mmin": law.mmin, "mmax": law.mmax, "depth": depth, "magnitude_type": scale}
    points = shapely.points(wrap(lon, centre_of(where)[1] + 180), lat)
    return gpd.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(crs)
