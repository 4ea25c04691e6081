"""Running a solve or a move in the worker, and bringing its plan into the document."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui._app import messages
from gui._app.theme import action, icon, theme
from gui._document.document import Document
from gui._gantt.chart import Chart
from gui._work import jobs
from gui._work.worker import Job, Worker
from instances import Activity, Plant, Schedule
from instances._files.project import Scenario

if TYPE_CHECKING:
    from solvers import Progress, Result


class Solving(QObject):
    """`chart` is the latest that the worker's plans gave, made off the window's thread."""

    started = Signal()
    progressed = Signal(object)
    ended = Signal()
    blocked = Signal(object)
    move_refused = Signal(str)
    methods_known = Signal(list)
    told = Signal(str)

    def __init__(self, window: QWidget, document: Document, worker: Worker) -> None:
        super().__init__(window)
        self._window, self._document, self._worker = window, document, worker
        self.chart: Chart | None = None
        self.time_limit, self.method = 10.0, "auto"
        self._job: Job | None = None
        self._moving: Job | None = None
        self._last: Progress | None = None
        self._fingerprint = ""
        self._prepared: tuple[str, Schedule] | None = None
        self.solve_action = action(self, "&Solve", self.solve, keys="F5")
        self.solve_action.setIcon(icon("play-circle", theme.colour("good")))
        self.stop_action = action(self, "S&top", self.stop, "stop-circle-outline", "Shift+F5")
        self.solve_action.setEnabled(False)
        self.stop_action.setEnabled(False)
        document.opened.connect(self._opened)

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def moving(self) -> bool:
        return self._moving is not None

    def _opened(self) -> None:
        for job in (self._job, self._moving):
            self._worker.forget(job)
        self._moving = None
        self._end()
        document = self._document
        if document.plant:
            self._worker.run(
                Job(self.methods_known.emit), jobs.warm_up, document.tables, document.fingerprint
            )

    def solve(self) -> None:
        document, plant = self._document, self._document.plant
        if plant is None:
            self.told.emit("Mend the plant's faults before solving.")
            self.blocked.emit(document.faults[0])
            return
        options = {
            "time_limit": self.time_limit,
            "method": self.method,
            "seed": document.undo_stack.index(),
        }
        options["start_from"] = document.scenario.schedule if document.scenario else None
        self._fingerprint, self._last, self.chart, self._prepared = (
            document.fingerprint,
            None,
            None,
            None,
        )
        job = Job(
            self._finished,
            self._refused,
            self._reported,
            _with_chart(plant, lambda news: news.schedule),
        )
        self._job = self._worker.run(
            job, jobs.solve, document.tables, document.fingerprint, options
        )
        self.solve_action.setEnabled(False)
        self.stop_action.setEnabled(True)
        self.started.emit()

    def stop(self) -> None:
        if self._job is None:
            return
        if self._last is None or self._last.phase != "compiling":
            self._worker.stop(self._job)
            return
        # The compiler cannot be asked to stop. The plan made before it began will do.
        if self.chart:
            self._store(self.chart.schedule, self._last.bound, "general")
        self._worker.kill()

    def _reported(self, news: tuple["Progress", Chart | None]) -> None:
        self._last, self.chart = news[0], news[1] or self.chart
        self.progressed.emit(self._last)

    def _finished(self, news: tuple["Result", Chart]) -> None:
        result, self.chart = news
        self._store(result.schedule, result.bound, result.method)
        self._end()
        verdict = (
            "This plan is the best possible."
            if result.status == "optimal"
            else "Solve again to improve it further."
        )
        self.told.emit(f"Solved in {result.seconds:.1f} s. {verdict}")

    def _store(self, schedule: Schedule, bound: float, method: str) -> None:
        self._document.set_plan("Solve", Scenario(schedule, self._fingerprint, bound, method))

    def _refused(self, message: str) -> None:
        self._prepared = None
        self._end()
        if message:
            messages.warn(self._window, message)

    def _end(self) -> None:
        self._job = None
        self.solve_action.setEnabled(True)
        self.stop_action.setEnabled(False)
        self.ended.emit()

    def prepare_moves(self) -> None:
        """Get the worker ready for a drag, which is likely once a step is selected."""
        document, scenario = self._document, self._document.scenario
        if not (scenario and document.plant) or document.stale or self.running:
            return
        prepared = self._prepared
        if (
            not prepared
            or prepared[0] != document.fingerprint
            or prepared[1] is not scenario.schedule
        ):
            self._prepared = document.fingerprint, scenario.schedule
            job = Job(refused=self._unprepare)
            self._worker.run(job, jobs.prepare_moves, document.tables, *self._prepared)

    def _unprepare(self, _message: str) -> None:
        self._prepared = None

    def move(self, activity: Activity, resource: str, start: float, join: bool) -> None:
        document, plant, scenario = self._document, self._document.plant, self._document.scenario
        if self.running or self.moving or document.stale or not (plant and scenario):
            self.move_refused.emit(
                "Solve first: the plan is out of date."
                if document.stale
                else "Wait for the work under way."
            )
            return
        self.prepare_moves()
        state = document.state

        def finished(news: tuple[Schedule, Chart]) -> None:
            self._moving = None
            if document.state is state:
                self.chart = news[1]
                document.set_plan(
                    "Move", Scenario(news[0], scenario.fingerprint, scenario.bound, "by hand")
                )

        def refused(reason: str) -> None:
            self._moving = None
            self.move_refused.emit(reason)

        is_step = activity.kind == "step"
        arguments = (
            activity.order,
            activity.step,
            *(() if is_step else (activity.to_site,)),
            resource,
            start,
            join,
        )
        job = Job(finished, refused, prepare=_with_chart(plant, lambda schedule: schedule))
        self._moving = self._worker.run(
            job, jobs.move, "move_step" if is_step else "move_load", arguments
        )


def _with_chart(
    plant: Plant, schedule_of: Callable[[Any], Schedule | None]
) -> Callable[[Any], tuple[Any, Chart | None]]:
    return lambda news: (news, Chart(plant, schedule) if (schedule := schedule_of(news)) else None)
