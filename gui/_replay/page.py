"""The page on which a plan runs: the map and the Gantt chart, both played from the event log."""

from typing import Any

from PySide6.QtCore import QElapsedTimer, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QVBoxLayout, QWidget

from gui._app.messages import label
from gui._app.page import Page, choice_box, split
from gui._app.theme import action, icon
from gui._document.document import Document
from gui._gantt.chart import Chart
from gui._gantt.view import GanttView
from gui._plan.graphs import StepGraph
from gui._replay.map import PlantMap
from gui._replay.story import Story
from instances import Activity, InputError

_SECONDS_FOR_A_RUN = 60
_SLIDER_STEPS = 100_000
_FRAME_MS = 16


class ReplayPage(Page):
    told = Signal(str)
    replanned = Signal()

    def __init__(self, document: Document, worker: Any = None, files: Any = None) -> None:
        super().__init__()
        self._document = document
        self._luck: dict[str, Any] = {}
        self.story: Story | None = None
        self.time = 0.0
        self.map, self.gantt = PlantMap(), GanttView()
        self._timer, self._elapsed = QTimer(self, interval=_FRAME_MS), QElapsedTimer()
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._graphs = [StepGraph("") for _ in range(3)]
        graphs = QWidget()
        stack = QVBoxLayout(graphs)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(1)
        for graph in self._graphs:
            stack.addWidget(graph)
        self._build_tools()
        top = split(Qt.Orientation.Horizontal, (self.map, 1000), (graphs, 220))
        self.column.addWidget(split(Qt.Orientation.Vertical, (top, 350), (self.gantt, 300)), 1)
        self._timer.timeout.connect(self._tick)
        self.gantt.time_clicked.connect(self.go_to)
        self.map.clicked.connect(self._follow)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self.outdate)

    def _build_tools(self) -> None:
        self.play_action = action(self, "Play", self._toggle, "play", "Space")
        self.speed = choice_box(
            {f"{factor:g} ×": factor for factor in (0.05, 0.25, 1, 2, 4, 16)}, "Speed"
        )
        self.speed.setCurrentText("1 ×")
        self.chance = choice_box(
            {"Plain times": False, "With chance": True},
            "Whether times vary and machines break down",
        )
        self.chance.activated.connect(self._choose_luck)
        self.skips = QCheckBox("Skip closed time")
        self.skips.setChecked(True)
        self.slider = QSlider(
            Qt.Orientation.Horizontal,
            maximum=_SLIDER_STEPS,
            pageStep=_SLIDER_STEPS // 20,
            singleStep=_SLIDER_STEPS // 500,
        )
        self.slider.actionTriggered.connect(self._scrub)
        self.clock = label(role="heading")
        self.clock.setMinimumWidth(140)
        self.tools.addAction(self.play_action)
        for text, symbol, key, step in (
            ("Back", "skip-previous", ",", -1),
            ("Next", "skip-next", ".", 1),
        ):
            self.tools.addAction(
                action(self, text, lambda step=step: self._step(step), symbol, key)
            )  # type: ignore[misc]
        for widget in (self.speed, self.chance, self.skips, self.slider, self.clock):
            self.tools.addWidget(widget)

    def set_luck(self, options: dict[str, Any]) -> None:
        """Play one replication, by the options of `replay`."""
        self._luck = options
        self.chance.setCurrentIndex(bool(options))
        self.outdate()

    def _choose_luck(self) -> None:
        again = {"seed": 0, "replication": self._luck.get("replication", -1) + 1}
        self.set_luck(self._luck | again if self.chance.currentData() else {})

    def refresh(self) -> None:
        from simulation import replay

        plant, scenario = self._document.plant, self._document.scenario
        self.story, chart, self.gantt.empty_text = (
            None,
            None,
            "Solve first, to have a plan to play.",
        )
        try:
            if plant and scenario:
                self.story = Story(plant, replay(plant, scenario.schedule, **self._luck))
                chart = Chart(plant, scenario.schedule)
                chart.end = max(chart.end, self.story.end)
        except InputError:
            self.gantt.empty_text = "The plan no longer fits the plant. Solve again."
        self._pause()
        self.tools.setEnabled(self.story is not None)
        self.gantt.show_chart(chart)
        self.gantt.fit()
        self.map.show_story(
            self.story, self.gantt.picture.colouring if self.gantt.picture else None
        )
        counts = self.story.counts() if self.story else {}
        for graph in self._graphs:
            graph.title, graph.points = "", []
        for graph, (title, points) in zip(self._graphs, counts.items(), strict=False):
            graph.title, graph.points, graph.span = (
                title,
                points,
                (self.story and self.story.end) or 1.0,
            )
        if self.story and self.gantt.picture:
            self.gantt.picture.actual = self.story.rows
            self.go_to(self.story.start)

    def go_to(self, time: float) -> None:
        story, picture = self.story, self.gantt.picture
        if not (story and picture):
            return
        self.time = self.map.time = picture.cursor = min(max(time, story.start), story.end)
        self.slider.setValue(
            int(_SLIDER_STEPS * (self.time - story.start) / ((story.end - story.start) or 1))
        )
        self.clock.setText(f"  {story.plant.scale.describe(round(self.time, 2))}")
        self.gantt.keep_in_sight(self.time)
        for graph in self._graphs:
            graph.until = self.time
        for widget in (self.map, self.gantt.viewport(), *self._graphs):
            widget.update()

    def _scrub(self) -> None:
        if story := self.story:
            self.go_to(
                story.start
                + self.slider.sliderPosition() / _SLIDER_STEPS * (story.end - story.start)
            )

    def _step(self, step: int) -> None:
        if self.story:
            self._pause()
            self.go_to(self.story.next_moment(self.time, step))

    def _follow(self, event: Activity | None) -> None:
        picture = self.gantt.picture
        self.gantt.select(
            picture.chart.schedule.by_step.get((event.order, event.step))
            if event and picture
            else None,
            reveal=True,
        )

    def _toggle(self) -> None:
        if self._timer.isActive() or self.story is None:
            self._pause()
            return
        if self.time >= self.story.end:
            self.go_to(self.story.start)
        self._elapsed.start()
        self._timer.start()
        self.play_action.setText("Pause")
        self.play_action.setIcon(icon("pause"))

    def _pause(self) -> None:
        self._timer.stop()
        self.play_action.setText("Play")
        self.play_action.setIcon(icon("play"))

    def _tick(self) -> None:
        if story := self.story:
            pace = (story.end - story.start) / _SECONDS_FOR_A_RUN * self.speed.currentData()
            time = self.time + pace * self._elapsed.restart() / 1000
            self.go_to(story.past_closed_time(time) if self.skips.isChecked() else time)
            if self.time >= story.end:
                self._pause()

    def hideEvent(self, _event: QHideEvent) -> None:
        self._pause()
