"""Running a solve in the worker, and bringing its plan into the document."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.document import Document
from gui.gantt import Chart
from gui.jobs import planning
from gui.replay import SpreadBox
from gui.work import BackgroundJob, SolveController
from instances import Evaluation, Plant, Schedule
from instances.files import Scenario

if TYPE_CHECKING:
    from solvers import Progress, Result
from solvers.robust import default_goal_limit
from solvers.solving import LONGEST_DEFAULT, default_time_limit, frozen_notes

DEFAULT_METHOD = "auto"
SHORTEST, LONGEST = 0.1, 86_400.0


class PlantSolving(SolveController):
    """`chart` shows the best plan so far of the solve that is running, or else of the last.

    `spread` is the box that says by how much times vary, if the plan is to be robust.
    """

    progressed = Signal(object)
    solved = Signal(object)  # with this result
    methods_known = Signal()
    short = Signal()  # of materials, so that it did not start

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, document)
        self.chart: Chart | None = None
        self.progress: Progress | None = None
        self.methods = {DEFAULT_METHOD: ""}
        self.spread = SpreadBox(document)
        self._fingerprint = self._scenario = self._methods_for = ""
        self._solves = 0
        document.opened.connect(self._opened)

    @property
    def time_limit(self) -> float:
        limit = self._document.settings.get("time_limit")
        usable = isinstance(limit, int | float) and SHORTEST <= limit <= LONGEST
        if usable:
            return float(limit or 0)
        plant = self._document.plant
        usual = default_goal_limit if self.is_robust else default_time_limit
        return usual(plant) if plant else LONGEST_DEFAULT

    @property
    def is_robust(self) -> bool:
        """Whether Solve looks for a plan that holds up when times vary."""
        return self._document.settings.get("robust") is True

    @property
    def method(self) -> str:
        chosen = self._document.settings.get("method")
        return str(chosen) if str(chosen) in self.methods else DEFAULT_METHOD

    def _opened(self) -> None:
        if self._compiling:
            self.worker.kill()
        self.chart = self.progress = None
        self.methods = {DEFAULT_METHOD: ""}
        self._methods_for = ""
        self.forget()
        self.warm_up()

    def warm_up(self) -> None:
        if not self.worker.alive:
            self.worker.run(BackgroundJob(), planning.warm_up)

    @property
    def _compiling(self) -> bool:
        return self.progress is not None and self.progress.phase == "compiling"

    def find_methods(self) -> None:
        """Ask which methods suit the plant as it is now."""
        document = self._document
        if document.plant and not self.running and self._methods_for != document.fingerprint:
            self._methods_for = document.fingerprint
            job = BackgroundJob(partial(self._list_methods, document.fingerprint))
            self.worker.run(job, planning.suitable_methods, document.tables, document.fingerprint)

    def _list_methods(self, fingerprint: str, names: dict[str, str]) -> None:
        if fingerprint == self._methods_for:
            self.methods = names
            self.methods_known.emit()

    def _start_solve(self) -> None:
        document = self._document
        plant = self._document.plant
        assert plant is not None
        if document.shortages:
            self.told.emit("Not solved: there is too little of some material.")
            self.short.emit()
            return
        options = {
            "time_limit": self.time_limit,
            "method": self.method,
            "seed": self._solves,  # so that solving again tries something new
            "start_from": document.scenario.schedule if document.scenario else None,
            "stability": 0.0,  # Solve may move anything; replanning has its own command
        }
        if self.is_robust:
            options |= {"method": DEFAULT_METHOD, "spread": self.spread.share}
        self._solves += 1
        self._fingerprint = document.fingerprint
        self._scenario = document.state.current
        self.chart = self.progress = None
        job = BackgroundJob(
            partial(self._finished, plant), self._refused, partial(self._reported, plant)
        )
        self.run(job, planning.solve, document.tables, self._fingerprint, options)

    def stop(self) -> None:
        if self._compiling:
            # The compiler cannot be asked to stop. The plan made before it began will do.
            self.abandon()
            self.warm_up()
        else:
            super().stop()

    def keep_best_so_far(self) -> bool:
        if not (self.chart and self.progress):
            return False
        stored = self._document.scenario
        if not (stored and stored.schedule is self.chart.schedule):
            self._store(self.chart.schedule, self.progress.bound, self.method)
        return True

    def _reported(self, plant: Plant, report: tuple["Progress", Evaluation | None]) -> None:
        progress, evaluation = report
        self.progress = progress
        if progress.schedule:
            self.chart = Chart(plant, progress.schedule, evaluation)
        self.show_progress(None if self._compiling else progress.seconds / self.time_limit)
        self.progressed.emit(progress)

    def _finished(self, plant: Plant, outcome: tuple["Result", Evaluation]) -> None:
        result, evaluation = outcome
        self.chart = Chart(plant, result.schedule, evaluation)
        old = self._document.state.scenarios.get(self._scenario)
        gave_way = frozen_notes(plant, old.schedule if old else None, result.schedule)
        self._store(result.schedule, result.bound, result.method)
        self.solved.emit(result)
        self.progress = None
        verdict = "Solving again may improve it."
        if result.method == "robust":
            verdict = "Simulate it on the Risk page to see how it holds up."
        elif result.status == "optimal":
            verdict = "No plan can be better."
        self.told.emit(f"Solved in {result.seconds:.1f} s. {verdict}")
        self._warn("\n".join(gave_way))

    def _store(self, schedule: Schedule, bound: float, method: str) -> None:
        scenario = Scenario(schedule, self._fingerprint, bound, method)
        self._document.set_plan("Solve", scenario, self._scenario)

    def _refused(self, message: str) -> None:
        if message:
            self.keep_best_so_far()
        self.progress = None
        self._warn(message)
