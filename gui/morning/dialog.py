"""Say what time it is and where the floor differs from the plan, and have the rest planned."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QPushButton, QVBoxLayout, QWidget

from gui.files import FileCommands
from gui.jobs.morning import move_on
from gui.morning.export_bar import ExportBar
from gui.morning.findings import Finding, FindingList, findings_of
from gui.morning.hours import FrozenBox
from gui.morning.review import Review
from gui.replan import firmness_box, seconds_box
from gui.toolkit import beside, label, split, stretch
from gui.wording import counted
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import InputError, Plant, Schedule
from instances.files import ExportSource
from simulation.replanning import (
    Facts,
    Morning,
    State,
    conclusions,
    floor_progress,
    likely_now,
    read_now,
)

_LARGEST = 1340, 700
_MOST_FAULTS = 4  # lines of the banner


class MorningDialog(QDialog):
    """It changes no document. Once it is accepted, `morning` has the new tables and plan."""

    def __init__(
        self,
        parent: QWidget,
        files: FileCommands,
        worker: WorkerProcess,
        plant: Plant,
        plan: Schedule,
        source: ExportSource | None,
    ) -> None:
        super().__init__(parent)
        self._plant = plant
        self._plan = plan
        self._now = likely_now(plant, plan, datetime.now())
        self._now_fault = ""
        self._controller = RunController(self, worker)
        self.morning: Morning | None = None
        self.setWindowTitle("The next morning")
        moment = plant.scale.date(self._now)
        self.now = QLineEdit(f"{moment:%Y-%m-%d %H:%M}" if moment else f"{self._now:.12g}")
        self.frozen = FrozenBox(plant)
        self.export_bar = ExportBar(files, plant, source)
        self.banner = label(role="banner", wrap=True)
        self.review = Review(floor_progress(plant, plan, self._now))
        self.findings = FindingList()
        self.drop_done = QCheckBox("Remove older orders that are complete")
        self.firmness = firmness_box()
        self.seconds = seconds_box()
        self.status = label(role="hint")
        self.run_button = QPushButton("Move the plan on", default=True)
        self.stop_button = QPushButton("Stop", autoDefault=False)
        self._cancel_button = QPushButton("Cancel", autoDefault=False)
        self._arrange()
        self._connect()
        self.resize(min(_LARGEST[0], parent.width()), min(_LARGEST[1], parent.height()))

    def _arrange(self) -> None:
        self.now.setAccessibleName("The new now")
        self.now.setFixedWidth(140)
        self.drop_done.setToolTip("Those that were complete before the last morning")
        self._controller.progress_bar.setFixedWidth(160)
        self._top = beside(
            *(label("It is now"), self.now, label("   Freeze the next"), self.frozen, label(" ")),
            stretch(self.export_bar),
        )
        self._options = beside(self.drop_done, self.firmness, self.seconds)
        buttons = self._controller.progress_bar, self.stop_button, self.run_button
        column = QVBoxLayout(self)
        column.addWidget(self._top)
        column.addWidget(self.banner)
        middle = split(Qt.Orientation.Horizontal, (self.review, 1020), (self.findings, 290))
        column.addWidget(middle, 1)
        column.addWidget(beside(self._options, stretch(self.status), *buttons, self._cancel_button))

    def _connect(self) -> None:
        self.now.editingFinished.connect(self._take_now)
        self.export_bar.changed.connect(self._refresh)
        self.review.changed.connect(self._refresh)
        self.run_button.clicked.connect(self._run)
        self.stop_button.clicked.connect(self._controller.stop)
        self._cancel_button.clicked.connect(self.reject)
        self.rejected.connect(self._controller.forget)
        self._controller.started.connect(self._enable)
        self._controller.ended.connect(self._enable)

    def begin(self, at_once: bool) -> None:
        """Read the remembered export. With `at_once`, go on if that leaves no doubt."""
        self.export_bar.read(even_if_stale=False)
        self._enable()
        self.review.steps.setFocus()
        export = self.export_bar.export
        if at_once and export and not export.doubts:
            self._run()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field enters what was typed, and does not start the search as well."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        fields = self.now, self.frozen, self.seconds, self.review.search
        if is_enter and self.focusWidget() in fields:
            self.review.steps.setFocus()
        else:
            super().keyPressEvent(event)

    def source_as_read(self) -> ExportSource | None:
        """What the project should remember, if an export was taken in."""
        bar = self.export_bar
        return replace(bar.source, read_at=self._now) if bar.source and bar.export else None

    def _take_now(self) -> None:
        before = self._now, self._now_fault
        try:
            self._now = read_now(self._plant, self.now.text())
            self._now_fault = ""
        except InputError as error:
            self._now_fault = str(error)
        if (self._now, self._now_fault) != before:
            self._refresh()

    def _refresh(self) -> None:
        export = self.export_bar.export
        review = self.review
        review.keep_reports_on(export.plant if export else self._plant)
        progress = floor_progress(self._plant, self._plan, self._now, review.reports, export)
        review.show_progress(progress)
        counts = Counter(progress.states)
        exceptions = sum(map(progress.is_exception, range(len(progress.states))))
        tally = (
            f"At {self._plant.scale.describe(self._now)}, {counts[State.DONE]:,} steps are done "
            f"and {counts[State.BEGUN]:,} under way, "
            f"with {counted(exceptions, 'exception')} to the plan."
        )
        concluded = (Finding(text, True) for text in conclusions(progress, export, Facts(progress)))
        self.findings.fill([Finding(tally), *concluded, *findings_of(export)])
        self._warn(self._now_fault or self.export_bar.trouble)

    def _warn(self, text: str) -> None:
        lines = text.splitlines()
        if len(lines) > _MOST_FAULTS:
            lines[_MOST_FAULTS:] = [f"There are {len(lines) - _MOST_FAULTS:,} more."]
        self.banner.setText("\n".join(lines))
        self.banner.setVisible(bool(text))
        self.status.clear()

    def _enable(self) -> None:
        running = self._controller.running
        for part in (self._top, self.review, self._options, self.run_button):
            part.setEnabled(not running)
        self.stop_button.setVisible(running)
        self._controller.progress_bar.setVisible(running)

    def _run(self) -> None:
        self._take_now()
        if self._now_fault:
            self.now.setFocus()
            return
        options = {
            "now": self._now,
            "reports": self.review.reports,
            "export": self.export_bar.export,
            "frozen": self.frozen.span,
            "drop_done": self.drop_done.isChecked(),
            "firmness": self.firmness.currentData(),
            "time_limit": self.seconds.value(),
        }
        self._warn("")
        self.status.setText("Starting…")
        job = BackgroundJob(self._finished, self._warn, self._reported)
        self._controller.run(job, move_on, self._plant.tables, self._plan, options)

    def _reported(self, report: tuple[float, str]) -> None:
        share, text = report
        self._controller.show_progress(share)
        self.status.setText(text)

    def _finished(self, morning: Morning) -> None:
        self.morning = morning
        self.accept()
