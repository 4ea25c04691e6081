"""What has changed since yesterday's plan, and printing the lists that are out of date."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QPushButton,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui.files import FileCommands
from gui.lists import print_dispatch_lists, save_dispatch_lists
from gui.morning.findings import Finding, FindingList
from gui.toolkit import Listing, beside, label, split, stacked, theme
from instances import Plant
from instances.model import format_duration
from simulation.replanning import Morning

_LARGEST = 1120, 600
_MOST_ORDERS = 2000  # those that are merely done come last


class ChangesDialog(QDialog):
    """The new plan is in use already, and the window may be used beside this."""

    step_chosen = Signal(object)  # the last of an order that was double-clicked

    def __init__(
        self,
        parent: QWidget,
        files: FileCommands,
        plant: Plant,
        morning: Morning,
        read: list[Finding],
    ) -> None:
        super().__init__(parent)
        self._files = files
        self._plant = plant
        self._morning = morning
        self.setWindowTitle(f"What has changed by {plant.scale.describe(plant.now)}")
        self.headline = label(morning.outlook.headline(), role="heading", wrap=True)
        self.orders = Listing("Order", "News", "Due", "Was to be complete", "Complete", "Late by")
        self.machines = Listing("Machine", "Differs from", "In")
        self.findings = FindingList()
        self.findings.fill([*(Finding(note, True) for note in morning.notes), *read])
        self.print_button = QPushButton("Print the ticked lists…", autoDefault=False)
        self.save_button = QPushButton("Save them as PDF…", autoDefault=False)
        self.close_button = QPushButton("Close", default=True)
        self._fill_orders()
        self._fill_machines()
        self._arrange()
        self.orders.itemDoubleClicked.connect(self._show_order)
        self.machines.itemChanged.connect(self._enable)
        self.print_button.clicked.connect(self._print)
        self.save_button.clicked.connect(self._save)
        self.close_button.clicked.connect(self.accept)
        self._enable()
        self.resize(min(_LARGEST[0], parent.width()), min(_LARGEST[1], parent.height()))

    def _arrange(self) -> None:
        count = len(self._morning.outlook.reprint)
        title = f"Lists to print again: {count or 'none'} of {len(self._plant.machines)}"
        for listing in (self.orders, self.machines):
            listing.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        lists = stacked(beside(label(title, role="heading"), margin=4), self.machines)
        orders = stacked(beside(self.headline, margin=4), self.orders)
        above = split(Qt.Orientation.Horizontal, (orders, 740), (lists, 360))
        column = QVBoxLayout(self)
        column.addWidget(split(Qt.Orientation.Vertical, (above, 400), (self.findings, 140)), 1)
        self.findings.setVisible(self.findings.count() > 0)
        hint = label("The new plan is in use; Undo brings back the old.", role="muted")
        column.addWidget(beside(hint, None, self.print_button, self.save_button, self.close_button))

    def _fill_orders(self) -> None:
        scale = self._plant.scale
        entries = self._morning.outlook.orders[:_MOST_ORDERS]

        def when(time: float | None) -> str:
            return "" if time is None else scale.describe(time)

        items = self.orders.fill(
            (
                entry.order,
                entry.news,
                "" if entry.due is None else scale.describe_due(entry.due),
                *map(when, (entry.before, entry.after)),
                format_duration(scale, scale.rounded(entry.lateness)) if entry.lateness else "",
            )
            for entry in entries
        )
        for entry, item in zip(entries, items, strict=True):
            if entry.is_bad:
                item.setForeground(1, theme.colour("bad"))

    def _fill_machines(self) -> None:
        changes = self._morning.outlook.lists
        describe = self._plant.scale.describe
        self._machine_items = self.machines.fill(
            (one.machine, describe(one.since), "its steps" if one.is_reordered else "times only")
            for one in changes
        )
        for change, item in zip(changes, self._machine_items, strict=True):
            states = Qt.CheckState
            item.setCheckState(0, states.Checked if change.is_today else states.Unchecked)

    @property
    def ticked(self) -> list[str]:
        """The machines whose lists are to be printed."""
        return [
            item.text(0)
            for item in self._machine_items
            if item.checkState(0) == Qt.CheckState.Checked
        ]

    def _show_order(self, item: QTreeWidgetItem) -> None:
        rows = (row for row in self._morning.result.schedule.steps if row.order == item.text(0))
        if last := max(rows, key=lambda row: row.end, default=None):
            self.step_chosen.emit(last)

    def _enable(self) -> None:
        for button in (self.print_button, self.save_button):
            button.setEnabled(bool(self.ticked))

    def _print(self) -> None:
        print_dispatch_lists(self, self._plant, self._morning.result.schedule, self.ticked)

    def _save(self) -> None:
        files = self._files
        plan = self._morning.result.schedule
        chosen = files.choose_target_and_kind("Save the lists", "PDF (*.pdf)", ".pdf", " lists")
        if path := chosen[0]:
            files.write(path, lambda: save_dispatch_lists(self._plant, plan, self.ticked, path))
