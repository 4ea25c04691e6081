"""Trying a dragged move in the worker: first a preview, then the checked plan."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from gui.document import Document, DocumentState
from gui.gantt import Chart, Move
from gui.jobs import planning
from gui.work import BackgroundJob, WorkerProcess
from instances import Activity, Evaluation, Schedule, Tables
from instances.files import Scenario
from instances.tables import fingerprint


def store_with_plan(
    document: Document, text: str, tables: Tables, schedule: Schedule, method: str
) -> None:
    """Change the tables, and the plan to one that suits them, in one undo step."""
    document.undo_stack.beginMacro(text)
    document.edit(text, tables)
    document.set_plan(text, Scenario(schedule, fingerprint(tables), None, method))
    document.undo_stack.endMacro()


class MoveController(QObject):
    """`preview` is shown but never stored: only a plan that passed the checker is."""

    previewed = Signal()
    evaluated = Signal()
    refused = Signal(object, str, bool)  # the move, the reason, and whether it was dropped
    moved = Signal(str)
    compiling = Signal(bool)

    def __init__(self, document: Document, worker: WorkerProcess) -> None:
        super().__init__(document)
        self._document = document
        self._worker = worker
        self.preview: Chart | None = None
        self.dropped = False
        self._tried: Move | None = None  # the move whose whole preview is shown
        self._job: BackgroundJob | None = None
        self._preparation: BackgroundJob | None = None
        self._prepared: tuple[str, Schedule] | None = None
        self._is_assured = False  # the preparation is done, or will not give up

    def prepare(self, may_compile: bool = False) -> None:
        """Get the worker ready to move things in the current plan.

        Compiling would hold up the next Solve, so it waits until the user reaches for a bar.
        """
        document = self._document
        scenario = self._document.scenario
        known = self._prepared
        if not (scenario and document.plant):
            return
        same = known and known[0] == document.fingerprint and known[1] is scenario.schedule
        is_assured = self._is_assured or not may_compile
        if not (same and is_assured and self._worker.alive):
            self._is_assured = may_compile
            self._worker.forget(self._preparation)
            self._tried = None
            self._prepared = document.fingerprint, scenario.schedule
            job = BackgroundJob(self._ready, self._not_ready, lambda _: self.compiling.emit(True))
            self._preparation = self._worker.run(
                job, planning.prepare_moves, document.tables, *self._prepared, may_compile
            )

    def _ready(self, _nothing: None) -> None:
        self._is_assured = True
        self.compiling.emit(False)

    def _not_ready(self, _message: str) -> None:
        self._prepared = None
        self.compiling.emit(False)

    def forget_preparation(self) -> None:
        """A solve may end the worker's process, and with it what that remembers."""
        self._prepared = None

    def try_move(self, move: Move, base: Chart, final: bool) -> None:
        if self.dropped:
            return
        self.prepare(may_compile=True)
        self._worker.forget(self._job)
        self.dropped = final
        job = BackgroundJob(
            partial(self._finished, self._document.state, move),
            partial(self._refused, move),
            partial(self._reported, base),
        )
        if final and move == self._tried:
            self._job = self._worker.run(job, planning.confirm_move)
        else:
            self._job = self._worker.run(job, planning.move, tuple(move), final)
        self._tried = None

    def change_crew(self, step: Activity, tables: Tables) -> None:
        """Take tables that pin a step's crew, if the plan can be timed again for that."""
        document = self._document
        if self.dropped or not document.scenario:
            return
        self.cancel()
        self._prepared = None
        self.dropped = True
        job = BackgroundJob(
            partial(self._crew_changed, document.state, tables),
            self._crew_refused,
            lambda _: self.compiling.emit(True),
        )
        plan = tables, fingerprint(tables), document.scenario.schedule
        self._job = self._worker.run(job, planning.change_crew, *plan, step)

    def _crew_changed(self, state: DocumentState, tables: Tables, schedule: Schedule) -> None:
        document = self._document
        self.compiling.emit(False)
        self.cancel()
        if document.state is state:
            store_with_plan(document, "Choose the crew", tables, schedule, "by hand")
            document.told.emit("The crew is pinned. Solve keeps it.")

    def _crew_refused(self, reason: str) -> None:
        self.compiling.emit(False)
        self.cancel()
        if reason:
            self._document.told.emit(f"The crew stays as it is. {reason}")

    def cancel(self) -> None:
        self._worker.forget(self._job)
        self._job = self._tried = None
        self.dropped = False
        if self.preview:
            self.preview = None
            self.previewed.emit()
            self.evaluated.emit()

    def _reported(self, base: Chart, report: Schedule | Evaluation) -> None:
        if isinstance(report, Schedule):
            # The old evaluation stands in for the few moments until the new one comes.
            evaluation = (self.preview or base).evaluation
            self.preview = Chart(base.plant, report, evaluation, base.part_counts)
            self.previewed.emit()
        elif self.preview:
            self.preview.evaluation = report
            self.evaluated.emit()

    def _finished(self, state: DocumentState, move: Move, remark: str) -> None:
        document = self._document
        old = self._document.scenario
        if not self.dropped:
            self._tried = move
            return
        if self.preview and old and document.state is state:
            bound = None if document.stale else old.bound
            new = Scenario(self.preview.schedule, document.fingerprint, bound, "by hand")
            if new.schedule != old.schedule or document.stale:
                document.set_plan("Move", new)
                self.moved.emit(remark)
        self.cancel()

    def _refused(self, move: Move, reason: str) -> None:
        dropped = self.dropped
        if not reason:  # the worker has been started afresh, and has forgotten the plan
            self._prepared = None
        self.cancel()
        self.refused.emit(move, reason, dropped)
