"""The import dialog's small controls."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from gui.toolkit import messages


def choice_field(words: dict[Any, str], name: str) -> QComboBox:
    """A drop-down of values, each shown by its words."""
    box = QComboBox(maxVisibleItems=20)
    box.setAccessibleName(name)
    for value, text in words.items():
        box.addItem(text, value)
    return box


def field_row(*widgets: QWidget) -> QHBoxLayout:
    """Widgets side by side, on the left."""
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    row.addStretch()
    return row


def titled(title: str, editor: QWidget) -> QWidget:
    """An editor below its title."""
    field = QWidget()
    column = QVBoxLayout(field)
    column.setContentsMargins(0, 0, 8, 0)
    column.setSpacing(2)
    column.addWidget(messages.label(title, "muted"))
    column.addWidget(editor)
    return field
