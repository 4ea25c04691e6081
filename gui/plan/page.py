"""The page with the plan: Solve, the figures, the Gantt chart and the answers."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent

from gui.document import Document
from gui.export import HIDES_CLOSED
from gui.gantt import Chart, GanttEditor, Outline, ShownRows
from gui.plan.answers import AnswersPanel
from gui.plan.banner import STALE, Banner
from gui.plan.controls import SolveControls
from gui.plan.display import ChartTools
from gui.plan.drags import Drags
from gui.plan.drawer import Drawer
from gui.plan.figures import KeyFigure, KeyFigures, figures_of
from gui.plan.moving import MoveController
from gui.plan.pins import PinCommands
from gui.plan.solving import PlantSolving
from gui.plan.warnings import WarningsButton
from gui.plan.what_if import ScenarioControls
from gui.toolkit import WindowPage, beside, stretch, theme
from instances import Activity

if TYPE_CHECKING:
    from solvers import Progress, Result

_MOST_STEPS_EXPLAINED_UNASKED = 2000  # with more, explaining after each drag would be felt


class PlanPage(WindowPage):
    """`chart` is the document's plan. A solve or a drag shows another in its place for a while."""

    fault_chosen = Signal(object)

    def __init__(self, document: Document, solving: PlantSolving) -> None:
        super().__init__()
        self._document = document
        self._solving = solving
        self.chart: Chart | None = None
        self._figures = figures_of(None)
        self._before: dict[str, KeyFigure] | None = None  # of the plan that this one replaced
        self._critical: tuple[Chart | None, Collection[Activity]] = None, ()
        self.moving = MoveController(document, solving.worker)
        self.gantt = GanttEditor()
        self.gantt.opens_whole = False
        self.figures = KeyFigures()
        self.warnings = WarningsButton(document)
        self.answers = AnswersPanel()
        self.display = ChartTools(self.gantt, self._critical_work)
        self.pins = PinCommands(document, self.gantt)
        self.display.insertAction(self.display.last, self.pins.toggle)
        self.controls = SolveControls(self.tools, document, solving)
        self.tools.addWidget(stretch())
        self.scenarios = ScenarioControls(self, self.tools, document)
        self.banner = Banner()
        self._drags = Drags(self.gantt, self.moving, solving, self.banner, lambda: self.chart)
        solving.progress_bar.setFixedHeight(3)
        figures = beside(self.figures, self.warnings)
        for widget in (solving.progress_bar, figures, self.display):
            self.column.addWidget(widget)
        self.drawer = Drawer(self.gantt, self.answers)
        self.column.addWidget(self.drawer, 1)
        # Below the chart, so that the bars do not jump when it appears.
        self.column.addWidget(self.banner)
        # Plans that arrive together are shown as one, and in a turn of the event loop of its own.
        self._best_so_far = QTimer(self, singleShot=True, interval=0)
        self._best_so_far.timeout.connect(self._show_best_so_far)
        self.setFocusProxy(self.gantt)
        self._connect()

    def _connect(self) -> None:
        document = self._document
        solving = self._solving
        moving = self.moving
        gantt = self.gantt
        gantt.clicked.connect(self._explain)
        self._drags.told.connect(self.told)
        self.pins.crew_chosen.connect(moving.change_crew)
        moving.previewed.connect(self._show_preview)
        moving.evaluated.connect(self._show_preview_figures)
        moving.moved.connect(self._explain_selected)
        self.answers.pointed_at.connect(self._point_at)
        self.answers.told.connect(self.told)
        gantt.selected.connect(self.answers.follow)
        self.answers.currentChanged.connect(self._answer_chosen)
        self.warnings.chosen.connect(self.fault_chosen)
        self.display.arranging.hide_closed.triggered.connect(self._keep_axis_choice)
        gantt.opened.connect(self._make_room)
        self.display.told.connect(self.told)
        solving.started.connect(self._started)
        solving.progressed.connect(self._progressed)
        solving.solved.connect(self._solved)
        solving.started.connect(moving.forget_preparation)
        document.opened.connect(self._opened)
        document.tables_changed.connect(moving.cancel)
        for signal in (solving.ended, document.plant_changed, document.plan_changed, theme.changed):
            signal.connect(self.outdate)
            signal.connect(self._enable_commands)

    def start_search(self) -> None:
        self.display.search.setFocus()
        self.display.search.selectAll()

    def shown_rows(self) -> ShownRows:
        return ShownRows(self.gantt.outline, self.display.rows.currentData())

    def show_risk(self, on_time: Mapping[str, float]) -> None:
        self.refresh()
        self.display.show_risk(on_time)
        self.answers.show_risk(on_time)

    def forget_changes(self) -> None:
        """Show the figures alone, where the plan before was for other orders or another day."""
        self._before = None
        self.figures.show_figures(self._figures)

    def _opened(self) -> None:
        self.chart = None
        self._figures = figures_of(None)
        self._before = None
        self.answers.search.restart(1.0)
        self.answers.setCurrentIndex(0)
        self.display.search.clear()
        hides = self._document.settings.get(HIDES_CLOSED)
        self.gantt.hides_closed = hides if isinstance(hides, bool) else None
        self.answers.load.hide_closed_time(self.gantt.hides_closed)
        self.gantt.outline = Outline()
        self.gantt.show_chart(None)
        self.moving.prepare()
        self.outdate()

    def _keep_axis_choice(self) -> None:
        self._document.settings[HIDES_CLOSED] = self.gantt.hides_closed
        self.answers.load.hide_closed_time(self.gantt.hides_closed)

    def _make_room(self) -> None:
        """A plan opens with the answers put away if its rows do not fit above them."""
        self.drawer.set_open(True)
        if self.gantt.verticalScrollBar().maximum():
            self.drawer.set_open(False)

    def _answer_chosen(self) -> None:
        if self.answers.currentWidget() is not self.answers.search:
            self.drawer.set_open(True)

    def refresh(self) -> None:
        document = self._document
        running = self._solving.running
        self.controls.refresh()
        self.warnings.refresh()
        self.gantt.empty_text = "Press Solve (F5) to plan the orders."
        if running:
            self.gantt.empty_text = "Searching…"
        elif document.plant is None:
            self.gantt.empty_text = "The plant has faults. Solve leads you to the first."
        if not running:
            self._solving.show_progress(0.0)
            self.banner.say(STALE if document.stale and document.plant else "")
            self._show_plan()
        self._enable_commands()

    def _enable_commands(self) -> None:
        """They are in the menu, and so within reach while the page is hidden too."""
        self.scenarios.refresh(self._solving.running)
        self.pins.allow(self.isVisible() and not self._solving.running)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._enable_commands()

    def hideEvent(self, _event: QHideEvent) -> None:
        self.pins.allow(False)

    def _show_plan(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        chart = None
        if plant and scenario:
            # A preview keeps the rows that the plan had before, which may now be too few.
            preview = self.moving.preview
            suits = preview and not preview.has_parts
            candidates = self.chart, self._solving.chart, preview if suits else None
            known = (shown for shown in candidates if shown)
            fitting = (
                shown
                for shown in known
                if shown.plant is plant and shown.schedule is scenario.schedule
            )
            chart = next(fitting, None) or Chart(plant, scenario.schedule)
        if not (chart and self.chart and chart.schedule is self.chart.schedule):
            self._before = self._figures
            self.display.show_risk({})
        self.chart = chart
        self._figures = figures_of(chart, self._bound)
        self.answers.show_chart(chart)
        self.figures.show_figures(self._figures, self._before)
        self.display.show_chart(chart, may_wait=chart is self._solving.chart)
        if chart:
            self.figures.explain(chart)

    @property
    def _bound(self) -> float | None:
        scenario = self._document.scenario
        return scenario.bound if scenario and not self._document.stale else None

    def _critical_work(self) -> Collection[Activity]:
        """That of the stored plan, also while another is shown: it takes long to find."""
        if self._critical[0] is not self.chart:
            explainer = self.answers.explainer()
            self._critical = self.chart, explainer.critical() if explainer else ()
        return self._critical[1]

    def _started(self) -> None:
        self.moving.cancel()
        self.answers.search.restart(self._solving.time_limit)
        self.answers.setCurrentWidget(self.answers.search)
        self.gantt.select(None)
        self.banner.say("")
        self.outdate()

    def _progressed(self, progress: "Progress") -> None:
        self.banner.say_if_compiling(progress.phase == "compiling")
        if progress.objective is not None:
            self.answers.search.add(progress.seconds, progress.objective, progress.bound)
        if progress.schedule:
            self._best_so_far.start()

    def _show_best_so_far(self) -> None:
        chart = self._solving.chart
        progress = self._solving.progress
        if chart and progress and self._solving.running:
            self.figures.show_figures(figures_of(chart, progress.bound), self._figures)
            self.figures.explain(chart)
            self.display.show_chart(chart, may_wait=True)

    def _solved(self, result: "Result") -> None:
        self.answers.search.add(result.seconds, result.objective, result.bound)
        self.answers.search.span = max(result.seconds, 0.1)
        self.moving.prepare()  # so that the first drag is as quick as the others

    def _show_preview(self) -> None:
        chart = self.moving.preview or self.chart
        if not (self.gantt.picture and self.gantt.picture.chart is chart):
            self.display.show_chart(chart)

    def _show_preview_figures(self) -> None:
        if preview := self.moving.preview:
            self.figures.show_figures(figures_of(preview, self._bound), self._figures)
            self.gantt.redraw()
        else:
            self.figures.show_figures(self._figures, self._before)

    def _explain_selected(self) -> None:
        picture = self.gantt.picture
        quick = picture and len(picture.chart.plant.tasks) <= _MOST_STEPS_EXPLAINED_UNASKED
        if quick and picture and picture.selected and not self.answers.currentIndex():
            self.answers.explain(picture.selected.order)

    def _explain(self, activity: Activity) -> None:
        if not self._solving.running:
            self.banner.say(STALE if self._document.stale else "")
            self.answers.explain(activity.order)
            if self.chart and activity.order in self.chart.late and not self.drawer.is_open:
                self.drawer.set_open(True)
                self.gantt.reveal(activity)

    def _point_at(self, activity: Activity | None) -> None:
        self.gantt.select(activity, reveal=True)
