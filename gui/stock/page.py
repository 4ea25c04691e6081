"""The page with each item's stock, and the command that adds the orders for missing parts."""

from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidgetItem,
)

from gui.document import Document
from gui.plotting import DrawingView
from gui.stock.chart import StockChart
from gui.stock.dialog import ExplosionDialog
from gui.stock.items import Item, items_of
from gui.toolkit import Listing, WindowPage, action, icon, label, split, stretch, theme, warn
from gui.wording import counted
from instances import InputError, Plant, explode
from instances.model import format_number

_NO_ITEMS = (
    "No step takes anything from stock.\n"
    "List what each product takes under Materials, and what there is under Stock."
)
_NO_PLAN = "There is no plan yet. Solve, to see when each item is taken."
_STALE = "The plant has changed since this plan was made. Solve to bring the stock up to date."
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_STATE = 4  # its column
_FIGURES = (1, 2, 3)  # the columns, in both lists
_STATE = 4  # the column
_RUN_OUT = 1.05  # the axis goes on past the last change, so that the last level shows


class _RightAligned(QStyledItemDelegate):
    """Figures, so that their digits stand above each other."""

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment = _RIGHT


def _align_figures(listing: Listing) -> None:
    """The figures take little room, and leave the rest to the names at both ends."""
    for column in _FIGURES:
        listing.setItemDelegateForColumn(column, _RightAligned(listing))
        listing.headerItem().setTextAlignment(column, _RIGHT)
        listing.header().setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
        listing.setColumnWidth(column, listing.fontMetrics().horizontalAdvance("10,000,000.5") + 12)


class StockPage(WindowPage):
    """The items beside the chosen one's stock over time, under the current plan."""

    table_wanted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._items: list[Item] = []
        self._chosen = ""
        self.dialog: ExplosionDialog | None = None
        self.items = Listing("Item", "At the start", "To come", "Taken", "State")
        self.items.header().setStretchLastSection(False)
        self.items.header().setSectionResizeMode(_STATE, QHeaderView.ResizeMode.ResizeToContents)
        self.chart = DrawingView(_NO_ITEMS)
        self.movements = Listing("When", "In", "Out", "Stock", "Taken by")
        self.banner = label(role="banner", wrap=True)
        self.items.setAccessibleName("Items")
        _align_figures(self.items)
        _align_figures(self.movements)
        self._build_tools()
        right = split(Qt.Orientation.Vertical, (self.chart, 380), (self.movements, 240))
        self.column.addWidget(split(Qt.Orientation.Horizontal, (self.items, 480), (right, 800)), 1)
        self.column.addWidget(self.banner)
        self.setFocusProxy(self.items)
        self.items.currentItemChanged.connect(self._choose)
        self.filter.textChanged.connect(self._filter)
        document.opened.connect(self.filter.clear)
        for signal in (document.plant_changed, document.plan_changed, theme.changed):
            signal.connect(self.outdate)

    def _build_tools(self) -> None:
        self.explode = action(self, "E&xplode the bills of material…", self._explode, "file-tree")
        self.explode.setToolTip("Add orders for the parts that are short, and list what to buy")
        self.filter = QLineEdit(placeholderText="Filter items", clearButtonEnabled=True)
        self.filter.setFixedWidth(170)
        self.tools.addAction(self.explode)
        self.tools.addSeparator()
        for text, table in (("Edit materials", "materials"), ("Edit stock", "stock")):
            self.tools.addAction(
                action(self, text, partial(self.table_wanted.emit, table), "table")
            )
        self.tools.addWidget(stretch())
        self.tools.addWidget(self.filter)

    def start_search(self) -> None:
        self.filter.setFocus()

    def refresh(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        self._items = items_of(plant, scenario.schedule if scenario else None) if plant else []
        self.chart.empty_text = _NO_ITEMS if plant else "Mend the plant's faults to see its stock."
        self.items.setVisible(bool(self._items))
        self.movements.setVisible(bool(self._items))
        self.items.blockSignals(True)
        entries = self.items.fill(
            (item.name, *map(format_number, (item.on_hand, item.to_come, item.demand)), item.state)
            for item in self._items
        )
        for entry, item in zip(entries, self._items, strict=True):
            if item.is_lacking:
                entry.setIcon(_STATE, icon("alert-circle", theme.colour("bad")))
                entry.setForeground(_STATE, theme.colour("bad"))
        names = [item.name for item in self._items]
        if entries:
            self.items.setCurrentItem(
                entries[names.index(self._chosen) if self._chosen in names else 0]
            )
        self.items.blockSignals(False)
        self._filter()
        self._show_item()
        self.banner.setText(self._advice())
        self.banner.setVisible(bool(self.banner.text()))

    def _advice(self) -> str:
        document = self._document
        if short := sum(bool(item.short) for item in self._items):
            return (
                f"No plan is possible: {counted(short, 'item')} can never suffice. "
                "Explode adds the orders for parts, and lists what to buy."
            )
        if document.shortages:
            return document.shortages[0].message
        if not self._items:
            return ""
        return _STALE if document.stale else "" if document.scenario else _NO_PLAN

    def _filter(self) -> None:
        wanted = self.filter.text().strip().casefold()
        for row, item in enumerate(self._items):
            self.items.setRowHidden(row, self.items.rootIndex(), wanted not in item.name.casefold())

    def _choose(self, entry: QTreeWidgetItem | None) -> None:
        if entry:
            self._chosen = entry.text(0)
            self._show_item()

    def _show_item(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        entry = self.items.currentItem()
        if plant is None or entry is None:
            self.chart.show_drawing(None)
            self.movements.clear()
            return
        item = self._items[self.items.indexOfTopLevelItem(entry)]
        times = [level.time for level in item.history[-1:]]
        if scenario:
            times += [step.end for step in scenario.schedule.steps]
        else:
            times += [order.due or 0 for order in plant.orders.values()]
        until = _RUN_OUT * max([0.0, *times]) or 1
        self.chart.show_drawing(StockChart(item, plant.scale, until, scenario is not None))
        self.movements.fill(item.movements())

    def _explode(self) -> None:
        if (plant := self._document.plant) is None:
            self.told.emit("Mend the plant's faults first.")
            return
        try:
            explosion = explode(plant)
        except InputError as error:
            warn(self, str(error))
            return
        if not explosion.orders and not explosion.purchases:
            self.told.emit(explosion.headline())
            return
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = ExplosionDialog(self.window(), plant, explosion)
        self.dialog.accepted.connect(partial(self._add, plant, self.dialog))
        self.dialog.open()

    def _add(self, plant: Plant, dialog: ExplosionDialog) -> None:
        buy = dialog.buy.isChecked()
        explosion = explode(plant, buy=buy)
        self._document.edit("Explode", explosion.tables)
        self.told.emit(f"{explosion.headline()} Undo takes it back.")
