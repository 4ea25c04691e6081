"""The map on the screen: zooming, panning, tips, and following what is clicked."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from gui.canvas import shapes
from gui.canvas.floor_plan import FEW_MACHINES, Size
from gui.gantt import Colouring, by_order
from gui.plotting import placeholder
from gui.replay.map import symbols
from gui.replay.map.brush import Brush
from gui.replay.map.frame import paint_frame
from gui.replay.map.geometry import Geometry, best_geometry
from gui.replay.map.ground import paint_ground
from gui.replay.map.layer import Layer, MapItem, Notes
from gui.replay.recording import FloorSnapshot, Recording, captions
from gui.toolkit import DRAG_THRESHOLD, painted, theme, tip

_FOOT = 26
_RESIZING_MS = 120
_OPEN_CARD = Size(96, 36)  # the least in which the machines of a work centre show one by one
_LARGEST_CARD = Size(260, 90)
_LEAST_ZOOM_TO_UNFOLD = 1.3  # so a large plant opens folded, however large the window
_ZOOMS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8, Qt.Key.Key_Home: 0}
_KEY_PAN = 60  # pixels
_PANS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_WHEEL_ZOOM = 1.002  # for each eighth of a degree


class PlantMap(QWidget):
    """`followed` is ringed, kept in sight and told of at the foot, in place of the latest event."""

    clicked = Signal(object)  # a MapItem, or None

    def __init__(self) -> None:
        super().__init__()
        self.recording: Recording | None = None
        self.time = 0.0
        self.followed: MapItem | None = None
        self.empty_text = ""
        self._geometry: Geometry | None = None
        self._colouring: Colouring
        self._notes = Notes()
        self._zoom = 1.0
        self._pan = QPointF()
        self._ground: tuple[QTransform, Layer, float] | None = None
        self._pressed_at: QPointF | None = None
        self._pointer = QPointF()
        self._followed_until = 0.0
        self.setMinimumSize(300, 150)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Map of the plant")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._after_resizing = QTimer(self, singleShot=True, interval=_RESIZING_MS)
        self._after_resizing.timeout.connect(self._lay_out)
        theme.changed.connect(self._lay_out)

    def show_recording(self, recording: Recording | None) -> None:
        self.recording = recording
        self.followed = None
        self._notes = Notes()
        self._zoom = 1.0
        self._pan = QPointF()
        if recording:
            self._colouring = by_order(recording.chart)
        self._lay_out()

    def _lay_out(self) -> None:
        self._geometry = self._ground = None
        self.update()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        """While the pane is being dragged to a size, the map is only scaled."""
        self._ground = None
        if self._geometry:
            self._after_resizing.start()

    @property
    def _stage(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height() - _FOOT)

    @property
    def floor(self) -> Geometry:
        """Where things stand. There must be a recording."""
        assert self.recording is not None
        if self._geometry is None:
            self._geometry = best_geometry(self.recording, Size(self.width(), self._stage.height()))
        return self._geometry

    @property
    def is_folded(self) -> bool:
        """Whether a work centre is drawn as one thing."""
        return self._zoom < self._zoom_to_unfold()

    def _fit(self) -> float:
        return min(self.floor.extent.size.scale_to_fit(Size(self.width(), self._stage.height())), 1)

    def _zoom_for(self, card: Size) -> float:
        """The zoom at which every machine has at least so much room."""
        least = self.floor.smallest_card
        return max(card.width / least.width, card.height / least.height) / self._fit()

    def _zoom_to_unfold(self) -> float:
        assert self.recording is not None
        is_small = len(self.recording.plant.machines) <= FEW_MACHINES
        return max(self._zoom_for(_OPEN_CARD), 1 if is_small else _LEAST_ZOOM_TO_UNFOLD)

    def _transform(self) -> QTransform:
        middle = self._stage.center()
        centre = QPointF(*self.floor.extent.centre) + self._pan
        scale = self._fit() * self._zoom
        transform = QTransform().translate(middle.x(), middle.y())
        return transform.scale(scale, scale).translate(-centre.x(), -centre.y())

    def place_of(self, thing: MapItem) -> QRectF | None:
        """Where the last frame showed a thing, in pixels."""
        return next(iter(self._places_of({thing})), None)

    def _places_of(self, things: Collection[MapItem]) -> list[QRectF]:
        """An order that has no square of its own is where it is counted."""
        orders = {thing.name for thing in things if thing.is_order}
        areas = [area for drawn, area in self._notes.things if drawn in things]
        counted = (
            area for events, area in self._notes.unseen if any(e.order in orders for e in events)
        )
        return areas or list(counted)

    def thing_at(self, position: QPointF) -> MapItem | None:
        things = (drawn for drawn, area in reversed(self._notes.things) if area.contains(position))
        return next(things, None)

    def caption(self, thing: MapItem | None, moment: FloorSnapshot) -> str:
        assert self.recording is not None
        if thing is None:
            return captions.latest_event(self.recording, self.time)
        if thing.is_order:
            return captions.about_order(self.recording, moment, thing.name)
        if thing.members:
            return captions.about_centre(moment, thing.name, thing.members)
        if thing.is_item:
            return captions.about_item(self.recording, moment, thing.name)
        if thing.name in self.recording.plant.pools:
            return captions.about_pool(self.recording, moment, thing.name)
        return captions.about_resource(moment, thing.name)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.recording is None:
                placeholder(painter, self.rect(), self.empty_text)
            else:
                self._paint(painter, self.recording)

    def _paint(self, painter: QPainter, recording: Recording) -> None:
        self._keep_in_sight()
        transform = self._transform()
        moment = FloorSnapshot(recording, self.time)
        if self._ground is None or self._ground[0] != transform:
            self._paint_ground(recording, transform)
        assert self._ground is not None
        _, layer, legend_left = self._ground
        painter.setClipRect(QRectF(0, self._stage.bottom(), self.width(), _FOOT))
        painter.drawPixmap(0, 0, layer.pixmap)
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        room = QRectF(12, self._stage.bottom(), legend_left - 12, _FOOT)
        text = self.caption(self.followed, moment)
        if self.followed:
            text = f"Following {text}"
        shapes.text(painter, room, text, theme.colour("accent" if self.followed else "text"))
        painter.setClipRect(self._stage)
        brush = Brush(layer, recording, moment, self._colouring)
        paint_frame(painter, brush, self.floor, transform, self.is_folded)
        self._notes = brush.notes
        if self.followed:
            ringed = {self.followed}
            if self.followed.is_order:
                ringed = {MapItem(name, True) for name in recording.with_parts(self.followed.name)}
            ring = QPen(theme.colour("text"), 2)
            for area in self._places_of(ringed):
                shapes.box(painter, area.adjusted(-3, -3, 3, 3), None, ring, 6)

    def _paint_ground(self, recording: Recording, transform: QTransform) -> None:
        plant = recording.plant
        kinds = {"idle", "step", *(event.kind for event in recording.run.events)}
        resources = (*plant.machines, *plant.workers, *plant.pools)
        if any(not plant.open_time(name).always for name in resources):
            kinds.add("closed")
        if recording.breakdowns:
            kinds.add("broken")
        with painted(self) as (pixmap, painter):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            paint_ground(painter, plant, self.floor, transform, self.is_folded)
            foot = QRectF(0, self._stage.bottom(), self.width(), _FOOT)
            painter.fillRect(foot, theme.colour("stripe"))
            states = [state for state in symbols.STATE_STYLES if state in kinds]
            left = symbols.legend(painter, foot.adjusted(0, 0, -6, 0), states, "transfer" in kinds)
        self._ground = transform, Layer(pixmap, self._stage), left

    def _keep_in_sight(self) -> None:
        """Once for each new time, so that the view can be moved away while the replay rests."""
        is_new = self._followed_until != self.time
        self._followed_until = self.time
        if self.followed and is_new and self._zoom > 1 and self._pressed_at is None:
            area = self.place_of(self.followed)
            if area and not self._stage.contains(area.center()):
                self._shift(area.center() - self._stage.center())

    def _shift(self, by: QPointF) -> None:
        """Move the view by so many pixels, but not off the plant."""
        pan = self._pan + by / self._transform().m11()
        across, down = (length / 2 if self._zoom > 1 else 0 for length in self.floor.extent.size)
        self._pan = QPointF(min(max(pan.x(), -across), across), min(max(pan.y(), -down), down))
        self.update()

    def zoom_by(self, factor: float, at: QPointF | None = None) -> None:
        """What is `at` a point, by default the middle, stays there."""
        at = self._stage.center() if at is None else at
        fixed = self._transform().inverted()[0].map(at)
        most = max(self._zoom_for(_LARGEST_CARD), _LEAST_ZOOM_TO_UNFOLD)
        self._zoom = min(max(self._zoom * factor, 1.0), most)
        self._shift(self._transform().map(fixed) - at)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = self._pointer = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.recording and self._pressed_at is not None and self._zoom > 1:
            self._shift(self._pointer - event.position())
            self._pointer = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed_at
        self._pressed_at = None
        if pressed is not None and (event.position() - pressed).manhattanLength() <= DRAG_THRESHOLD:
            self.clicked.emit(self.thing_at(pressed))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """It opens a work centre, and anywhere else shows all."""
        at = event.position()
        centres = [
            area for drawn, area in self._notes.things if drawn.members and area.contains(at)
        ]
        if centres:
            middle = self._transform().inverted()[0].map(centres[0].center())
            self._zoom = self._zoom_to_unfold()
            self._pan = middle - QPointF(*self.floor.extent.centre)
            self.update()
        elif self.recording:
            self.zoom_by(0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.recording:
            self.zoom_by(_WHEEL_ZOOM ** event.angleDelta().y(), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self.recording and key in _ZOOMS:
            self.zoom_by(_ZOOMS[key])
        elif self.recording and key in _PANS:
            self._shift(QPointF(*_PANS[key]) * _KEY_PAN)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.recording:
            thing = self.thing_at(QPointF(event.pos()))
            text = self.caption(thing, FloorSnapshot(self.recording, self.time)) if thing else ""
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)
