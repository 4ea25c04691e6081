"""The commands for scenarios, on the Plan page and in their menu."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QMainWindow, QToolBar, QWidget

from gui.document import Document
from gui.plan.what_if.advice import AdviceDialog
from gui.plan.what_if.bar import WHAT_IF_ICON, WhatIfBar
from gui.plan.what_if.changes import ChangesDialog
from gui.plan.what_if.compare import ScenarioComparison
from gui.toolkit import action, choice_box, icon, label, messages
from instances.files import base_plan_name

_CHOICE_WIDTH = 130
_ROOM_TO_SCROLL = 24


class ScenarioControls(QObject):
    """Choosing, making, comparing, adopting, renaming and deleting the document's scenarios."""

    def __init__(self, page: QWidget, tools: QToolBar, document: Document) -> None:
        super().__init__(tools)
        self._page = page
        self._document = document
        self._left = ""  # the plan of the base plant that was last shown
        self.choice = choice_box({}, "The scenario that is shown and worked on")
        self.choice.setFixedWidth(_CHOICE_WIDTH)
        self.choice.textActivated.connect(document.select_scenario)
        self.keep = action(self, "&Keep as…", self._keep, "bookmark-plus-outline", "Ctrl+B")
        self.keep.setToolTip("Put a copy of this plan aside under a name (Ctrl+B)")
        self.begin = action(self, "&New what-if…", self._begin, WHAT_IF_ICON, "Ctrl+Shift+B")
        self.advise = action(self, "&What would help?…", self._advise, "lightbulb-on-outline")
        self.compare = action(self, "&Compare…", self._compare, "compare")
        self.compare.setToolTip("Show two scenarios side by side")
        self.changes = action(self, "This what-i&f's changes…", self._list_changes)
        self.changes.setIconText("Changes")
        self.changes.setToolTip("List how it differs from the base plant, or drop a change")
        self.adopt = action(self, "&Adopt this what-if…", self._adopt)
        self.adopt.setIconText("Adopt")
        self.adopt.setToolTip("Make its changes in the base plant")
        self.leave = action(self, "&Back to the base plant", self._leave)
        rename = action(self, "&Rename this scenario…", self._rename)
        delete = action(self, "&Delete this scenario", document.remove_scenario)
        self.sections = [
            [self.keep, self.compare],
            [self.begin, self.advise, self.changes, self.adopt, self.leave],
            [rename, delete],
        ]
        self.actions = [command for section in self.sections for command in section]
        tools.addWidget(label("Scenario ", "muted"))
        tools.addWidget(self.choice)
        tools.addActions([self.keep, self.compare])

    def show_in(self, window: QMainWindow) -> None:
        """Say on all of a window's pages where edits go."""
        self.bar = WhatIfBar(window, self._document)
        self.bar.addActions([self.changes, self.compare, self.adopt, self.leave])

    def refresh(self, solving: bool) -> None:
        state = self._document.state
        self._left = self._left if state.in_what_if else state.current
        self.choice.clear()
        for name, scenario in state.scenarios.items():
            self.choice.addItem(icon(WHAT_IF_ICON) if scenario.is_what_if else QIcon(), name)
        self.choice.setCurrentIndex(self.choice.findText(state.current))
        self.choice.setEnabled(bool(state.scenarios) and not solving)
        entries = self.choice.view()
        entries.setMinimumWidth(entries.sizeHintForColumn(0) + _ROOM_TO_SCROLL)
        is_free = self.choice.isEnabled()
        for command in self.actions:
            command.setEnabled(is_free)
        for command in (self.changes, self.adopt, self.leave):
            command.setEnabled(is_free and state.in_what_if)
        has_plant = self._document.plant is not None
        self.advise.setEnabled(is_free and has_plant)
        self.compare.setEnabled(len(state.scenarios) > 1 and has_plant)

    def _ask_name(self, suggestion: str, question: str = "Name of the scenario:") -> str:
        state = self._document.state
        name = messages.ask_text(self._page, question, suggestion)
        if name == state.current:
            return ""
        taken = name in state.scenarios
        return (
            "" if taken and not messages.ask(self._page, f"Replace '{name}'?", "Replace") else name
        )

    def _next_name(self, stem: str) -> str:
        taken = self._document.state.scenarios
        names = (f"{stem} {number}" for number in range(1, len(taken) + 2))
        return next(name for name in names if name not in taken)

    def _keep(self) -> None:
        name = self._ask_name(self._next_name("Scenario"))
        if name and self._document.keep_scenario(name):
            self._document.told.emit(f"Kept as '{name}'. Change or solve the plan, then Compare.")

    def _begin(self) -> None:
        name = self._ask_name(self._next_name("What-if"), "Name of the what-if:")
        if name and self._document.begin_what_if(name):
            self._document.told.emit("Edit the layout or the tables, then Solve and Compare.")

    def _rename(self) -> None:
        if name := self._ask_name(self._document.state.current):
            self._document.rename_scenario(name)

    def _adopt(self) -> None:
        name = self._document.state.current
        text = f"Make the changes of '{name}' in the base plant, and so in every scenario?"
        if messages.ask(self._page, text, "Adopt"):
            self._document.told.emit(f"'{name}' is the base plant now. Undo takes that back.")
            self._document.adopt_scenario()

    def _leave(self) -> None:
        self._document.select_scenario(base_plan_name(self._document.state.scenarios, self._left))

    def _compare(self) -> None:
        _open(ScenarioComparison(self._page, self._document))

    def _list_changes(self) -> None:
        _open(ChangesDialog(self._page, self._document))

    def _advise(self) -> None:
        _open(AdviceDialog(self._page, self._document))


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
