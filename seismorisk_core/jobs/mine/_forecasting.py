"""A forecast for one moment, from a stored fit or from a new one."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np

from ... import mine as science
from ..._common import InputError, bad_input, count, joules, tr
from ...io.local import layer_of
from ...io.settings import read_settings
from ...mine import Criteria, Decay, Fitted, ForecastTrial, Outlook, Record, Target
from .._engine import Run, stage, warn
from ._block_map import squares
from ._clock import clock
from ._events import Mine
from ._stretches import ranked_stretches
from ._workings import Workings

_USUAL_HOURS, _SHOWN_SHARE, _MOST_BLOCKS = 24.0, 0.993, 60_000


@dataclass(frozen=True)
class Wanted:
    """What to forecast, and the fit if there is a ``stored`` one."""

    target: Target
    stored: Fitted | None


@dataclass(frozen=True)
class Forecasted:
    """``trial`` is only there after a new fit."""

    fitted: Fitted
    trial: ForecastTrial | None
    outlook: Outlook
    blocks: gpd.GeoDataFrame
    stretches: gpd.GeoDataFrame


def read_wanted(run: Run[Any], criteria: Criteria) -> Wanted:
    """What no option sets is taken from the stored fit."""
    options = run.options
    asked = Target(criteria.large, options.horizon or _USUAL_HOURS, criteria.edge, options.plan)
    if options.forecast is None:
        return Wanted(asked, None)
    path = Path(options.forecast).expanduser()
    path = path / "forecast.toml" if path.is_dir() else path
    tables = read_settings(path)[0]
    run.read_file("forecast", path)
    try:
        stored = science.fitted_from(tables)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    own = stored.model.target
    for flag, is_given, theirs, ours in (
        ("--large", options.large, own.large, asked.large),
        ("--edge", options.edge, own.edge, asked.edge),
        ("--horizon", options.horizon, own.hours, asked.hours),
    ):
        if is_given and not np.isclose(theirs, ours):
            raise bad_input(
                "{name} was fitted for {flag} {theirs:g}, and this run has {ours:g}. Give {flag} "
                "{theirs:g}, or leave out --forecast to fit anew.",
                name=path.name,
                flag=flag,
                theirs=theirs,
                ours=ours,
            )
    if options.criteria is not None and (own.large, own.edge) != (asked.large, asked.edge):
        warn(
            "The forecast keeps the blocks of {edge:g} m and the threshold of {large} that it was "
            "fitted for. The criteria have others.",
            edge=own.edge,
            large=joules(own.large),
        )
    if asked.plan and not own.plan:
        raise bad_input(
            "{name} was fitted for cubes. Leave out --plan, or leave out --forecast to fit anew.",
            name=path.name,
        )
    return Wanted(own, stored)


def check_stored(stored: Fitted | None, mine: Mine, at: np.datetime64) -> None:
    record = mine.record.until(at)
    if not len(record.time):
        raise bad_input(
            "no event lies before {at}: the record starts at {first}.",
            at=clock(at),
            first=clock(mine.record.time[0]),
        )
    if stored is None:
        return
    if stored.until > at:
        warn(
            "The stored fit has seen the events up to {until}, so this is no true forecast.",
            until=clock(stored.until),
        )
    recent = record.window(at, 30)
    if stored.model.usual_moment and (
        record.moment is None or not np.any(record.moment[recent] > 0)
    ):
        warn("The stored fit used moments, and these events have none. Energies stood in for them.")


def decays_of(mine: Mine, at: np.datetime64, large: float, known: Any = ()) -> dict[str, Decay]:
    """After large events and after blasts: those that are ``known``, or else fitted now."""
    record, found = mine.record.until(at), dict(known)
    counted = min(large / 10, float(np.quantile(record.energy, 0.9)))
    cases: dict[str, Record] = {"events": science.main_events(record, large), "blasts": mine.blasts}
    for kind in cases.keys() - found.keys():
        if decay := science.fit_decay(record, cases[kind], counted):
            found[kind] = decay
    return dict(sorted(found.items(), reverse=True))


def forecast(
    mine: Mine, at: np.datetime64, wanted: Wanted, criteria: Criteria, workings: Workings
) -> Forecasted:
    record, fitted, trial = mine.record.until(at), wanted.stored, None
    if fitted is None:
        with stage("Fitting the forecast", 0.1, 0.35) as progress:
            evidence = science.Evidence(record, wanted.target, criteria.origin, progress)
        with stage("Testing it on the past", 0.35, 0.65) as progress:
            trial = science.forecast_trial(evidence, criteria, progress)
        model, skill = evidence.fit(len(evidence.moments)), trial.skill if trial else None
        fitted = Fitted(model, record.time[-1], skill, {})
    fitted = replace(fitted, decays=decays_of(mine, at, wanted.target.large, fitted.decays))
    outlook = science.outlook(record, at, fitted.model, criteria.origin)
    centres, expected = outlook.blocks(_SHOWN_SHARE, _MOST_BLOCKS)
    columns = dict(zip("xyz", centres.T, strict=True))
    columns |= {"expected": expected, "probability": fitted.model.chance(expected)}
    shapes = squares(centres, wanted.target.edge, mine.height)
    blocks = layer_of(columns, shapes, mine.crs, "Polygon Z")
    return Forecasted(fitted, trial, outlook, blocks, ranked_stretches(workings, outlook, mine))


def tell_of_fit(fitted: Fitted) -> str:
    """Warns of a weak fit. Returns what the answer must say of it."""
    model, skill = fitted.model, fitted.skill
    if model.share < 1:
        warn(
            "Events above {large} are too few, so the forecast was fitted and tested on those "
            "above {above}, and scaled by the recurrence law.",
            large=joules(model.target.large),
            above=joules(model.above),
        )
    if skill is None:
        return " " + tr("The forecast is untested: no large event came late in the record.")
    if not skill.is_real:
        return " " + tr(
            "The forecast has no skill here: on {events} that it had not seen, it did no better "
            "than a count, or than the long-run map.",
            events=count(int(skill.events), "event"),
        )
    return ""
