"""Each place's country, and the shift that a calibrated model gives its buildings."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..._common import count, some_of
from ..._common.arrays import Bools, Floats
from ...io import people
from ...risk import LossModel
from .._engine import assume, warn
from .._shared.places import row_noun
from ._method import shipped_calibration
from ._settlements import Places, Settlements

_DEADLIER = 0.3  # points


def codes_of(places: Places) -> np.ndarray:
    """As written, but with a code of three letters or an English name brought to two letters."""
    world = people.countries()
    others = [*world["long_code"], *world["name"].str.upper()]
    usual = dict(zip(others, [*world["code"]] * 2, strict=True))
    return np.array([usual.get(code, code) for code in places.countries], object)


def completed_codes(places: Places, known: Collection[str]) -> np.ndarray:
    """One that is not ``known`` gives way to that of the nearest built-in place."""
    codes = codes_of(places)
    if (lacking := ~pd.Index(codes).isin(list(known))).any():
        codes[lacking] = people.country_at(places.where.lon[lacking], places.where.lat[lacking])
    return codes


def is_assumed(places: Places) -> Bools:
    if isinstance(places, Settlements):
        return places.mix_source == "population"
    return np.zeros(len(places.wear), bool)


def _shifts(places: Places, model: LossModel) -> Floats:
    if not (fit := model.calibration) or not (own := fit.country_shifts):
        return np.zeros(len(places.wear))
    return np.array([own.get(code, 0.0) for code in completed_codes(places, own)])


def country_shifts(places: Places, model: LossModel) -> Floats:
    """In points. They stand for buildings that nobody has counted, so counted ones get none."""
    assumed = is_assumed(places)
    return _shifts(places, model) * assumed if assumed.any() else np.zeros(len(assumed))


def tell_of_countries(places: Places, own: LossModel) -> None:
    """For the run's ``own`` model if it is calibrated, or else for the one that is shown beside."""
    fit = own.calibration or shipped_calibration()
    if fit.countries and (lacking := sum(code not in fit.countries for code in places.countries)):
        warn(
            "The model has no factor for the country of {places}, so the common one was "
            "used. The column country takes codes such as {codes}.",
            places=count(lacking, row_noun(places.table)),
            codes=", ".join(list(fit.countries)[:3]),
        )
    if not fit.country_shifts:
        return
    assumed, codes = is_assumed(places), codes_of(places)
    if unknown := sorted(set(codes[assumed]) - {"", *fit.country_shifts}):
        places.table.warn(
            "{label}: these countries are not known: {codes}. The calibrated model took that of "
            "the nearest built-in place. Write codes such as AM or RU.",
            codes=some_of(unknown),
        )
    if np.any(assumed & (codes == "")):
        assume("[ours] A settlement with no country takes that of the nearest built-in place.")
    if own.calibration and not assumed.all():
        shifts = _shifts(places, own)[~assumed]
        if deadlier := int(np.sum(shifts >= _DEADLIER)):
            warn(
                "For {places}, the country's earthquakes have been deadlier than the world's, by "
                "up to {points:.1f} points. The model adds that only to buildings that it assumes, "
                "so its figures there may be far too low.",
                places=count(deadlier, row_noun(places.table)),
                points=shifts.max(),
            )
