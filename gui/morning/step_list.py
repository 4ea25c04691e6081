"""The steps of a morning as a table: what the plan says of each, and what it is taken as."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from simulation.replanning import FloorProgress, State

_Index = QModelIndex | QPersistentModelIndex
_TITLES = ("Order", "Step", "Machine", "Planned start", "Planned end", "Taken as", "Because")
SINCE_LAST, EXCEPTIONS, ALL = "Work since the last morning", "Exceptions to the plan", "All steps"
_ROOT = QModelIndex()


class StepList(QAbstractTableModel):
    """`shown` has its rows' tasks: the export's exceptions, what is under way, then the latest."""

    def __init__(self, progress: FloorProgress) -> None:
        super().__init__()
        self._progress = progress
        self._told: Collection[int] = ()
        self.shown: list[int] = []

    def update(self, progress: FloorProgress, told: Collection[int], which: str, text: str) -> None:
        """`told` are the tasks that the planner has reported. A `text` is sought in all steps."""
        self.beginResetModel()
        self._progress = progress
        self._told = told
        wanted = (
            task.index
            for task in progress.plant.tasks
            if (self._matches(task.index, text) if text else self._belongs(task.index, which))
        )
        self.shown = list(wanted) if text or which == ALL else sorted(wanted, key=self._rank)
        self.endResetModel()

    def _matches(self, index: int, text: str) -> bool:
        names = " ".join(self._cell(index, column) for column in range(3)).casefold()
        return all(word in names for word in text.casefold().split())

    def _belongs(self, index: int, which: str) -> bool:
        progress = self._progress
        if which == ALL or progress.is_exception(index) or index in self._told:
            return True
        row = progress.rows[index]
        is_recent = row is not None and row.end > progress.plant.now
        return which == SINCE_LAST and is_recent and bool(progress.planned[index])

    def _rank(self, index: int) -> tuple[bool, bool, float]:
        """What the planner marks keeps its place, so that the list does not jump."""
        progress = self._progress
        row = progress.rows[index]
        is_news = (
            index in progress.marks and index not in self._told and progress.is_exception(index)
        )
        return not is_news, progress.planned[index] is not State.BEGUN, -row.end if row else 0.0

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_TITLES)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _TITLES[section] if is_title else None

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        task = self.shown[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self._cell(task, index.column())
        if role == Qt.ItemDataRole.FontRole and self._progress.is_exception(task):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _cell(self, index: int, column: int) -> str:
        plant = self._progress.plant
        task = plant.tasks[index]
        row = self._progress.rows[index]
        match _TITLES[column]:
            case "Order":
                return task.order.label
            case "Step":
                return task.step.name
            case "Machine":
                return row.resource if row else ""
            case "Planned start":
                return plant.scale.describe(row.start) if row else ""
            case "Planned end":
                return plant.scale.describe(row.end) if row else ""
            case "Taken as":
                return self._state(index)
        return self._reason(index)

    def _state(self, index: int) -> str:
        state = self._progress.states[index]
        mark = self._progress.marks.get(index)
        if state is State.BEGUN and mark and mark.left is not None:
            pieces = self._progress.plant.tasks[index].pieces
            return f"{round(pieces * (1 - mark.left), 2):g} of {pieces:g} made"
        return state.words

    def _reason(self, index: int) -> str:
        progress = self._progress
        state = progress.states[index]
        mark = progress.marks.get(index)
        if mark and mark.state is state:
            return "you said so" if index in self._told else "it is reported"
        if state > progress.planned[index] or mark:
            return "a later step has begun"
        return "earlier work is behind" if state < progress.planned[index] else "the plan says so"
