"""Two scenarios' odds under the same luck, worked out in a process of their own."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from gui.document import Document
from gui.jobs import what_ifs
from gui.toolkit import IntegerBox, label
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import Schedule, Tables, edits

if TYPE_CHECKING:
    from simulation.comparing import Odds

_RUNS = 100  # of each plan: as the runs are paired, that tells most differences from luck
_USUAL_SPREAD = 10  # percent, as on the Risk page


class OddsLine(QWidget):
    """The verdict in a line, with the spread of times that it holds for, progress and Stop."""

    known = Signal(object)  # the odds, or None while there are none

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._names = "", ""
        self._sides: list[tuple[Tables, Schedule]] = []
        self.controller = RunController(self, WorkerProcess(self))
        self.verdict = label(wrap=True)
        # Trying another spread here is no edit of the plant.
        self.spread = IntegerBox(maximum=100, singleStep=5, prefix="± ", suffix=" %")
        self.spread.setValue(_percent_of_spread(document))
        self.spread.setToolTip("How much steps and trips with no low and high values vary")
        self.spread.setAccessibleName("Spread")
        self.spread.setKeyboardTracking(False)
        self.button = QPushButton(autoDefault=False)
        bar = self.controller.progress_bar
        bar.setFixedSize(120, 6)
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(self.verdict, 1)
        for widget in (bar, self.spread, self.button):
            line.addWidget(widget)
        self.spread.valueChanged.connect(self._run)
        self.button.clicked.connect(self._press)
        for signal in (self.controller.started, self.controller.ended):
            signal.connect(self._enable)
        self._enable()

    def show_odds_of(self, names: tuple[str, str], sides: list[tuple[Tables, Schedule]]) -> None:
        """With no `sides` there is nothing to compare."""
        self._names = names
        self._sides = sides
        self._run()

    def _enable(self) -> None:
        running = self.controller.running
        self.button.setText("Stop" if running else "Simulate")
        self.button.setEnabled(bool(self._sides))
        self.controller.progress_bar.setVisible(running)

    def _press(self) -> None:
        if self.controller.running:
            self.controller.forget()
            self.verdict.setText("Stopped before the odds were known.")
        else:
            self._run()

    def _run(self) -> None:
        self.controller.forget()
        self.known.emit(None)
        self.verdict.setText("Simulating both plans under the same luck…" if self._sides else "")
        if self._sides:
            job = BackgroundJob(self._finished, self.verdict.setText, self.controller.show_progress)
            self.controller.run(job, what_ifs.odds, self._sides, _RUNS, self.spread.value() / 100)
        self._enable()

    def _finished(self, odds: "Odds | None") -> None:
        self.verdict.setText(odds.describe(*self._names) if odds else "")
        self.known.emit(odds)


def _percent_of_spread(document: Document) -> int:
    plant = document.plant
    is_set = plant and edits.setting(plant.tables, "spread")
    return round(100 * plant.spread) if plant and is_set else _USUAL_SPREAD
