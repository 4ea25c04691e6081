"""The page that runs a plan many times and shows which orders are at risk."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QProgressBar, QSpinBox, QTreeWidget, QTreeWidgetItem

from gui._app.files import Files
from gui._app.messages import label
from gui._app.page import Page, choice_box
from gui._app.theme import action, icon
from gui._document.document import Document
from gui._gantt.colouring import risk_colour
from gui._work import jobs
from gui._work.worker import Job, Worker
from instances._files.plants import write_table

if TYPE_CHECKING:
    from simulation import Risk

_INVITATION = (
    "Run the plan many times, with varying times and breakdowns, to see which orders are at risk."
)
_COLUMNS = ("Order", "On time", "95% interval", "Due", "Half are done by", "Nine of ten by")


class RiskPage(Page):
    replay_asked = Signal(object)
    measured = Signal(object)

    def __init__(self, document: Document, worker: Worker, files: Files) -> None:
        super().__init__()
        self._document, self._worker, self._files = document, worker, files
        self._job: Job | None = None
        self._options: dict[str, Any] = {}
        self.risk: Risk | None = None
        self.run_action = action(self, "Simulate", self._run, "dice-multiple-outline")
        self._stop = action(
            self, "Stop", lambda: self._job and worker.stop(self._job), "stop-circle-outline"
        )
        self._results = [
            action(self, "Replay the worst", self._replay_worst, "motion-play-outline"),
            action(self, "Export", self._export, "export"),
        ]
        self.count = QSpinBox(minimum=1, maximum=100_000, value=200, singleStep=100, suffix=" runs")
        self.spread = QSpinBox(maximum=100, value=10, prefix="other times ± ", suffix=" %")
        self.spread.setToolTip("How much steps and trips with no low and high values vary")
        self.policy = choice_box(
            {"Keep to planned starts": "planned", "Start as early as possible": "early"},
            "What the floor does",
        )
        self.tools.addActions([self.run_action, self._stop])
        for widget in (self.count, self.spread, self.policy):
            self.tools.addWidget(widget)
        self.tools.addActions(self._results)
        self._progress, self.summary, self.orders = (
            QProgressBar(textVisible=False),
            label(wrap=True),
            QTreeWidget(),
        )
        self._progress.setFixedHeight(4)
        self.summary.setMargin(12)
        self.orders.setHeaderLabels(_COLUMNS)
        self.orders.setRootIsDecorated(False)
        self.orders.setAlternatingRowColors(True)
        self.orders.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for part in (self._progress, self.summary, self.orders):
            self.column.addWidget(part)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self._forget)

    def _forget(self) -> None:
        self._worker.forget(self._job)
        self._job = self.risk = None
        self.outdate()

    def refresh(self) -> None:
        plant, risk, running = self._document.plant, self.risk, self._job is not None
        ready = bool(plant and self._document.scenario)
        self.run_action.setEnabled(ready and not running)
        self._stop.setEnabled(running)
        self._progress.setVisible(running)
        for own in self._results:
            own.setEnabled(risk is not None)
        self.orders.clear()
        self.summary.setText(_INVITATION if ready else "Solve first, to have a plan to test.")
        if not (plant and risk):
            return

        def when(time: float | None) -> str:
            return "" if time is None else plant.scale.describe(plant.scale.rounded(time))

        at_risk = sum(own.on_time < 0.95 for own in risk.orders.values())
        self.summary.setText(
            f"In {risk.replications:,} runs, all was done by {when(risk.makespan.p50)} in half and by {when(risk.makespan.p90)} in nine of ten. "
            f"Orders late in more than one run of twenty: {at_risk}."
        )
        for name, own in sorted(
            risk.orders.items(),
            key=lambda item: (item[1].on_time, plant.orders[item[0]].due is None),
        ):
            due = plant.orders[name].due
            chances = (
                ["", ""]
                if due is None
                else [f"{own.on_time:.0%}", f"{own.on_time_low:.0%} to {own.on_time_high:.0%}"]
            )
            item = QTreeWidgetItem(
                self.orders,
                [name, *chances, when(due), when(own.completion.p50), when(own.completion.p90)],
            )
            if due is not None:
                item.setIcon(1, icon("circle", risk_colour(own.on_time)))

    def _run(self) -> None:
        document = self._document
        if document.scenario is None:
            return
        self._options = {
            "seed": 0,
            "spread": self.spread.value() / 100,
            "policy": self.policy.currentData(),
        }
        self._progress.setRange(0, self.count.value())
        self._progress.setValue(0)
        options = self._options | {"replications": self.count.value()}
        job = Job(self._finished, self._refused, self._progress.setValue)
        self._job = self._worker.run(
            job,
            jobs.replicate,
            document.tables,
            document.fingerprint,
            document.scenario.schedule,
            options,
        )
        self.refresh()

    def _finished(self, risk: "Risk") -> None:
        self._job, self.risk = None, risk
        self.outdate()
        self.measured.emit({name: own.on_time for name, own in risk.orders.items()})

    def _refused(self, message: str) -> None:
        self._forget()
        self.summary.setText(message)

    def _replay_worst(self) -> None:
        if self.risk:
            self.replay_asked.emit(self._options | {"replication": self.risk.worst})

    def _export(self) -> None:
        if (risk := self.risk) and (
            path := self._files.choose_target("Export the risks", "CSV files (*.csv)", ".csv")
        ):
            self._files.write(path, lambda: write_table(risk.table(), path))
