"""The line under the chart, for what the planner must not miss."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from solvers.solving import COMPILING

STALE = "The plant has changed since this plan was made. Solve starts from it and updates it."


class Banner(QLabel):
    """It takes no room while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", "banner")

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def say_if_compiling(self, is_compiling: bool) -> None:
        """Whatever else it says stays once compiling has ended."""
        if is_compiling or self.text() == COMPILING:
            self.say(COMPILING if is_compiling else "")
