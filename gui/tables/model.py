"""One of the document's tables as a Qt model, with an empty row at the end to type into."""

import math
import re
from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from gui import wording
from gui.document import Document, localize_cell
from gui.toolkit import theme, tip
from instances import Table, edits
from instances.model import own_title, unit_symbol
from instances.reading import CARRIERS
from instances.studies import specs_of, study_kind_of
from instances.tables import Column, Kind, to_text

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_NUMBERS = (Kind.NUMBER, Kind.COUNT, Kind.DURATION)
_DATES = (Kind.MOMENT, Kind.DEADLINE, Kind.DATE_TIME)
_DIGITS = re.compile(r"([0-9]{1,18})")
_OWN = "A column of your own, for the lists, the tips, the search and the exports."
_DATE_AND_TIME = re.compile(r"^(\d{4}-\d\d-\d\d)T")


def readable(column: Column | None, text: str) -> str:
    """A cell as this computer writes it, with a space between a date and its time."""
    text = localize_cell(column, text)
    return _DATE_AND_TIME.sub(r"\1 ", text) if column and column.kind in _DATES else text


def default_text(column: Column) -> str:
    return column.default_text or column.in_words(to_text(column.default))


def explanation(column: Column) -> str:
    default = default_text(column)
    text = f"{column.help}\nIt takes {column.kind.value}."
    return f"{text} If empty: {default}." if default else text


def time_unit(document: Document) -> str:
    """The sign of the unit in which a plant's times are given; empty for a study."""
    tables = document.tables
    return (
        "" if study_kind_of(tables) else unit_symbol(edits.setting(tables, "time_unit") or "minute")
    )


def has_list(column: Column) -> bool:
    """Whether it has a drop-down."""
    shared = column.defines and not column.required
    return bool(column.kind is Kind.FLAG or column.choices or column.refers_to or shared)


def offered(document: Document, column: Column, row: dict[str, str] | None = None) -> list[str]:
    """What a drop-down lists for a column. Of steps, it lists those of the row's product."""
    if column.kind is Kind.FLAG:
        return ["yes", "no"]
    tables = document.tables
    if "step" in column.refers_to and row:
        return edits.steps_of(tables, row)
    if column.choices:
        return [column.in_words(choice) for choice in column.choices]
    return edits.names_of(tables, column.refers_to or (column.defines,))


def _sort_key(text: str) -> tuple[int, float, list[str | int]]:
    """Numbers by their value, then words with "M2" before "M10", then empty cells."""
    try:
        if math.isfinite(value := float(text)):
            return 0, value, []
    except ValueError:
        pass
    parts = enumerate(_DIGITS.split(text.casefold()))
    return 1 if text else 2, 0.0, [int(part) if place % 2 else part for place, part in parts]


class TableModel(QAbstractTableModel):
    """Sorting and filtering change only what is shown: `order` lists the table's rows in sight.

    `columns` are those of `all_columns` that are not folded away.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.table = Table("")
        self.columns: list[Column] = []
        self.all_columns: list[Column] = []
        self.filled: set[str] = set()  # columns; one that is emptied stays in sight
        self.order: list[int] = []
        self._wanted = ""
        self.sorted_by = ""
        self._descending = False
        self._faults: dict[tuple[int | None, str], str] = {}

    def show(self, name: str, unfolded: Collection[str] = (), afresh: bool = False) -> None:
        """Show a table as it is now. An edit leaves the rows where they are, and the cursor."""
        table = self.document.tables[name]
        spec = specs_of(self.document.tables).get(name)
        known = {column.name: column for column in spec.columns_for_editing} if spec else {}
        unknown = (column for column in table.columns if column not in known)
        meaning = _OWN if name in CARRIERS else "Not used."
        unused = (Column(column, Kind.TEXT, meaning) for column in unknown)
        self.all_columns = [*known.values(), *unused]
        old = self.table
        if afresh or name != old.name:
            self.filled = set()
            self.sorted_by = ""
        # Places on the canvas are filled in by drawing, and nobody reads them.
        self.filled |= set().union(*table.rows) - {"x", "y"}
        columns = [
            column
            for column in self.all_columns
            if not column.heading or column.heading in unfolded or column.name in self.filled
        ]
        added = range(len(self.table.rows), len(table.rows))
        if name != old.name or columns != self.columns or len(table.rows) < len(old.rows):
            self._arrange(table, columns)
        elif table != old:
            self.table = table
            if added:
                self.beginInsertRows(_ROOT, len(self.order) + 1, len(self.order) + len(added))
                self.order += added
                self.endInsertRows()
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.order), len(columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.order))

    def _arrange(self, table: Table, columns: list[Column]) -> None:
        self.beginResetModel()
        self.table = table
        self.columns = columns
        rows = table.rows
        self.order = [index for index, row in enumerate(rows) if self._passes_filter(row)]
        if name := self.sorted_by:
            self.order.sort(
                key=lambda index: _sort_key(rows[index].get(name, "")), reverse=self._descending
            )
            self.order.sort(key=lambda index: name not in rows[index])
        self.endResetModel()

    def _passes_filter(self, row: dict[str, str]) -> bool:
        if not self._wanted:
            return True
        choices = (column for column in self.columns if column.choices)
        words = (column.in_words(row.get(column.name, "")) for column in choices)
        return self._wanted in "\t".join([*row.values(), *words]).casefold()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.sorted_by = self.columns[column].name if 0 <= column < len(self.columns) else ""
        self._descending = order == Qt.SortOrder.DescendingOrder
        self._arrange(self.table, self.columns)

    def set_filter(self, text: str) -> None:
        self._wanted = text.strip().casefold()
        self._arrange(self.table, self.columns)

    def read_faults(self) -> None:
        faults = (fault for fault in self.document.shown_faults if fault.table == self.table.name)
        self._faults = {(fault.row, fault.column): fault.message for fault in faults}

    def row_behind(self, row: int) -> int:
        """The table's row behind one on the screen. Past the end, rows yet to be added."""
        beyond = row - len(self.order)
        return self.order[row] if beyond < 0 else len(self.table.rows) + beyond

    def cells(self, row: int) -> dict[str, str]:
        return self.table.rows[self.order[row]] if row < len(self.order) else {}

    def fault_at(self, index: Index) -> str:
        column = self.columns[index.column()].name
        return self._faults.get((self.row_behind(index.row()), column), "")

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.EditRole):
            column = self.columns[index.column()]
            return readable(column, self.cells(index.row()).get(column.name, ""))
        if role == _Role.TextAlignmentRole:
            return _RIGHT if self.columns[index.column()].kind in _NUMBERS else None
        if role in (_Role.BackgroundRole, _Role.ToolTipRole) and (fault := self.fault_at(index)):
            return tip(fault) if role == _Role.ToolTipRole else theme.colour("fault")
        return self._as_date(index) if role == _Role.ToolTipRole else None

    def _as_date(self, index: Index) -> str | None:
        """A moment that is given as a number, in words."""
        plant = self.document.plant
        text = self.cells(index.row()).get(self.columns[index.column()].name, "")
        is_number = text.replace(".", "", 1).isdecimal()
        if (
            plant
            and plant.scale.start
            and is_number
            and self.columns[index.column()].kind in _DATES
        ):
            return plant.scale.describe(float(text))
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if str(value).strip() != self.data(index):
            column = self.columns[index.column()].name
            self.document.set_cell(
                self.table.name, self.row_behind(index.row()), column, str(value)
            )
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole:
                return None
            # Numbered as in a spreadsheet, whose first row is the header.
            return str(self.order[section] + 2) if section < len(self.order) else "+"
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.ToolTipRole:
            unit = time_unit(self.document) if column.kind is Kind.DURATION else ""
            return tip(explanation(column) + (f" Unit: {unit}." if unit else ""))
        if role != _Role.DisplayRole:
            return None
        return wording.title(own_title(column.name)) + (" *" if column.required else "")
