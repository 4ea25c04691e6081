"""The canvas: selecting, moving, panning and zooming, and the clicks of the other tools."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsView

from gui.canvas import drawing, shapes
from gui.canvas.floor_plan import GRID, MEMBERS, Box, Size
from gui.canvas.items import CanvasItem
from gui.canvas.scene import PlantScene
from gui.toolkit import DRAG_THRESHOLD, theme

_ROOM = QRectF(-20_000, -20_000, 40_000, 40_000)
_NUDGES = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_RIM = 14  # pixels that stay free round a fitted drawing
_LEAST_ZOOM = 0.05
_MOST_ZOOM = 4
_WHEEL_ZOOM = 1.0015  # for each eighth of a degree
_LEAST_ZOOM_FOR_GRID = 0.4  # further out, its lines would be a grey wash


class Canvas(QGraphicsView):
    """`tool` is "Select", "Lane", "Route" or a thing of the palette."""

    selected = Signal()  # by the user
    moved = Signal(float, float)
    placed = Signal(str, object)  # a thing of the palette, and its box
    lane_drawn = Signal(str, str)
    machine_clicked = Signal(object, bool)  # its item or its work centre's, and whether with Shift
    supply_clicked = Signal(object)  # the place of a pool or an item
    opened = Signal()  # the selection, by a double click or F2
    zoomed = Signal()  # the scene has new items
    fit_lost = Signal()  # the pane of a fitted drawing has changed its size

    def __init__(self, scene: PlantScene) -> None:
        super().__init__(scene)
        self._scene = scene
        self.tool = "Select"
        self.snaps = True
        self.hint = ""
        self.is_fitted = False
        self._pressed: QPointF | None = None
        self._pointer: QPointF | None = None
        self._pan_from: QPoint | None = None
        self._held: CanvasItem | None = None  # what is dragged, or where a lane starts
        self.setAccessibleName("Layout")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFrameShape(QGraphicsView.Shape.NoFrame)
        self.setDragMode(QGraphicsView.DragMode.RubberBandDrag)
        self.setRubberBandSelectionMode(Qt.ItemSelectionMode.ContainsItemShape)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)
        self.setSceneRect(_ROOM)
        self.setAcceptDrops(False)  # dropped files are for the window
        self.setMouseTracking(True)

    def set_tool(self, tool: str) -> None:
        self.tool = tool
        self.let_go()
        crossed = tool != "Select"
        self.viewport().setCursor(
            Qt.CursorShape.CrossCursor if crossed else Qt.CursorShape.ArrowCursor
        )

    def let_go(self) -> None:
        """End any drag, without effect."""
        self._pressed = None
        self._held = None
        self._scene.carried = set()
        self.viewport().update()

    @property
    def room(self) -> Size:
        """What a fitted drawing may take."""
        size = self.viewport().size()
        return Size(max(size.width() - 2 * _RIM, _RIM), max(size.height() - 2 * _RIM, _RIM))

    def fit(self) -> None:
        extent = self._scene.content.extent
        self.setSceneRect(_ROOM.united(QRectF(*extent)))
        self._set_zoom(min(extent.size.scale_to_fit(self.room), 1.0))
        self.centerOn(*extent.centre)
        self.is_fitted = True

    def unfold(self, box: Box) -> None:
        """Go so near to a work centre that its machines show."""
        self._set_zoom(1.0)
        self.centerOn(*box.centre)

    def zoom_by(self, factor: float, at: QPoint | None = None) -> None:
        at = self.viewport().rect().center() if at is None else at
        zoom = self.transform().m11()
        fixed = self.mapToScene(at)
        self._set_zoom(min(max(zoom * factor, min(zoom, _LEAST_ZOOM)), _MOST_ZOOM))
        self._pan(self.mapFromScene(fixed) - at)

    def _set_zoom(self, zoom: float) -> None:
        self.is_fitted = False
        self.let_go()
        self.setTransform(QTransform.fromScale(zoom, zoom))
        self._scene.set_zoom(zoom)
        self.zoomed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.is_fitted:
            self.fit_lost.emit()

    def _pan(self, shift: QPoint) -> None:
        self.is_fitted = False
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() + shift.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + shift.y())

    def shape_at(self, point: QPointF, table: str = "") -> CanvasItem | None:
        found = (item for item in self._scene.items(point) if isinstance(item, CanvasItem))
        return next(
            (shape for shape in found if shape.place and table in ("", shape.place[0])), None
        )

    def _supply_at(self, point: QPointF) -> CanvasItem | None:
        return self.shape_at(point, "pools") or self.shape_at(point, "stock")

    def hover(self, point: QPoint | None) -> None:
        """Follow the pointer, also while a thing is dragged in from the palette."""
        inside = point is not None and self.viewport().rect().contains(point)
        self._pointer = self.mapToScene(point) if point is not None and inside else None
        self.viewport().update()

    def put_down(self) -> bool:
        """Place the palette's thing under the pointer, if that is over the canvas."""
        if box := self._ghost():
            self.placed.emit(self.tool, box)
        return box is not None

    def _snapped(self, box: Box) -> Box:
        grid = GRID if self.snaps else 1
        return box._replace(left=round(box.left / grid) * grid, top=round(box.top / grid) * grid)

    def _ghost(self) -> Box | None:
        if self._pointer is None or self.tool not in drawing.PALETTE:
            return None
        return self._snapped(drawing.outline(self.tool, self._pointer.x(), self._pointer.y()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(_WHEEL_ZOOM ** event.angleDelta().y(), event.position().toPoint())

    def leaveEvent(self, event: QEvent) -> None:
        self.hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.SelectAll):
            layout = self._scene.layout
            self._scene.select(layout.things, layout.sites)
            self.selected.emit()
        elif (nudge := _NUDGES.get(Qt.Key(event.key()))) and self._scene.chosen():
            self.moved.emit(nudge[0] * GRID, nudge[1] * GRID)
        elif event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Return):
            self.opened.emit()
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        shape = self.shape_at(self.mapToScene(event.position().toPoint()))
        if self.tool != "Select":
            self.mousePressEvent(event)
        elif shape and shape.centre:
            self.unfold(shape.centre.box)
        else:
            self.opened.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton:
            self._pan_from = point
            return
        self._pressed = self._pointer = self.mapToScene(point)
        if self.tool == "Lane":
            self._held = self._held or self.shape_at(self._pressed, "sites")
        elif self.tool == "Select":
            super().mousePressEvent(event)
            self.selected.emit()
            self._held = self.shape_at(self._pressed)
            self._scene.offset = (0, 0)
            self._scene.carried = self._carried() if self._held else set()

    def _carried(self) -> set[Box]:
        chosen = self._scene.chosen()
        layout = self._scene.layout
        sites = [shape.site for shape in chosen if shape.site]
        places = {place for shape in chosen for place in shape.places}
        places.update(*(layout.members[site] for site in sites))
        things = {box for place, box in layout.things.items() if place in places}
        centres = {centre.box for centre in layout.centres if places.issuperset(centre.places)}
        return things | centres | {layout.sites[site] for site in sites}

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        self.hover(point)
        if self._pan_from is not None:
            self._pan(self._pan_from - point)
            self._pan_from = point
        elif self._pressed is not None and self._held and self._scene.carried:
            shift = self.mapToScene(point) - self._pressed
            box = _box(self._held.area)
            if shift.manhattanLength() * self.transform().m11() > DRAG_THRESHOLD or any(
                self._scene.offset
            ):
                moved = self._snapped(box.shifted(shift.x(), shift.y()))
                self._scene.offset = moved.left - box.left, moved.top - box.top
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        self._pan_from = None
        point = self.mapToScene(event.position().toPoint())
        if self._pressed is None or event.button() != Qt.MouseButton.LeftButton:
            return
        held = self._held
        offset = self._scene.offset if self._scene.carried else (0, 0)
        self.let_go()
        if self.tool == "Select":
            super().mouseReleaseEvent(event)
            self.selected.emit()
            if any(offset):
                self.moved.emit(*offset)
        elif self.tool == "Lane" and held and (goal := self.shape_at(point, "sites")):
            if goal is held:  # a click: the next one says where the lane ends
                self._held = held
            else:
                self.lane_drawn.emit(held.site, goal.site)
        elif self.tool == "Route" and (shape := self.shape_at(point, "machines")):
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.machine_clicked.emit(shape, shifted)
        elif self.tool == "Route" and (shape := self._supply_at(point)):
            self.supply_clicked.emit(shape.place)
        else:
            self.put_down()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, theme.colour("paper"))
        if self.snaps and self.transform().m11() > _LEAST_ZOOM_FOR_GRID:
            shapes.grid(painter, QRectF(rect))

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        accent = theme.colour("accent")
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(accent, 2, Qt.PenStyle.DashLine))
        for area in self._targets():
            painter.drawRoundedRect(area, 8, 8)
        if self.tool == "Lane" and self._held and self._pointer is not None:
            shapes.arrow(painter, [self._held.area.center(), self._pointer], accent, 3)
        if self.hint:
            painter.resetTransform()
            painter.setPen(theme.colour("muted"))
            place = (
                Qt.AlignmentFlag.AlignTop if self._scene.shapes else Qt.AlignmentFlag.AlignVCenter
            )
            room = self.viewport().rect().adjusted(10, 12, -10, -12)
            painter.drawText(room, place | Qt.AlignmentFlag.AlignHCenter, self.hint)

    def _targets(self) -> list[QRectF]:
        """What would be affected by letting go or clicking here."""
        layout = self._scene.layout
        held = self._held
        boxes = []
        if self._pointer is None:
            return []
        if self.tool in ("Lane", "Route"):
            shape = self.shape_at(self._pointer, "sites" if self.tool == "Lane" else "machines")
            if self.tool == "Route":
                shape = shape or self._supply_at(self._pointer)
            return [shape.area] if shape else []
        if ghost := self._ghost():
            joins_a_site = drawing.PALETTE[self.tool].table in MEMBERS
            site = layout.site_near(*ghost.centre) if joins_a_site else ""
            boxes = [ghost, layout.sites[site]] if site else [ghost]
        elif held and held.place in layout.things:
            moved = _box(held.area).shifted(*self._scene.offset)
            site = drawing.new_site(layout, held.place, moved)
            boxes = [layout.sites[site]] if site else []
        return [QRectF(*box) for box in boxes]


def _box(area: QRectF) -> Box:
    return Box(area.left(), area.top(), area.width(), area.height())
