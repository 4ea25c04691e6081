"""Passing the chart's drags on to be tried, and saying how each has ended."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from gui.gantt import Chart, GanttEditor, Move
from gui.plan.banner import Banner
from gui.plan.moving import MoveController
from gui.plan.solving import PlantSolving
from gui.wording import counted
from instances import Activity


class Drags(QObject):
    """`stored` gives the chart of the document's plan, from which each move starts."""

    told = Signal(str)

    def __init__(
        self,
        gantt: GanttEditor,
        moving: MoveController,
        solving: PlantSolving,
        banner: Banner,
        stored: Callable[[], Chart | None],
    ) -> None:
        super().__init__(gantt)
        self._gantt = gantt
        self._moving = moving
        self._solving = solving
        self._banner = banner
        self._stored = stored
        self._late_before = 0
        gantt.selected.connect(self._prepare_moves)
        gantt.aimed.connect(self._aim)
        gantt.dropped.connect(self._drop)
        gantt.abandoned.connect(moving.cancel)
        moving.moved.connect(self._moved)
        moving.refused.connect(self._refused)
        moving.compiling.connect(self._show_compiling)

    def _show_compiling(self, compiling: bool) -> None:
        if not self._solving.running:
            self._solving.show_progress(None if compiling else 0.0)
        self._banner.say_if_compiling(compiling)

    def _prepare_moves(self, selected: Activity | None) -> None:
        if selected and not self._solving.running:
            self._moving.prepare(may_compile=True)

    def _aim(self, move: Move) -> None:
        if self._solving.running:
            self._gantt.object_to(move, "Wait for the search to end, or stop it.")
        elif chart := self._stored():
            self._moving.try_move(move, chart, final=False)

    def _drop(self, move: Move) -> None:
        unmoved = (move.resource, move.start) == (move.activity.resource, move.activity.start)
        if self._solving.running or self._moving.dropped:
            self.told.emit("Not moved: wait for the work under way, or stop it.")
        elif unmoved and not move.join:
            self._moving.cancel()
        elif chart := self._stored():
            self._late_before = len(chart.late)
            self._moving.try_move(move, chart, final=True)

    def _moved(self, remark: str) -> None:
        """In a full plan, one move can delay hundreds of steps that are out of sight."""
        preview = self._moving.preview
        more = len(preview.late) - self._late_before if preview else 0
        if more > 0:
            cost = f"That makes {counted(more, 'more order')} late."
            lines = [remark, cost, "Undo it, or pin it (Ctrl+K) and Solve."]
        else:
            lines = [remark or "Pin it (Ctrl+K) if Solve is to leave it there."]
        self.told.emit(" ".join(filter(None, ["Moved.", *lines])))
        self._moving.prepare()

    def _refused(self, move: Move, reason: str, dropped: bool) -> None:
        self._gantt.object_to(move, reason)
        if dropped and reason:
            self._banner.say(f"Not moved. {reason}")
