"""One rule for what is an earthquake, whichever format tells the event's type."""

import re
from collections import Counter

import numpy as np

from ..._common.arrays import Bools
from ...io.table import Table

# The ISC's codes are a letter for how sure it is and one for the kind. USGS has two letters too.
_BLAST = re.compile(r"blast|explosion|nuclear|road cut|взрыв|^(qb|ex|nt|[ks][hmnx])$")
_OTHER = re.compile(
    r"not existing|duplicate|delete|reject|withdraw|false|fake|noise|slide|slump|collapse|"
    r"rock ?fall|avalanche|sonic|acoustic|thunder|meteor|ice ?quake|crash|eruption|atmospheric|"
    r"other event|дубл|ложн|удал[её]н|отклон|обвал|обрушен|оползен|лавин|ледо|помех|"
    r"^(ls|sn|th|rs|bc|mi|ot|av|[ks][cl])$"
)
_WITHDRAWN = re.compile(r"^(deleted?|rejected|withdrawn|удал[её]но?|отклон[её]но?)$")


def _matching(table: Table, role: str, pattern: re.Pattern[str]) -> Bools:
    written = table.text(role)
    found = {text: bool(pattern.search(re.sub("[_-]", " ", text.lower()))) for text in set(written)}
    return written.map(found).to_numpy(bool)


def typed_as_blasts(table: Table) -> Bools:
    return _matching(table, "event_type", _BLAST)


def typed_otherwise(table: Table) -> tuple[Bools, str]:
    """The events that are neither earthquakes nor blasts, and how many there are of each type.

    Induced earthquakes and rock bursts shake like any other, and are kept.
    """
    is_other = _matching(table, "event_type", _OTHER) & ~typed_as_blasts(table)
    is_withdrawn = _matching(table, "status", _WITHDRAWN)
    words = np.where(is_withdrawn, table.text("status"), table.text("event_type"))
    counts = Counter(words[is_other | is_withdrawn]).most_common(8)
    return is_other | is_withdrawn, ", ".join(f"{word[:40]} × {n}" for word, n in counts)
