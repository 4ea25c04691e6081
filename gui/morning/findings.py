"""A list of what was read, concluded and not understood."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from gui.importing import without_flags
from gui.toolkit import icon, theme
from instances.files import OrderExport

_MOST_NOTES = 50


class Finding(NamedTuple):
    """A line, and whether it should make the planner look."""

    text: str
    is_warning: bool = False


def findings_of(export: OrderExport | None) -> list[Finding]:
    """Its doubts first, then what it holds, then how it was read."""
    if export is None:
        return []
    notes = [without_flags(note) for note in export.notes if str(note) not in export.doubts]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES:,} more notes like these."]
    return [*(Finding(doubt, True) for doubt in export.doubts), *map(Finding, export.lines + notes)]


class FindingList(QListWidget):
    """It wraps its lines."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setSpacing(2)
        # Qt counts a text's lines without the padding at its sides, and cuts the last one off.
        self.setStyleSheet("QListWidget::item { padding: 2px 0; }")
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setAccessibleName("Findings")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    def fill(self, findings: Iterable[Finding]) -> None:
        self.clear()
        symbols = icon("information-outline"), icon("alert-outline", theme.colour("bad"))
        for finding in findings:
            QListWidgetItem(symbols[finding.is_warning], finding.text, self)
