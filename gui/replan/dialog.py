"""Say what went wrong, replan, look at what changed, and take it or leave it."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QPushButton,
    QWidget,
)

from gui.document import Document
from gui.gantt import Chart
from gui.jobs import simulating
from gui.replan.disruptions import DisruptionForms
from gui.replan.outcome import ReplanOutcome
from gui.replan.search_boxes import firmness_box, seconds_box
from gui.toolkit import beside, label
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import Plant, Schedule, build, evaluate
from instances.files import Scenario
from instances.tables import fingerprint

if TYPE_CHECKING:
    from simulation.replanning import Pause, Replan


class ReplanDialog(QDialog):
    """From the `pause` of a run, or with none from the plant's actuals."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        worker: WorkerProcess,
        plant: Plant,
        plan: Schedule,
        pause: "Pause | None",
    ) -> None:
        from simulation.replanning import tables_at

        super().__init__(parent)
        self._document = document
        self._controller = RunController(self, worker)
        self._plant = plant
        self._plan = plan
        self._pause = pause
        self.replan: Replan | None = None
        self._before = evaluate(plant, plan)
        self._now = now = pause.now if pause else plant.now
        tables = tables_at(plant, pause.rows if pause else plant.actuals, now)
        actuals = tables["actuals"].rows
        under_way = sum("end" not in row for row in actuals)
        self.setWindowTitle(f"Replan from {plant.scale.describe(now)}")
        heading = label(
            f"At {plant.scale.describe(now)}, {len(actuals) - under_way:,} steps and drives are "
            f"done and {under_way:,} under way. What has gone wrong?",
            wrap=True,
        )
        self.forms = DisruptionForms(plant, tables, now, self._before.terms["makespan"])
        self.forms.setFixedWidth(340)
        self.outcome = ReplanOutcome()
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.addWidget(heading, 0, 0)
        grid.addWidget(self.forms, 1, 0)
        grid.addWidget(self.outcome, 0, 1, 2, 1)
        grid.addWidget(self._buttons(), 2, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(1, 1)
        self.resize(min(1200, parent.width()), min(680, parent.height()))
        self.forms.changed.connect(self._forget)
        self.finished.connect(self._forget)
        self._controller.started.connect(self._enable)
        self._controller.ended.connect(self._enable)
        self._forget()

    def _buttons(self) -> QWidget:
        self.firmness = firmness_box()
        self.seconds = seconds_box()
        self.run_button = QPushButton("Replan")
        self.stop_button = QPushButton("Stop")
        self.use_button = QPushButton("Use this plan")
        cancel = QPushButton("Cancel")
        self.run_button.setDefault(True)
        self.run_button.clicked.connect(self._run)
        self.stop_button.clicked.connect(self._controller.stop)
        self.use_button.clicked.connect(self._use)
        cancel.clicked.connect(self.reject)
        left = (
            self.firmness,
            self.seconds,
            self.run_button,
            self.stop_button,
            self._controller.progress_bar,
        )
        return beside(*left, None, self.use_button, cancel)

    def _enable(self) -> None:
        running = self._controller.running
        self.run_button.setEnabled(not running)
        self.use_button.setEnabled(self.replan is not None)
        self.stop_button.setVisible(running)
        self._controller.progress_bar.setVisible(running)

    def _forget(self) -> None:
        self._controller.forget()
        self._refused("")

    def _refused(self, message: str) -> None:
        self.replan = None
        self.outcome.clear(message)
        self._enable()

    def _run(self) -> None:
        if not self.forms.add_pending():
            return
        options = {
            "pause": self._pause,
            "troubles": self.forms.disruptions,
            "firmness": self.firmness.currentData(),
            "time_limit": self.seconds.value(),
        }
        self._refused("Starting…")
        job = BackgroundJob(self._finished, self._refused, self._reported, _with_chart)
        self._controller.run(job, simulating.replan, self._plant.tables, self._plan, options)

    def _reported(self, report: tuple[float, str]) -> None:
        share, text = report
        self._controller.show_progress(share)
        self.outcome.summary.setText(text)

    def _finished(self, outcome: tuple["Replan", Chart]) -> None:
        self.replan, chart = outcome
        self.outcome.show_replan(self.replan, chart, self._before.objective)
        self._enable()
        self.use_button.setFocus()

    def _use(self) -> None:
        if (new := self.replan) is None:
            return
        document = self._document
        result = new.result
        scenario = Scenario(result.schedule, fingerprint(new.tables), result.bound, result.method)
        document.undo_stack.beginMacro("Replan")
        document.edit("Replan", new.tables)
        document.set_plan("Replan", scenario, f"Replan at {self._plant.scale.describe(self._now)}")
        document.undo_stack.endMacro()
        self.accept()


def _with_chart(message: "Replan | tuple[float, str]") -> object:
    """A finished replan with its chart, which is slow to make. Progress passes as it is."""
    if isinstance(message, tuple):
        return message
    return message, Chart(build(message.tables), message.result.schedule)
