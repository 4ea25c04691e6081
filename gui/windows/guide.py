"""What the mouse and the keys do, on one sheet."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from gui.toolkit import label

_LEFT = {
    "Layout": {
        "Drag from the left": "add a thing",
        "Double-click, F2": "rename it, or open a work centre",
        "Drag, arrow keys": "move it",
        "Ctrl+click, drag a box": "select several",
        "Ctrl+D, Del": "duplicate, delete",
        "Wheel, right button": "zoom, pan",
        "Route, Shift+click": "add an alternative machine",
        "Route, click a pool or item": "give it to the step",
    },
    "Tables": {
        "Type, F2": "change a cell",
        "Alt+Down": "pick from a list",
        "Ctrl+C, Ctrl+V": "copy and paste blocks",
        "Click a heading": "sort",
        "Right button": "rename everywhere",
    },
    "Lists": {
        "Click, double-click a row": "find it in the chart, explain it",
        "Ctrl+C, Ctrl+Shift+P": "copy rows, print the dispatch lists",
    },
    "Replay": {
        "Space, comma, full stop": "play or pause, last and next event",
        "Click the axis or an event": "go to that moment",
        "Click the map": "follow an order or a machine",
    },
}
_RIGHT = {
    "Plan": {
        "F5, Shift+F5": "solve, stop",
        "F6, Shift+F6": "the next morning, at once or step by step",
        "Click a bar": "light its order, and explain it",
        "Drag a bar": "move it, or join a batch or trip",
        "Shift+drag": "move a whole batch or trip",
        "Ctrl+click, Ctrl+drag": "select several bars",
        "Double-click, Ctrl+A": "select a whole order",
        "Ctrl+arrow keys": "move the selection",
        "Ctrl+K, Ctrl+Shift+K": "pin or unpin, choose a crew",
        "Right button": "pin all before, or set an earliest start",
        "Ctrl+wheel, drag": "zoom, pan",
        "Ctrl+Home, F9": "go to now, show the answers",
        "Click a triangle": "fold a work centre or a site",
        "Ctrl+R": "ask when an order can be promised",
        "Ctrl+B, Ctrl+Shift+B": "keep this plan, begin a what-if",
        "Ctrl+E, Ctrl+P": "export the plan, or the chart as shown",
    },
    "Everywhere": {
        "Ctrl+Z, Ctrl+Y": "undo, redo",
        "Ctrl+1, Ctrl+2, …": "go to a page",
        "Ctrl+F": "find or filter",
        "Home": "fit the view",
        "Esc": "end a drag or a tool",
    },
}


def show_guide(parent: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Mouse and keys")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    whole = QGridLayout(dialog)
    whole.setHorizontalSpacing(32)
    whole.addLayout(_column(_LEFT), 0, 0)
    whole.addLayout(_column(_RIGHT), 0, 1)
    whole.addWidget(buttons, 1, 1)
    dialog.show()


def _column(sections: dict[str, dict[str, str]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    grid.setVerticalSpacing(5)
    row = 0
    for heading, entries in sections.items():
        grid.addWidget(label(heading, "heading"), row, 0, Qt.AlignmentFlag.AlignBottom)
        grid.setRowMinimumHeight(row, 28 if row else 0)
        for line, (gesture, effect) in enumerate(entries.items(), row + 1):
            grid.addWidget(label(gesture), line, 0)
            grid.addWidget(label(effect, "muted"), line, 1)
        row += len(entries) + 1
    grid.setRowStretch(row, 1)
    return grid
