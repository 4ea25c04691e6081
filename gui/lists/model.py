"""A list for Qt's table view, which sorts and filters by the values behind its cells."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from gui.lists.contents import cell_text, heading, is_alarming, is_aside, is_text
from gui.toolkit import theme, tip
from instances import Plant
from instances.writing import ListColumn, ListValue, Shown

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DIGITS = re.compile(r"(\d{1,18})", re.ASCII)
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?", re.ASCII)
_DOTTED_DATE = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})\b", re.ASCII)
_LONGEST_UNTIPPED = 24  # letters; a longer text may be cut short in its cell


class ListModel(QAbstractTableModel):
    """`rows` are the entries that pass the filter, in their order. No cell is kept."""

    def __init__(self) -> None:
        super().__init__()
        self.plant: Plant | None = None
        self.columns: Sequence[ListColumn] = ()
        self.entries: Sequence[Any] = ()
        self.rows: Sequence[Any] = ()
        self.sorted_by = ""  # a heading, so that it outlasts a change of the columns
        self.descending = False
        self._words: list[str] = []
        self._searched: dict[int, str] = {}  # by the entries' ids
        self._sorted: Sequence[Any] = ()

    def show(
        self, plant: Plant | None, columns: Sequence[ListColumn], entries: Sequence[Any]
    ) -> None:
        self.beginResetModel()
        self.plant = plant
        self.columns = columns
        self.entries = entries
        self._searched = {}
        self._sort()
        self._filter()
        self.endResetModel()

    def filter(self, text: str) -> None:
        """Keep the entries that have every word of the text, each in any of their texts."""
        self.beginResetModel()
        self._words = text.casefold().split()
        self._filter()
        self.endResetModel()

    def sort_by(self, name: str, descending: bool) -> None:
        """With no such heading, the entries are in the order given."""
        self.beginResetModel()
        self.sorted_by = name
        self.descending = descending
        self._sort()
        self._filter()
        self.endResetModel()

    @property
    def headings(self) -> list[str]:
        return [heading(column) for column in self.columns]

    def _sort(self) -> None:
        """Empty cells come last either way."""
        self._sorted = self.entries
        if self.sorted_by not in self.headings:
            return
        column = self.columns[self.headings.index(self.sorted_by)]
        values = [column.value(entry) for entry in self.entries]
        keys = {value: _sort_key(value) for value in set(values) - {None, ""}}
        filled = [index for index, value in enumerate(values) if value in keys]
        filled.sort(key=lambda index: keys[values[index]], reverse=self.descending)
        empty = [index for index, value in enumerate(values) if value not in keys]
        self._sorted = [self.entries[index] for index in filled + empty]

    def _filter(self) -> None:
        rows = self._sorted
        if self._words and not self._searched:
            texts = [column.value for column in self.columns if column.shown is Shown.TEXT]
            self._searched = {
                id(entry): "\n".join([str(text(entry) or "") for text in texts]).casefold()
                for entry in rows
            }
        for word in self._words:
            rows = [entry for entry in rows if word in self._searched[id(entry)]]
        self.rows = rows

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        if role == _ROLE.TextAlignmentRole:
            return _LEFT  # the mark of the sorted column is on the right
        return heading(self.columns[section]) if role == _ROLE.DisplayRole else None

    def text(self, row: int, column: int) -> str:
        assert self.plant is not None
        return cell_text(self.plant, self.columns[column], self.rows[row])

    def data(self, index: _Index, role: int = 0) -> Any:
        match role:
            case _ROLE.DisplayRole:
                return self.text(index.row(), index.column())
            case _ROLE.TextAlignmentRole:
                return _LEFT if is_text(self.columns[index.column()]) else _RIGHT
            case _ROLE.ForegroundRole:
                entry = self.rows[index.row()]
                if is_alarming(self.columns[index.column()], entry):
                    return theme.colour("bad")
                return theme.colour("muted") if is_aside(entry) else None
            case _ROLE.ToolTipRole:
                text = self.text(index.row(), index.column())
                return tip(text) if len(text) > _LONGEST_UNTIPPED else None
        return None


def _sort_key(value: ListValue) -> tuple[Any, ...]:
    """Numbers first. In texts, digits count by their value: WO9 comes before WO10."""
    if not isinstance(value, str):
        return 0, value
    if _NUMBER.fullmatch(value):
        return 0, float(value.replace(",", "."))
    parts = _DIGITS.split(_DOTTED_DATE.sub(r"\3-\2-\1", value.casefold()))
    return 1, *(int(part) if place % 2 else part for place, part in enumerate(parts))
