"""Commands for menus and tool bars."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLineEdit

from gui.toolkit.style import icon

DRAG_THRESHOLD = 4  # pixels that the pointer may move in a click


def action(
    parent: QObject,
    text: str,
    run: Callable[[], Any],
    symbol: str = "",
    keys: str | QKeySequence.StandardKey = "",
) -> QAction:
    """A command that calls `run`, once what is being typed has been entered."""
    made = QAction(icon(symbol), text, parent) if symbol else QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    if shortcut := made.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
        made.setToolTip(f"{made.iconText()} ({shortcut})")

    def trigger() -> None:
        finish_typing()
        run()

    made.triggered.connect(trigger)
    return made


def shown_keys(command: QAction, keys: QKeySequence | str) -> QAction:
    """Let a menu's entry show keys that the widgets handle themselves.

    They must not be written into its caption, by which macOS knows Cut, Copy and Paste.
    """
    command.setShortcut(QKeySequence(keys))
    command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    return command


def modifiers_of(event: QKeyEvent) -> Qt.KeyboardModifier:
    """The modifiers that are held down. macOS counts the arrow keys as part of the keypad."""
    return event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier


def finish_typing() -> None:
    """Enter what is being typed, so that Save or Solve does not go on without it."""
    widget = QApplication.focusWidget()
    line = (
        widget.findChild(QLineEdit) if isinstance(widget, QComboBox | QAbstractSpinBox) else widget
    )
    if widget and isinstance(line, QLineEdit) and line.isModified():
        widget.clearFocus()
        if widget.isVisible():
            widget.setFocus()
