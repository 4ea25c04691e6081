"""The first thing that the user sees: ways to begin, recent files and the examples."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui._app.files import Files
from gui._app.messages import label, tip
from gui._app.theme import icon, theme
from gui._canvas.scene import picture
from instances import read_tables
from instances._examples import Example, examples

_PICTURE = QSize(250, 130)
_COLUMNS = 3


class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self.cards: dict[Example, QToolButton] = {}
        self.buttons: dict[str, QPushButton] = {}
        self._recent = QListWidget()
        self._recent.itemClicked.connect(
            lambda item: files.open(Path(item.data(Qt.ItemDataRole.UserRole)))
        )
        left = QVBoxLayout()
        left.addWidget(label("Shopwright", "title"))
        left.addWidget(
            label("Draw a plant, plan its orders, and watch the plan run.", "muted", wrap=True)
        )
        left.addSpacing(16)
        for text, symbol, run in (
            ("New plant", "file-plus-outline", files.new),
            ("Open or import a file…", "folder-open-outline", files.choose_and_open),
            ("Import a folder of tables…", "table-arrow-left", files.choose_and_import),
        ):
            button = self.buttons[text] = QPushButton(icon(symbol), f"  {text}")
            button.setStyleSheet("text-align: left; padding: 9px")
            button.clicked.connect(run)
            left.addWidget(button)
        left.addSpacing(16)
        left.addWidget(label("Recent", "heading"))
        left.addWidget(self._recent, 1)
        side = QWidget()
        side.setLayout(left)
        side.setFixedWidth(290)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(24, 18, 12, 12)
        layout.addWidget(side)
        layout.addWidget(self._gallery(), 1)
        theme.changed.connect(self._draw_pictures)
        self._draw_pictures()

    def _gallery(self) -> QScrollArea:
        content = QWidget()
        grid = QGridLayout(content)
        grid.setHorizontalSpacing(18)
        grid.addWidget(label("Examples", "heading"), 0, 0)
        for index, example in enumerate(examples()):
            card = self.cards[example] = QToolButton()
            card.setText(example.name)
            card.setProperty("role", "card")
            card.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            card.setIconSize(_PICTURE)
            card.clicked.connect(
                lambda _=False, path=example.path: self._files.open(path, remember=False)
            )
            story = label(example.story, "muted", wrap=True)
            story.setFixedSize(_PICTURE.width() + 20, 3 * story.fontMetrics().height() + 8)
            story.setAlignment(Qt.AlignmentFlag.AlignTop)
            row, column = divmod(index, _COLUMNS)
            grid.addWidget(card, 1 + 2 * row, column)
            grid.addWidget(story, 2 + 2 * row, column)
        grid.setRowStretch(grid.rowCount(), 1)
        grid.setColumnStretch(_COLUMNS, 1)
        area = QScrollArea()
        area.setWidget(content)
        area.setWidgetResizable(True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        return area

    def _draw_pictures(self) -> None:
        for example, card in self.cards.items():
            card.setIcon(QIcon(picture(read_tables(example.path), _PICTURE * 2)))

    def showEvent(self, _event: QShowEvent) -> None:
        self._recent.clear()
        for path in self._files.recent():
            item = QListWidgetItem(path.name, self._recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tip(str(path)))
