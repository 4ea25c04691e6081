"""The page with the plan: Solve, the figures, the Gantt chart and the answers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QInputDialog,
    QLineEdit,
    QMenu,
    QProgressBar,
    QToolBar,
)

from gui._app.messages import label
from gui._app.page import Page, choice_box, split
from gui._app.theme import action
from gui._document.document import Document
from gui._gantt import colouring
from gui._gantt.chart import WORK, Chart
from gui._gantt.view import GanttView
from gui._plan import pins
from gui._plan.answers import Answers
from gui._plan.compare import Comparison
from gui._plan.figures import Figures
from gui._plan.solving import Solving
from instances import Activity

if TYPE_CHECKING:
    from solvers import Progress

_COMPILING = (
    "Getting the search ready for this computer. This happens once and takes up to a minute."
)
_STALE = (
    "The plant has changed since this plan was made. Solve starts from it and brings it up to date."
)
_COLOURS = ("order", "family", "lateness", "criticality", "risk")


class PlanPage(Page):
    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self._chart: Chart | None = None
        self._before: Chart | None = None
        self._on_time: Mapping[str, float] = {}
        self._explains = True
        self.figures, self.answers = Figures(), Answers()
        self.gantt = GanttView(editable=True)
        self.gantt.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.banner, self._progress = (
            label(role="banner", wrap=True),
            QProgressBar(maximum=1000, textVisible=False),
        )
        self._progress.setFixedHeight(4)
        self._build_solve_tools()
        for widget in (self._progress, self.figures, self.banner, self._chart_tools()):
            self.column.addWidget(widget)
        self.column.addWidget(
            split(Qt.Orientation.Vertical, (self.gantt, 460), (self.answers, 130)), 1
        )
        self.gantt.selected.connect(self._selected)
        self.gantt.dropped.connect(solving.move)
        self.gantt.customContextMenuRequested.connect(self._open_menu)
        self.answers.pointed_at.connect(self._point_at)
        solving.started.connect(self._started)
        solving.progressed.connect(self._progressed)
        solving.move_refused.connect(self._refused)
        solving.methods_known.connect(self._list_methods)
        document.opened.connect(self._opened)
        for signal in (solving.ended, document.plant_changed, document.plan_changed):
            signal.connect(self.outdate)

    def _build_solve_tools(self) -> None:
        self.time_limit = QDoubleSpinBox(
            decimals=1, minimum=0.1, maximum=3600, value=10, suffix=" s"
        )
        self.time_limit.setToolTip("How long to search")
        self.time_limit.valueChanged.connect(self._store_options)
        self.method, self.scenarios = choice_box({"auto": "auto"}, "How to search"), QComboBox()
        self.method.activated.connect(self._store_options)
        self.scenarios.setMinimumWidth(130)
        self.scenarios.textActivated.connect(self._document.select_scenario)
        self.pin_action = action(self, "Pin or unpin", self._toggle_pin, "pin-outline", "Ctrl+K")
        self._plan_actions = [
            action(self, "Keep as…", self._keep_as, "content-copy"),
            action(self, "Compare…", self._compare, "compare"),
            action(self, "Delete this scenario", self._document.remove_scenario),
            action(self, "Unpin all", lambda: self._pin_before(None)),
        ]
        self.menu_actions = [*self._plan_actions, self.pin_action]
        self.tools.addActions([self._solving.solve_action, self._solving.stop_action])
        for widget in (self.time_limit, self.method, label("    Scenario "), self.scenarios):
            self.tools.addWidget(widget)
        self.tools.addActions(self._plan_actions[:2])
        self.tools.addSeparator()

    def _chart_tools(self) -> QToolBar:
        tools = QToolBar()
        self.rows = choice_box({"By machine": False, "By order": True}, "What the rows are")
        self.colours = choice_box(
            {f"Colour by {name}": name for name in _COLOURS}, "What the colours say"
        )
        self.search = QLineEdit(placeholderText="Find orders or products", clearButtonEnabled=True)
        self.search.setMaximumWidth(220)
        for box in (self.rows, self.colours):
            box.activated.connect(self._show_chart)
            tools.addWidget(box)
        tools.addWidget(self.search)
        self.search.textChanged.connect(self._find)
        self.addAction(action(self, "Find", self.search.setFocus, keys="Ctrl+F"))
        tools.addAction(
            action(
                self,
                "Zoom out",
                lambda: self.gantt.zoom_by(1 / 1.5),
                "magnify-minus-outline",
                "Ctrl+-",
            )
        )
        tools.addAction(
            action(
                self, "Zoom in", lambda: self.gantt.zoom_by(1.5), "magnify-plus-outline", "Ctrl++"
            )
        )
        tools.addAction(action(self, "Fit", self.gantt.fit, "fit-to-screen-outline"))
        tools.addAction(self.pin_action)
        return tools

    def _opened(self) -> None:
        limit = self._document.settings.get("time_limit")
        self.time_limit.setValue(limit if isinstance(limit, int | float) else 10.0)
        self._before, self.answers.search.points = None, []
        self.search.clear()
        self.gantt.select(None)
        self.gantt.fit()
        self.outdate()

    def _store_options(self) -> None:
        self._solving.method = self.method.currentText()
        self._solving.time_limit = self._document.settings["time_limit"] = self.time_limit.value()

    def _list_methods(self, names: list[str]) -> None:
        self.method.clear()
        self.method.addItems(names)
        self._store_options()

    def refresh(self) -> None:
        document, solving = self._document, self._solving
        plant, scenario = document.plant, document.scenario
        self._progress.setVisible(solving.running)
        self.scenarios.clear()
        self.scenarios.addItems(list(document.state.scenarios))
        self.scenarios.setCurrentText(document.state.current)
        for own in self._plan_actions:
            own.setEnabled(bool(plant and scenario))
        self._say(_STALE if document.stale and not solving.running else "")
        self.gantt.empty_text = (
            "Press Solve (F5) to plan the orders."
            if plant
            else "The plant has faults. The Tables page lists them."
        )
        if solving.running:
            self.gantt.empty_text = "Searching…"
            return
        chart = None
        if plant and scenario:
            ready = (
                own
                for own in (self._chart, solving.chart)
                if own and own.plant is plant and own.schedule is scenario.schedule
            )
            chart = next(ready, None) or Chart(plant, scenario.schedule)
        if not (chart and self._chart and chart.schedule is self._chart.schedule):
            self._before, self._on_time = self._chart, {}
        self._chart = chart
        self.answers.show_chart(chart)
        self.figures.show_figures(
            chart, scenario.bound if scenario and not document.stale else None, self._before
        )
        self._show_chart()

    def show_risk(self, on_time: Mapping[str, float]) -> None:
        self.refresh()
        self._on_time = on_time
        self.colours.setCurrentIndex(_COLOURS.index("risk"))
        self._show_chart()

    def _show_chart(self) -> None:
        chart = (self._solving.chart if self._solving.running else None) or self._chart
        self.gantt.show_chart(chart, self.rows.currentData(), chart and self._colouring(chart))
        self.pin_action.setEnabled(self._pinnable() is not None)

    def _colouring(self, chart: Chart) -> colouring.Colouring:
        name = self.colours.currentData()
        if (
            name == "criticality"
            and chart is self._chart
            and (explainer := self.answers.explainer())
        ):
            return colouring.by_membership(explainer.critical())
        if name == "risk" and self._on_time:
            return colouring.by_risk(self._on_time)
        if name == "risk":
            self._say("This plan's risk has not been measured. Do that on the Risk page.")
        return {"family": colouring.by_family, "lateness": colouring.by_lateness}.get(
            name, colouring.by_order
        )(chart)

    def _say(self, text: str) -> None:
        self.banner.setText(text)
        self.banner.setVisible(bool(text))

    def _refused(self, reason: str) -> None:
        self._say(f"Not moved. {reason}" if reason else "")

    def _started(self) -> None:
        self.answers.search.points, self.answers.search.span = [], self._solving.time_limit
        self.answers.setCurrentWidget(self.answers.search)
        self._progress.setValue(0)
        self.gantt.fit()
        self.outdate()

    def _progressed(self, progress: "Progress") -> None:
        compiling = progress.phase == "compiling"
        self._say(_COMPILING if compiling else "")
        self._progress.setMaximum(0 if compiling else 1000)
        self._progress.setValue(int(1000 * min(progress.seconds / self._solving.time_limit, 1)))
        if progress.objective is not None and not compiling:
            self.answers.search.points.append((progress.seconds, progress.objective))
            self.answers.search.update()
        if progress.schedule:
            self.figures.show_figures(self._solving.chart, progress.bound, self._chart)
            self._show_chart()

    def _selected(self, activity: Activity | None) -> None:
        self.pin_action.setEnabled(self._pinnable() is not None)
        if activity and self._explains and not self._solving.running:
            self._solving.prepare_moves()
            self.answers.setCurrentIndex(0)
            self.answers.explain(activity.order)

    def _point_at(self, activity: Activity) -> None:
        self._explains = False
        self.gantt.select(activity, reveal=True)
        self._explains = True

    def _find(self, text: str) -> None:
        if self._chart is None:
            return
        wanted = text.strip().casefold()
        orders = self._chart.plant.orders.values()
        found = {
            order.name
            for order in orders
            if wanted in order.name.casefold() or wanted in order.product.casefold()
        }
        self.gantt.select(None)
        self.gantt.light((found or {""}) if wanted else ())
        first = next(
            (own for own in self._chart.activities if own.kind in WORK and own.order in found), None
        )
        if wanted and first:
            self.gantt.reveal(first)

    def _pinnable(self) -> Activity | None:
        selected = self.gantt.picture.selected if self.gantt.picture else None
        return (
            selected if selected and selected.kind == "step" and not self._solving.running else None
        )

    def _toggle_pin(self) -> None:
        if (step := self._pinnable()) and self._chart:
            pinned = self._chart.plant.by_step[step.order, step.step].pin
            (pins.unpin if pinned else pins.pin)(self._document, [step])

    def _pin_before(self, time: float | None) -> None:
        """Pin all that starts before a time; with None, unpin everything."""
        if self._chart and time is None:
            pins.unpin(self._document, self._chart.schedule.steps)
        elif self._chart and time is not None:
            pins.pin(
                self._document,
                [row for row in self._chart.activities if row.kind == "step" and row.start < time],
            )

    def _open_menu(self, point: QPoint) -> None:
        if (picture := self.gantt.picture) and not self._solving.running:
            time, menu = picture.chart.plant.scale.rounded(picture.time_at(point.x())), QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            text = f"Pin everything before {picture.chart.plant.scale.describe(time)}"
            menu.addActions(
                [
                    self.pin_action,
                    action(menu, text, lambda: self._pin_before(time)),
                    self._plan_actions[3],
                ]
            )
            menu.popup(self.gantt.viewport().mapToGlobal(point))

    def _keep_as(self) -> None:
        document = self._document
        suggestion = f"Scenario {len(document.state.scenarios) + 1}"
        name, agreed = QInputDialog.getText(
            self, "Keep this plan", "Name of the new scenario:", text=suggestion
        )
        if agreed and name.strip() and document.scenario:
            document.set_plan("Keep scenario", document.scenario, name.strip())

    def _compare(self) -> None:
        if plant := self._document.plant:
            dialog = Comparison(self, self._document, plant)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.open()
