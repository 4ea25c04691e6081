"""The dialog in which the planner names a step's crew."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidgetItem, QVBoxLayout, QWidget

from gui.toolkit import Listing, label
from instances import Activity, Plant, Schedule
from instances.checks import listed


class CrewDialog(QDialog):
    """Once it is accepted, `crew` has the names; none stand for whoever is free."""

    def __init__(self, parent: QWidget, plant: Plant, schedule: Schedule, row: Activity) -> None:
        super().__init__(parent)
        task = plant.by_step[row.key]
        self._sizes = range(task.step.crew_min, task.step.crew_max + 1)
        self.setWindowTitle("Choose the crew")
        wanted = " to ".join(map(str, sorted({task.step.crew_min, task.step.crew_max})))
        heading = f"Tick {wanted} of these for {task}, at {plant.scale.describe(row.start)}."
        self.workers = Listing("Worker", "At that time")
        self.workers.setAccessibleName("Workers")
        names = [worker.name for worker in plant.able_workers(task.step.skill, row.resource)]
        states = ((name, _state(plant, schedule, row, name)) for name in names)
        self._items = self.workers.fill(states)
        for item in self._items:
            is_in = item.text(0) in row.workers
            item.setCheckState(0, Qt.CheckState.Checked if is_in else Qt.CheckState.Unchecked)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok_button = buttons.button(standard.Ok)
        self.ok_button.setText("Pin this crew")
        self.any_button = buttons.addButton("&Whoever is free", buttons.ButtonRole.ResetRole)
        self.any_button.setEnabled(bool(task.pin and task.pin.workers))
        self.any_button.clicked.connect(self._leave_open)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.workers.itemChanged.connect(self._ticked)
        column = QVBoxLayout(self)
        for widget in (label(heading, wrap=True), self.workers, buttons):
            column.addWidget(widget)
        self.resize(540, 360)
        self.workers.setFocus()
        self.ok_button.setEnabled(len(self.crew) in self._sizes)

    @property
    def crew(self) -> list[str]:
        """The names that are ticked."""
        return [item.text(0) for item in self._items if item.checkState(0) == Qt.CheckState.Checked]

    def _ticked(self, ticked: QTreeWidgetItem) -> None:
        """In a crew of one, the new name replaces the old."""
        if self._sizes[-1] == 1 and ticked.checkState(0) == Qt.CheckState.Checked:
            self._untick([item for item in self._items if item is not ticked])
        self.ok_button.setEnabled(len(self.crew) in self._sizes)

    def _leave_open(self) -> None:
        self._untick(self._items)
        self.accept()

    @staticmethod
    def _untick(items: list[QTreeWidgetItem]) -> None:
        for item in items:
            item.setCheckState(0, Qt.CheckState.Unchecked)


def _state(plant: Plant, schedule: Schedule, row: Activity, worker: str) -> str:
    if worker in row.workers:
        return "in this crew"
    ticks = plant.scale.ticks
    span = ticks(row.start), ticks(row.end)
    if plant.open_time(worker).between(*span) < plant.open_time(*row.workers).between(*span):
        return "off shift"
    duties = (step for step in schedule.steps if worker in step.workers)
    busy = [step.label for step in duties if step.start < row.end and row.start < step.end]
    return f"at work on {listed(list(dict.fromkeys(busy)))}" if busy else "free"
