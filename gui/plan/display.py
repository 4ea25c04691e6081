"""How the plan's chart is shown: its rows, its colours, its zoom, and what is searched for."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLineEdit, QToolBar, QToolButton

from gui.gantt import ZOOM_STEP, Chart, GanttView, Legend, colouring
from gui.plan.arranging import ArrangeCommands
from gui.toolkit import action, choice_box, icon, stretch
from gui.wording import counted
from instances import Activity, Plant
from instances.model import Task, own_cells

_COLOURS = ("order", "family", "lateness", "criticality")
_MOST_FAMILIES_NAMED = 8


class ChartTools(QToolBar):
    """`critical` gives what holds the plan up, and is asked only when that is to be shown."""

    told = Signal(str)

    def __init__(self, gantt: GanttView, critical: Callable[[], Collection[Activity]]) -> None:
        super().__init__()
        self._gantt = gantt
        self._critical = critical
        self._on_time: Mapping[str, float] = {}
        self._meanings: Mapping[str, QColor] = {}
        self._found: list[Activity] = []
        self.setProperty("role", "tools")
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.rows = choice_box({"By machine": False, "By order": True}, "What the rows are")
        self.colours = choice_box(
            {f"Colour by {aspect}": aspect for aspect in _COLOURS}, "What colours say"
        )
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.setToolTip(
            "An order, lot, product, family, step, machine, pool, item or customer. Enter goes on."
        )
        self.search.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setFixedWidth(160)
        self.legend = Legend()
        for widget in (self.rows, self.colours, self.search):
            self.addWidget(widget)
        zoom = gantt.zoom_by
        self.view_actions = [
            action(
                self, "Zoom out", partial(zoom, 1 / ZOOM_STEP), "magnify-minus-outline", "Ctrl+-"
            ),
            action(self, "Zoom in", partial(zoom, ZOOM_STEP), "magnify-plus-outline", "Ctrl++"),
            action(self, "Fit", gantt.fit, "fit-to-screen-outline", "Home"),
        ]
        self.arranging = ArrangeCommands(gantt)
        for command in (*self.view_actions, *self.arranging.actions):
            command.setPriority(command.Priority.LowPriority)  # shows its icon alone
            self.addAction(command)
        rows_button = self.widgetForAction(self.arranging.menu.menuAction())
        assert isinstance(rows_button, QToolButton)
        rows_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.last = self.addWidget(stretch(self.legend))
        self.rows.activated.connect(self._show_again)
        self.colours.activated.connect(self._show_again)
        gantt.rearranged.connect(self._explain)
        self.search.textChanged.connect(self._find)
        self.search.returnPressed.connect(self._find_next)

    def show_chart(self, chart: Chart | None, may_wait: bool = False) -> None:
        """With `may_wait`, a large chart is worked out between other events first."""
        colours, self._meanings = self._colouring(chart) if chart else (None, {})
        if chart and may_wait:
            self._gantt.show_soon(chart, self.rows.currentData(), colours)
        else:
            self._gantt.show_chart(chart, self.rows.currentData(), colours)

    def _explain(self) -> None:
        self.legend.explain(self._gantt.picture, self._meanings)

    def _show_again(self) -> None:
        if picture := self._gantt.picture:
            self.show_chart(picture.chart)
            if picture.selected:
                self._gantt.reveal(picture.selected)

    def show_risk(self, on_time: Mapping[str, float]) -> None:
        """Colour by each order's chance of being on time; with none given, offer that no more."""
        if self._on_time:
            self.colours.setCurrentIndex(self.colours.currentIndex() % len(_COLOURS))
            self.colours.removeItem(len(_COLOURS))
        self._on_time = on_time
        if on_time:
            self.colours.addItem("Colour by risk", "risk")
            self.colours.setCurrentIndex(len(_COLOURS))
            self._show_again()

    def _colouring(self, chart: Chart) -> tuple[colouring.Colouring, Mapping[str, QColor]]:
        marked = colouring.MARKED
        plain = colouring.PLAIN
        match self.colours.currentData():
            case "family":
                families = colouring.family_colours(chart.plant)
                few = len(families) <= _MOST_FAMILIES_NAMED
                return colouring.by_family(chart), families if few else {}
            case "lateness":
                return colouring.by_lateness(chart), {"Late": marked, "On time": plain}
            case "criticality":
                held = "Holds up late orders" if chart.late else "Holds up the finish"
                return colouring.by_membership(self._critical()), {held: marked, "Other": plain}
            case "risk":
                levels = {"Safe": 1.0, "At risk": colouring.AT_RISK, "Likely late": 0.0}
                meanings = {text: colouring.risk_colour(share) for text, share in levels.items()}
                return colouring.by_risk(self._on_time), meanings
        return colouring.by_order(chart), {}

    def _find(self, text: str) -> None:
        if (picture := self._gantt.picture) is None:
            return
        wanted = text.strip().casefold()
        chart = picture.chart
        firsts: dict[tuple[str, int], Activity] = {}
        for row in sorted(chart.schedule.steps, key=lambda row: row.start) if wanted else ():
            task = chart.plant.by_step.get(row.key)
            if (
                task
                and row.lot_key not in firsts
                and wanted in _searched_text(chart.plant, task, row)
            ):
                firsts[row.lot_key] = row
        self._found = list(firsts.values())
        self._gantt.select(None)
        self._gantt.light(({row.label for row in self._found} or {""}) if wanted else ())
        if wanted:
            orders = counted(len({row.order for row in self._found}), "order")
            is_split = any(row.lot for row in self._found)
            lots = f"{counted(len(firsts), 'lot')} of " if is_split else ""
            self.told.emit(f"Found {lots}{orders}.")
        if self._found:
            self._gantt.reveal(self._found[0])

    def _find_next(self) -> None:
        if self._found and (picture := self._gantt.picture):
            self._found.append(self._found.pop(0))
            self._gantt.select(picture.chart.counterpart(self._found[-1]), reveal=True)


def _searched_text(plant: Plant, task: Task, row: Activity) -> str:
    """All the names by which a step is found."""
    names = [row.label, task.order.product, task.step.family, row.step, row.resource]
    if row.lot:
        names += [f"{row.order}/{row.lot}", f"{row.order} lot {row.lot}"]
    if mode := task.options.get(row.resource):
        names += [need.pool for need in mode.needs]
    names += [material.item for material in task.step.takes]
    names += [*own_cells(plant, task.order).values(), *own_cells(plant, task.step).values()]
    return "\n".join(names).casefold()
