"""The plant's drawing, made from its tables."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPainterPathStroker, QPen, QPixmap
from PySide6.QtWidgets import QGraphicsScene

from gui.canvas import shapes
from gui.canvas.badges import Badge, badges_of
from gui.canvas.content import Content
from gui.canvas.drawing import site_place
from gui.canvas.floor_plan import (
    FEW_MACHINES,
    MARGIN,
    MEMBERS,
    TITLE,
    Box,
    CanvasLayout,
    Centre,
    Pane,
    Path,
    Size,
)
from gui.canvas.flow import Link
from gui.canvas.items import CanvasItem, Painting
from gui.toolkit import theme, tip
from gui.wording import counted
from instances import Fault, Tables
from instances.edits import Place

ANY_SITE = "At any site"
_HOW_TO_OPEN = "\nDouble-click to see them one by one."
_SYMBOLS = {"vehicles": "truck-outline", "workers": "account-outline"}
_ROADS, _SITES, _LANES, _FRAMES, _THINGS, _ARROWS, _STEPS = range(7)  # from the back to the front
_LEAST_ZOOM_FOR_CARDS = 0.5  # further out, even a small plant's work centres are folded
_FRAME = 4  # how far the frame of an open work centre stands off its machines
_ROAD = 20  # pixels
_MOST_IN_A_TIP = 12  # names
_PICTURE_ZOOM = 0.35  # about that at which the gallery shows a plant


class PlantScene(QGraphicsScene):
    """While things are dragged, the boxes in `carried` are drawn shifted by `offset`."""

    def __init__(self) -> None:
        super().__init__()
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.shapes: list[CanvasItem] = []
        self.room = Pane().room  # for which things with no place are arranged
        self.content = Content(Tables(), "", self.room)
        self.carried: set[Box] = set()
        self.offset = 0.0, 0.0
        self._zoom = 1.0

    @property
    def layout(self) -> CanvasLayout:
        return self.content.layout

    @property
    def shelved(self) -> dict[Place, Box]:
        return self.content.shelved

    @property
    def is_folded(self) -> bool:
        is_small = len(self.content.tables["machines"].rows) <= FEW_MACHINES
        return self._zoom < (_LEAST_ZOOM_FOR_CARDS if is_small else 1)

    def draw(self, tables: Tables, product_name: str = "") -> None:
        self.content = Content(tables, product_name, self.room)
        self._make_items()

    def set_zoom(self, zoom: float) -> None:
        """Draw for a view at this zoom. The selection and the marks of faults are lost."""
        self._zoom = min(round(zoom, 6), 1.0)
        self._make_items()

    def mark(self, faults: Iterable[Fault]) -> None:
        messages: dict[object, str] = {(fault.table, fault.row): fault.message for fault in faults}
        for shape in self.shapes:
            found = [messages[place] for place in shape.places if place in messages]
            shape.faulty = bool(found)
            names = self._names(shape.places) + (_HOW_TO_OPEN if shape.centre else "")
            shape.setToolTip(tip(found[0] if found else names))
        self.update()

    def select(self, places: Collection[Place], sites: Collection[str] = ()) -> None:
        for shape in self.shapes:
            wanted = [place in places for place in shape.places]
            shape.setSelected(shape.site in sites if shape.site else all(wanted))
            shape.has_selected_part = any(wanted) and not all(wanted)
        self.update()

    def chosen(self) -> list[CanvasItem]:
        return [shape for shape in self.shapes if shape.isSelected()]

    def _row(self, place: Place) -> Mapping[str, str]:
        return self.content.tables[place[0]].rows[place[1]]

    def _names(self, places: Sequence[Place]) -> str:
        things = [place for place in places if place[0] in MEMBERS]
        names = [self._row(place)[MEMBERS[place[0]][0]] for place in things[:_MOST_IN_A_TIP]]
        return ", ".join(names) + (", …" if things[_MOST_IN_A_TIP:] else "")

    def _now(self, box: Box) -> Box:
        return box.shifted(*self.offset) if box in self.carried else box

    def _area(self, box: Box) -> QRectF:
        """Where a box is painted."""
        return QRectF(*(measure * self._zoom for measure in self._now(box)))

    def _points(self, link: Link, path: Path) -> list[QPointF]:
        """While one of its ends is dragged, a line is straight."""
        points = path.points
        if any(self.offset) and self.carried & {link.start, link.end}:
            ends = zip((points[0], points[-1]), (link.start, link.end), strict=True)
            points = [
                (x + self._now(box).left - box.left, y + self._now(box).top - box.top)
                for (x, y), box in ends
            ]
        return [QPointF(*point) * self._zoom for point in points]

    def _add(
        self, places: Sequence[Place], outline: QPainterPath | Box, painting: Painting, depth: int
    ) -> CanvasItem:
        shape = CanvasItem(places, outline, painting, self._zoom)
        shape.setZValue(depth)
        self.shapes.append(shape)
        self.addItem(shape)
        return shape

    def _make_items(self) -> None:
        content = self.content
        self.shapes.clear()
        self.clear()
        for name, box in self.layout.sites.items():
            if name or len(self.layout.sites) > 1:
                self._add_ground(name or ANY_SITE, box, is_site=bool(name))
        for title, box in content.grounds.items():
            self._add_ground(title, box, is_site=False)
        for centre in self.layout.centres:
            self._add_centre(centre)
        for card in content.cards:
            self._add_card(
                card.place, self.shelved[card.place], card.symbol, card.name, card.detail
            )
        for index, row in enumerate(content.tables["lanes"].rows):
            way = row.get("from_site", ""), row.get("to_site", "")
            if way in content.lanes:
                self._add_lane(("lanes", index), content.lanes[way], way[::-1] in content.lanes)
        for link in content.arrows:
            if not (link.is_inner and self.is_folded):
                self._add_arrow(link)
        for badge in badges_of(content.marks, self._zoom, self.is_folded):
            self._add_badge(badge)

    def _add_ground(self, title: str, box: Box, is_site: bool) -> None:
        def paint(painter: QPainter, outline: QColor | None) -> None:
            area = self._area(box)
            if is_site:
                shapes.site(painter, area, outline)
            else:
                shapes.shelf(painter, area)
            line = area.adjusted(MARGIN * self._zoom, 0, -2, 0)
            line.setHeight(max((TITLE - 2 * _FRAME) * self._zoom, 14))
            shapes.title(painter, line, title, is_site)

        places = [site_place(self.content.tables, title)] if is_site else []
        self._add(places, box, paint, _SITES).site = title if is_site else ""

    def _add_centre(self, centre: Centre) -> None:
        symbols = [self._symbol(place) for place in centre.places]
        count = len(symbols)
        details = [counted(count, MEMBERS[centre.table][0]), f"× {count}"]

        def paint_pile(painter: QPainter, outline: QColor | None) -> None:
            shapes.pile(painter, self._area(centre.box), symbols, centre.name, details, outline)

        def paint_frame(painter: QPainter, _outline: QColor | None) -> None:
            reach = _FRAME * self._zoom
            area = self._area(centre.box).adjusted(-reach, -reach, reach, reach)
            shapes.box(painter, area, theme.colour("closed"), None, 8)

        if self.is_folded and not centre.is_single:
            self._add(centre.places, centre.box, paint_pile, _THINGS).centre = centre
            return
        if centre.table == "machines" and not centre.is_single:
            self._add((), centre.box, paint_frame, _FRAMES)
        for place, symbol in zip(centre.places, symbols, strict=True):
            row = self._row(place)
            detail = row.get("group") or row.get("calendar", "")
            if row.get("kind") in shapes.KIND_ICONS:
                detail = f"holds {row.get('capacity', 'any number')}"
            self._add_card(place, self.layout.things[place], symbol, self._names([place]), detail)

    def _symbol(self, place: Place) -> str:
        kind = self._row(place).get("kind", "")
        return _SYMBOLS.get(place[0]) or shapes.KIND_ICONS.get(kind, "cog-outline")

    def _add_card(self, place: Place, box: Box, symbol: str, name: str, detail: str) -> None:
        def paint(painter: QPainter, outline: QColor | None) -> None:
            shapes.card(painter, self._area(box), symbol, name, detail, outline)

        self._add([place], box, paint, _THINGS)

    def _add_lane(self, place: Place, link: Link, has_twin: bool) -> None:
        row = self._row(place)
        words = f"{row.get('time', 0)} {self.content.unit}"
        plate = QRectF(0, 0, shapes.text_width(words, 11) + 10, 16)
        (x, _), (to_x, _) = link.path.longest_stretch()
        is_upright = abs(x - to_x) < 1
        path = link.path.aside((_ROAD / 2 + 1) / self._zoom) if has_twin else link.path
        # Side by side on an upright road, the two lanes' times would cover each other.
        label = link.path.aside((plate.width() / 2 + 1) / self._zoom)
        label = label if has_twin and is_upright else path

        def paint_road(painter: QPainter, _outline: QColor | None) -> None:
            road = QPen(theme.colour("closed"), _ROAD + 2, c=Qt.PenCapStyle.FlatCap)
            painter.strokePath(shapes.rounded(self._points(link, path)), road)

        def paint(painter: QPainter, outline: QColor | None) -> None:
            points = self._points(link, path)
            shapes.arrow(painter, points, outline or theme.colour("muted"), 1.6, dashed=True)
            middle = Path((at.x(), at.y()) for at in self._points(link, label)).middle(
                link.label_at
            )
            plate.moveCenter(QPointF(*middle))
            shapes.badge(painter, plate, words, outline or theme.colour("line"))

        stroker = QPainterPathStroker()
        stroker.setWidth(_ROAD / self._zoom)
        stroker.setCapStyle(Qt.PenCapStyle.FlatCap)
        line = shapes.rounded([QPointF(*point) for point in path.points])
        self._add([place], stroker.createStroke(line), paint, _LANES)
        if "fleet" in row:
            self._add((), line, paint_road, _ROADS)

    def _add_arrow(self, link: Link) -> None:
        def paint(painter: QPainter, _outline: QColor | None) -> None:
            shapes.arrow(painter, self._points(link, link.path), theme.colour("good"))

        line = shapes.rounded([QPointF(*point) for point in link.path.points])
        self._add((), line, paint, _ARROWS)

    def _add_badge(self, badge: Badge) -> None:
        def paint(painter: QPainter, outline: QColor | None) -> None:
            area = QRectF(*badge.box).translated(self._area(badge.card).bottomRight())
            shapes.badge(painter, area, badge.mark.step, outline or theme.colour("good"))

        box = Box(*(length / self._zoom for length in badge.box))
        self._add(
            [badge.mark.place], box.shifted(badge.card.right, badge.card.bottom), paint, _STEPS
        )


def picture(tables: Tables, size: QSize) -> QPixmap:
    """A plant's drawing with its first product's flow, to fit into a size."""
    scene = PlantScene()
    pixmap = QPixmap(size)
    scene.room = Size(size.width() / _PICTURE_ZOOM, size.height() / _PICTURE_ZOOM)
    scene.draw(tables, next((row.get("product", "") for row in tables["routings"].rows), ""))
    pixmap.fill(Qt.GlobalColor.transparent)
    source = QRectF(*scene.content.extent.grown(MARGIN))
    room = QSizeF(size).boundedTo(source.size() * 1.4)
    target = QRectF(QPointF(), source.size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio))
    target.moveCenter(QRectF(pixmap.rect()).center())
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.render(painter, target, source)
    return pixmap
