"""The dialog that tells when a new order can be promised, and adds it."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from gui.document import Document
from gui.jobs import planning
from gui.plan.moving import store_with_plan
from gui.plan.solving import PlantSolving
from gui.replay import SpreadBox
from gui.toolkit import DecimalBox, Listing, beside, finish_typing, label, stacked
from gui.wording import DELAY_HEADINGS, delay_rows, earliest_text, rush_text, safe_text
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import Plant
from solvers.solving import COMPILING

if TYPE_CHECKING:
    from simulation.promising import Promise

_BUTTON_WIDTH = 130  # pixels, for either of its texts
_LARGEST_QUANTITY = 1e9
_MORE_EFFORT = 4  # times as much, each time that the planner asks for a longer search
_PATIENCE_MS = 5000  # the compiler cannot be asked to stop
_INVITATION = "The new order takes the slack of the others, but makes none of them late."


def ask_for_promise(window: QWidget, document: Document, solving: PlantSolving) -> None:
    """Open the dialog for the current plan."""
    if solving.running:
        document.told.emit("Wait for the search to end, or stop it.")
        return
    dialog = PromiseDialog(window, document, solving.worker)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


class _Choice(QRadioButton):
    """One of the dates, with what it rests on."""

    def __init__(self, title: str, grid: QGridLayout) -> None:
        super().__init__(title)
        self.date = label(role="heading")
        self.reason = label(role="muted", wrap=True)
        row = grid.rowCount()
        for column, widget in enumerate((self, self.date, self.reason)):
            grid.addWidget(widget, row, column)

    def offer(self, date: str, reason: str) -> None:
        self.setEnabled(bool(date))
        self.date.setText(date or "–")
        self.reason.setText(reason)


class PromiseDialog(QDialog):
    """`answer` is that to the inquiry as it stands in the form, once there is one."""

    def __init__(self, parent: QWidget, document: Document, worker: WorkerProcess) -> None:
        super().__init__(parent)
        assert document.plant
        self._document = document
        self._plant: Plant = document.plant
        self._controller = RunController(self, worker, patience_ms=_PATIENCE_MS)
        self._effort = 1.0
        self.answer: Promise | None = None
        self.setWindowTitle("When can I promise it?")
        self.message = label(wrap=True)
        self.delays = Listing(*DELAY_HEADINGS)
        self.delays.setAccessibleName("What a rush would cost")
        self._rush_costs = stacked(label("What a rush would cost", "heading"), self.delays)
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addLayout(self._form())
        column.addWidget(self.message)
        column.addLayout(self._choices())
        column.addWidget(self._rush_costs, 1)
        column.addStretch()
        column.addWidget(self._buttons())
        self.resize(820, 480)
        self._take_quantity()
        self.product.currentTextChanged.connect(self._take_quantity)
        for changed in (
            self.product.currentTextChanged,
            self.quantity.textChanged,
            self.name.textChanged,
            document.tables_changed,
            self.finished,
        ):
            changed.connect(self._forget)
        self._controller.started.connect(self._enable)
        self._controller.ended.connect(self._enable)
        self._forget()
        if line := self.product.lineEdit():
            line.selectAll()

    def _form(self) -> QGridLayout:
        self.product = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.product.addItems(list(self._plant.routings))
        if completer := self.product.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        has_fractions = any(order.quantity % 1 for order in self._plant.orders.values())
        self.quantity = DecimalBox(maximum=_LARGEST_QUANTITY, decimals=3 if has_fractions else 0)
        self.name = QLineEdit(placeholderText="The next free name")
        self.spread = SpreadBox(self._document)
        fields = {
            "&Product": self.product,
            "&Quantity": self.quantity,
            "&Name of the order": self.name,
            "Times &vary by": self.spread,
        }
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        for column, (text, field) in enumerate(fields.items()):
            caption = label(text, role="muted")
            caption.setBuddy(field)
            grid.addWidget(caption, 0, column)
            grid.addWidget(field, 1, column)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(2, 2)
        return grid

    def _choices(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(20)
        grid.setColumnStretch(2, 1)
        self.earliest = _Choice("&Earliest", grid)
        self.safe = _Choice("&Safe: 9 times in 10", grid)
        self.rush = _Choice("&Rush", grid)
        return grid

    def _buttons(self) -> QWidget:
        self.ask_button = QPushButton()
        self.ask_button.setMinimumWidth(_BUTTON_WIDTH)
        self.stop_button = QPushButton("Stop")
        self.add_button = QPushButton("&Add the order")
        self.add_button.setToolTip("It is due at the chosen date, and has its place in the plan.")
        close = QPushButton("Close")
        self.ask_button.clicked.connect(self._ask)
        self.stop_button.clicked.connect(self._controller.stop)
        self.add_button.clicked.connect(self._add)
        close.clicked.connect(self.reject)
        bar = self._controller.progress_bar
        return beside(self.ask_button, self.stop_button, bar, None, self.add_button, close)

    def _take_quantity(self) -> None:
        product = self.product.currentText()
        alike = [order for order in self._plant.orders.values() if order.product == product]
        self.quantity.setValue(alike[-1].quantity if alike else 1)

    def _enable(self) -> None:
        running = self._controller.running
        self.ask_button.setText("Search &longer" if self.answer else "&Find the date")
        self.ask_button.setEnabled(not running)
        self.add_button.setEnabled(self.answer is not None and not running)
        (self.add_button if self.answer else self.ask_button).setDefault(True)
        self.stop_button.setVisible(running)
        self._controller.progress_bar.setVisible(running)

    def _forget(self) -> None:
        self._controller.forget()
        self._refused(_INVITATION)

    def _refused(self, message: str) -> None:
        self.answer = None
        self.message.setText(message)
        for choice in (self.earliest, self.safe, self.rush):
            choice.offer("", "")
        self._rush_costs.hide()
        self._enable()

    def _ask(self) -> None:
        finish_typing()
        document = self._document
        if (scenario := document.scenario) is None:
            return
        self._effort = self._effort * _MORE_EFFORT if self.answer else 1.0
        inquiry = {
            "product": self.product.currentText().strip(),
            "quantity": self.quantity.value(),
            "name": self.name.text(),
            "spread": self.spread.share,
            "effort": self._effort,
        }
        job = BackgroundJob(self._finished, self._refused, self._compiling)
        plan = document.tables, document.fingerprint, scenario.schedule
        self._controller.run(job, planning.promise, *plan, inquiry)
        self._controller.show_progress(None)
        self.message.setText("Searching…")

    def _compiling(self, _nothing: None) -> None:
        self.message.setText(COMPILING)

    def _finished(self, answer: "Promise") -> None:
        # A longer search takes other turns, and need not end better.
        if self.answer and self.answer.completion < answer.completion:
            answer = self.answer
        self.answer = answer
        when = answer.scale.describe
        self.message.setText(" ".join([f"Choose the due date of {answer.order}.", *answer.notes]))
        self.earliest.offer(when(answer.completion), earliest_text(answer))
        self.safe.offer(when(answer.safe_completion), safe_text(answer))
        rows = delay_rows(answer)
        self.rush.offer(when(answer.rush.completion) if rows else "", rush_text(answer))
        self.delays.fill(rows)
        self._rush_costs.setVisible(bool(rows))
        self.safe.setChecked(True)
        self.safe.setFocus()

    def _add(self) -> None:
        if (answer := self.answer) is None:
            return
        due = answer.completion if self.earliest.isChecked() else None
        tables, schedule = answer.accept(due, rush=self.rush.isChecked())
        chosen = next(one for one in (self.earliest, self.safe, self.rush) if one.isChecked())
        news = f"Added {answer.order}, due {chosen.date.text()}."
        store_with_plan(self._document, f"Promise {answer.order}", tables, schedule, "promise")
        self._document.told.emit(news)
        self.accept()
