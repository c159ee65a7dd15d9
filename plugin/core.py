"""The little of the core that loads inside QGIS. In the zip, the core is a subpackage."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seismorisk_core import InputError, __version__
    from seismorisk_core._common.language import grouped, language, marked, set_usual_language, tr
    from seismorisk_core.jobs._listener import RELAY_VARIABLE
    from seismorisk_core.jobs.declarations import JOBS, MAIN_JOBS, MINE_JOBS
    from seismorisk_core.jobs.declarations.common import LANGUAGE
    from seismorisk_core.jobs.declarations.naming import BUILT_IN_SOURCES, choice_label, with_labels
    from seismorisk_core.jobs.declarations.schema import Job, Kind, Option, Output
    from seismorisk_core.jobs.declarations.values import checked
else:
    from .seismorisk_core import InputError, __version__
    from .seismorisk_core._common.language import grouped, language, marked, set_usual_language, tr
    from .seismorisk_core.jobs._listener import RELAY_VARIABLE
    from .seismorisk_core.jobs.declarations import JOBS, MAIN_JOBS, MINE_JOBS
    from .seismorisk_core.jobs.declarations.common import LANGUAGE
    from .seismorisk_core.jobs.declarations.naming import (
        BUILT_IN_SOURCES,
        choice_label,
        with_labels,
    )
    from .seismorisk_core.jobs.declarations.schema import Job, Kind, Option, Output
    from .seismorisk_core.jobs.declarations.values import checked

HOME = Path(__file__).resolve().parent

__all__ = [
    "BUILT_IN_SOURCES",
    "HOME",
    "JOBS",
    "LANGUAGE",
    "MAIN_JOBS",
    "MINE_JOBS",
    "RELAY_VARIABLE",
    "InputError",
    "Job",
    "Kind",
    "Option",
    "Output",
    "__version__",
    "checked",
    "choice_label",
    "grouped",
    "language",
    "marked",
    "set_usual_language",
    "tr",
    "with_labels",
]
