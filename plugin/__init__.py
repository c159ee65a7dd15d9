"""SeismoRisk in QGIS. It holds no science: each algorithm runs the core in a child process."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
