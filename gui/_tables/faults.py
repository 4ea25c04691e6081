"""The list of what is wrong with the plant."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from gui._app.theme import icon, theme
from gui._document.document import Document
from instances import Fault

_MOST_LISTED = 300


class FaultList(QListWidget):
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._faults: list[Fault] = []
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setWordWrap(True)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.plant_changed.connect(self._refresh)

    def _refresh(self) -> None:
        plant = self._document.plant
        self._faults = list(plant.warnings if plant else self._document.faults)[:_MOST_LISTED]
        symbol = icon("information-outline") if plant else icon("alert-circle", theme.colour("bad"))
        self.clear()
        for fault in self._faults:
            QListWidgetItem(symbol, str(fault), self)
        if plant:
            text = f"The plant is ready to solve: {len(plant.orders):,} orders, {len(plant.tasks):,} steps."
            QListWidgetItem(icon("check-circle", theme.colour("good")), text, self)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) < len(self._faults):
            self.chosen.emit(self._faults[self.row(item)])
