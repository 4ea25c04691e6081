"""The dialog "What would help?"."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QHeaderView, QPushButton, QVBoxLayout, QWidget

from gui.document import Document
from gui.jobs import what_ifs
from gui.toolkit import IntegerBox, Listing, beside, label, tip
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import edits
from instances.files import ADVISED, CONTROL, Scenario
from instances.model import format_number
from instances.tables import fingerprint

if TYPE_CHECKING:
    from solvers.advising import Advice, Remedy

_METHOD = (
    "Each change is solved from this plan with the same effort as the unchanged plant, so luck in "
    "the search counts for nothing. Costs are for you to weigh."
)
_TITLES = "Change", "Gain", "Late orders", "Objective", ""
_UNCHANGED = "No change"
_ROUND_A_BUTTON = QSize(10, 6)  # the padding of its cell
_GAIN_COLUMN = 1
_LONGEST = 3600  # seconds
_PATIENCE_MS = 5000  # after Stop; the compiler cannot be asked


class AdviceDialog(QDialog):
    """It starts at once. One click makes a what-if of a change, with the plan that was found."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        from solvers.advising import DEFAULT_TIME_LIMIT

        super().__init__(parent)
        self.setWindowTitle("What would help?")
        self.resize(1040, 460)
        self._document = document
        self._origin = document.state
        self._searches = 0
        self.advice: Advice | None = None
        self.controller = RunController(self, WorkerProcess(self), patience_ms=_PATIENCE_MS)
        self.status = label(role="heading", wrap=True)
        self.notes = label(wrap=True)
        self.ranking = Listing(*_TITLES)
        self.buttons: list[QPushButton] = []
        header = self.ranking.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_GAIN_COLUMN, QHeaderView.ResizeMode.Stretch)
        self.time_limit = IntegerBox(minimum=1, maximum=_LONGEST, singleStep=15, suffix=" s")
        self.time_limit.setValue(round(DEFAULT_TIME_LIMIT))
        self.time_limit.setAccessibleName("Time limit")
        self.time_limit.setToolTip("For all the searches together. More finds smaller gains.")
        self.start = QPushButton(autoDefault=False)
        close = QPushButton("Close", autoDefault=False)
        self.controller.progress_bar.setFixedHeight(4)
        column = QVBoxLayout(self)
        for widget in (self.status, self.controller.progress_bar, self.ranking, self.notes):
            column.addWidget(widget)
        column.addWidget(label(_METHOD, "muted", wrap=True))
        column.addWidget(beside(self.time_limit, self.start, None, close))
        self.start.clicked.connect(self._press)
        close.clicked.connect(self.reject)
        for signal in (self.controller.started, self.controller.ended):
            signal.connect(self._enable)
        self.finished.connect(self.controller.abandon)
        self._search()

    def _enable(self) -> None:
        self.start.setText("Stop" if self.controller.running else "Search again")
        self.time_limit.setEnabled(not self.controller.running)

    def _press(self) -> None:
        if self.controller.running:
            self.controller.stop()
        else:
            self._search()

    def _search(self) -> None:
        assert self._origin.scenario is not None
        self._show_ranking(None)
        self.status.setText("Starting…")
        options = {"time_limit": self.time_limit.value(), "seed": self._searches}
        self._searches += 1
        job = BackgroundJob(self._show_ranking, self._refused, self._reported)
        plan = self._origin.scenario.schedule
        self.controller.run(job, what_ifs.advise, self._origin.tables, plan, options)

    def _reported(self, report: tuple[float, str]) -> None:
        self.controller.show_progress(report[0])
        self.status.setText(report[1])

    def _refused(self, message: str) -> None:
        self.status.setText("There is no advice." if message else "Stopped.")
        self.notes.setText(message)

    def _show_ranking(self, advice: "Advice | None") -> None:
        self.advice = advice
        self.buttons = []
        self.ranking.clear()
        self.notes.setText(" ".join(advice.notes()) if advice else "")
        if advice is None:
            return
        self.status.setText(advice.headline())
        self.status.setToolTip(tip("\n".join(("Also tried:", *advice.others))))
        rows = [
            (each.title, each.gain, f"{each.late_orders:,}", format_number(each.objective))
            for each in advice.changes
        ]
        control = _UNCHANGED, "", f"{advice.late_orders:,}", format_number(advice.objective)
        *items, _ = self.ranking.fill([*rows, control])
        for item, remedy in zip(items, advice.changes, strict=True):
            lines = edits.describe_changes(edits.differences(self._origin.tables, remedy.tables))
            item.setToolTip(0, tip("\n".join(line for line, _ in lines)))
            item.setToolTip(_GAIN_COLUMN, tip(remedy.gain))
            button = QPushButton("Make a what-if", autoDefault=False)
            item.setSizeHint(len(_TITLES) - 1, button.sizeHint() + _ROUND_A_BUTTON)
            button.clicked.connect(partial(self._take, remedy, button))
            self.ranking.setItemWidget(item, len(_TITLES) - 1, button)
            self.buttons.append(button)

    def _take(self, remedy: "Remedy", button: QPushButton) -> None:
        """The dialog stays, so that several can be taken and then compared."""
        document = self._document
        document.undo_stack.beginMacro("New what-if")
        if self.advice and all(other.isEnabled() for other in self.buttons):
            self._keep_control(self.advice)
        plan = Scenario(remedy.schedule, fingerprint(remedy.tables), method=ADVISED)
        name = document.add_what_if(remedy.title, remedy.tables, plan)
        document.undo_stack.endMacro()
        document.told.emit(f"'{name}' is a what-if now, with the plan found for it.")
        button.setText("Made")
        button.setEnabled(False)

    def _keep_control(self, advice: "Advice") -> None:
        """Against the planner's plan, Compare would put the longer search down to the change."""
        origin = self._origin
        changes = origin.scenarios[origin.current].changes
        plan = Scenario(advice.schedule, fingerprint(origin.tables), None, CONTROL, changes)
        self._document.put_aside(_UNCHANGED, plan)
