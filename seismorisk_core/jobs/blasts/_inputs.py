"""Events with an origin time, and the records and stations that go with them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._common import bad_input
from ..._common.arrays import Floats
from ...io.archive import Archive
from ...io.inventory import Inventory
from ...io.positions import Positions
from ...io.table import Table
from ...io.times import read_times, to_seconds
from .._engine import Run, warn_as_is
from .._shared.sizes import given_depths


@dataclass(frozen=True)
class Events:
    table: Table
    where: Positions
    seconds: Floats


def read_events(run: Run[Any], name: str) -> Events:
    table = run.table(name)
    return Events(table, run.positions(table), to_seconds(read_times(table)))


def read_records(run: Run[Any], source: Any) -> Archive:
    archive = Archive(source, warn_as_is)
    run.read_file("records", *archive.files)
    return archive


def read_stations(run: Run[Any], source: Any, archive: Archive) -> Inventory:
    inventory = Inventory(source, archive, warn_as_is)
    if inventory.files:
        run.read_file("inventory", *inventory.files)
    return inventory


def checked_band(band: tuple[float, ...]) -> tuple[float, float]:
    if len(band) != 2 or band[0] >= band[1]:
        raise bad_input("--band must be two frequencies, the lower first, such as 2,8.")
    return band[0], band[1]


def depths_as_given(table: Table) -> Floats:
    """In km. Zero and negative depths stay, since they tell of a blast."""
    depth = given_depths(table)
    known = np.abs(depth[~np.isnan(depth)])
    if (
        len(known)
        and not ("depth" in table and table.columns["depth"].unit)
        and np.quantile(known, 0.9) > 700
    ):
        table.warn("{label}: many depths are above 700, so they were taken as metres.")
        return depth / 1000
    return depth
