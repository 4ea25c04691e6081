"""The page on which the plant is drawn: its commands, and the edits that they make."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from gui.canvas import drawing
from gui.canvas.floor_plan import Box
from gui.canvas.items import CanvasItem
from gui.canvas.showing import LayoutView
from gui.document import Document
from gui.tables import delete_rows
from gui.toolkit import action, messages, stretch
from instances import Tables, edits
from instances.edits import Place

_ZOOM_STEP = 1.25


class LayoutPage(LayoutView):
    """Each gesture on the canvas becomes one edit of the document's tables."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._build_tools()
        self._connect_edits()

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

    def _connect_edits(self) -> None:
        canvas = self.canvas
        canvas.moved.connect(self._move)
        canvas.placed.connect(self._add)
        canvas.lane_drawn.connect(self._add_lane)
        canvas.machine_clicked.connect(self._add_step)
        canvas.supply_clicked.connect(self._add_need)
        self.inspector.site_renamed.connect(self._rename_site)
        self.inspector.centre_renamed.connect(self._rename_centre)

    def _inspect(self) -> None:
        super()._inspect()
        tables = self._document.tables
        self.delete.setEnabled(bool(self._selection.rows(tables)))
        self.duplicate.setEnabled(bool(self._selection.sites or self._things()))
        has_steps = self.products.name in edits.names_of(tables, ("product",))
        self.add_order.setEnabled(has_steps)
        self.add_delay.setEnabled(len(edits.names_of(tables, ("site",))) <= 1)
        self._rename.setEnabled(has_steps)

    def _settled(self) -> Tables:
        """The tables with everything's place as it is shown, for an edit to start from."""
        self.canvas.is_fitted = False
        return drawing.fix_positions(self._document.tables, self.scene.content.pane)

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
