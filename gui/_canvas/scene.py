"""The plant's drawing, made from its tables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise, product

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPainterPathStroker, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QStyleOptionGraphicsItem, QWidget

from gui._app.messages import tip
from gui._app.theme import ink_on, theme
from gui._canvas import shapes
from gui._canvas.arrange import MEMBERS, Box, Layout
from gui._canvas.drawing import site_place
from gui._document.edits import Place
from instances import Tables

Painting = Callable[[QPainter, QColor | None], None]
_MOST_ARROWS_A_STEP = 6


class Shape(QGraphicsItem):
    """What stands for one row of a table. `site` is a site's name, as it may have no row yet."""

    def __init__(
        self,
        place: Place | None,
        outline: QPainterPath,
        painting: Painting,
        depth: int,
        site: str = "",
    ) -> None:
        super().__init__()
        self.place, self.site, self.faulty = place, site, False
        self._outline, self._painting = outline, painting
        self.setZValue(depth)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable, place is not None)

    def boundingRect(self) -> QRectF:
        return self._outline.boundingRect().adjusted(-50, -24, 50, 24)

    def shape(self) -> QPainterPath:
        return self._outline if self.place else QPainterPath()

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        self._painting(
            painter,
            theme.colour("accent")
            if self.isSelected()
            else theme.colour("bad")
            if self.faulty
            else None,
        )
        if self.faulty:
            badge = QRectF(self._outline.boundingRect().topRight() - QPointF(10, 6), QSize(16, 16))
            _badge(painter, badge, "!", theme.colour("bad"))


class PlantScene(QGraphicsScene):
    def __init__(self) -> None:
        super().__init__()
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.shapes: list[Shape] = []
        self.layout = Layout(Tables())

    def draw(
        self, tables: Tables, product_name: str = "", faults: Mapping[Place, str] | None = None
    ) -> None:
        self.shapes.clear()
        self.clear()
        self.layout = Layout(tables)
        for name, box in self.layout.sites.items():
            if name:
                self._add_site(site_place(tables, name), name, QRectF(*box))
        for place, box in self.layout.things.items():
            self._add_thing(place, tables[place[0]].rows[place[1]], QRectF(*box))
        for index, row in enumerate(tables["lanes"].rows):
            ends = [self.layout.sites.get(row.get(key, "?")) for key in ("from_site", "to_site")]
            if ends[0] and ends[1]:
                self._add_lane(("lanes", index), row, shapes.between(ends[0], ends[1], aside=10))
        self._add_flow(tables, product_name)
        for shape in self.shapes:
            if faults and shape.place in faults:
                shape.faulty = True
                shape.setToolTip(tip(faults[shape.place]))

    def select(self, places: Collection[Place], sites: Collection[str] = ()) -> None:
        for shape in self.shapes:
            shape.setSelected(
                shape.site in sites or (shape.place in places and not (shape.site and sites))
            )

    def chosen(self) -> list[Shape]:
        return [shape for shape in self.shapes if shape.isSelected()]

    def _add(self, shape: Shape) -> None:
        self.shapes.append(shape)
        self.addItem(shape)

    def _add_site(self, place: Place, name: str, area: QRectF) -> None:
        self._add(
            Shape(
                place,
                _path(area),
                lambda painter, outline: shapes.site(painter, area, name, outline),
                0,
                name,
            )
        )

    def _add_thing(self, place: Place, row: Mapping[str, str], area: QRectF) -> None:
        name, kind = row[MEMBERS[place[0]][0]], row.get("kind", "")
        symbol = {"vehicles": "truck-outline", "workers": "account-outline"}.get(
            place[0]
        ) or shapes.KIND_ICONS.get(kind, "cog-outline")
        detail = (
            f"holds {row.get('capacity', 'any number')}"
            if kind in shapes.KIND_ICONS
            else row.get("group") or row.get("calendar", "")
        )
        self._add(
            Shape(
                place,
                _path(area),
                lambda painter, outline: shapes.card(painter, area, symbol, name, detail, outline),
                2,
            )
        )

    def _add_lane(self, place: Place, row: Mapping[str, str], line: QLineF) -> None:
        def paint(painter: QPainter, outline: QColor | None) -> None:
            shapes.arrow(
                painter, line, outline or theme.colour("setup"), 3, dashed="fleet" not in row
            )
            plate = QRectF(line.center() - QPointF(19, 10), QSize(38, 20))
            _badge(painter, plate, row.get("time", "0"), outline or theme.colour("line"))

        path, stroker = QPainterPath(line.p1()), QPainterPathStroker()
        path.lineTo(line.p2())
        stroker.setWidth(18)
        self._add(Shape(place, stroker.createStroke(path), paint, 1))

    def _add_flow(self, tables: Tables, product_name: str) -> None:
        """A product's steps as badges on their machines, and arrows in the order of the work."""
        boxes: dict[str, list[Box]] = defaultdict(list)
        for (table, index), box in self.layout.things.items():
            for key in ("machine", "group") if table == "machines" else ():
                boxes[tables[table].rows[index].get(key, "")].append(box)
        boxes.pop("", None)
        steps: dict[str, list[Box]] = defaultdict(list)
        follows: dict[str, list[str]] = {}
        badges: Counter[Box] = Counter()
        for index, row in enumerate(tables["routings"].rows):
            if row.get("product") == product_name and (step := row.get("step")):
                steps[step] += boxes[row.get("machine", "")]
                if "after" in row:
                    follows[step] = [name.strip() for name in row["after"].split("|")]
                for box in boxes[row.get("machine", "")]:
                    self._add_badge(
                        ("routings", index),
                        step,
                        QRectF(
                            box.left + box.width - 44 - 44 * badges[box],
                            box.top + box.height - 8,
                            42,
                            18,
                        ),
                    )
                    badges[box] += 1
        names = sorted(steps, key=int) if all(name.isdecimal() for name in steps) else list(steps)
        follows = {later: [earlier] for earlier, later in pairwise(names)} | follows
        for later, earlier_ones in follows.items():
            pairs = [
                pair
                for earlier in earlier_ones
                for pair in product(steps.get(earlier, ()), steps[later])
            ]
            for one, other in pairs[:_MOST_ARROWS_A_STEP]:
                self._add_arrow(shapes.between(one, other))

    def _add_badge(self, place: Place, step: str, area: QRectF) -> None:
        self._add(
            Shape(
                place,
                _path(area),
                lambda painter, outline: _badge(
                    painter, area, step, outline or theme.colour("good")
                ),
                4,
            )
        )

    def _add_arrow(self, line: QLineF) -> None:
        area = QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1)
        self._add(
            Shape(
                None,
                _path(area),
                lambda painter, _: shapes.arrow(painter, line, theme.colour("good")),
                3,
            )
        )


def _path(area: QRectF) -> QPainterPath:
    path = QPainterPath()
    path.addRect(area)
    return path


def _badge(painter: QPainter, area: QRectF, words: str, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(area, 8, 8)
    shapes.text(painter, area, words, ink_on(colour), 10, centred=True)


def picture(tables: Tables, size: QSize) -> QPixmap:
    scene, pixmap = PlantScene(), QPixmap(size)
    scene.draw(tables, next((row.get("product", "") for row in tables["routings"].rows), ""))
    pixmap.fill(Qt.GlobalColor.transparent)
    source = scene.itemsBoundingRect()
    target = QRectF(QPointF(), source.size().scaled(size, Qt.AspectRatioMode.KeepAspectRatio))
    target.moveCenter(QRectF(pixmap.rect()).center())
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.render(painter, target, source)
    return pixmap
