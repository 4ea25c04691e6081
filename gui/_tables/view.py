"""The grid of cells: drop-downs, and copy and paste with spreadsheets."""

import csv
import io

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from gui._document import edits
from gui._document.document import Document
from gui._tables.deleting import delete_rows
from gui._tables.model import Index, RowOrder, TableModel, offered


def drop_down(choices: list[str], parent: QWidget | None = None) -> QComboBox:
    """A list to pick from, which also takes what is typed exactly as it is."""
    box = QComboBox(parent)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(["", *choices])
    if completer := box.completer():
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseSensitive)
    return box


class _Editors(QStyledItemDelegate):
    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._source = view.source

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        choices = offered(self._source.document, self._source.columns[index.column()])
        return drop_down(choices, parent) if choices else QLineEdit(parent)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
        if isinstance(line, QLineEdit):
            line.setText(index.data())
            line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(
            index, editor.property("currentText" if isinstance(editor, QComboBox) else "text")
        )


class TableView(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.source = document, TableModel(document)
        self.order = RowOrder(self.source)
        self.setModel(self.order)
        self.setItemDelegate(_Editors(self))
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setFrameShape(QTableView.Shape.NoFrame)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setResizeContentsPrecision(30)
        header.setMinimumSectionSize(70)
        self.setSortingEnabled(True)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)

    def show_table(self, name: str) -> None:
        switches = name != self.source.table.name or not self.source.columns
        if switches:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.source.show(name)
        if switches:
            self.resizeColumnsToContents()

    def go_to(self, row: int, column: str) -> None:
        names = [own.name for own in self.source.columns]
        index = self.order.mapFromSource(
            self.source.index(row, names.index(column) if column in names else 0)
        )
        self.setCurrentIndex(index)
        self.scrollTo(index)
        self.setFocus()

    def _source_row(self, row: int) -> int:
        """The table's row behind one on the screen. Past the end, rows yet to be added."""
        beyond = max(0, row - self.order.rowCount() + 1)
        return self.order.mapToSource(self.order.index(row - beyond, 0)).row() + beyond

    def delete_rows(self) -> None:
        table = self.source.table
        rows = {self._source_row(index.row()) for index in self.selectedIndexes()}
        delete_rows(
            self, self._document, {(table.name, row) for row in rows if row < len(table.rows)}
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = QKeySequence.StandardKey
        if event.matches(key.Copy) or event.matches(key.Cut):
            self._copy()
        if event.matches(key.Delete) and self.selectionModel().selectedRows():
            self.delete_rows()
        elif event.matches(key.Delete) or event.matches(key.Cut):
            self._set(
                "Clear cells",
                [(own.row(), own.column(), "") for own in self.selectedIndexes() if own.data()],
            )
        elif event.matches(key.Paste):
            self._paste()
        elif not event.matches(key.Copy):
            super().keyPressEvent(event)

    def _copy(self) -> None:
        chosen = self.selectedIndexes()
        rows, columns = (
            sorted({own.row() for own in chosen}),
            sorted({own.column() for own in chosen}),
        )
        text = io.StringIO()
        block = ([self.order.index(row, column).data() for column in columns] for row in rows)
        csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(block)
        QGuiApplication.clipboard().setText(text.getvalue())

    def _paste(self) -> None:
        text, chosen = QGuiApplication.clipboard().text(), self.selectedIndexes()
        block = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab))
        if not block or not chosen:
            return
        if len(block) == 1 and len(block[0]) == 1:
            self._set("Paste", [(own.row(), own.column(), block[0][0]) for own in chosen])
            return
        top, left = min(own.row() for own in chosen), min(own.column() for own in chosen)
        names = [column.name for column in self.source.columns]
        columns: list[int] = list(range(left, len(names)))
        if len(block) > 1 and block[0] and all(cell.strip().lower() in names for cell in block[0]):
            columns = [names.index(cell.strip().lower()) for cell in block.pop(0)]
        self._set(
            "Paste",
            [
                (top + down, column, cell)
                for down, cells in enumerate(block)
                for column, cell in zip(columns, cells, strict=False)
            ],
        )

    def _set(self, text: str, cells: list[tuple[int, int, str]]) -> None:
        placed = [
            (self._source_row(row), self.source.columns[column].name, cell)
            for row, column, cell in cells
        ]
        if placed:
            self._document.edit(
                text, edits.set_cells(self._document.tables, self.source.table.name, placed)
            )
