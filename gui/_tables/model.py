"""One of the document's tables as a Qt model, with an empty row at the end to type into."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSortFilterProxyModel,
    Qt,
)

from gui._app.messages import tip
from gui._app.theme import theme
from gui._document import edits
from gui._document.document import Document
from instances import Table
from instances._tables.columns import Column, Kind
from instances._tables.schema import PLANT_TABLES
from instances._tables.table import to_text

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


def default_text(column: Column) -> str:
    return column.default_text or to_text(column.default)


def offered(document: Document, column: Column) -> list[str]:
    """What a drop-down lists for a column; empty if it has none."""
    if column.kind is Kind.FLAG:
        return ["yes", "no"]
    things = column.refers_to or ((column.defines,) if not column.required else ())
    return list(column.choices) or edits.names_of(
        document.tables, [thing for thing in things if thing]
    )


class TableModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.table = Table("machines")
        self.columns: list[Column] = []
        self._faults: dict[tuple[int | None, str], str] = {}

    def show(self, name: str) -> None:
        """Show a table as it is now. Rows are only added or removed, so that the cursor stays."""
        table, spec = self.document.tables[name], PLANT_TABLES.get(name)
        known = spec.by_name if spec else {}
        others = [
            Column(own, Kind.TEXT, "Not used in planning.")
            for own in table.columns
            if own not in known
        ]
        columns = [*known.values(), *others]
        before, after = len(self.table.rows), len(table.rows)
        if name != self.table.name or columns != self.columns or after < before:
            self.beginResetModel()
            self.table, self.columns = table, columns
            self.endResetModel()
            return
        if after > before:
            self.beginInsertRows(_ROOT, before + 1, after)
        self.table = table
        if after > before:
            self.endInsertRows()
        self._all_changed(_Role.DisplayRole)

    def show_faults(self) -> None:
        faults = (fault for fault in self.document.faults if fault.table == self.table.name)
        self._faults = {(fault.row, fault.column): fault.message for fault in faults}
        self._all_changed(_Role.BackgroundRole)

    def _all_changed(self, role: int) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(len(self.table.rows), len(self.columns) - 1), [role]
        )

    def text(self, row: int, column: int) -> str:
        rows = self.table.rows
        return rows[row].get(self.columns[column].name, "") if row < len(rows) else ""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text(index.row(), index.column())
        if role not in (_Role.BackgroundRole, _Role.ToolTipRole):
            return None
        fault = self._faults.get((index.row(), self.columns[index.column()].name))
        return fault and (tip(fault) if role == _Role.ToolTipRole else theme.colour("fault"))

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if str(value).strip() != self.text(index.row(), index.column()):
            self.document.set_cell(
                self.table.name, index.row(), self.columns[index.column()].name, str(value)
            )
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            # Numbered as in a spreadsheet, whose first row is the header.
            return (
                (str(section + 2) if section < len(self.table.rows) else "+")
                if role == _Role.DisplayRole
                else None
            )
        column = self.columns[section]
        if role == _Role.ToolTipRole:
            default = default_text(column)
            return tip(column.help + (f"\nIf empty: {default}." if default else ""))
        return column.name + " *" * column.required if role == _Role.DisplayRole else None


class RowOrder(QSortFilterProxyModel):
    """Sorts numbers as numbers, filters by any cell, and keeps the empty row last."""

    def __init__(self, source: TableModel) -> None:
        super().__init__(source)
        self.source, self._wanted = source, ""
        self.setSourceModel(source)
        self.setDynamicSortFilter(False)

    def set_filter(self, text: str) -> None:
        self._wanted = text.casefold()
        self.invalidate()

    def filterAcceptsRow(self, source_row: int, source_parent: Index) -> bool:
        rows = self.source.table.rows
        if not self._wanted or source_row >= len(rows):
            return True
        return any(self._wanted in text.casefold() for text in rows[source_row].values())

    def lessThan(self, left: Index, right: Index) -> bool:
        blank = len(self.source.table.rows)
        if blank in (left.row(), right.row()):
            return (right.row() == blank) == (self.sortOrder() == Qt.SortOrder.AscendingOrder)
        return self._key(left) < self._key(right)

    def _key(self, index: Index) -> tuple[int, float, str]:
        text = self.source.text(index.row(), index.column())
        try:
            return 0, float(text), ""
        except ValueError:
            return 1, 0.0, text.casefold()
