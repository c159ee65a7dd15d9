"""A back-test as people read it."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from ..._common import grouped, marked, percent, tr
from ...mine import Outcome
from .._engine import Listing

EXPLANATION = marked(
    "[ours] Each map of the back-test uses only earlier events. A hit is a large event of the "
    "next step in a block at level 4 or 5, and a miss is any other, also in a block that was not "
    "active. A false alarm is one block on alarm for one step with no large event."
)
# The table's text columns, whose values are marked where they are made.
_HEADERS = {
    "alarm": marked("Alarm"),
    "blocks": marked("Blocks"),
    "criteria": marked("Criteria"),
    "part": marked("Part of the record"),
}


def outcome_row(outcome: Outcome) -> dict[str, Any]:
    return asdict(outcome) | {"caught": outcome.caught}


def outcome_listing(table: pd.DataFrame) -> Listing:
    """The table's text columns come first, and say what each row is."""
    words = table.columns[: table.columns.get_loc("hits")].tolist()
    columns = {tr(_HEADERS[name]): map(tr, table[name]) for name in words} | {
        tr("Caught"): map(percent, table["caught"]),
        tr("Active blocks on alarm"): map(percent, table["alarm_share"]),
        tr("Hits"): map(grouped, table["hits"]),
        tr("Misses"): map(grouped, table["misses"]),
        tr("False alarms"): map(grouped, table["false_alarms"]),
    }
    return Listing.of(tr("The back-test"), columns, len(words))
