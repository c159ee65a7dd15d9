"""A table of GNSS offsets."""

from dataclasses import dataclass

import numpy as np

from ..._common import bad_input, count, marked, rounded, tr
from ..._common.arrays import Bools
from ..._common.globe import distance_km
from ...io.positions import Positions
from ...io.table import Table
from ...tsunami import Offsets
from .._engine import Run, warn
from .._engine.options import TsunamiSourceOptions

COMPONENTS = ("east", "north", "up")
LEAST_STATIONS, _LEAST_NUMBERS = 4, 11
_USUAL_ERRORS_M = (0.01, 0.01, 0.02)
_LARGEST_OFFSET_M, _LARGEST_ERROR_M, _FARTHEST_KM = 35, 0.5, 2000
IN_MILLIMETRES = marked(
    'Are they millimetres or centimetres? Name the unit in each header, as in "east (mm)".'
)


@dataclass(frozen=True)
class Stations:
    """Every row, and the ``offsets`` of those that are ``used``."""

    table: Table
    where: Positions
    every: Offsets
    used: Bools

    @property
    def names(self) -> np.ndarray:
        """For the data, which is English in every language."""
        return station_names(self.table, marked("row {row}"))

    @property
    def shown_names(self) -> np.ndarray:
        return station_names(self.table, tr("row {row}"))

    @property
    def offsets(self) -> Offsets:
        return Offsets(*(values[self.used] for values in vars(self.every).values()))


def station_names(table: Table, unnamed: str) -> np.ndarray:
    names = table.text("station" if "station" in table else "name").to_numpy(object)
    return np.where(names == "", [unnamed.format(row=row) for row in table.raw.rows], names)


def check_enough(label: str, stations: int) -> None:
    if stations < LEAST_STATIONS:
        raise bad_input(
            "{label}: too few stations. A fault has nine unknowns and needs {least} "
            "stations or more, and {stations} can be used.",
            label=label,
            least=LEAST_STATIONS,
            stations=stations,
        )


def check_near(label: str, nearest_km: float) -> None:
    if nearest_km > _FARTHEST_KM:
        raise bad_input(
            "{label}: the nearest station is {km:,.0f} km from the epicentre. Check "
            "--lon and --lat, and that longitude and latitude are not swapped.",
            label=label,
            km=nearest_km,
        )


def read_offsets(run: Run[TsunamiSourceOptions]) -> Stations:
    table = run.table("offsets")
    where = run.positions(table)
    # Refuses a table that lacks either column, though single cells may be empty.
    for role in COMPONENTS[:2]:
        table.cells(role)
    metres = np.transpose([table.numbers(role, required=False) for role in COMPONENTS])
    errors = np.transpose(
        [_errors(table, *each) for each in zip(COMPONENTS, _USUAL_ERRORS_M, strict=True)]
    )
    if "up" not in table:
        table.warn("{label} has no column up, so only horizontal offsets were used.")
    elif lacking := int(np.isnan(metres).any(axis=1).sum()):
        table.warn(
            "{label}: {stations} with an empty offset; only what is filled in was used.",
            stations=count(lacking, "station"),
        )
    km = distance_km(run.options.lon, run.options.lat, where.lon, where.lat)
    check_near(table.label, km.min())
    if near := int(np.sum(km < run.options.min_distance)):
        warn("{stations} nearer than --min-distance left out.", stations=count(near, "station"))
    used = (km >= run.options.min_distance) & ~np.isnan(metres).all(axis=1)
    check_enough(table.label, len(np.unique(np.c_[where.lon, where.lat][used].round(3), axis=0)))
    if np.isfinite(metres[used]).sum() < _LEAST_NUMBERS:
        raise table.error(
            "{label}: too few stations. A fault needs {least} measured components or more.",
            least=_LEAST_NUMBERS,
        )
    # The second largest, since one station may be grossly wrong.
    largest = np.sort(np.nanmax(np.abs(metres[used]), axis=1))[-2]
    if largest > _LARGEST_OFFSET_M:
        raise table.error(
            "{label}: offsets of {largest} m are more than any earthquake gives. {remedy}",
            largest=rounded(largest),
            remedy=tr(IN_MILLIMETRES),
        )
    if np.median(errors) > _LARGEST_ERROR_M:
        raise table.error(
            "{label}: errors of {error} m are too large for GNSS. {remedy}",
            error=rounded(np.median(errors)),
            remedy=tr(IN_MILLIMETRES),
        )
    return Stations(table, where, Offsets(where.lon, where.lat, metres, errors), used)


def _errors(table: Table, component: str, usual: float) -> np.ndarray:
    role = f"sigma_{component}"
    errors = table.numbers(role, 0, required=False)
    if role in table:
        table.refuse(
            errors == 0,
            role,
            "is no error that GNSS can reach. Leave it empty to take the usual one.",
        )
        if component in table and not table.columns[role].unit:
            errors = errors * table.columns[component].factor
    elif component in table:
        warn("Where no errors are given, 1 cm across and 2 cm up were assumed.")
    return table.filled(role, errors, usual)
