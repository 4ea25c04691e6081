"""The one command that a document's undo stack holds."""

from collections.abc import Callable

from PySide6.QtGui import QUndoCommand

from gui.document.state import DocumentState


class StateChange(QUndoCommand):
    """A step from one whole state to another. They share what is unchanged."""

    def __init__(
        self,
        text: str,
        restore: Callable[[DocumentState], None],
        before: DocumentState,
        after: DocumentState,
    ) -> None:
        super().__init__(text)
        self._restore = restore
        self._before = before
        self._after = after

    def redo(self) -> None:
        self._restore(self._after)

    def undo(self) -> None:
        self._restore(self._before)
