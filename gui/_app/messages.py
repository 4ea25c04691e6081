"""Dialogs, labels and tips that show names as they are, never as markup."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

_MOST_LINES = 12


def warn(parent: QWidget, text: str) -> None:
    _box(parent, QMessageBox.Icon.Warning, text).exec()


def ask(parent: QWidget, text: str, *answers: str) -> str | None:
    """One of the answers, the first being the default; None for Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    return next(
        (a for a, button in zip(answers, buttons, strict=True) if button is box.clickedButton()),
        None,
    )


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    lines = text.splitlines()
    box = QMessageBox(icon, "Shopwright", "\n".join(lines[:_MOST_LINES]), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    if len(lines) > _MOST_LINES:
        box.setDetailedText(text)
    return box


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label; the theme styles the roles "title", "heading", "muted", "figure" and "banner"."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def tip(text: str) -> str:
    """Tips are always read as markup if they look like it, so make them safe markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""
