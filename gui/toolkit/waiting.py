"""Long work that only the window's own thread can do, such as painting pages."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog

from instances import InputError

_STEPS = 1000
_PATIENCE_MS = 300  # work that is done sooner shows no dialog


class StoppedError(InputError):
    """The user has stopped the work."""


@contextmanager
def progress_shown(text: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share that is done, and raises StoppedError after Stop.

    Each call lets the window paint itself. With no window, it does nothing.
    """
    # Just after a dialog has closed, no window may be active yet.
    shown = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
    window = QApplication.activeWindow() or next(shown, None)
    if window is None:
        yield lambda _share: None
        return
    dialog = QProgressDialog(text, "Stop", 0, _STEPS, window)
    dialog.setWindowTitle("Shopwright")
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumDuration(_PATIENCE_MS)
    dialog.setValue(0)

    def advance(share: float) -> None:
        dialog.setValue(min(int(share * _STEPS), _STEPS - 1))
        if dialog.wasCanceled():
            raise StoppedError("Stopped before the last page.")

    try:
        yield advance
    finally:
        dialog.reset()
        dialog.deleteLater()
