"""Two scenarios side by side: their changes, figures, odds, orders and charts."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QGridLayout,
    QListWidget,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from gui.document import Document
from gui.gantt import Chart, GanttView, axis_for, overview_folds
from gui.plan.figures import TITLES, caption_of, figures_of
from gui.plan.what_if.odds import OddsLine
from gui.plan.what_if.orders import OrderChanges
from gui.toolkit import beside, choice_box, label, split, stacked, stretch, theme
from instances import Activity, InputError, Plant, build
from instances.files import rival_name
from instances.tables import fingerprint

_STALE = "Made before its plant's last changes; its figures are for the plant as it is now."
_MOST_CHANGES_IN_THE_LINE = 2
_WIDEST_CHOICE = 240


class ScenarioComparison(QDialog):
    """Each plan is measured in its own plant. Zooming or selecting in one chart does so in both."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare scenarios")
        self.resize(parent.window().size() * 0.96)
        self._state = document.state
        self._shown_plant = document.plant
        self._charts: dict[str, Chart] = {}
        self.choices = [QComboBox(), QComboBox()]
        self.views = [GanttView(), GanttView()]
        self.cells = [{title: label() for title in TITLES} for _ in range(3)]
        self._titles = {title: label(role="muted") for title in TITLES}
        self._captions = [label(role="heading"), label(role="heading")]
        self._notes = [label(role="hint"), label(role="hint")]
        self.summary = label(wrap=True)
        self.warning = label(role="banner", wrap=True)
        self.odds = OddsLine(self, document)
        self.orders = OrderChanges()
        self.changes = QListWidget()
        self.rows = choice_box({"By machine": False, "By order": True}, "What the rows are")
        current = self._state.current
        for side, name in enumerate((rival_name(self._state.scenarios, current), current)):
            self._set_up(side, name)
        self._panes = split(Qt.Orientation.Horizontal, (self._pane(0), 600), (self._pane(1), 600))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(stacked(stretch(self._panes), self._chart_controls()), "Charts")
        self.tabs.addTab(self.orders, "Orders")
        self.tabs.addTab(self.changes, "Changes")
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.accept)
        self.rows.activated.connect(self._show_charts)
        self.odds.known.connect(self.orders.show_odds)
        self.finished.connect(self.odds.controller.abandon)
        layout = QVBoxLayout(self)
        layout.addLayout(self._table())
        for widget in (self.summary, self.odds, self.warning):
            layout.addWidget(widget)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(close, alignment=Qt.AlignmentFlag.AlignRight)
        self._show()
        self.tabs.setFocus()

    def _set_up(self, side: int, name: str) -> None:
        choice = self.choices[side]
        choice.addItems(list(self._state.scenarios))
        choice.setCurrentIndex(choice.findText(name))
        choice.setMaximumWidth(_WIDEST_CHOICE)
        choice.setAccessibleName(("First scenario", "Second scenario")[side])
        choice.activated.connect(self._show)
        view = self.views[side]
        view.shifted.connect(partial(self._follow, side))
        view.selected.connect(partial(self._select, 1 - side))
        view.outline = self.views[0].outline
        view.folded.connect(self.views[1 - side].rearrange)
        other_bar = self.views[1 - side].verticalScrollBar()
        view.verticalScrollBar().valueChanged.connect(other_bar.setValue)

    def _table(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(3)
        for line, widget in enumerate((*self.choices, label("Change", "muted")), 1):
            grid.addWidget(widget, line, 0)
        for column, title in enumerate(TITLES, 1):
            grid.addWidget(self._titles[title], 0, column)
            for line, cells in enumerate(self.cells, 1):
                grid.addWidget(cells[title], line, column)
        return grid

    def _pane(self, side: int) -> QWidget:
        head = beside(self._captions[side], self._notes[side], margin=4)
        head.layout().setStretch(1, 1)  # type: ignore[union-attr]
        return stacked(head, self.views[side])

    def _chart_controls(self) -> QWidget:
        above = QCheckBox("One above the other")
        above.toggled.connect(self._stack)
        hint = label("Ctrl and the wheel zoom both; a click lights an order in both.", "muted")
        return beside(self.rows, above, hint, None, margin=4)

    def _stack(self, is_stacked: bool) -> None:
        ways = Qt.Orientation
        self._panes.setOrientation(ways.Vertical if is_stacked else ways.Horizontal)

    @property
    def _names(self) -> tuple[str, str]:
        return self.choices[0].currentText(), self.choices[1].currentText()

    def _plant_of(self, name: str) -> Plant:
        tables = self._state.tables_of(name)
        return (
            self._shown_plant
            if self._shown_plant and tables is self._state.tables
            else build(tables)
        )

    def _show(self) -> None:
        from simulation.comparing import compare

        names = self._names
        for name in set(names) - set(self._charts):
            try:
                self._charts[name] = Chart(
                    self._plant_of(name), self._state.scenarios[name].schedule
                )
            except InputError as error:
                self._refuse(f"The tables of '{name}' have faults. {error.faults[0]}")
                return
        first, second = ((self._charts[name].plant, self._charts[name].schedule) for name in names)
        comparison = compare(first, second)
        self._warn([*comparison.notes, *self._lapses()])
        self._show_changes(comparison.changes, comparison.describe_orders())
        self._show_figures()
        self._show_charts()
        self.orders.show_orders(second[0], names, comparison)
        self.odds.show_odds_of(names, [(plant.tables, plan) for plant, plan in (first, second)])
        self.tabs.setVisible(True)

    def _refuse(self, reason: str) -> None:
        """Nothing of the pair before may stay on show under the new names."""
        self._warn([reason])
        self.summary.clear()
        self.odds.show_odds_of(self._names, [])
        self.tabs.setVisible(False)
        for cells in self.cells:
            for cell in cells.values():
                cell.clear()

    def _warn(self, notes: list[str]) -> None:
        self.warning.setText(" ".join(notes))
        self.warning.setVisible(bool(notes))

    def _lapses(self) -> list[str]:
        state = self._state
        names = dict.fromkeys(self._names)
        lapsed = (name for name in names if state.scenarios[name].applied_to(state.base).lapsed)
        return [f"'{name}' has changes that can no longer be made." for name in lapsed]

    def _show_changes(self, changes: tuple[str, ...], on_orders: str) -> None:
        self.changes.clear()
        self.changes.addItems(changes or ["The two have the same tables."])
        told = "; ".join(changes[:_MOST_CHANGES_IN_THE_LINE]) or "The same plant"
        if (rest := len(changes) - _MOST_CHANGES_IN_THE_LINE) > 0:
            told += f"; and {rest:,} more under Changes"
        self.summary.setText(f"{told}. {on_orders}")

    def _show_figures(self) -> None:
        figures = []
        for side, name in enumerate(self._names):
            chart = self._charts[name]
            scenario = self._state.scenarios[name]
            is_fresh = scenario.fingerprint == fingerprint(chart.plant.tables)
            figures.append(figures_of(chart, scenario.bound if is_fresh else None))
            self._captions[side].setText(name)
            self._notes[side].setText("" if is_fresh else _STALE)
        for title in TITLES:
            first, second = (side_figures[title] for side_figures in figures)
            change, colour = second.change_from(first)
            column = self._titles[title], *(cells[title] for cells in self.cells)
            texts = caption_of(title, chart.plant), first.text, second.text, change
            for cell, text in zip(column, texts, strict=True):
                cell.setText(text)
                cell.setVisible(first.tells or second.tells)
            self.cells[2][title].setStyleSheet(f"color: {theme.colour(colour).name()}")

    def _show_charts(self) -> None:
        charts = [self._charts[name] for name in self._names]
        start = min(chart.start for chart in charts)
        end = max(chart.end for chart in charts)
        axis = axis_for(charts)
        if not self.views[0].picture:
            self.views[0].outline.folded = overview_folds(charts[0])
        for view, chart in zip(self.views, charts, strict=True):
            chart.start = start
            chart.end = end
            view.shared_axis = axis
            view.show_chart(chart, self.rows.currentData())

    def _follow(self, leader: int) -> None:
        picture = self.views[leader].picture
        other = self.views[1 - leader]
        if picture:
            other.blockSignals(True)
            other.set_window(picture.since, picture.zoom)
            other.blockSignals(False)

    def _select(self, side: int, activity: Activity | None) -> None:
        if picture := self.views[side].picture:
            self.views[side].blockSignals(True)
            self.views[side].select(activity and picture.chart.counterpart(activity))
            self.views[side].blockSignals(False)
