"""The canvas: selecting, moving, panning and zooming, and the clicks of the other tools."""

from PySide6.QtCore import QLineF, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QGraphicsView

from gui._app.theme import theme
from gui._canvas import shapes
from gui._canvas.drawing import snap
from gui._canvas.scene import PlantScene, Shape

_ROOM = QRectF(-20_000, -20_000, 40_000, 40_000)
_WELCOME = "Drag a site or a machine here from the left.\nThen choose Route, and click the machines in the order of the work."


class Canvas(QGraphicsView):
    """`tool` is "Select", "Lane", "Route" or a thing of the palette."""

    moved = Signal(float, float)
    used = Signal(QPointF, QPointF)  # another tool than Select, from the press to the release

    def __init__(self, scene: PlantScene) -> None:
        super().__init__(scene)
        self._scene, self.tool = scene, "Select"
        self._pressed: QPointF | None = None
        self._pointer = QPointF()
        self._pan_from: QPoint | None = None
        self._dragged: list[Shape] = []
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFrameShape(QGraphicsView.Shape.NoFrame)
        self.setDragMode(QGraphicsView.DragMode.RubberBandDrag)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSceneRect(_ROOM)

    def fit(self) -> None:
        area = self._scene.itemsBoundingRect()
        self.setSceneRect(_ROOM.united(area))
        self.resetTransform()
        room = self.viewport().size()
        scale = min(1.0, room.width() / (area.width() + 1), room.height() / (area.height() + 1))
        self.scale(scale, scale)
        self.centerOn(area.center())

    def shape_at(self, point: QPointF, table: str = "") -> Shape | None:
        found = (item for item in self._scene.items(point) if isinstance(item, Shape))
        return next(
            (shape for shape in found if shape.place and table in ("", shape.place[0])), None
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = 1.0015 ** event.angleDelta().y()
        if 0.05 < self.transform().m11() * factor < 4:
            self.scale(factor, factor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            self._pan_from = event.position().toPoint()
            return
        self._pressed = self._pointer = self.mapToScene(event.position().toPoint())
        if self.tool == "Select":
            super().mousePressEvent(event)
            self._dragged = self._carried() if self.shape_at(self._pressed) else []

    def _carried(self) -> list[Shape]:
        chosen, layout = self._scene.chosen(), self._scene.layout
        inside = {place for shape in chosen if shape.site for place in layout.members[shape.site]}
        movable = (
            shape for shape in self._scene.shapes if shape.site or shape.place in layout.things
        )
        return [shape for shape in movable if shape.isSelected() or shape.place in inside]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        self._pointer = self.mapToScene(point)
        if self._pan_from is not None:
            shift, self._pan_from = self._pan_from - point, point
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() + shift.x())
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + shift.y())
        elif self._pressed is not None and self._dragged:
            offset = self._pointer - self._pressed
            for shape in self._dragged:
                shape.setPos(snap(offset.x()), snap(offset.y()))
        else:
            super().mouseMoveEvent(event)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, dragged, point = (
            self._pressed,
            self._dragged,
            self.mapToScene(event.position().toPoint()),
        )
        self._pressed, self._pan_from, self._dragged = None, None, []
        super().mouseReleaseEvent(event)
        self.viewport().update()
        if pressed is None:
            return
        right, down = snap(point.x() - pressed.x()), snap(point.y() - pressed.y())
        if self.tool != "Select":
            self.used.emit(pressed, point)
        elif dragged and (right or down):
            self.moved.emit(right, down)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, theme.colour("paper"))
        if self.transform().m11() > 0.5:
            painter.setPen(theme.colour("stripe").darker(104))
            left, top, right, bottom = (
                int(edge // 50 * 50)
                for edge in (rect.left(), rect.top(), rect.right() + 50, rect.bottom() + 50)
            )
            painter.drawLines([QLineF(x, top, x, bottom) for x in range(left, right, 50)])
            painter.drawLines([QLineF(left, y, right, y) for y in range(top, bottom, 50)])

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self.tool == "Lane" and self._pressed is not None:
            shapes.arrow(painter, QLineF(self._pressed, self._pointer), theme.colour("accent"), 3)
        if not self._scene.shapes:
            painter.resetTransform()
            painter.setPen(theme.colour("muted"))
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, _WELCOME)
