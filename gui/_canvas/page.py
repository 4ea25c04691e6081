"""The page on which the plant is drawn."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from gui._app.messages import label
from gui._app.page import Page, split
from gui._app.theme import action, icon, theme
from gui._canvas import drawing
from gui._canvas.scene import PlantScene
from gui._canvas.view import Canvas
from gui._document import edits
from gui._document.document import Document
from gui._document.edits import Place
from gui._tables.deleting import delete_rows
from gui._tables.faults import FaultList
from gui._tables.form import Form
from gui._tables.view import drop_down
from instances import Tables
from instances._tables.schema import PLANT_TABLES

_TOOLS = {
    "Select": (
        "cursor-default-outline",
        "Drag to move. Drag with the right button to pan, and scroll to zoom.",
    ),
    "Lane": ("arrow-right-bold-outline", "Drag from one site to another."),
    "Route": ("routes", "Click the machines in the order of the product's steps. Esc ends it."),
}


class _ToolButton(QToolButton):
    """It can be clicked, or dragged to where the thing should go."""

    dropped = Signal(QPoint)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.unsetCursor()
        if not self.rect().contains(event.position().toPoint()):
            self.dropped.emit(self.mapToGlobal(event.position().toPoint()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if event.buttons() and self.text() in drawing.PALETTE:
            self.setCursor(self.icon().pixmap(32))


class LayoutPage(Page):
    told = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.scene = document, PlantScene()
        self.canvas, self.inspector, self.faults = (
            Canvas(self.scene),
            Form(document),
            FaultList(document),
        )
        self.buttons: dict[str, _ToolButton] = {}
        self._needs_fit = True
        self._wanted: set[Place] | None = None
        self.product = drop_down([])
        self.product.setMinimumWidth(190)
        self._build_tools()
        middle = split(Qt.Orientation.Vertical, (self.canvas, 600), (self.faults, 70))
        self.column.addWidget(
            split(
                Qt.Orientation.Horizontal,
                (self._palette(), 140),
                (middle, 820),
                (self.inspector, 290),
            ),
            1,
        )
        self.canvas.moved.connect(self._move)
        self.canvas.used.connect(self._use_tool)
        self.scene.selectionChanged.connect(self._inspect)
        self.product.activated.connect(self.outdate)
        document.plant_changed.connect(self.outdate)
        document.opened.connect(self._opened)
        theme.changed.connect(self.outdate)
        self.choose_tool("Select")

    def _build_tools(self) -> None:
        actions = [
            action(self, "Duplicate", self._duplicate, "content-duplicate", "Ctrl+D"),
            action(self, "Delete", self._delete, "delete-outline", "Del"),
            action(self, "Arrange", self._arrange, "auto-fix"),
            action(self, "Fit", self.canvas.fit, "fit-to-screen-outline", "Home"),
        ]
        self.tools.addActions(actions)
        keys = [*actions, action(self, "Select", partial(self.choose_tool, "Select"), keys="Esc")]
        for own in keys:
            own.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.canvas.addActions(keys)
        self.tools.addSeparator()
        self.tools.addWidget(label(" Routing of "))
        self.tools.addWidget(self.product)
        self.tools.addAction(action(self, "New product", self._new_product, "plus"))

    def _palette(self) -> QWidget:
        palette, group = QWidget(), QButtonGroup(self)
        layout = QVBoxLayout(palette)
        layout.setSpacing(2)
        for heading, entries in (
            ("Tools", {name: own[0] for name, own in _TOOLS.items()}),
            ("Add", {name: own[1] for name, own in drawing.PALETTE.items()}),
        ):
            layout.addWidget(label(heading, "muted"))
            for name, symbol in entries.items():
                button = self.buttons[name] = _ToolButton()
                button.setText(name)
                button.setIcon(icon(symbol))
                button.setCheckable(True)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
                button.clicked.connect(partial(self.choose_tool, name))
                button.dropped.connect(partial(self._drop, name))
                group.addButton(button)
                layout.addWidget(button)
            layout.addSpacing(12)
        layout.addStretch()
        return palette

    def choose_tool(self, name: str, *_: object) -> None:
        self.canvas.tool = name
        self.buttons[name].setChecked(True)
        self.canvas.viewport().setCursor(
            Qt.CursorShape.ArrowCursor if name == "Select" else Qt.CursorShape.CrossCursor
        )
        self.canvas.setFocus()
        self.told.emit(_TOOLS[name][1] if name in _TOOLS else "Click where it should go.")

    def _opened(self) -> None:
        self._needs_fit, self._wanted = True, set()
        self.product.clear()
        self.outdate()

    def refresh(self) -> None:
        tables, chosen = self._document.tables, self.scene.chosen()
        places = (
            {shape.place for shape in chosen if shape.place}
            if self._wanted is None
            else self._wanted
        )
        products = edits.names_of(tables, ("product",))
        product = self.product.currentText() or next(iter(products), "Product 1")
        self.product.clear()
        self.product.addItems(products)
        self.product.setCurrentText(product)
        faults = {
            (fault.table, fault.row): fault.message
            for fault in self._document.faults
            if fault.row is not None
        }
        self.scene.blockSignals(True)
        self.scene.draw(tables, product, faults)
        self.scene.select({place for place in places if place[1] < len(tables[place[0]].rows)})
        self.scene.blockSignals(False)
        self._wanted = None
        self._inspect()
        if self._needs_fit:
            self._needs_fit = False
            QTimer.singleShot(0, self.canvas, self.canvas.fit)

    def _inspect(self) -> None:
        chosen, document = self.scene.chosen(), self._document
        if len(chosen) != 1 or chosen[0].place is None:
            self.inspector.show_values("Select one thing to see its details.", (), {}, {}, None)
            return
        (table, row), site = chosen[0].place, chosen[0].site
        rows = document.tables[table].rows
        columns = [
            column for column in PLANT_TABLES[table].columns if column.name not in ("x", "y")
        ]
        faults = {f.column: f.message for f in document.faults if (f.table, f.row) == (table, row)}

        def store(column: str, text: str) -> None:
            place = self._ensure_row(site) if site else (table, row)
            self._wanted = {place}
            document.set_cell(*place, column, text)

        title = "Step" if table == "routings" else table[:-1].title()
        self.inspector.show_values(
            title, columns, rows[row] if row < len(rows) else {"site": site}, faults, store
        )

    def _ensure_row(self, site: str) -> Place:
        self._document.edit("Place the sites", drawing.settle(self._document.tables))
        return drawing.site_place(self._document.tables, site)

    def _edit(self, text: str, tables: Tables, *selected: Place) -> None:
        self._wanted = set(selected)
        self._document.edit(text, tables)
        if self._wanted is not None:  # a large plant is not announced at once
            self.refresh()

    def _selection(self) -> tuple[list[str], list[Place]]:
        chosen, things = self.scene.chosen(), self.scene.layout.things
        return [shape.site for shape in chosen if shape.site], [
            shape.place for shape in chosen if shape.place in things
        ]

    def _drop(self, name: str, on_screen: QPoint) -> None:
        point = self.canvas.viewport().mapFromGlobal(on_screen)
        if name in drawing.PALETTE and self.canvas.viewport().rect().contains(point):
            self._add(name, self.canvas.mapToScene(point))

    def _add(self, kind: str, point: QPointF) -> None:
        self._edit(
            f"Add {kind.lower()}", *drawing.add(self._document.tables, kind, point.x(), point.y())
        )
        self.choose_tool("Select")

    def _use_tool(self, pressed: QPointF, released: QPointF) -> None:
        tool, tables = self.canvas.tool, self._document.tables
        if tool == "Lane":
            origin, goal = (self.canvas.shape_at(point, "sites") for point in (pressed, released))
            if origin and goal and origin is not goal:
                self._edit("Add lane", *drawing.add_lane(tables, origin.site, goal.site))
            else:
                self.told.emit(_TOOLS[tool][1])
        elif tool != "Route":
            self._add(tool, released)
        elif (shape := self.canvas.shape_at(released, "machines")) and shape.place:
            product = self.product.currentText().strip() or edits.fresh_name(tables, "Product")
            self.product.setCurrentText(product)
            self._edit(
                "Add step",
                *drawing.add_step(
                    tables, product, tables["machines"].rows[shape.place[1]]["machine"]
                ),
            )

    def _new_product(self) -> None:
        self.product.setCurrentText(edits.fresh_name(self._document.tables, "Product"))
        self.choose_tool("Route")
        self.refresh()

    def _move(self, right: float, down: float) -> None:
        sites, things = self._selection()
        tables = drawing.move(self._document.tables, sites, things, right, down)
        self._edit("Move", tables, *things, *(drawing.site_place(tables, site) for site in sites))

    def _duplicate(self) -> None:
        sites, things = self._selection()
        if sites or things:
            self._needs_fit = bool(sites)
            self._edit("Duplicate", drawing.duplicate(self._document.tables, sites, things))

    def _delete(self) -> None:
        chosen = [(shape.site, shape.place) for shape in self.scene.chosen() if shape.place]
        places = {self._ensure_row(site) if site else place for site, place in chosen}
        self._wanted = set()
        delete_rows(self, self._document, places)

    def _arrange(self) -> None:
        self._needs_fit = True
        self._edit("Arrange", drawing.arrange(self._document.tables))
