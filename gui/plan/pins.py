"""Pinning steps, trips and crews, and the chart's own menu."""

from collections.abc import Collection

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu

from gui.document import Document
from gui.gantt import Chart, GanttEditor, round_time
from gui.plan import pin_rows
from gui.plan.crew import CrewDialog
from gui.toolkit import action
from gui.wording import counted
from instances import Activity, edits


class PinCommands(QObject):
    """Pin, pin all before, unpin, hold back and choose a crew, as edits of the table `pins`."""

    crew_chosen = Signal(object, object)  # a step, and tables that the plan must be timed for

    def __init__(self, document: Document, gantt: GanttEditor) -> None:
        super().__init__(gantt)
        self._document = document
        self._gantt = gantt
        self._allowed = False
        self.toggle = action(self, "&Pin", self._toggle, "pin-outline", "Ctrl+K")
        self.before = action(self, "Pin everything &before this step", self._pin_before_selected)
        self.clear = action(self, "&Unpin all", self._unpin_all, "pin-off-outline")
        self.crew = action(
            self, "Choose the cre&w…", self._choose_crew, "account-hard-hat-outline", "Ctrl+Shift+K"
        )
        self.actions = [self.toggle, self.before, self.clear, self.crew]
        gantt.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        gantt.customContextMenuRequested.connect(self._open_menu)
        gantt.selected.connect(self._enable)

    @property
    def _chart(self) -> Chart | None:
        return self._gantt.picture.chart if self._gantt.picture and self._allowed else None

    @property
    def _chosen(self) -> list[Activity]:
        """The selected steps and loads that can be pinned."""
        return self._not_begun(self._gantt.selection)

    @property
    def _step(self) -> Activity | None:
        """The selected step, if it is alone."""
        chosen = self._chosen
        return chosen[0] if len(chosen) == 1 and chosen[0].kind == "step" else None

    def _not_begun(self, rows: Collection[Activity]) -> list[Activity]:
        if not (rows and (chart := self._chart)):
            return []
        begun = {row.load_key for row in chart.plant.actuals}
        return [row for row in rows if row.load_key not in begun and chart.counterpart(row)]

    def _are_pinned(self, rows: Collection[Activity]) -> bool:
        chart = self._chart
        return bool(chart and rows and all(pin_rows.is_pinned(chart.plant, row) for row in rows))

    def allow(self, allowed: bool) -> None:
        self._allowed = allowed
        self._enable()

    def _enable(self) -> None:
        chart = self._chart
        chosen = self._chosen
        step = self._step
        tables = self._document.tables
        self.toggle.setText("Un&pin" if self._are_pinned(chosen) else "&Pin")
        self.toggle.setEnabled(bool(chosen))
        self.before.setEnabled(bool(chosen))
        self.crew.setEnabled(bool(chart and step and chart.plant.by_step[step.key].step.skill))
        has_pins = tables["pins"].rows != pin_rows.earliest_starts(tables)
        self.clear.setEnabled(self._allowed and has_pins)

    def _toggle(self) -> None:
        if (chart := self._chart) and (chosen := self._chosen):
            rows = pin_rows.with_whole_trips(chart.schedule, chosen)
            if self._are_pinned(chosen):
                cells = dict.fromkeys(rows, pin_rows.UNPINNED)
                tables = pin_rows.with_cells(self._document.tables, cells)
                self._document.edit("Unpin", tables, keeps_plan=not self._any_in_the_past(rows))
            else:
                self._pin(chart, rows)

    def _pin_before_selected(self) -> None:
        if chosen := self._chosen:
            self.pin_before(min(row.start for row in chosen))

    def pin_before(self, time: float) -> None:
        if chart := self._chart:
            rows = chart.schedule.steps + chart.schedule.loads
            self._pin(chart, self._not_begun([row for row in rows if row.start < time]))

    def _pin(self, chart: Chart, rows: list[Activity]) -> None:
        document = self._document
        # A trip that a stale plan has before now can only be reported, not pinned.
        rows = [row for row in rows if row.kind == "step" or row.start >= chart.plant.now]
        cells = pin_rows.pinned_cells(chart.plant, chart.schedule, rows)
        document.edit("Pin", pin_rows.with_cells(document.tables, cells), keeps_plan=True)
        steps = sum(row.kind == "step" for row in rows)
        trips = len({(row.resource, row.start) for row in rows if row.kind == "trip"})
        counts = [counted(steps, "step")] if steps or not trips else []
        counts += [counted(trips, "trip")] if trips else []
        document.told.emit(f"Pinned {' and '.join(counts)}. Solve plans around pins.")

    def _unpin_all(self) -> None:
        document = self._document
        chart = self._chart
        tables = edits.with_rows(document.tables, "pins", pin_rows.earliest_starts(document.tables))
        steps = chart.schedule.steps if chart else ()
        document.edit("Unpin", tables, keeps_plan=not self._any_in_the_past(steps))

    def _choose_crew(self) -> None:
        if (chart := self._chart) and (step := self._step):
            dialog = CrewDialog(self._gantt, chart.plant, chart.schedule, step)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(lambda: self._pin_crew(step, dialog.crew))
            dialog.open()

    def _pin_crew(self, step: Activity, crew: list[str]) -> None:
        tables = pin_rows.with_cells(self._document.tables, {step: {"workers": crew}})
        if crew and set(crew) != set(step.workers):
            self.crew_chosen.emit(step, tables)
        else:
            self._document.edit("Choose the crew", tables, keeps_plan=True)

    def hold_back(self, step: Activity, time: float | None) -> None:
        """Set a step's earliest start, or with None take it away. A pin after it stays."""
        if (chart := self._chart) is None:
            return
        cells = {"not_before": None if time is None else chart.plant.scale.date(time) or time}
        is_moved = time is not None and time > step.start
        if is_moved:
            cells["start"] = None
        tables = pin_rows.with_cells(self._document.tables, {step: cells})
        self._document.edit("Set earliest start", tables, keeps_plan=not is_moved)

    def _any_in_the_past(self, rows: Collection[Activity]) -> bool:
        """Without its pin, such a step may not start when it does."""
        chart = self._chart
        return chart is not None and any(
            row.start < chart.plant.now for row in self._not_begun(rows)
        )

    def _open_menu(self, point: QPoint) -> None:
        if (chart := self._chart) and (picture := self._gantt.picture):
            time = round_time(chart.plant.scale, picture.time_at(point.x()), picture.zoom)
            menu = QMenu(self._gantt)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            if self._chosen:
                self._offer_moves(menu, chart, time)
                menu.addSeparator()
            text = f"Pin everything before {chart.plant.scale.describe(time)}"
            menu.addActions([self.toggle, action(menu, text, lambda: self.pin_before(time))])
            menu.addAction(self.clear)
            if step := self._step:
                menu.addSeparator()
                if chart.plant.workers:
                    menu.addAction(self.crew)
                self._offer_limits(menu, chart, step, time)
            menu.popup(self._gantt.viewport().mapToGlobal(point))

    def _offer_moves(self, menu: QMenu, chart: Chart, time: float) -> None:
        gantt = self._gantt
        whole = action(menu, "Select the whole &order", gantt.select_orders, keys="Ctrl+A")
        text = f"&Move the selection to {chart.plant.scale.describe(time)}"
        menu.addActions([whole, action(menu, text, lambda: gantt.move_selection_to(time))])

    def _offer_limits(self, menu: QMenu, chart: Chart, step: Activity, time: float) -> None:
        text = f"Start the selected step no earlier than {chart.plant.scale.describe(time)}"
        menu.addAction(action(menu, text, lambda: self.hold_back(step, time), "clock-start"))
        if chart.plant.by_step[step.key].not_before:
            text = "Remove its earliest start"
            menu.addAction(action(menu, text, lambda: self.hold_back(step, None)))
