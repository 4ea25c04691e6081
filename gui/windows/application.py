"""Starting the application, and catching what nothing else did."""

import logging
import signal
import sys
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from gui import desktop
from gui.toolkit import error_log, messages
from gui.windows.garbage import GarbageCollector
from gui.windows.main_window import MainWindow
from gui.work import BackgroundCompiler

_WARM_UP_AFTER_MS = 300  # the first frame is painted before the worker starts
_SWITCH_SECONDS = 0.001  # so that the window's thread never waits long for another
_LONGEST_LOG = 10**6  # bytes


def run_application(path: str | None) -> int:
    """Show the main window until it is closed. Gives the exit status."""
    running = QApplication.instance()  # a script may open the window again
    application = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    window = open_window(application, path)
    sys.excepthook = ErrorReporter(window)
    return application.exec()


def open_window(application: QApplication, path: str | None) -> MainWindow:
    """Show the main window. Its plant and the search are loaded after it has appeared."""
    application.setApplicationName("Shopwright")
    application.setDesktopFileName("shopwright")
    application.setWindowIcon(QIcon(str(desktop.ICON)))
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.setswitchinterval(_SWITCH_SECONDS)
    window = MainWindow()
    window.document.opened.connect(GarbageCollector(window).set_aside)
    if sys.platform == "darwin":  # a filter on all events costs time
        application.installEventFilter(FinderFiles(window))
    window.show()
    QTimer.singleShot(0, lambda: window.files.start(path))
    QTimer.singleShot(_WARM_UP_AFTER_MS, window, window.solving.warm_up)
    QTimer.singleShot(_WARM_UP_AFTER_MS, window, BackgroundCompiler(window).begin)
    return window


class FinderFiles(QObject):
    """macOS hands a double-clicked file over as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._files = window.files

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        QTimer.singleShot(0, self, partial(self._files.open, Path(event.file())))
        return True


class ErrorReporter:
    """Logs an unexpected error and tells the user, whose work goes on."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._showing = False
        self.path = error_log()
        self._log = logging.Logger("shopwright")
        handler = RotatingFileHandler(
            self.path, maxBytes=_LONGEST_LOG, backupCount=1, encoding="utf-8", delay=True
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
            summary = (str(error).strip() or kind.__name__).splitlines()[-1]
            text = (
                f"Something went wrong: {summary}\n\n"
                f"Your work is still here; save it to be safe. The details are in {self.path}."
            )
            messages.warn(self._window, text)
            self._showing = False
