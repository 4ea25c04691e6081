"""A sheet's first rows, under a list for each column that says what it means."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from gui.toolkit import messages, theme
from instances.reading import CARRIERS, UNUSED, SheetLayout

NOT_USED = "(not used)"
_OWN = "(your own)"  # it changes no plan, but goes into the lists
_MOST_COLUMNS = 120
_WIDEST = 260


class _SteadyBox(QComboBox):
    """Scrolling through the preview must not change a column's meaning."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class SheetView(QTableWidget):
    """The preview. Its first row holds the lists of meanings."""

    mapped = Signal(str, str)  # a header, and the column that it is to mean

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setAccessibleName("Preview")
        self.verticalHeader().setDefaultSectionSize(24)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.boxes: dict[str, QComboBox] = {}
        self._shown: tuple[object, ...] = ()

    def show_sheet(self, layout: SheetLayout, rows: dict[int, list[str]]) -> None:
        labels = layout.labels[:_MOST_COLUMNS]
        # The lists stay while the sheet and its table do, so that the focus stays too.
        if self._shown != (shown := (layout.sheet, layout.spec, labels)):
            self._shown = shown
            self.setRowCount(0)
            self.setRowCount(1)
            self.setColumnCount(len(labels))
            self.setHorizontalHeaderLabels(labels)
            self.boxes = {label: self._box(layout, place) for place, label in enumerate(labels)}
        self.setRowCount(len(rows) + 1)
        self.setVerticalHeaderLabels(["is", *map(str, rows)])
        self.setRowHeight(0, 30)
        for place, label in enumerate(labels):
            column = layout.columns.get(place)
            box = self.boxes[label]
            box.setCurrentIndex(box.findData(column.name if column else UNUSED))
            box.setToolTip(messages.tip(column.help if column else ""))
            for number, cells in enumerate(rows.values(), 1):
                item = QTableWidgetItem(cells[place][:200] if place < len(cells) else "")
                item.setForeground(theme.colour("text" if column else "muted"))
                self.setItem(number, place, item)
            self.resizeColumnToContents(place)
            self.setColumnWidth(place, min(self.columnWidth(place) + 8, _WIDEST))

    def _box(self, layout: SheetLayout, place: int) -> QComboBox:
        box = _SteadyBox()
        label = layout.labels[place]
        is_kept = layout.spec is not None and layout.spec.name in (*CARRIERS, "operations")
        box.addItem(_OWN if is_kept else NOT_USED, UNUSED)
        for column in layout.spec.columns if layout.spec else ():
            box.addItem(column.name, column.name)
            box.setItemData(box.count() - 1, messages.tip(column.help), Qt.ItemDataRole.ToolTipRole)
        box.setStyleSheet("QComboBox { padding-left: 4px; }")  # in line with the cells below
        box.setEnabled(layout.spec is not None)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(9)
        box.view().setMinimumWidth(170)
        box.setAccessibleName(f"Meaning of {label}")
        box.activated.connect(partial(self._chosen, label, box))
        self.setCellWidget(0, place, box)
        return box

    def _chosen(self, label: str, box: QComboBox, _index: int) -> None:
        self.mapped.emit(label, box.currentData())
