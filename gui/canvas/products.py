"""The product whose flow the canvas shows, with its steps and its orders."""

import re

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from gui.canvas.drawing import orders_of
from gui.document import Document
from gui.toolkit import icon, label, theme, tip
from instances import edits
from instances.edits import Place

_MOST_LISTED = 200
_BESIDE_TEXT = 42  # pixels for an entry's icon and margins
_PADDING = 12
_LONG_WORD = re.compile(r"\S{13,}")  # it may be wider than the list, which wraps only between words
_MAY_BREAK = "\N{ZERO WIDTH SPACE}"


class _Wrapping(QStyledItemDelegate):
    """Gives an entry as many lines as it needs in the width of its list."""

    def __init__(self, listing: QListWidget) -> None:
        super().__init__(listing)
        self._listing = listing

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        room = QRect(0, 0, self._listing.viewport().width() - _BESIDE_TEXT, 0)
        text = self._listing.fontMetrics().boundingRect(
            room, Qt.TextFlag.TextWordWrap, index.data()
        )
        return QSize(room.width(), text.height() + _PADDING)


class Products(QWidget):
    """A list to pick the product from, above that product's steps and orders."""

    switched = Signal()
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.name = ""
        self._is_new = False
        self.choice = QComboBox()
        self.rows = QListWidget()
        self._places: list[Place] = []
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.choice.setAccessibleName("Product")
        self.rows.setProperty("role", "side")
        self.rows.setFrameShape(QListWidget.Shape.NoFrame)
        self.rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rows.setMinimumHeight(40)
        self.rows.setWordWrap(True)
        self.rows.setItemDelegate(_Wrapping(self.rows))
        self.rows.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.rows.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.rows.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 8, 0)
        layout.setSpacing(3)
        for widget in (label("Product, steps, orders", "muted"), self.choice, self.rows):
            layout.addWidget(widget)
        self.choice.textActivated.connect(self._switch)
        self.rows.currentRowChanged.connect(self._choose)

    def begin_new(self) -> None:
        """Show a product that has no steps yet, and so is in no table."""
        self.name = edits.fresh_name(self._document.tables, "Product")
        self._is_new = True
        self.switched.emit()

    def show_product(self, name: str) -> None:
        self.name = name
        self._is_new = False

    def _switch(self, name: str) -> None:
        if name != self.name:
            self.show_product(name)
            self.switched.emit()

    def _choose(self, row: int) -> None:
        if 0 <= row < len(self._places):
            self.chosen.emit(self._places[row])

    def refresh(self) -> None:
        tables = self._document.tables
        names = edits.names_of(tables, ("product",))
        if self.name not in names and not self._is_new:
            self.name = names[0] if names else edits.fresh_name(tables, "Product")
        self.choice.clear()
        self.choice.addItems(list(dict.fromkeys([*names, self.name])))
        self.choice.setCurrentText(self.name)
        entries = {
            ("routings", index): f"{row.get('step', '')} · {row.get('machine', 'no machine')}"
            for index, row in enumerate(tables["routings"].rows)
            if row.get("product") == self.name
        }
        for index in orders_of(tables, self.name):
            entries["orders", index] = tables["orders"].rows[index].get("order", "")
        self._places = list(entries)[:_MOST_LISTED]
        faulty = {(fault.table, fault.row) for fault in self._document.faults}
        self.rows.blockSignals(True)
        self.rows.clear()
        for place in self._places:
            symbol = icon("clipboard-list-outline")
            if place in faulty:
                symbol = icon("alert-circle", theme.colour("bad"))
            elif place[0] == "routings":
                symbol = icon("arrow-right-bottom", theme.colour("good"))
            words = _LONG_WORD.sub(lambda word: _MAY_BREAK.join(word[0]), entries[place])
            QListWidgetItem(symbol, words, self.rows).setToolTip(tip(entries[place]))
        self.rows.blockSignals(False)

    def highlight(self, place: Place | None) -> None:
        self.rows.blockSignals(True)
        self.rows.setCurrentRow(self._places.index(place) if place in self._places else -1)
        self.rows.blockSignals(False)
