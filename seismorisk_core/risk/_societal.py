"""Societal risk: how often one earthquake kills so many or more."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import shaking
from .._common.arrays import Floats, Mapper, Progress
from .._common.globe import RADIUS_KM, unit_vectors
from ._model import LossModel, laws_by_loss, tau_of
from ._past import Residents
from ._toll import CHANCES, STEPS, at_least, share_by_type

_FEWEST_LG, _BINS_A_DECADE, _DECADES = -4, 500, 14
_ROWS_A_DECADE, _RAREST, _NOTHING = 100, 1e-9, 1e-100
_NODES = STEPS[::4]
_MOST_MIXES = 48
_GROUP_KM, _LISTED = 80, 20
LIMITS = ["along_0", "along_1", "down_0", "down_1"]


@dataclass(frozen=True)
class LossCurve:
    """The yearly ``rate`` of at least so many ``deaths``, and the ``mean`` deaths a year.

    Each of ``earthquakes`` stands for those of its place and size, and strikes at the rate that
    gives their risk.
    """

    deaths: Floats
    rate: Floats
    mean: float
    earthquakes: pd.DataFrame


def loss_curve(
    points: shaking.PointSources,
    faults: Sequence[shaking.Fault],
    attenuation: shaking.Attenuation,
    model: LossModel,
    indoors: Residents,
    killed: Floats,
    progress: Progress,
    mapper: Mapper,
) -> LossCurve:
    """``killed`` are the shares by grade for each group of those ``indoors``."""
    tau, local = _split(model, attenuation)
    nodes, steps, chances = (_NODES, STEPS, CHANCES) if tau else np.array([[0.0], [0.0], [1.0]])
    sites = _tallied(indoors, killed, model, attenuation, tau * nodes, local)
    finer, rates, rows = shaking.interpolating(nodes, steps).T, np.zeros(1), []
    for done, batch in shaking.each_earthquake(points, faults, attenuation, sites, mapper):
        ln_deaths = batch.ln_sums @ finer
        place = np.round((ln_deaths / np.log(10) - _FEWEST_LG) * _BINS_A_DECADE)
        # Below the first bin, a rate shrinks to keep its mean.
        weights = np.outer(batch.rate, chances) * 10 ** (np.minimum(place, 0) / _BINS_A_DECADE)
        index = np.clip(place, 0, _DECADES * _BINS_A_DECADE - 1).astype(np.intp)
        rates = rates + np.bincount(index.ravel(), weights.ravel(), _DECADES * _BINS_A_DECADE)
        deaths = np.exp(ln_deaths) @ chances
        columns = batch.source, batch.place, batch.magnitude, batch.rate, deaths, batch.limits
        risk = batch.rate * deaths
        rows.append(np.column_stack(columns)[risk > max(1e-6 * risk.max() / len(risk), _NOTHING)])
        progress(done)
    names = ["source", "lon", "lat", "depth", "magnitude", "rate", "deaths", *LIMITS]
    every = pd.DataFrame(np.concatenate([np.empty((0, len(names))), *rows]), columns=names)
    every["collective_risk"] = every["rate"] * every["deaths"]
    curve = _curve(rates, bool(tau_of(model)), indoors.people.sum())
    return LossCurve(*curve, float(every["collective_risk"].sum()), _foremost(every, points))


def _split(model: LossModel, attenuation: shaking.Attenuation) -> tuple[float, float]:
    """The scatter that is common to an earthquake, and that from place to place."""
    whole = attenuation.steady_scatter
    common = tau_of(model) or (whole if attenuation.scatter is None else whole / np.sqrt(2))
    return common, np.sqrt(max(whole**2 - common**2, 0))


def _tallied(
    indoors: Residents,
    killed: Floats,
    model: LossModel,
    attenuation: shaking.Attenuation,
    terms: Floats,
    scatter: float,
) -> shaking.Tallied:
    """Places that are built alike share a table. Where few are, each building type stands alone."""
    total = indoors.people.sum(axis=1)
    place = np.flatnonzero(total > 0) if total.any() else np.arange(1)
    weight = total[place]
    mixes = (indoors.people[place] / np.maximum(weight, 1e-300)[:, None]).round(9)
    if len(np.unique(mixes, axis=0)) > _MOST_MIXES:
        place, kind = np.nonzero(indoors.people)
        weight, mixes = indoors.people[place, kind], np.eye(mixes.shape[1])[kind]
    kinds, kind = np.unique(np.c_[killed[indoors.group[place]], mixes], axis=0, return_inverse=True)
    laws = laws_by_loss(model)[0]

    def table(row: Floats, mix: Floats) -> Floats:
        return shaking.response_by_bin(
            attenuation, lambda felt: share_by_type(felt[:, None] + terms, laws, row, scatter) @ mix
        )

    tables = [table(*np.split(each, [killed.shape[1]])) for each in kinds]
    vectors, shift = unit_vectors(indoors.lon, indoors.lat), indoors.soil + indoors.wear
    start = kind.ravel() * len(tables[0])
    return shaking.Tallied(vectors[place], shift[place], weight, start, np.concatenate(tables))


def _curve(rates: Floats, has_noise: bool, people: float) -> tuple[Floats, Floats]:
    """From the rates by bin of mean deaths. With no noise, 2.3 deaths are 2, or at times 3."""
    means = 10 ** (_FEWEST_LG + np.flatnonzero(rates) / _BINS_A_DECADE)
    decades = np.log10(max(people, 10)) + 1 / _ROWS_A_DECADE
    counts = np.unique(np.round(10 ** np.arange(0, decades, 1 / _ROWS_A_DECADE))).astype(float)
    counts = counts[:, None]
    chances = at_least(counts, means) if has_noise else np.clip(means - counts + 1, 0, 1)
    rate = chances @ rates[rates != 0]
    rows = np.sum(rate > _RAREST * min(1000 * rate[0], 1)) + 1
    return counts[:rows, 0], rate[:rows]


def _foremost(every: pd.DataFrame, points: shaking.PointSources) -> pd.DataFrame:
    """Of each group that adds much, the earthquake whose deaths are nearest its mean."""
    cells = np.floor(unit_vectors(every["lon"], every["lat"]) * RADIUS_KM / _GROUP_KM)
    is_own = (points.are_events | (every["source"] >= len(points.lon))).to_numpy()
    keys = np.where(is_own[:, None], every[["source"]] + 1e6, cells)
    sizes = np.floor(every["magnitude"] / shaking.MAGNITUDE_BIN + 1e-6)
    group = every.groupby([*keys.T, sizes, every["depth"] >= shaking.DEEP_KM]).ngroup()
    sums = every.groupby(group)[["rate", "collective_risk"]].sum()
    sums = sums[sums["collective_risk"] > 0].nlargest(_LISTED, "collective_risk")
    miss = (
        np.log(every["deaths"] / group.map(sums["collective_risk"] / sums["rate"])).abs().dropna()
    )
    chosen = every.loc[miss.groupby(group).idxmin()[sums.index]].reset_index(drop=True)
    chosen["collective_risk"] = sums["collective_risk"].to_numpy()
    chosen["rate"] = chosen["collective_risk"] / chosen["deaths"]
    return chosen.assign(share=chosen["collective_risk"] / every["collective_risk"].sum())


def deaths_at(curve: LossCurve, years: float) -> float:
    """The most deaths that are reached once in so many years."""
    reached = curve.rate * years >= 1 - 1e-9
    if not reached.any() or reached.all():
        return float(curve.deaths[reached].max(initial=0))
    last = np.sum(reached) - 1
    part = (curve.rate[last] - 1 / years) / (curve.rate[last] - curve.rate[last + 1])
    return float(np.floor(curve.deaths[last] + max(part, 0) * np.diff(curve.deaths)[last]))


def limit_line(points: Floats, deaths: Floats) -> Floats:
    """Straight on logarithmic axes through rows of deaths and rate, and on beyond them.

    Through one point, the rate falls as 1 / deaths.
    """
    x, y = np.log(np.r_[points, points * (10, 0.1)] if len(points) == 1 else points).T
    part = np.clip(np.searchsorted(x, np.log(deaths)) - 1, 0, len(x) - 2)
    return np.exp(y[part] + (np.diff(y) / np.diff(x))[part] * (np.log(deaths) - x[part]))
