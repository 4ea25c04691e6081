"""What the pages share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QSplitter, QToolBar, QVBoxLayout, QWidget


class Page(QWidget):
    """A tool bar above its content. While it is hidden, it puts off refreshing until it is shown."""

    def __init__(self) -> None:
        super().__init__()
        self._outdated = True
        self.tools = QToolBar()
        self.tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.tools)

    def refresh(self) -> None:
        raise NotImplementedError

    def outdate(self) -> None:
        self._outdated = not self.isVisible()
        if self.isVisible():
            self.refresh()

    def showEvent(self, _event: QShowEvent) -> None:
        if self._outdated:
            self.outdate()


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Widgets with their first sizes. The largest takes up any change of the whole."""
    splitter = QSplitter(orientation)
    sizes = [size for _, size in parts]
    for index, (widget, size) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, size == max(sizes))
    splitter.setSizes(sizes)
    splitter.setHandleWidth(1)
    return splitter


def choice_box(choices: dict[str, object], hint: str) -> QComboBox:
    box = QComboBox()
    for text, value in choices.items():
        box.addItem(text, value)
    box.setToolTip(hint)
    return box
