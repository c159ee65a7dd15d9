"""One rule for what is an earthquake, whichever format tells the event's type."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ..._common.arrays import Bools
from ...io.cells import as_text
from ...io.table import Table

_BLAST = r"blast|explosion|nuclear|road cut|взрыв|^(quarry|expl|карьер|взр)\.?$"
_WITHDRAWN = (
    r"not existing|non ?existent|duplicate|delete|reject|withdraw|cancel|false|fake|"
    r"дубл|ложн|удал[её]н|отклон|отмен"
)
_OTHER = (
    r"noise|slide|slump|collapse|rock ?fall|debris|avalanche|sonic|acoustic|thunder|meteor|"
    r"ice ?quake|crash|eruption|atmospheric|other event|обвал|обрушен|оползен|лавин|ледо|помех"
)
# The ISC's codes are a letter for how sure it is and one for the kind. USGS has two letters too.
_BLAST_CODES, _OTHER_CODES = r"^(qb|ex|nt|[ks][hmnx])$", r"^(ls|sn|th|rs|bc|mi|ot|av|[ks][cl])$"
_NATURAL = re.compile(r"^(earthquake|землетр)|\b(not?|не) (an? )?(blast|explosion|взрыв)")
_OF_TYPES = re.compile(r"(?i)type|status|kind|тип|вид|природ|статус|примеч|remark|comment")


def _matching(written: pd.Series, pattern: str) -> Bools:
    plain = {text: re.sub("[_-]", " ", text.lower()) for text in set(written)}
    found = {k: bool(re.search(pattern, v) and not _NATURAL.search(v)) for k, v in plain.items()}
    return written.map(found).to_numpy(bool)


def _types(table: Table) -> pd.Series:
    """With no column of types, a few words of that kind in a column such as etype will do."""
    types, used = table.text("event_type"), {column.name for column in table.columns.values()}
    for name in (name for name in table.raw.frame if name not in used and _OF_TYPES.search(name)):
        if table.raw.frame[name].dtype.kind == "O":
            cells = as_text(table.raw.frame[name])
            cells = cells.where(cells.str.count(" ") < 3, "")
            codes = f"|{_BLAST_CODES}|{_OTHER_CODES}" if re.match("(?i)ev?_?type", name) else ""
            tells = _matching(cells, f"{_BLAST}|{_WITHDRAWN}|{_OTHER}{codes}")
            tells = tells & (cells.str.lower() != "false")
            types = types.mask(tells & (types == ""), cells)
    return types


def typed_as_blasts(table: Table) -> Bools:
    return _matching(_types(table), f"{_BLAST}|{_BLAST_CODES}")


def typed_otherwise(table: Table) -> tuple[Bools, str]:
    """The events that are neither earthquakes nor blasts, and how many there are of each type.

    Induced earthquakes and rock bursts shake like any other, and are kept.
    """
    types, status = _types(table), table.text("status")
    is_other = _matching(types, f"{_WITHDRAWN}|{_OTHER}|{_OTHER_CODES}") & ~typed_as_blasts(table)
    is_withdrawn = _matching(status, _WITHDRAWN) & (status.str.lower() != "false").to_numpy()
    counts = Counter(np.where(is_withdrawn, status, types)[is_other | is_withdrawn]).most_common(8)
    return is_other | is_withdrawn, ", ".join(f"{word[:40]} × {n}" for word, n in counts)
