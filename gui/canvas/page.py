"""The page on which the plant is drawn."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.canvas import drawing
from gui.canvas.floor_plan import Box
from gui.canvas.inspector import Inspector, first_steps
from gui.canvas.items import CanvasItem
from gui.canvas.palette import Palette
from gui.canvas.products import Products
from gui.canvas.scene import PlantScene
from gui.canvas.selection import Selection
from gui.canvas.view import Canvas
from gui.document import Document
from gui.tables import FaultList, delete_rows
from gui.toolkit import WindowPage, action, messages, split, stretch, theme
from instances import Fault, Tables, edits
from instances.edits import Place

_SHOWN = (
    *("machines", "vehicles", "workers", "sites", "lanes", "routings", "orders"),
    *("pools", "stock", "materials"),
)
_ZOOM_STEP = 1.25
_FEW_STEPS = 6  # a plant with fewer, and one order at most, still gets hints


class LayoutPage(WindowPage):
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
        self._build_tools()
        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tray)
        column.addWidget(self.products, 1)
        middle = split(Qt.Orientation.Vertical, (self.canvas, 600), (self.faults, 64))
        parts = (side, 175), (middle, 830), (self.inspector, 285)
        self.column.addWidget(split(Qt.Orientation.Horizontal, *parts), 1)
        self.setFocusProxy(self.canvas)
        self._connect()

    def _build_tools(self) -> None:
        canvas = self.canvas
        zoom = self.canvas.zoom_by
        self.new_product = action(self, "New product", self._new_product, "plus")
        self.add_order = action(self, "Add order", self._add_order, "clipboard-plus-outline")
        self.add_delay = action(self, "Add delay", self._add_delay, "timer-sand")
        self.add_delay.setToolTip(
            "A step that takes only time, such as cooling. It needs one site."
        )
        self._rename = action(self, "Rename product", self._rename_product, "rename-outline")
        self.duplicate = action(self, "Duplicate", self._duplicate, "content-duplicate", "Ctrl+D")
        self.delete = action(self, "Delete", self._delete, "delete-outline", "Del")
        self.delete.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        self.arrange = action(self, "Arrange", self._arrange, "auto-fix")
        self.snap = action(self, "Snap", self._toggle_snap, "grid")
        self.snap.setCheckable(True)
        self.snap.setChecked(True)
        self.view_actions = [
            action(
                self, "Zoom out", partial(zoom, 1 / _ZOOM_STEP), "magnify-minus-outline", "Ctrl+-"
            ),
            action(self, "Zoom in", partial(zoom, _ZOOM_STEP), "magnify-plus-outline", "Ctrl++"),
            action(self, "Fit", self.fit, "fit-to-screen-outline", "Home"),
        ]
        self.tools.addActions([self.new_product, self._rename, self.add_order, self.add_delay])
        self.tools.addSeparator()
        self.tools.addActions([self.duplicate, self.delete, self.arrange, self.snap])
        self.tools.addWidget(stretch())
        for command in self.view_actions:
            command.setPriority(command.Priority.LowPriority)  # shows its icon alone
            self.tools.addAction(command)
        escape = action(self, "Select", partial(self.tray.choose, "Select"), keys="Esc")
        for command in (self.duplicate, self.delete, escape):
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            canvas.addAction(command)
            self.products.rows.addAction(command)

    def _connect(self) -> None:
        canvas = self.canvas
        document = self._document
        canvas.moved.connect(self._move)
        canvas.placed.connect(self._add)
        canvas.lane_drawn.connect(self._add_lane)
        canvas.machine_clicked.connect(self._add_step)
        canvas.supply_clicked.connect(self._add_need)
        canvas.opened.connect(self.inspector.start_typing)
        canvas.selected.connect(self._read_selection)
        canvas.zoomed.connect(self._restore_marks)
        canvas.fit_lost.connect(self._fit_soon.start)
        self._fit_soon.timeout.connect(self.fit)
        self.tray.explained.connect(self.told)
        self.products.switched.connect(self._product_switched)
        self.products.chosen.connect(self.select)
        self.faults.chosen.connect(self._reveal)
        self.inspector.site_renamed.connect(self._rename_site)
        self.inspector.centre_renamed.connect(self._rename_centre)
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

    def _settled(self) -> Tables:
        """The tables with everything's place as it is shown, for an edit to start from."""
        self.canvas.is_fitted = False
        return drawing.fix_positions(self._document.tables, self.scene.content.pane)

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
        self.delete.setEnabled(bool(places))
        self.duplicate.setEnabled(bool(self._selection.sites or self._things()))
        has_steps = self.products.name in edits.names_of(tables, ("product",))
        self.add_order.setEnabled(has_steps)
        self.add_delay.setEnabled(len(edits.names_of(tables, ("site",))) <= 1)
        self._rename.setEnabled(has_steps)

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

    def _edit(self, text: str, tables: Tables, *selected: Place) -> None:
        self._selection.choose(selected, tables)
        if tables == self._document.tables:
            self.refresh()
        self._document.edit(text, tables)

    def _add(self, kind: str, box: Box) -> None:
        self._edit(f"Add {kind.lower()}", *drawing.add(self._settled(), kind, box))
        self._show_selection()
        self.tray.choose("Select")
        self.told.emit("Double-click it to give it a name.")

    def _add_lane(self, origin: str, goal: str) -> None:
        is_new = (origin, goal) not in self.scene.content.lanes
        tables = self._settled() if is_new else self._document.tables
        self._edit("Add lane", *drawing.add_lane(tables, origin, goal))
        self.tray.choose("Select")
        self.told.emit("Set the lane's travel time on the right. Goods go one way along it.")

    def _add_step(self, shape: CanvasItem, alternative: bool) -> None:
        tables = self._settled()
        product = self.products.name
        row = tables["machines"].rows[shape.places[0][1]]
        machine = row["group" if shape.centre else "machine"]
        self._edit("Add step", *drawing.add_step(tables, product, machine, alternative))

    def _add_delay(self) -> None:
        self._edit("Add delay", *drawing.add_step(self._settled(), self.products.name, ""))
        self._show_selection()

    def _add_need(self, supply: Place) -> None:
        """For the selected step, or else the product's last."""
        tables = self._document.tables
        rows = enumerate(tables["routings"].rows)
        steps = [
            ("routings", index) for index, row in rows if row.get("product") == self.products.name
        ]
        if not steps:
            self.told.emit("Click a machine first, so that there is a step to give this to.")
            return
        step = next((step for step in steps if step in self._selection.places), steps[-1])
        self._edit("Add need", *drawing.add_need(tables, step, supply))

    def _add_order(self) -> None:
        self._edit("Add order", *drawing.add_order(self._document.tables, self.products.name))

    def _new_product(self) -> None:
        self.products.begin_new()
        self.tray.choose("Route")

    def _product_switched(self) -> None:
        self._selection.choose([], self._document.tables)
        self.refresh()

    def _rename_product(self) -> None:
        old = self.products.name
        if (new := messages.ask_text(self, "New name of this product:", old)) and new != old:
            if new in edits.names_of(self._document.tables, ("product",)):
                self.told.emit(f"Not renamed: the name '{new}' is taken.")
                return
            self.products.show_product(new)
            self._document.rename(edits.Rename("product", old, new))

    def _rename_site(self, old: str, new: str) -> None:
        document = self._document
        change = edits.Rename("site", old, new)
        if not edits.is_taken(document.tables, change):
            self._selection.sites = [new]
        document.rename(change, self._settled())

    def _rename_centre(self, old: str, new: str) -> None:
        self._document.rename(edits.Rename("group", old, new))
        self._inspect()

    def _move(self, right: float, down: float) -> None:
        document = self._document
        if self._selection.sites or self._things():
            moved = drawing.move(
                self._settled(), self._selection.sites, self._things(), right, down
            )
            document.edit("Move", moved)

    def _duplicate(self) -> None:
        tables, copies = drawing.duplicate(self._settled(), self._selection.sites, self._things())
        self._needs_fit = bool(self._selection.sites)
        self._edit("Duplicate", tables, *copies)

    def _delete(self) -> None:
        tables = self._settled()
        delete_rows(self, self._document, set(self._selection.rows(tables)), tables)

    def _arrange(self) -> None:
        self._needs_fit = True
        self._edit("Arrange", drawing.arrange(self._document.tables))

    def _toggle_snap(self) -> None:
        self.canvas.snaps = self.snap.isChecked()
        self.canvas.viewport().update()
