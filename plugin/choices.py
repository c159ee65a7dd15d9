"""Lists that show the user's language, and still give scripts and models a choice's own name."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterEnum
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox

from .core import choice_label, tr

# Models store it, so it is the same in every language.
UNSET = "(auto)"
_WRAPPER = {"widget_wrapper": {"class": f"{__name__}.Relabelled"}}


def choice(name: str, label: str, names: list[str], default: str, optional: bool) -> Any:
    parameter = QgsProcessingParameterEnum(name, label, names, False, default, optional, True)
    parameter.setMetadata(_WRAPPER)
    return parameter


class Relabelled:
    """Processing takes only a class here. It gets its own wrapper, with other words in the list."""

    def __new__(cls, parameter: Any, dialog: Any, row: int = 0, column: int = 0) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory

        parameter.setMetadata({})
        try:
            wrapper = WidgetWrapperFactory.create_wrapper(parameter, dialog, row, column)
        finally:
            parameter.setMetadata(_WRAPPER)
        names = parameter.options()
        # The list is made after its wrapper.
        QTimer.singleShot(0, lambda: _relabel(wrapper, names))
        return wrapper


def _relabel(wrapper: Any, names: list[str]) -> None:
    if sip.isdeleted(wrapper):
        return
    widget = wrapper.wrappedWidget() if hasattr(wrapper, "wrappedWidget") else wrapper
    for box in [widget, *widget.findChildren(QComboBox)] if widget is not None else ():
        for index in range(box.count()) if isinstance(box, QComboBox) else ():
            if (name := box.itemText(index)) in names and box.itemData(index) == name:
                box.setItemText(index, tr("(automatic)") if name == UNSET else choice_label(name))
