"""What became of each event in ``locate``, as its table keeps it for the next job."""

from enum import StrEnum

import numpy as np

from .table import Table


class Status(StrEnum):
    """The values of the column ``status_code``."""

    LOCATED = "located"
    FEW_PICKS = "few_picks"
    DISAGREEING_PICKS = "disagreeing_picks"
    UNFIXED = "unfixed"
    SHOT = "shot"
    NO_ENERGY = "no_energy"
    NO_RECORD = "no_record"
    CLIPPED = "clipped"


NOT_LOCATED = (Status.FEW_PICKS, Status.DISAGREEING_PICKS, Status.UNFIXED)
NOT_SIZED = (Status.NO_ENERGY, Status.NO_RECORD, Status.CLIPPED)
# For a table with no such code, as older ones and users' own are. The first match holds.
_BY_WORDS = {
    "not[ _]located": Status.UNFIXED,
    "not[ _]sized.*clipped": Status.CLIPPED,
    "not[ _]sized.*calibration shot": Status.SHOT,
    "not[ _]sized": Status.NO_ENERGY,
}


def read_statuses(table: Table) -> np.ndarray:
    """Each row's status. An event that was not sized is located once somebody gives its energy."""
    codes, words = table.text("status_code").to_numpy(object), table.text("status").str.lower()
    matches = [words.str.contains(pattern).to_numpy(bool) for pattern in _BY_WORDS]
    by_words = np.select(matches, list(_BY_WORDS.values()), Status.LOCATED)
    codes = np.where(np.isin(codes, [*NOT_LOCATED, *NOT_SIZED, Status.SHOT]), codes, by_words)
    unsized = np.flatnonzero(np.isin(codes, NOT_SIZED))
    codes[unsized[table.take(unsized).text("energy") != ""]] = Status.LOCATED
    return codes


def has_status(table: Table) -> bool:
    return "status_code" in table or "status" in table
