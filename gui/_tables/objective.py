"""Choosing the objective in plain words."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QGridLayout, QRadioButton, QWidget

from gui._app.messages import label
from gui._document import edits
from gui._document.document import Document
from instances import Table
from instances._tables.schema import TERMS

_GOALS: dict[str, dict[str, float]] = {
    "Decide for me: lateness first if there are due dates": {},
    "Fewest late orders": {"late_orders": 1},
    "Least lateness": {"tardiness": 1},
    "Finish earliest": {"makespan": 1},
    "Get orders out quickly": {"completion": 1},
    "Fewest changeovers": {"setup_count": 1},
    "Least changeover time": {"setup_time": 1},
    "Lowest cost": {"cost": 1},
}


class ObjectiveEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        grid = QGridLayout(self)
        grid.setContentsMargins(16, 12, 16, 12)
        grid.setHorizontalSpacing(14)
        grid.addWidget(label("What matters most?", "heading"), 0, 0)
        grid.addWidget(label("Or weigh it yourself", "heading"), 0, 1, 1, 2)
        self.goals = {text: QRadioButton(text) for text in (*_GOALS, "My own weights")}
        for row, (text, button) in enumerate(self.goals.items(), 1):
            grid.addWidget(button, row, 0)
            if text in _GOALS:
                button.clicked.connect(partial(self._store, _GOALS[text]))
        self._weights = {term: QDoubleSpinBox(decimals=3, maximum=1e9) for term in TERMS}
        for row, (term, box) in enumerate(self._weights.items(), 1):
            box.setKeyboardTracking(False)
            box.setFixedWidth(100)
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            box.valueChanged.connect(partial(self._weigh, term))
            grid.addWidget(box, row, 1)
            grid.addWidget(label(TERMS[term]), row, 2)
        grid.setRowStretch(len(TERMS) + 1, 1)
        grid.setColumnStretch(2, 1)

    def _stored(self) -> dict[str, float]:
        weights = {}
        for row in self._document.tables["objective"].rows:
            try:
                weights[row.get("term", "")] = float(row.get("weight", 1))
            except ValueError:
                continue
        return weights

    def refresh(self) -> None:
        weights = self._stored()
        self.goals[
            next((text for text, own in _GOALS.items() if own == weights), "My own weights")
        ].setChecked(True)
        for term, box in self._weights.items():
            box.blockSignals(True)
            box.setValue(weights.get(term, 0.0))
            box.blockSignals(False)

    def _weigh(self, term: str, weight: float) -> None:
        self._store(self._stored() | {term: weight})

    def _store(self, weights: dict[str, float], *_: object) -> None:
        rows = Table.of(
            "", ({"term": term, "weight": weight} for term, weight in weights.items() if weight)
        ).rows
        self._document.edit(
            "Change the objective", edits.with_rows(self._document.tables, "objective", rows)
        )
