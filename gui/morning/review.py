"""Yesterday's plan as a chart and a list, in which the planner marks the exceptions."""

from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QToolButton,
    QTreeView,
    QVBoxLayout,
    QWidget,
)

from gui.gantt import NAMES, Chart, GanttView
from gui.morning.step_list import ALL, EXCEPTIONS, SINCE_LAST, StepList
from gui.toolkit import (
    SERIES,
    action,
    beside,
    choice_box,
    decimal_mark,
    label,
    messages,
    split,
    stacked,
    theme,
)
from instances import Activity, Plant
from instances.model import Task
from instances.spelling import read_number
from simulation.replanning import FloorProgress, State, StepReport, with_report

_KEY = "Grey is done, dark blue begun, light blue to come. Orange is behind the plan, green ahead."
_AFTER_NOW = 0.3  # of the time since the last morning, so much of what is to come shows too


class Review(QWidget):
    """`reports` are what the planner has said. The owner answers `changed` with a new progress."""

    changed = Signal()

    def __init__(self, progress: FloorProgress) -> None:
        super().__init__()
        self.reports: list[StepReport] = []
        self._progress = progress
        self._chosen: list[Task] = []
        self.gantt = GanttView()
        self.model = StepList(progress)
        self.steps = QTreeView(uniformRowHeights=True)
        self.which = choice_box(dict.fromkeys((SINCE_LAST, EXCEPTIONS, ALL)), "Which steps")
        self.search = QLineEdit(placeholderText="Order or machine", clearButtonEnabled=True)
        self.commands = [
            action(self, "Done", partial(self._report, "done"), "check", "D"),
            action(self, "Begun", partial(self._report, "begun"), "progress-clock", "B"),
            action(self, "Not begun", partial(self._report, "not begun"), "close", "N"),
            action(self, "Pieces made…", self._ask_pieces, "counter", "P"),
            action(self, "Take back", self._take_back, "undo", "Del"),
        ]
        self._arrange()
        self.gantt.selected.connect(self._bar_chosen)
        self.steps.selectionModel().selectionChanged.connect(self._rows_chosen)
        self.which.currentIndexChanged.connect(self._fill_list)
        self.search.textChanged.connect(self._fill_list)
        self._choose([])

    def _arrange(self) -> None:
        steps = self.steps
        steps.setModel(self.model)
        steps.setAccessibleName("Steps")
        steps.setAlternatingRowColors(True)
        steps.setRootIsDecorated(False)
        steps.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        steps.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        for section, width in enumerate((130, 60, 100, 135, 135, 120)):
            steps.setColumnWidth(section, width)
        buttons = []
        for command in self.commands:
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            command.setIconText(f"{command.text()} ({command.shortcut().toString()})")
            button = QToolButton()
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(command)
            buttons.append(button)
        for view in (self.gantt, steps):
            view.addActions(self.commands)
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        below = stacked(beside(*buttons, None, self.which, self.search), steps)
        above = stacked(self.gantt, label(_KEY, role="hint"))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(split(Qt.Orientation.Vertical, (above, 330), (below, 220)))

    def keep_reports_on(self, plant: Plant) -> None:
        """Forget the reports that do not suit this plant, such as those on an export's orders."""
        if plant is not self._progress.plant:
            pieces = {_name(task): task.pieces for task in plant.tasks}
            self.reports = [
                report
                for report in self.reports
                if (report.pieces or 0) <= pieces.get((report.order, report.step, report.lot), -1)
            ]

    def show_progress(self, progress: FloorProgress) -> None:
        before = self._progress
        self._progress = progress
        picture = self.gantt.picture
        if picture is None or picture.chart.plant is not progress.plant:
            self._choose([])
            self.gantt.show_chart(Chart(progress.plant, progress.plan), colouring=self._colour)
        if self.gantt.picture is not picture or before.now != progress.now:
            self.show_the_day()
        self.gantt.redraw()
        self._fill_list()

    def show_the_day(self) -> None:
        """From the last morning to a little beyond this one."""
        progress = self._progress
        if (picture := self.gantt.picture) is None:
            return
        picture.cursor = progress.now
        since = max(progress.plant.now, picture.chart.start)
        if (length := picture.axis.length(since, progress.now)) > 0:
            self.gantt.set_window(since, (picture.width - NAMES) / (length * (1 + _AFTER_NOW)))

    def _colour(self, row: Activity) -> QColor:
        progress = self._progress
        task = progress.plant.by_step.get(row.key) if row.kind == "step" else None
        if task is None:
            return theme.colour("setup") if row.end <= progress.now else SERIES[4].lighter(130)
        state = progress.states[task.index]
        if state != progress.planned[task.index]:
            return SERIES[2] if state > progress.planned[task.index] else SERIES[1]
        return (SERIES[4].lighter(130), SERIES[0], theme.colour("setup"))[state]

    def _fill_list(self) -> None:
        plant = self._progress.plant
        named = {(report.order, report.step, report.lot) for report in self.reports}
        told = {task.index for task in plant.tasks if _name(task) in named} if named else set()
        scrolled = self.steps.verticalScrollBar().value()
        self.model.update(self._progress, told, self.which.currentText(), self.search.text())
        self.steps.verticalScrollBar().setValue(scrolled)
        self._select_rows()

    def _select_rows(self) -> None:
        places = {index: place for place, index in enumerate(self.model.shown)}
        rows = [self.model.index(places[t.index], 0) for t in self._chosen if t.index in places]
        selection = QItemSelection()
        for row in rows:
            selection.select(row, row)
        flags = QItemSelectionModel.SelectionFlag
        chooser = self.steps.selectionModel()
        with QSignalBlocker(chooser):
            chooser.select(selection, flags.ClearAndSelect | flags.Rows)
            if rows:
                chooser.setCurrentIndex(rows[0], flags.NoUpdate)
                self.steps.scrollTo(rows[0])
        self.steps.viewport().update()

    def _choose(self, tasks: list[Task]) -> None:
        self._chosen = tasks
        for command in self.commands:
            command.setEnabled(bool(tasks))

    def _bar_chosen(self, row: Activity | None) -> None:
        is_step = row is not None and row.kind == "step"
        self._choose([self._progress.plant.by_step[row.key]] if row and is_step else [])
        self.gantt.light(())  # the other orders' colours matter too
        self._select_rows()

    def _rows_chosen(self) -> None:
        progress = self._progress
        indexes = [
            self.model.shown[row.row()] for row in self.steps.selectionModel().selectedRows()
        ]
        self._choose([progress.plant.tasks[index] for index in indexes])
        with QSignalBlocker(self.gantt):
            self.gantt.select(progress.rows[indexes[0]] if indexes else None, reveal=True)
        self.gantt.light(())

    def _report(self, state: str, pieces: float | None = None) -> None:
        for task in self._chosen:
            order, step, lot = _name(task)
            report = StepReport(order, step, state, pieces, lot)
            self.reports = with_report(self._progress.plant, self.reports, report)
        self.changed.emit()

    def _ask_pieces(self) -> None:
        task = min(self._chosen, key=lambda task: task.pieces)
        question = f"How many of the {task.pieces:g} pieces of {task} are made?"
        if task.pieces == 1:
            question += " For a part of the work, give a share such as 0.5."
        text = ""
        while text := messages.ask_text(self, question, text):
            pieces = read_number(text, lambda _digits: decimal_mark())
            if pieces is not None and 0 <= pieces <= task.pieces:
                self._report(State.BEGUN.words, pieces)
                return
            question = f"Give a number from 0 to {task.pieces:g}."

    def _take_back(self) -> None:
        names = set(map(_name, self._chosen))
        self.reports = [one for one in self.reports if (one.order, one.step, one.lot) not in names]
        self.changed.emit()


def _name(task: Task) -> tuple[str, str, int]:
    return task.order.name, task.step.name, task.order.lot
