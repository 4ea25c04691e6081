"""Showing a plant on the Layout page, and keeping its parts agreed on what is selected."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.canvas.inspector import Inspector, first_steps
from gui.canvas.palette import Palette
from gui.canvas.products import Products
from gui.canvas.scene import PlantScene
from gui.canvas.selection import Selection
from gui.canvas.view import Canvas
from gui.document import Document
from gui.tables import FaultList
from gui.toolkit import WindowPage, split, theme
from instances import Fault, edits
from instances.edits import Place

_SHOWN = (
    *("machines", "vehicles", "workers", "sites", "lanes", "routings", "orders"),
    *("pools", "stock", "materials"),
)
_FEW_STEPS = 6  # a plant with fewer, and one order at most, still gets hints


class LayoutView(WindowPage):
    """The canvas, with its palette, its product's steps, its inspector and the plant's faults."""

    fault_elsewhere = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.scene = PlantScene()
        self.canvas = Canvas(self.scene)
        self.inspector = Inspector(document)
        self.tray = Palette(self.canvas)
        self.products = Products(document)
        self.faults = FaultList(document)
        self._selection = Selection(document.tables)
        self._needs_fit = True
        self._fit_soon = QTimer(self, singleShot=True, interval=0)
        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tray)
        column.addWidget(self.products, 1)
        middle = split(Qt.Orientation.Vertical, (self.canvas, 600), (self.faults, 64))
        parts = (side, 175), (middle, 830), (self.inspector, 285)
        self.column.addWidget(split(Qt.Orientation.Horizontal, *parts), 1)
        self.setFocusProxy(self.canvas)
        self._connect_parts()

    def _connect_parts(self) -> None:
        canvas = self.canvas
        document = self._document
        canvas.opened.connect(self.inspector.start_typing)
        canvas.selected.connect(self._read_selection)
        canvas.zoomed.connect(self._restore_marks)
        canvas.fit_lost.connect(self._fit_soon.start)
        self._fit_soon.timeout.connect(self.fit)
        self.tray.explained.connect(self.told)
        self.products.switched.connect(self._product_switched)
        self.products.chosen.connect(self.select)
        self.faults.chosen.connect(self._reveal)
        document.tables_changed.connect(self.outdate)
        document.faults_changed.connect(self._mark_faults)
        document.opened.connect(self._opened)
        theme.changed.connect(self.outdate)

    def _opened(self) -> None:
        self._needs_fit = True
        self._selection = Selection(self._document.tables)
        self.products.show_product("")
        self.canvas.set_tool("Select")
        self.tray.buttons["Select"].setChecked(True)
        self.outdate()

    def select(self, place: Place) -> None:
        """Select a row of any table that the page shows."""
        table, index = place
        rows = self._document.tables[table].rows
        if table in _SHOWN and index < len(rows):
            self._selection.choose([place], self._document.tables)
            if table in ("routings", "orders", "materials"):
                self.products.show_product(edits.product_of(self._document.tables, rows[index]))
            self.outdate()

    def refresh(self) -> None:
        tables = self._document.tables
        self.products.refresh()
        self.canvas.let_go()
        steps = first_steps(tables)
        is_new = (
            len(tables["orders"].rows) < 2
            and not self._document.scenario
            and len(tables["routings"].rows) < _FEW_STEPS
        )
        self.canvas.hint = next((text for text in steps if is_new and not steps[text]), "")
        self.scene.draw(tables, self.products.name)
        self._selection.carry_over(tables, self.scene.layout.sites)
        self._restore_marks()
        self._inspect()
        if self._needs_fit:
            self._needs_fit = False
            self._fit_soon.start()

    def fit(self) -> None:
        """Show all, with what has no stored place arranged for the pane as it is now."""
        if self.scene.room != self.canvas.room:
            self.scene.room = self.canvas.room
            self.outdate()
        self.canvas.fit()

    def _restore_marks(self) -> None:
        self.scene.select(self._selection.places, self._selection.sites)
        self._mark_faults()

    def _mark_faults(self) -> None:
        if self.isVisible():
            self.scene.mark(self._document.shown_faults)

    def _read_selection(self) -> None:
        self._selection.read(self.scene.chosen())
        for shape in self.scene.shapes:
            shape.has_selected_part = False
        self._inspect()

    def _inspect(self) -> None:
        tables = self._document.tables
        places = self._selection.rows(tables)
        place = places[0] if len(places) == 1 else None
        if centre := self._selection.centre(self.scene.layout):
            self.inspector.show_centre(centre)
        else:
            sites = self._selection.sites
            self.inspector.show_place(place, sites[0] if place and sites else "")
        self.products.highlight(place)

    def _things(self) -> list[Place]:
        return self._selection.things(self.scene.layout)

    def _reveal(self, fault: Fault) -> None:
        if fault.table not in _SHOWN or fault.row is None:
            self.fault_elsewhere.emit(fault)
            return
        self.select((fault.table, fault.row))
        self._show_selection()
        if field := self.inspector.fields.get(fault.column):
            field.setFocus()
            self.inspector.ensureWidgetVisible(field)
        else:
            self.fault_elsewhere.emit(fault)

    def _show_selection(self) -> None:
        if any(shape.has_selected_part for shape in self.scene.shapes):
            self.canvas.unfold(self.scene.layout.things[self._things()[0]])
        for shape in self.scene.chosen()[:1]:
            self.canvas.ensureVisible(shape.area, 0, 0)

    def _product_switched(self) -> None:
        self._selection.choose([], self._document.tables)
        self.refresh()
