"""The dispatch lists: what each machine does in each shift."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QComboBox

from gui.gantt import Chart
from gui.lists.contents import Printout, columns_of_work, dispatch_printout, work_to_come
from gui.lists.panel import ListPanel
from gui.toolkit import choice_box
from instances import Activity, Plant
from instances.writing import DatedShift, ListColumn, Shifts

_MOST_LETTERS = 16  # of a machine's name that its drop-down has room for
_MOST_CHOICES_SHOWN = 20


class DispatchPanel(ListPanel):
    """A step that runs over several shifts is in the list of each."""

    def __init__(self) -> None:
        self.machine = choice_box({}, "The machine or work centre whose work is listed")
        self.shift = choice_box({}, "The shift whose work is listed")
        self._machines: Mapping[str, Sequence[str]] = {}
        self._shifts: Mapping[str, DatedShift] = {}
        for box, letters in ((self.machine, _MOST_LETTERS), (self.shift, len("Mon 04 Jan 06-14"))):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.setMinimumContentsLength(letters)
            box.setMaxVisibleItems(_MOST_CHOICES_SHOWN)
        self.shift.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        super().__init__("Dispatch lists", self.machine, self.shift)

    def contents(self, chart: Chart) -> tuple[Sequence[ListColumn], Sequence[Activity]]:
        plant = chart.plant
        self._machines = _machine_choices(plant)
        _offer(self.machine, list(self._machines))
        lists = work_to_come(plant, chart.schedule, self._machines[self.machine.currentText()])
        shifts = Shifts(plant).of(lists)
        self._shifts = {shift.name: shift for shift in shifts if shift.end > plant.now}
        _offer(self.shift, ["All shifts", *self._shifts])
        self.shift.setEnabled(bool(self._shifts))
        shift = self._shifts.get(self.shift.currentText())
        rows = [row for rows in lists.values() for row in rows if not shift or shift.has(row)]
        return columns_of_work(plant), rows

    def follow(self, activity: Activity | None) -> None:
        """The list of a single machine goes over to the one that has been clicked."""
        chosen = self._machines.get(self.machine.currentText(), ())
        is_elsewhere = activity and len(chosen) == 1 and activity.resource not in chosen
        if activity and is_elsewhere and self.is_on_display and activity.resource in self._machines:
            self.machine.setCurrentText(activity.resource)
            self.outdate()
        super().follow(activity)

    def left_out(self) -> list[str]:
        choice = [f"only {self.shift.currentText()}"] if self.shift.currentIndex() > 0 else []
        return choice + super().left_out()

    def printout(self, chart: Chart, note: str) -> Printout:
        lists: dict[str, list[Activity]] = {name: [] for name in chart.plant.machines}
        for row in self.source.rows:
            lists[row.resource].append(row)
        busy = {name: rows for name, rows in lists.items() if rows}
        return dispatch_printout(chart.plant, busy, note)

    def activity_of(self, chart: Chart, entry: Activity) -> Activity | None:
        """For a setup, the step that it is for."""
        return chart.counterpart(entry)

    def stands_for(self, entry: Activity, activity: Activity) -> bool:
        return entry.order == activity.order and (entry.kind, entry.key) == (
            activity.kind,
            activity.key,
        )


def _machine_choices(plant: Plant) -> dict[str, list[str]]:
    """All machines, and then each work centre of several before its members."""
    groups: dict[str, list[str]] = {}
    for name, machine in plant.machines.items():
        groups.setdefault(machine.group or name, []).append(name)
    choices = {"All machines": list(plant.machines)}
    for group, names in groups.items():
        if len(names) > 1:
            choices[f"All of {group}"] = names
        choices |= {name: [name] for name in names}
    return choices


def _offer(box: QComboBox, texts: list[str]) -> None:
    """The choice stays if it is still on offer."""
    if texts != [box.itemText(index) for index in range(box.count())]:
        chosen = box.currentText()
        box.clear()
        box.addItems(texts)
        box.setCurrentText(chosen)
