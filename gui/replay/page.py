"""The page on which a plan runs: the map and the charts, all played from the event log."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QTabBar, QWidget

from gui.document import Document
from gui.files import FileCommands
from gui.jobs import RefusedError, simulating
from gui.replan import ReplanDialog
from gui.replay.conditions import FOLLOWS_PLAN, SpreadBox, policy_box, run_box
from gui.replay.gantt import GrowingGantt
from gui.replay.log import LogView
from gui.replay.map import MapItem, PlantMap
from gui.replay.player import Player
from gui.replay.recording import Recording
from gui.replay.timelines import LiveChart, RunTimeline, StockView, VehicleView
from gui.toolkit import WindowPage, action, beside, choice_box, label, split, stacked, tip
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances import Activity, Plant, Schedule
from instances.files import write_table

if TYPE_CHECKING:
    from simulation.replanning import Pause

_MOST_STEPS_AT_ONCE = 400  # larger plants run in a worker, so that the window stays alive
_MOST_WARNINGS = 20
_VEHICLES_TAB = 2
_STOCK_TAB = 3


class ReplayPage(WindowPage):
    """`worker` is for replanning. Long replays have another, so that they wait for nothing."""

    def __init__(self, document: Document, worker: WorkerProcess, files: FileCommands) -> None:
        super().__init__()
        self._document = document
        self._worker = worker
        self._files = files
        self._controller = RunController(self, WorkerProcess(self))
        self.dialog: ReplanDialog | None = None
        self.player = Player(self, self.tools)
        self.play_action = self.player.play_action
        self.slider = self.player.slider
        self.map = PlantMap()
        self.gantt = GrowingGantt()
        self.log = LogView()
        self.vehicles = VehicleView()
        self.stock = StockView()
        self._counts = [LiveChart(index) for index in range(3)]
        self._timelines: list[RunTimeline] = [self.vehicles, self.stock, *self._counts]
        self.warnings = label(role="banner", wrap=True)
        self._build_actions()
        self.column.addWidget(self.warnings)
        self.column.addWidget(
            split(Qt.Orientation.Vertical, (self.map, 400), (self._lower_part(), 290)), 1
        )
        self.player.moved.connect(self._show_time)
        for view in (self.gantt, self.log, *self._timelines):
            view.time_clicked.connect(self.go_to)  # type: ignore[attr-defined]
        self.map.clicked.connect(self._follow)
        self.gantt.selected.connect(self._follow_bar)
        document.opened.connect(self._opened)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self._changed)
        self._changed()

    @property
    def recording(self) -> Recording | None:
        return self.player.recording

    @property
    def time(self) -> float:
        return self.player.time

    def go_to(self, time: float) -> None:
        self.player.go_to(time)

    def _build_actions(self) -> None:
        self.replan_action = action(self, "Replan from here…", self._replan, "backup-restore")
        self.replan_action.setToolTip(
            "Add a breakdown, a rush order or a late delivery, and plan again"
        )
        self.actuals_action = action(self, "&Replan from the actuals…", self._replan_from_actuals)
        self.export_action = action(self, "Export log", self._export, "export")
        self.tools.addSeparator()
        self.tools.addActions([self.replan_action, self.export_action])

    def _lower_part(self) -> QWidget:
        self.chance = choice_box(
            {"Nominal times": False, "With chance": True},
            "Whether times vary and machines break down",
        )
        self.run_number = run_box()
        self.policy = policy_box()
        self.spread = SpreadBox(self._document)
        for box in (self.chance, self.policy):
            box.activated.connect(self.outdate)
        self.run_number.valueChanged.connect(self.outdate)
        self.tabs = QTabBar()
        views = QStackedWidget()
        for title, view in (
            ("Actual over planned", self.gantt),
            ("Events", self.log),
            ("Vehicles", _scrolling(self.vehicles)),
            ("Stock", _scrolling(self.stock)),
        ):
            self.tabs.addTab(title)
            views.addWidget(view)
        self.tabs.setExpanding(False)
        self.tabs.currentChanged.connect(views.setCurrentIndex)
        self.tabs.currentChanged.connect(self._show_time)
        bar = beside(self.tabs, None, self.chance, self.run_number, self.spread, self.policy)
        return stacked(
            bar,
            split(Qt.Orientation.Horizontal, (views, 1000), (stacked(*self._counts), 220)),
        )

    def play_replication(self, options: dict[str, Any]) -> None:
        """Play one replication from its start, by its `policy` and its number."""
        self.chance.setCurrentIndex(1)
        self.policy.setCurrentIndex(self.policy.findData(options["policy"]))
        self.run_number.setValue(options["replication"])
        self.player.time = 0.0
        self.outdate()

    def _opened(self) -> None:
        self.player.pause()
        self.player.time = 0.0
        self.go_to(0.0)

    def _changed(self) -> None:
        self.actuals_action.setEnabled(self._document.scenario is not None)
        self.outdate()

    def refresh(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        by_chance = bool(self.chance.currentData())
        for box in (self.run_number, self.spread):
            box.setEnabled(by_chance)
        self._controller.forget()
        if not (plant and scenario):
            self._show(None, "Solve first, to have a plan to play.")
            return
        options = {"policy": self.policy.currentData()}
        if by_chance:
            replication = {"replication": self.run_number.value(), "spread": self.spread.share}
            options |= {"seed": 0, **replication}
        self._run(plant, scenario.schedule, options)

    def _run(self, plant: Plant, plan: Schedule, options: dict[str, Any]) -> None:
        record = partial(Recording, plant, plan)
        if len(plant.tasks) > _MOST_STEPS_AT_ONCE:
            self._show(None, "Running the plan…")
            job = BackgroundJob(self._show, partial(self._show, None), prepare=record)
            self._controller.run(job, simulating.replay, plant.tables, plan, options)
            return
        try:
            self._show(record(simulating.replay_here(plant, plan, options)))
        except RefusedError as refusal:
            self._show(None, str(refusal))

    def _show(self, recording: Recording | None, otherwise: str = "") -> None:
        self.map.empty_text = otherwise
        for view in (self.gantt, self.map, self.log, *self._timelines):
            view.show_recording(recording)  # type: ignore[attr-defined]
        self.tabs.setTabVisible(_VEHICLES_TAB, bool(recording and recording.drives))
        self.tabs.setTabVisible(_STOCK_TAB, bool(recording and recording.plant.taken_items))
        # Qt lays the tabs out again only if the last of these calls changed one. This makes it.
        self.tabs.setIconSize(self.tabs.iconSize())
        for command in (self.replan_action, self.export_action):
            command.setEnabled(recording is not None)
        warnings = recording.run.warnings if recording else ()
        more = f" And {len(warnings) - 1} more: point here to see them." if warnings[1:] else ""
        self.warnings.setText(f"In this run: {warnings[0]}{more}" if warnings else "")
        self.warnings.setToolTip(tip("\n".join(warnings[:_MOST_WARNINGS])))
        self.warnings.setVisible(bool(warnings))
        self.player.load(recording, max(self.time, recording.plant.now) if recording else 0.0)

    def _show_time(self) -> None:
        if self.recording is None or self.gantt.picture is None:
            return
        self.map.time = self.gantt.picture.cursor = self.time
        self.gantt.keep_in_sight(self.time)
        self.log.show_time(self.time)
        for timeline in self._timelines:
            timeline.time = self.time
        for widget in (self.map, self.gantt.viewport(), *self._timelines):
            widget.update()

    def _follow(self, thing: MapItem | None) -> None:
        if self.recording is None:
            return
        self.gantt.select(None)
        self.map.followed = thing
        if thing and thing.is_order:
            orders = self.recording.with_parts(thing.name)
            steps = self.recording.actual.schedule.steps
            self.gantt.light(orders)
            self.gantt.show_rows_of({step.resource for step in steps if step.order in orders})
        elif thing and not thing.is_item:
            self.gantt.show_rows_of((thing.name, *thing.members))
        self.map.update()

    def _follow_bar(self, activity: Activity | None) -> None:
        self.map.followed = MapItem(activity.order, is_order=True) if activity else None
        self.map.update()

    def _replan(self) -> None:
        from simulation.replanning import Pause

        if recording := self.recording:
            self.player.pause()
            # A floor that follows a rule has left the plan long since.
            plan = (
                recording.chart.schedule
                if self.policy.currentData() in FOLLOWS_PLAN
                else recording.run.schedule
            )
            self._open(recording.plant, plan, Pause.of(recording.plant, recording.run, self.time))

    def _replan_from_actuals(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        if plant and scenario:
            self.player.pause()
            self._open(plant, scenario.schedule, None)
        else:
            self.told.emit("Mend the plant's faults before replanning.")

    def _open(self, plant: Plant, plan: Schedule, pause: "Pause | None") -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = ReplanDialog(self.window(), self._document, self._worker, plant, plan, pause)
        self.dialog.accepted.connect(
            lambda: self.told.emit("The new plan is in use. Undo brings back the old.")
        )
        self.dialog.open()

    def _export(self) -> None:
        from simulation.running import log_table

        recording = self.recording
        files = self._files
        if recording and (
            path := files.choose_target("Export the event log", "CSV files (*.csv)", ".csv")
        ):
            files.write(
                path,
                lambda: write_table(
                    log_table(recording.plant, recording.run.events), path, excel=True
                ),
            )

    def hideEvent(self, _event: QHideEvent) -> None:
        self.player.pause()


def _scrolling(view: QWidget) -> QScrollArea:
    scroller = QScrollArea(widgetResizable=True)
    scroller.setFrameShape(QScrollArea.Shape.NoFrame)
    scroller.setWidget(view)
    return scroller
