"""SeismoRisk: seismic risk, rock-burst hazard in mines, quarry blasts and tsunami sources.

``seismorisk_core.api`` has a function for every job. The public names are those in ``__all__``
there, here and in each subject package (``shaking``, ``risk``, ``mine``, ``blasts``,
``tsunami``). Everything else is private and may change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._common.errors import InputError, InputWarning

if TYPE_CHECKING:
    from ._api import annual_risk, run, scenario_losses

__version__ = "0.1.0"
__all__ = ["InputError", "InputWarning", "annual_risk", "run", "scenario_losses"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that --help and the QGIS plugin never import the numerical libraries.
    if name in __all__:
        from . import _api

        return getattr(_api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
