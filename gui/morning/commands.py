"""The Plan menu's commands for the daily loop."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.document import Document, check_tables
from gui.files import FileCommands
from gui.morning.findings import Finding, findings_of
from gui.morning.hours import ask_span
from gui.toolkit import action
from gui.work import SolveController
from instances.files import ExportSource, Scenario, base_plan_name
from instances.tables import fingerprint

if TYPE_CHECKING:
    from gui.morning.changes import ChangesDialog
    from gui.morning.dialog import MorningDialog
    from simulation.replanning import Morning


class MorningCommands(QObject):
    """A morning's facts belong to the base plant, so it leaves any what-if that is shown.

    The dialogs are imported when they are asked for, so that the window opens sooner.
    """

    moved_on = Signal()
    step_chosen = Signal(object)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        files: FileCommands,
        solving: SolveController,
        time_limit: Callable[[], float],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._files = files
        self._solving = solving
        self._time_limit = time_limit
        self._last: Morning | None = None
        self._read: list[Finding] = []
        self.dialog: MorningDialog | None = None
        self.changes: ChangesDialog | None = None
        self._show_changes = action(self, "What has chan&ged this morning…", self.show_changes)
        self.actions = [
            action(self, "&Next morning", partial(self.begin, True), "weather-sunset-up", "F6"),
            action(self, "Next morning, step b&y step…", self.begin, keys="Shift+F6"),
            action(self, "Free&ze the next hours…", self.freeze, "snowflake"),
            self._show_changes,
        ]
        for signal in (document.opened, document.plan_changed, solving.started, solving.ended):
            signal.connect(self._enable)
        document.opened.connect(self._forget)
        self._enable()

    def _enable(self) -> None:
        for command in self.actions:
            command.setEnabled(self._document.scenario is not None and not self._solving.running)
        scenario = self._document.scenario
        is_shown = self._last and scenario and scenario.schedule is self._last.result.schedule
        self._show_changes.setEnabled(bool(is_shown))
        if self.changes and not is_shown:  # it would print the lists of another plan
            self.changes.close()

    def _forget(self) -> None:
        self._last = None
        self._enable()

    def begin(self, at_once: bool = False) -> None:
        """With `at_once`, a fresh export that leaves no doubt is taken with no further key."""
        from gui.morning.dialog import MorningDialog

        document = self._document
        state = document.state
        plant = (
            check_tables(state.base, document.path).plant if state.in_what_if else document.plant
        )
        if plant is None:
            document.told.emit("Mend the plant's faults before moving its plan on.")
            return
        name = base_plan_name(state.scenarios, state.current)
        if self.dialog:
            self.dialog.deleteLater()
        plan = state.scenarios[name].schedule
        source = ExportSource.of(document.settings, document.path)
        worker = self._solving.worker
        self.dialog = MorningDialog(self._window, self._files, worker, plant, plan, source)
        self.dialog.seconds.setValue(self._time_limit())
        self.dialog.drop_done.setChecked(document.settings.get("drop_done") is True)
        self.dialog.accepted.connect(partial(self._use, self.dialog, name))
        self.dialog.open()
        self.dialog.begin(at_once)

    def _use(self, dialog: "MorningDialog", name: str) -> None:
        document = self._document
        morning = self._last = dialog.morning
        assert morning is not None
        result = morning.result
        document.settings["drop_done"] = dialog.drop_done.isChecked()
        if source := dialog.source_as_read():
            document.settings |= source.as_settings(document.path)
        scenario = Scenario(
            result.schedule, fingerprint(morning.tables), result.bound, result.method
        )
        document.undo_stack.beginMacro("Next morning")
        document.select_scenario(name)
        document.edit("Next morning", morning.tables)
        document.set_plan("Next morning", scenario, name)
        document.undo_stack.endMacro()
        self._read = findings_of(dialog.export_bar.export)
        self.moved_on.emit()
        self.show_changes()

    def show_changes(self) -> None:
        from gui.morning.changes import ChangesDialog

        if not (self._last and (plant := self._document.plant)):
            return
        if self.changes:
            self.changes.deleteLater()
        self.changes = ChangesDialog(self._window, self._files, plant, self._last, self._read)
        self.changes.step_chosen.connect(self.step_chosen)
        self.changes.show()

    def freeze(self) -> None:
        """Ask for the span's length in hours, and set it. The plan stays as it is."""
        from simulation.replanning import with_frozen

        document = self._document
        if (plant := document.plant) is None:
            document.told.emit("Mend the plant's faults before freezing its plan.")
            return
        if (span := ask_span(self._window, plant)) is not None:
            document.edit("Freeze", with_frozen(document.tables, span), keeps_plan=True)
