"""What tells the planner, on every page, whether edits go to the base plant or to a what-if."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel, QMainWindow, QSizePolicy, QToolBar

from gui.document import Document
from gui.plan.what_if.changes import change_lines
from gui.toolkit import icon, label, theme, tip
from gui.wording import counted

WHAT_IF_ICON = "flask-outline"
_ICON_SIZE = QSize(18, 18)
_MOST_LINES_IN_A_TIP = 12


class WhatIfBar(QToolBar):
    """It lies across the window in a what-if. In the base plant, the `status` says so instead."""

    def __init__(self, window: QMainWindow, document: Document) -> None:
        super().__init__("What-if", movable=False)
        self._document = document
        self.setObjectName("what_if")
        self.setIconSize(_ICON_SIZE)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        symbol = QLabel()
        symbol.setPixmap(icon(WHAT_IF_ICON).pixmap(_ICON_SIZE))
        self.text = label()
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.text.setMinimumWidth(1)
        self.status = label(role="muted")
        self.addWidget(symbol)
        self.addWidget(self.text)
        window.addToolBar(Qt.ToolBarArea.TopToolBarArea, self)
        window.statusBar().addPermanentWidget(self.status)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self._refresh)
        theme.changed.connect(self._colour)
        self._colour()
        self._refresh()

    def _colour(self) -> None:
        colours = theme.colour("note").name(), theme.colour("warning").name()
        self.setStyleSheet(
            "QToolBar {{ background: {}; border-bottom: 1px solid {}; padding: 0 8px; }}"
            "QLabel {{ padding-right: 6px; }}".format(*colours)
        )

    def _refresh(self) -> None:
        state = self._document.state
        self.setVisible(state.in_what_if)
        count = sum(scenario.is_what_if for scenario in state.scenarios.values())
        self.status.setText(f"Edits go to the base plant, and so to {counted(count, 'what-if')}. ")
        self.status.setVisible(count > 0 and not state.in_what_if)
        if not state.in_what_if:
            return
        lines = change_lines(state)
        made = [line.text for line in lines if not line.has_lapsed]
        parts = [f"Edits go to the what-if '{state.current}' alone."]
        if lapsed := len(lines) - len(made):
            parts.append(f"{counted(lapsed, 'change')} can no longer be made.")
        if len(made) > 1:
            parts.append(f"{len(made):,} changes.")
        else:
            parts.append(f"{made[0]}." if made else "It changes nothing yet.")
        self.text.setText(" ".join(parts))
        self.text.setToolTip(tip("\n".join(line.text for line in lines[:_MOST_LINES_IN_A_TIP])))
