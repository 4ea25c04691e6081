"""Colours and icons, light and dark."""

from collections.abc import Callable
from functools import cache
from typing import Any

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon, QKeySequence, QPalette
from PySide6.QtWidgets import QApplication

_COLOURS = {
    "window": ("#f3f4f6", "#1f2329"),
    "paper": ("#ffffff", "#16191d"),
    "stripe": ("#f8f9fb", "#1b1f24"),
    "raised": ("#ffffff", "#2b3038"),
    "line": ("#d9dde3", "#3a414b"),
    "closed": ("#e6e9ee", "#0c0e11"),
    "text": ("#1d2430", "#e6e9ee"),
    "muted": ("#667085", "#98a2b3"),
    "accent": ("#0072b2", "#56b4e9"),
    "chosen": ("#dcecf7", "#22415a"),
    "good": ("#00875f", "#2fbf94"),
    "warning": ("#e69f00", "#e6b033"),
    "bad": ("#c94a00", "#f0803c"),
    "fault": ("#fde3d3", "#5a2d16"),
    "note": ("#fff4d6", "#473b18"),
    "setup": ("#9aa3b0", "#6b7583"),
}
# Okabe and Ito's palette and part of Tol's, both made to be told apart by the colour-blind.
SERIES = [
    QColor(code)
    for code in (
        *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
        *("#ddcc77", "#882255", "#44aa99", "#6655cc", "#999933", "#ee99aa"),
    )
]
_STYLE = """
QToolBar {{ border: 0; padding: 4px 6px; spacing: 4px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px 6px; }}
QToolButton:hover {{ border-color: {line}; background: {raised}; }}
QToolButton:checked {{ background: {chosen}; }}
QToolButton[role="card"] {{ border-color: {line}; background: {paper}; padding: 8px; }}
QToolButton[role="card"]:hover {{ border-color: {accent}; }}
QToolBar#pages {{ border-right: 1px solid {line}; }}
QToolBar#pages QToolButton {{ min-width: 50px; padding: 8px 2px; }}
QLabel[role="title"] {{ font-size: 22pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="figure"] {{ font-size: 13pt; font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="banner"] {{ background: {note}; padding: 6px 10px; }}
QListWidget::item {{ padding: 3px 4px; }}
QSplitter::handle {{ background: {line}; }}
"""


class _Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.dark = False

    def colour(self, name: str) -> QColor:
        return QColor(_COLOURS[name][self.dark])

    def apply(self, choice: str) -> None:
        """Switch to "light", "dark", or what the "system" uses."""
        system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.dark = system_dark if choice == "system" else choice == "dark"
        role, colour = QPalette.ColorRole, self.colour
        palette = QPalette(colour("raised"), colour("window"))
        for name, roles in {
            "text": (
                role.Text,
                role.WindowText,
                role.ButtonText,
                role.HighlightedText,
                role.ToolTipText,
            ),
            "paper": (role.Base, role.ToolTipBase),
            "stripe": (role.AlternateBase,),
            "chosen": (role.Highlight,),
            "muted": (role.PlaceholderText,),
            "accent": (role.Link, role.Accent),
        }.items():
            for each in roles:
                palette.setColor(each, colour(name))
        for each in (role.Text, role.WindowText, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, colour("setup"))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setStyle("Fusion")
        application.setPalette(palette)
        application.setStyleSheet(
            _STYLE.format(**{name: own[self.dark] for name, own in _COLOURS.items()})
        )
        self.changed.emit()


theme = _Theme()


def icon(name: str, colour: QColor | None = None) -> QIcon:
    """A Material Design icon, by default in a grey that suits both themes."""
    return _icon(name, colour.name() if colour else "#74839a")


@cache
def _icon(name: str, colour: str) -> QIcon:
    """Drawn once, at several sizes: painting straight from the icon font is slow."""
    drawn, made = qtawesome.icon(f"mdi6.{name}", color=colour), QIcon()
    for size in (16, 24, 32, 64):
        made.addPixmap(drawn.pixmap(size))
    return made


def ink_on(colour: QColor) -> QColor:
    """Black or white, whichever is easier to read on a colour."""
    brightness = 0.3 * colour.red() + 0.59 * colour.green() + 0.11 * colour.blue()
    return QColor("#111111" if brightness > 135 else "#ffffff")


def action(
    parent: QObject,
    text: str,
    run: Callable[[], Any],
    symbol: str = "",
    keys: str | QKeySequence.StandardKey = "",
) -> QAction:
    made = QAction(icon(symbol), text, parent) if symbol else QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(lambda: run())
    return made
