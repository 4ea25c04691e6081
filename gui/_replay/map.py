"""The plant at one moment of a run: machines in their states, and trucks on their lanes."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSizeF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from gui._app.theme import ink_on, theme
from gui._canvas import shapes
from gui._canvas.arrange import Layout
from gui._gantt.colouring import Colouring
from gui._replay.story import Story
from instances import Activity

# In the order in which they count when several hold: the word, and the colours of edge and card.
_STATES = {
    "broken": ("broken", "bad", "fault"),
    "maintenance": ("maintenance", "warning", "note"),
    "blocked": ("blocked", "bad", "raised"),
    "setup": ("setup", "warning", "raised"),
    "step": ("", "good", "raised"),
}
_MOST_PARTS_DRAWN = 9


class PlantMap(QWidget):
    clicked = Signal(object)  # what the thing under the pointer is doing, or None

    def __init__(self) -> None:
        super().__init__()
        self.story: Story | None = None
        self.time = 0.0
        self.places: dict[str, QRectF] = {}
        self.setMinimumSize(300, 120)

    def show_story(self, story: Story | None, colouring: Colouring | None) -> None:
        self.story = story
        if story and colouring:
            self._colouring, self._layout = colouring, Layout(story.plant.tables)
            self._extent = QRectF()
            for box in self._layout.sites.values():
                self._extent = self._extent.united(QRectF(*box).adjusted(-14, -14, 14, 22))
        self.update()

    def _transform(self) -> QTransform:
        extent = self._extent
        scale = min(self.width() / extent.width(), self.height() / extent.height(), 1.3)
        return (
            QTransform()
            .translate(self.width() / 2, self.height() / 2)
            .scale(scale, scale)
            .translate(-extent.center().x(), -extent.center().y())
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.story:
            point = self._transform().inverted()[0].map(event.position())
            names = (name for name, area in reversed(self.places.items()) if area.contains(point))
            self.clicked.emit(
                next(
                    (
                        own
                        for name in names
                        for own in self.story.doing(name, self.time)
                        if own.order
                    ),
                    None,
                )
            )

    def paintEvent(self, _event: QPaintEvent) -> None:
        painter, story = QPainter(self), self.story
        painter.fillRect(self.rect(), theme.colour("paper"))
        if story is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setTransform(self._transform())
        plant, layout = story.plant, self._layout
        for name, box in layout.sites.items():
            shapes.site(painter, QRectF(*box), name)
        for lane in plant.lanes.values():
            line = shapes.between(
                layout.sites[lane.from_site], layout.sites[lane.to_site], aside=10
            )
            shapes.arrow(painter, line, theme.colour("line"), 3, dashed=not lane.fleet)
        self.places = {}
        for name, machine in plant.machines.items():
            self._machine(painter, story, name, QRectF(*layout.things["machines", machine.row]))
        for name, worker in plant.workers.items():
            area = self.places[name] = QRectF(*layout.things["workers", worker.row])
            is_open = story.is_open(name, self.time)
            busy = theme.colour("good") if is_open and story.doing(name, self.time) else None
            shapes.card(
                painter,
                area,
                "account-outline",
                name,
                "",
                busy,
                None if is_open else theme.colour("closed"),
            )
        for number, name in enumerate(plant.vehicles):
            self._vehicle(painter, story, name, number)

    def _machine(self, painter: QPainter, story: Story, name: str, area: QRectF) -> None:
        self.places[name] = area
        events, symbol = (
            story.doing(name, self.time),
            shapes.KIND_ICONS.get(story.plant.machines[name].kind, "cog-outline"),
        )
        steps = [event for event in events if event.kind == "step"]
        state = next(
            (_STATES[kind] for kind in _STATES if any(event.kind == kind for event in events)), None
        )
        if not story.is_open(name, self.time):
            shapes.card(painter, area, symbol, name, "closed", None, theme.colour("closed"))
        elif state is None:
            shapes.card(painter, area, symbol, name, "idle")
        else:
            work = (
                "" if not steps else steps[0].order if len(steps) == 1 else f"{len(steps)} orders"
            )
            crew = f" +{len(steps[0].workers)}" if steps and steps[0].workers else ""
            shapes.card(
                painter,
                area,
                symbol,
                name,
                state[0] or work + crew,
                theme.colour(state[1]),
                theme.colour(state[2]),
            )
        if steps:
            share = (self.time - steps[0].start) / (steps[0].end - steps[0].start)
            width = (area.width() - 12) * share / len(steps)
            for index, step in enumerate(steps):
                painter.fillRect(
                    QRectF(area.left() + 6 + index * width, area.bottom() - 7, width, 4),
                    self._colouring(step),
                )
        waiting = story.waiting(name, self.time)
        for index in range(min(waiting, _MOST_PARTS_DRAWN)):
            painter.fillRect(
                QRectF(area.left() + 2 + 11 * index, area.bottom() + 4, 8, 8), theme.colour("muted")
            )
        if waiting > _MOST_PARTS_DRAWN:
            shapes.text(
                painter,
                QRectF(area.right() - 28, area.bottom() + 1, 40, 14),
                str(waiting),
                theme.colour("muted"),
                10,
            )

    def _vehicle(self, painter: QPainter, story: Story, name: str, number: int) -> None:
        events, vehicle = story.doing(name, self.time), story.plant.vehicles[name]
        area = QRectF(*self._layout.things["vehicles", vehicle.row])
        if events:
            area.moveCenter(self._on_the_road(story, events[0]))
        elif (site := story.parked_at(name, self.time)) != vehicle.home:
            box = self._layout.sites[site]
            area.moveTopRight(
                QPointF(
                    box.left + box.width - 6 - 14 * (number % 4),
                    box.top + box.height - 14 + 6 * (number % 2),
                )
            )
        self.places[name] = area
        loads = [event for event in events if event.kind == "trip"]
        edge = theme.colour("good" if loads else "warning") if events else None
        shapes.card(
            painter, area, "truck-outline", name + " (empty)" * bool(events and not loads), "", edge
        )
        for index, load in enumerate(loads[:_MOST_PARTS_DRAWN]):
            crate, colour = (
                QRectF(area.topLeft() + QPointF(4 + 15 * index, -14), QSizeF(13, 13)),
                QColor(self._colouring(load)),
            )
            painter.fillRect(crate, colour)
            shapes.text(
                painter,
                crate,
                f"{story.plant.orders[load.order].size:g}",
                ink_on(colour),
                9,
                centred=True,
            )

    def _on_the_road(self, story: Story, drive: Activity) -> QPointF:
        way = [(drive.from_site, 0.0), (drive.to_site, drive.end - drive.start)]
        if drive.kind == "empty_trip":
            way = story.plant.empty_route(drive.from_site, drive.to_site)
        driven = self.time - drive.start
        legs = list(pairwise(way))
        (origin, left), (goal, reached) = next(
            (leg for leg in legs if driven < leg[1][1]), legs[-1]
        )
        line = shapes.between(self._layout.sites[origin], self._layout.sites[goal], aside=10)
        return line.pointAt((driven - left) / ((reached - left) or 1))
