"""A result folder that another program renews, such as mine-shift with --watch."""

from __future__ import annotations

import shutil
from datetime import datetime, timezone
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import qgis.utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QLabel

from .core import InputError, tr
from .loading import group_of, load_folder, move_result, summary_of

_POLL_MS = 2000
_BANNER = "background: #b00d33; color: white; font-size: 22pt; font-weight: bold; padding: 8px"
_followed: dict[Path, Follower] = {}


def follow(folder: Path) -> None:
    folder = folder.resolve()
    if folder not in _followed:
        _followed[folder] = Follower(folder)


def stop_following(folder: Path | None = None) -> None:
    """One folder, or all."""
    for each in [each for each in _followed if folder is None or each == folder.resolve()]:
        _followed.pop(each).stop()


class Follower:
    """It shows a copy, since Windows would let nobody replace files that QGIS holds open."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._summary: dict[str, Any] = {}
        self._scratch, self._shown, self._copies = Path(mkdtemp(prefix="seismorisk-")), folder, 0
        self._banner = QLabel(qgis.utils.iface.mapCanvas())
        self._banner.setStyleSheet(_BANNER)
        self._banner.setTextFormat(Qt.TextFormat.PlainText)
        self._timer = QTimer()
        self._timer.timeout.connect(self._look)
        self._timer.start(_POLL_MS)
        self._look()

    def _group(self) -> Any:
        return group_of(QgsProject.instance().layerTreeRoot(), self._shown)

    def _look(self) -> None:
        if self._summary and self._group() is None:
            stop_following(self._folder)  # its layers were removed, or the project was closed
            return
        try:
            if (summary := summary_of(self._folder)) != self._summary:
                self._renew(summary)
        except (InputError, OSError):
            pass  # in the middle of a renewal; the next look will find it whole
        self._show_age()

    def _renew(self, summary: dict[str, Any]) -> None:
        self._copies += 1
        copy = self._scratch / str(self._copies) / self._folder.name
        shutil.copytree(self._folder, copy, ignore=shutil.ignore_patterns(".*"))
        if summary_of(self._folder) != summary or summary_of(copy) != summary:
            return
        if (group := self._group()) is None:
            load_folder(copy)
        else:
            move_result(group, copy)
        self._summary, self._shown = summary, copy
        for old in self._scratch.iterdir():
            if old != copy.parent:
                shutil.rmtree(old, ignore_errors=True)

    def _show_age(self) -> None:
        at, minutes = self._summary.get("totals", {}).get("at"), 0.0
        if at:
            moment = datetime.strptime(at, "%Y-%m-%d %H:%M UTC").replace(tzinfo=timezone.utc)
            minutes = (datetime.now(timezone.utc) - moment).total_seconds() / 60
        age = (
            tr("{n} h", n=round(minutes / 60))
            if minutes < 2880
            else tr("{n} days", n=round(minutes / 1440))
        )
        self._banner.setText(f"{tr('OUT OF DATE. The age of this sheet:')} {age}")
        self._banner.adjustSize()
        self._banner.setVisible(
            minutes > self._summary.get("totals", {}).get("stale_hours", 1) * 60
        )

    def stop(self) -> None:
        """The layers go back to the folder itself, so that a saved project finds them."""
        self._timer.stop()
        self._banner.deleteLater()
        if self._shown != self._folder and (group := self._group()) is not None:
            move_result(group, self._folder)
        shutil.rmtree(self._scratch, ignore_errors=True)
