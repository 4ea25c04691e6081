"""The plant's warnings, within sight of its plan."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QToolButton, QWidgetAction

from gui.document import Document
from gui.tables import FaultList
from gui.toolkit import icon, theme
from gui.wording import counted
from instances import Fault

_LIST_SIZE = 620, 220


class WarningsButton(QToolButton):
    """It counts them, and is hidden while there are none. A click lists them."""

    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.listing = FaultList(document)
        self.listing.setFixedSize(*_LIST_SIZE)
        self._menu = QMenu(self)
        holder = QWidgetAction(self._menu)
        holder.setDefaultWidget(self.listing)
        self._menu.addAction(holder)
        self.setToolTip("What looks misread in the plant, or changes no plan")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(self._open)
        self.listing.chosen.connect(self._choose)
        self.hide()

    def refresh(self) -> None:
        document = self._document
        count = len(document.shortages or document.warnings)
        self.setText(counted(count, "shortage" if document.shortages else "warning"))
        self.setIcon(icon("alert-outline", theme.colour("warning")))
        self.setVisible(bool(count))

    def _open(self) -> None:
        corner = self.rect().bottomRight()
        corner.setX(corner.x() - self._menu.sizeHint().width())
        self._menu.popup(self.mapToGlobal(corner))
        self.listing.setFocus()

    def _choose(self, fault: Fault) -> None:
        self._menu.close()
        self.chosen.emit(fault)
