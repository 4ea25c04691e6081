"""Starting the application, and catching what nothing else did."""

import logging
import signal
import sys
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gui._app import messages
from gui._app.places import state_folder
from gui._app.window import MainWindow


def run_application(path: str | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Shopwright")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    sys.excepthook = ErrorReporter(window)
    window.show()
    QTimer.singleShot(0, lambda: window.files.start(path))
    return application.exec()


class ErrorReporter:
    """Logs an unexpected error and tells the user, whose work goes on."""

    def __init__(self, window: MainWindow) -> None:
        self._window, self._showing = window, False
        self.path = state_folder() / "errors.log"
        self._log = logging.Logger("shopwright")
        handler = RotatingFileHandler(
            self.path, maxBytes=10**6, backupCount=1, encoding="utf-8", delay=True
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        self._log.addHandler(handler)

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        self._log.error("Unexpected error", exc_info=(kind, error, trace))
        # An error in painting would come again behind every dialog.
        if not self._showing:
            self._showing = True
            text = f"Something went wrong: {error}\n\nYour work is still here; save it to be safe. The details are in {self.path}."
            messages.warn(self._window, text)
            self._showing = False
