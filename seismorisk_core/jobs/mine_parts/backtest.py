"""A back-test as people read it."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from ..._common.language import grouped, marked, tr
from ..._common.words import percent
from ...io.report import Listing
from ...mine._backtest import Outcome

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
    rows = [
        [
            *(tr(row[name]) for name in words),
            *(percent(row[name]) for name in ("caught", "alarm_share")),
            *(grouped(row[name]) for name in ("hits", "misses", "false_alarms")),
        ]
        for row in table.to_dict("records")
    ]
    header = [
        *(tr(_HEADERS[name]) for name in words),
        tr("Caught"),
        tr("Active blocks on alarm"),
        tr("Hits"),
        tr("Misses"),
        tr("False alarms"),
    ]
    return Listing(tr("The back-test"), header, rows, len(words))
