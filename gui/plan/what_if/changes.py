"""The list of a what-if's changes."""

from typing import NamedTuple

from PySide6.QtWidgets import (
    QDialog,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from gui.document import Document, DocumentState
from gui.toolkit import beside, icon, label, theme
from instances import edits


class ChangeLine(NamedTuple):
    """One or more alike of a what-if's `changes`, in words."""

    text: str
    changes: list[edits.RowChange]
    has_lapsed: bool


def change_lines(state: DocumentState) -> list[ChangeLine]:
    """Those of the current scenario. What no longer applies comes first."""
    scenario = state.scenario
    if not (scenario and scenario.changes):
        return []
    lapsed = scenario.applied_to(state.base).lapsed
    gone = {id(lapse.change) for lapse in lapsed}
    made = edits.describe_changes([each for each in scenario.changes if id(each) not in gone])
    return [
        *(ChangeLine(edits.describe_lapse(lapse), [lapse.change], True) for lapse in lapsed),
        *(ChangeLine(text, alike, False) for text, alike in made),
    ]


class ChangesDialog(QDialog):
    """A change that is dropped here is as in the base plant again."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Changes to the base plant")
        self.resize(760, 380)
        self._document = document
        self._lines: list[ChangeLine] = []
        self._heading = label(role="heading")
        self.listing = QListWidget()
        self.listing.setWordWrap(True)
        self.listing.setAccessibleName("Changes")
        self.listing.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.drop = QPushButton("Drop the selected", autoDefault=False)
        close = QPushButton("Close", default=True)
        self.listing.itemSelectionChanged.connect(self._enable)
        self.drop.clicked.connect(self._drop)
        close.clicked.connect(self.accept)
        column = QVBoxLayout(self)
        for widget in (self._heading, self.listing, beside(self.drop, None, close)):
            column.addWidget(widget)
        self._show()

    def _show(self) -> None:
        state = self._document.state
        self._lines = change_lines(state)
        verb = "differs from the base plant in this:" if self._lines else "changes nothing yet."
        self._heading.setText(f"'{state.current}' {verb}")
        self.listing.clear()
        for line in self._lines:
            item = QListWidgetItem(line.text, self.listing)
            if line.has_lapsed:
                item.setIcon(icon("alert-outline", theme.colour("warning")))
        self._enable()

    def _enable(self) -> None:
        self.drop.setEnabled(bool(self.listing.selectedItems()))

    def _drop(self) -> None:
        lines = (self._lines[index.row()] for index in self.listing.selectedIndexes())
        self._document.drop_changes([change for line in lines for change in line.changes])
        self._show()
