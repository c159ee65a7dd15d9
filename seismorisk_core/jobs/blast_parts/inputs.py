"""Events with an origin time, and the records and stations that go with them."""

from dataclasses import dataclass

import numpy as np

from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.language import tr
from ...io.archive import Archive
from ...io.inventory import Inventory
from ...io.positions import Positions
from ...io.table import Table
from ...io.times import read_times, to_seconds
from ..context import Run


@dataclass(frozen=True)
class Events:
    table: Table
    where: Positions
    seconds: Floats


def read_events(run: Run, name: str) -> Events:
    table = run.table(name)
    return Events(table, run.positions(name, table), to_seconds(read_times(table)))


def read_records(run: Run) -> Archive:
    archive = Archive(run["records"], run.warn)
    run.read_file("records", *archive.files)
    return archive


def read_stations(run: Run, archive: Archive) -> Inventory:
    inventory = Inventory(run["inventory"], archive)
    if inventory.files:
        run.read_file("inventory", *inventory.files)
    return inventory


def band_of(run: Run) -> tuple[float, float]:
    band = run["band"]
    if len(band) != 2 or band[0] >= band[1]:
        raise InputError(tr("--band must be two frequencies, the lower first, such as 2,8."))
    return band


def depths_as_given(run: Run, table: Table) -> Floats:
    """In km. Zero and negative depths stay, since they tell of a blast."""
    depth = table.numbers("depth", required=False)
    known = np.abs(depth[~np.isnan(depth)])
    if len(known) and not table.columns["depth"].unit and np.quantile(known, 0.9) > 700:
        run.warn(
            tr(
                "{label}: many depths are above 700, so they were taken as metres.",
                label=table.label,
            )
        )
        return depth / 1000
    return depth
