"""The import dialog's small controls."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from gui.importing.questions import WORDING
from gui.toolkit import messages
from instances.reading import CHOICE_ANSWERS

_AUTOMATIC = {"": "Automatic"}
OPTIONS = {
    "dates": ("Dates", _AUTOMATIC | WORDING["dates"]),
    "decimal": ("Numbers", _AUTOMATIC | WORDING["decimal"]),
    "serials": ("Numbers such as 46391", _AUTOMATIC | WORDING["serials"]),
    "unit": ("Time unit", _AUTOMATIC | {unit: unit.title() for unit in CHOICE_ANSWERS["unit"]}),
    "encoding": (
        "Encoding",
        _AUTOMATIC
        | {"utf-8": "UTF-8", "cp1252": "Western European", "cp1250": "Central European"}
        | {"cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew"}
        | {"cp1256": "Arabic", "cp1257": "Baltic", "cp850": "DOS", "mac_roman": "Mac"}
        | {"cp932": "Japanese", "gbk": "Simplified Chinese", "cp950": "Traditional Chinese"}
        | {"cp949": "Korean", "cp874": "Thai"},
    ),
}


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
