"""A machine's changeovers as a matrix: from the family of the row to that of the column."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from gui._app.messages import label
from gui._app.page import choice_box
from gui._document import edits
from gui._document.document import Document
from gui._tables.model import Index

_WORDS = {"": "(first run)", "*": "(any other)"}
_ROOT = QModelIndex()


class _MatrixModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._machine, self._column = document, "", "time"
        self._to: list[str] = []
        self._from: list[str] = []
        self._rows: dict[tuple[str, str], int] = {}

    def show(self, machine: str, column: str) -> None:
        tables = self._document.tables
        self._machine, self._column = machine, column
        self._rows = {
            (row.get("from_family", ""), row.get("to_family", "")): index
            for index, row in enumerate(tables["setups"].rows)
            if row.get("machine") == machine
        }
        labels = {machine} | {
            own.get(key)
            for own in tables["machines"].rows
            if machine in own.values()
            for key in ("machine", "group")
        }
        used = (
            row.get("family") or row.get("product", "")
            for row in tables["routings"].rows
            if row.get("machine") in labels
        )
        families = sorted(
            {*used, *(family for pair in self._rows for family in pair)} - _WORDS.keys()
        )
        to = [*families, "*"] if machine else []
        if to != self._to:
            self.beginResetModel()
            self._to, self._from = to, [*to, ""] if to else []
            self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(len(self._from) - 1, len(to) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._from)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._to)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        family = (self._to if across else self._from)[section]
        return (
            f"{'to' if across else 'from'} {_WORDS.get(family, family)}"
            if role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def data(self, index: Index, role: int = 0) -> Any:
        row = self._rows.get((self._from[index.row()], self._to[index.column()]))
        rows = self._document.tables["setups"].rows
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return rows[row].get(self._column, "") if row is not None and row < len(rows) else ""
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        tables, (before, after) = (
            self._document.tables,
            (self._from[index.row()], self._to[index.column()]),
        )
        row = self._rows.get((before, after), len(tables["setups"].rows))
        cells = {
            "machine": self._machine,
            "from_family": before,
            "to_family": after,
            self._column: str(value),
        }
        tables = edits.set_cells(tables, "setups", [(row, *cell) for cell in cells.items()])
        if not tables["setups"].rows[row].keys() & {"time", "cost"}:
            tables = edits.remove(tables, {("setups", row)})
        if tables["setups"].rows != self._document.tables["setups"].rows:
            self._document.edit("Edit changeovers", tables)
        return True


class ChangeoverMatrix(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._model = document, _MatrixModel(document)
        self.machine, self._what = (
            QComboBox(),
            choice_box({"Time": "time", "Cost": "cost"}, "What the cells show"),
        )
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.grid = QTableView()
        self.grid.setModel(self._model)
        self.grid.horizontalHeader().setDefaultSectionSize(120)
        top = QHBoxLayout()
        for widget in (label("Machine or group"), self.machine, self._what):
            top.addWidget(widget)
        top.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.grid)
        for box in (self.machine, self._what):
            box.activated.connect(self.refresh)

    def refresh(self) -> None:
        tables = self._document.tables
        names = edits.names_of(tables, ("machine", "group"))
        with_rows = (row.get("machine", "") for row in tables["setups"].rows)
        chosen = self.machine.currentText() or next(with_rows, "")
        self.machine.clear()
        self.machine.addItems(names)
        self.machine.setCurrentText(chosen)
        self._model.show(self.machine.currentText(), self._what.currentData())
