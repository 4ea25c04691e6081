"""The controls above a plan: what to solve for and how."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QToolBar

from gui.document import Document
from gui.plan.solving import LONGEST, SHORTEST, PlantSolving
from gui.tables import objective
from gui.toolkit import DecimalBox, choice_box, messages

ROBUST = "Hold up to delays"
_ROBUST_HELP = "Keep the objective, but leave slack where varying times and breakdowns would cost."
_METHOD_HELP = "How to search. 'auto' picks the best way; the others listed suit this plant too."


class SolveControls(QObject):
    """Puts Solve, Stop, the goal, the time limit and the method on a tool bar.

    With the goal of a robust plan, the spread takes the method's place.
    """

    weights_wanted = Signal()

    def __init__(self, tools: QToolBar, document: Document, solving: PlantSolving) -> None:
        super().__init__(tools)
        self._document = document
        self._solving = solving
        goals = {text: text for text in (*objective.GOALS, ROBUST, objective.CUSTOM)}
        self.goal = choice_box(goals, "What matters most")
        for goal, meaning in objective.MEANINGS.items():
            hint = f"{meaning.capitalize()}."
            self.goal.setItemData(self.goal.findText(goal), hint, Qt.ItemDataRole.ToolTipRole)
        self.goal.setItemData(self.goal.findText(ROBUST), _ROBUST_HELP, Qt.ItemDataRole.ToolTipRole)
        self.goal.setMaxVisibleItems(len(goals))
        self.method = choice_box({}, _METHOD_HELP)
        self.method.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.method.setMinimumContentsLength(8)
        self.method.setMaxVisibleItems(24)
        self.time_limit = DecimalBox(decimals=1, minimum=SHORTEST, maximum=LONGEST, suffix=" s")
        self.time_limit.setToolTip("How long to search")
        self.time_limit.setFixedWidth(78)
        tools.addActions([solving.solve_action, solving.stop_action])
        tools.widgetForAction(solving.solve_action).setProperty("role", "primary")
        tools.addWidget(self.goal)
        tools.addWidget(self.time_limit)
        self._method_place = tools.addWidget(self.method)
        self._spread_place = tools.addWidget(solving.spread)
        self._spread_place.setVisible(False)
        self.goal.textActivated.connect(self._choose_goal)
        self.time_limit.valueChanged.connect(self._store_time_limit)
        self.method.textActivated.connect(self._store_method)
        solving.methods_known.connect(self._list_methods)

    def refresh(self) -> None:
        is_robust = self._solving.is_robust
        goal = objective.goal_of(objective.stored_weights(self._document))
        self.goal.setCurrentText(ROBUST if is_robust else goal)
        self._method_place.setVisible(not is_robust)
        self._spread_place.setVisible(is_robust)
        self.time_limit.blockSignals(True)
        self.time_limit.setValue(self._solving.time_limit)
        self.time_limit.blockSignals(False)
        for widget in (self.goal, self.time_limit, self.method, self._solving.spread):
            widget.setEnabled(not self._solving.running)
        self._list_methods()
        self._solving.find_methods()

    def _list_methods(self) -> None:
        self.method.clear()
        for row, (name, summary) in enumerate(self._solving.methods.items()):
            self.method.addItem(name)
            self.method.setItemData(row, messages.tip(summary), Qt.ItemDataRole.ToolTipRole)
        self.method.setCurrentText(self._solving.method)
        self.method.view().setMinimumWidth(self.method.view().sizeHintForColumn(0) + 30)

    def _choose_goal(self, text: str) -> None:
        document = self._document
        document.settings["robust"] = text == ROBUST
        if text in objective.GOALS:
            objective.store_weights(document, objective.GOALS[text])
        self.refresh()
        if text == objective.CUSTOM:
            self.weights_wanted.emit()
        elif text == ROBUST:
            kept = objective.goal_of(objective.stored_weights(document))
            document.told.emit(f"Solve will leave slack for delays. The objective stays: {kept}.")

    def _store_time_limit(self, seconds: float) -> None:
        self._document.settings["time_limit"] = seconds

    def _store_method(self, name: str) -> None:
        self._document.settings["method"] = name
        self._document.told.emit(f"{name}: {self._solving.methods[name]}")
