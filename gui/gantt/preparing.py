"""Working out a picture's rows between other events, so that no frame has to do it all."""

from collections.abc import Callable, Iterable, Iterator

from PySide6.QtCore import QObject, QTimer

from gui.gantt.painting import Picture
from gui.gantt.rows import GanttRow


class Preparation(QObject):
    """It does one row in each turn of the event loop."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Iterator[object] = iter(())
        self._finished: Callable[[], None] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._step)

    def start(
        self,
        picture: Picture,
        rows: Iterable[GanttRow],
        after_ms: int = 0,
        finished: Callable[[], None] | None = None,
    ) -> None:
        """In place of any that is under way."""

        def steps() -> Iterator[object]:
            for row in rows:
                picture.prepare(row)
                yield row

        self._steps = steps()
        self._finished = finished
        self._timer.start(after_ms)

    def stop(self) -> None:
        self._timer.stop()
        self._steps = iter(())
        self._finished = None

    def _step(self) -> None:
        if next(self._steps, None):
            self._timer.start(0)
        else:
            self.finish()

    def finish(self) -> None:
        """Leave the remaining rows to whoever needs them."""
        finished = self._finished
        self.stop()
        if finished:
            finished()
