"""The commands that arrange the plan's chart: closed time, folds, and the filter of rows."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu

from gui.gantt import HEADER, NAMES, GanttView, axis_for, folds_of
from gui.toolkit import action, icon

_FILTER_HELP = (
    "Show only the rows of these machines, work centres, sites, skills or orders. "
    "Put commas between several."
)
_MARGIN = 5  # pixels round the filter


class ArrangeCommands(QObject):
    """The `filter` lies in the chart's empty corner, above the names that it filters."""

    def __init__(self, gantt: GanttView) -> None:
        super().__init__(gantt)
        self._gantt = gantt
        self.hide_closed = action(self, "&Hide closed time", self._hide_closed, "weather-night")
        self.hide_closed.setToolTip("Cut nights, weekends and holidays from the axis")
        self.now = action(self, "Go to &now", gantt.go_to_now, "clock-start", "Ctrl+Home")
        self.fold_centres = action(self, "Fold the &work centres", partial(self._fold, 2))
        self.fold_sites = action(self, "Fold the s&ites", partial(self._fold, 1))
        self.unfold = action(self, "&Unfold all", partial(self._fold, 0))
        self.only_late = action(self, "Only rows with l&ate orders", self._filter)
        self.hide_closed.setCheckable(True)
        self.only_late.setCheckable(True)
        self.menu = QMenu("&Rows", gantt, icon=icon("arrow-collapse-vertical"))
        self.menu.addActions([self.fold_centres, self.fold_sites, self.unfold, self.only_late])
        self.actions: list[QAction] = [self.now, self.hide_closed, self.menu.menuAction()]
        self.filter = QLineEdit(gantt, placeholderText="Filter rows", clearButtonEnabled=True)
        self.filter.setToolTip(_FILTER_HELP)
        self.filter.setAccessibleName("Filter rows")
        self.filter.setGeometry(_MARGIN, _MARGIN, NAMES - 2 * _MARGIN, HEADER - 2 * _MARGIN)
        self.filter.textEdited.connect(self._filter)
        gantt.rearranged.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Say what the chart does, and offer only what would change it."""
        picture = self._gantt.picture
        outline = self._gantt.outline
        self.filter.setVisible(picture is not None)
        if self.filter.text() != outline.wanted:
            self.filter.setText(outline.wanted)
        self.only_late.setChecked(outline.only_late)
        self.hide_closed.setChecked(bool(picture and picture.axis))
        self.hide_closed.setEnabled(bool(picture and axis_for([picture.chart], True)))
        for command in (self.now, self.menu.menuAction()):
            command.setEnabled(picture is not None)
        can_fold = bool(picture and not picture.is_by_order and not outline.is_filtering)
        self.fold_centres.setEnabled(can_fold and bool(self._folds(2)))
        self.fold_sites.setEnabled(can_fold)
        self.unfold.setEnabled(can_fold and bool(outline.folded))

    def _folds(self, depth: int) -> set[tuple[str, ...]]:
        picture = self._gantt.picture
        return folds_of(picture.chart, depth) if picture else set()

    def _fold(self, depth: int) -> None:
        self._gantt.outline.folded = self._folds(depth)
        self._gantt.rearrange()

    def _filter(self) -> None:
        self._gantt.outline.wanted = self.filter.text()
        self._gantt.outline.only_late = self.only_late.isChecked()
        self._gantt.rearrange()

    def _hide_closed(self) -> None:
        self._gantt.hide_closed_time(self.hide_closed.isChecked())
