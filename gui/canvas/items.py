"""The things on the canvas that can be pointed at."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPainterPath
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from gui.canvas import shapes
from gui.canvas.floor_plan import Box, Centre
from gui.toolkit import theme
from instances.edits import Place

Painting = Callable[[QPainter, QColor | None], None]
_OVERHANG = 24  # pixels that a painting may reach beyond its outline


class CanvasItem(QGraphicsItem):
    """What stands for rows of a table: for one, or for all those of a folded work `centre`.

    `site` is a site's name, as it may have no row yet. The painting is done in units of which
    `zoom` go to one of the scene's, so that letters and lines keep their size on the screen.
    """

    def __init__(
        self, places: Sequence[Place], outline: QPainterPath | Box, painting: Painting, zoom: float
    ) -> None:
        super().__init__()
        self.places = places
        self.place = places[0] if places else None
        self.site = ""
        self.centre: Centre | None = None
        self.faulty = False
        self.has_selected_part = False
        self._outline = QPainterPath()
        if isinstance(outline, Box):
            self._outline.addRect(QRectF(*outline))
        else:
            self._outline.addPath(outline)
        self.area = self._outline.boundingRect()
        self._painting = painting
        self._zoom = zoom
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable, bool(places))

    def boundingRect(self) -> QRectF:
        reach = _OVERHANG / self._zoom
        return self.area.adjusted(-reach, -reach, reach, reach)

    def shape(self) -> QPainterPath:
        return self._outline if self.place else QPainterPath()

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        is_selected = self.isSelected() or self.has_selected_part
        state = "accent" if is_selected else "bad" if self.faulty else ""
        painter.scale(1 / self._zoom, 1 / self._zoom)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self._painting(painter, theme.colour(state) if state else None)
        if self.faulty:
            corner = QRectF(self.area.topRight() * self._zoom - QPointF(10, 6), QSize(16, 16))
            shapes.badge(painter, corner, "!", theme.colour("bad"))
