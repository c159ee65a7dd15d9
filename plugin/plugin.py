"""What QGIS loads and unloads: the provider, and on the desktop the menu."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .core import set_usual_language
from .provider import Provider


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.provider: Provider | None = None
        self.menu: Any = None
        # The first is set on the desktop only, and knows of its --lang.
        locale = QgsApplication.instance().translation() or QgsApplication.locale() or ""
        set_usual_language(locale[:2].lower())

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # The model finds its steps, and so its outputs, only once they are registered.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        from .menu import Menu

        self.initProcessing()
        self.menu = Menu(self._iface)

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider("seismorisk")
        self.provider = self.menu = None
