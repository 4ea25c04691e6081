"""What all parts of a frame paint with. It notes what is drawn where, for the pointer."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap

from gui.canvas import shapes
from gui.replay.map import symbols
from gui.replay.map.layer import Layer, MapItem, Notes
from gui.replay.map.symbols import PART
from gui.replay.recording import FloorSnapshot, Recording
from gui.toolkit import SERIES, ink_on, theme
from instances import Activity

_PITCH = PART + 2
_SMOOTH = QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform


def contents(events: Sequence[Activity]) -> str:
    """The one order of these events, or how many there are."""
    if len(events) > 1:
        return f"{len(events)} {'lots' if all(event.lot for event in events) else 'orders'}"
    return events[0].label if events else "empty"


def short_name(name: str, width: float) -> str:
    """One of several alike is known by its number, where there is no room for more."""
    if shapes.text_width(name, shapes.LEAST_TEXT) <= width:
        return name
    return name[len(name.rstrip("0123456789")) :] or name


class Brush:
    """Its painter paints on the `layer`, until the cards are done."""

    def __init__(
        self,
        layer: Layer,
        recording: Recording,
        moment: FloorSnapshot,
        colouring: Callable[[Activity], QColor],
    ) -> None:
        self.painter = QPainter(layer.pixmap)
        self.painter.setRenderHints(_SMOOTH)
        self.recording = recording
        self.plant = recording.plant
        self.moment = moment
        self.colour = colouring
        self.notes = Notes()
        self._layer = layer

    def patch(self, area: QRectF, name: str, shown: object, paint: Callable[[], None]) -> None:
        """Have an area painted, unless the last frame has `shown` the same there."""

        def noted() -> Notes:
            self.notes = Notes()
            paint()
            return self.notes

        notes = self.notes
        notes.add(self._layer.patch(self.painter, area, name, shown, noted))
        self.notes = notes

    def move_to(self, painter: QPainter) -> QPixmap:
        """Go on with a painter for what moves. Gives the finished layer."""
        self.painter.end()
        self.painter = painter
        return self._layer.pixmap

    def note(self, name: str, area: QRectF) -> None:
        self.notes.things.append((MapItem(name, is_order=False), area))

    def words(
        self, area: QRectF, words: str, colour: str = "text", pixels: int = 12, **style: bool
    ) -> None:
        shapes.name(self.painter, area, words, theme.shared_colour(colour), pixels, **style)

    def words_at_right(self, line: QRectF, choices: Sequence[str], colour: str = "muted") -> None:
        """The first that fits. The line is shortened by it."""
        for words in choices:
            if (width := shapes.text_width(words, 11)) <= line.width():
                area = QRectF(line.right() - width, line.top(), width, line.height())
                shapes.text(self.painter, area, words, theme.shared_colour(colour), 11)
                line.setRight(area.left() - 4)
                return

    def part(self, event: Activity, left: float, middle: float, hollow: bool = False) -> None:
        area = QRectF(left, middle - PART / 2, PART, PART)
        symbols.part(self.painter, area, self.colour(event), hollow)
        self.notes.things.append((MapItem(event.order, is_order=True), area))

    def parts_at_right(
        self, line: QRectF, events: Sequence[Activity], hollow: bool = False
    ) -> None:
        """As many as fit, the first rightmost. The line is shortened by them."""
        room = max(int(line.width() // _PITCH), 0)
        for event in events[:room]:
            line.setRight(line.right() - _PITCH)
            self.part(event, line.right() + 2, line.center().y(), hollow)

    def queue(self, line: QRectF, waiting: Sequence[Activity], word: str = "waiting") -> None:
        """Their number, and before it their squares: what is taken soonest is the nearest."""
        if not waiting:
            return
        count = str(len(waiting))
        whole = QRectF(line)
        phrase = f"{count} {word}"
        if line.width() >= shapes.text_width(phrase, 11) + min(len(waiting), 2) * _PITCH + 4:
            self.words_at_right(line, [phrase], "text")
        elif len(waiting) * _PITCH > line.width():
            self._count_at_right(line, count)
        in_turn = sorted(waiting, key=lambda event: event.end)
        hidden = in_turn[max(int(line.width() // _PITCH), 0) :]
        self.parts_at_right(line, in_turn)
        whole.setLeft(line.right())
        self.notes.unseen.append((hidden, whole))

    def _count_at_right(self, line: QRectF, count: str) -> None:
        """On a plate, so that it is not read as the end of a name."""
        width = shapes.text_width(count, shapes.LEAST_TEXT) + 6
        plate = QRectF(line.right() - width, line.center().y() - 6, width, 12)
        shapes.box(self.painter, plate, SERIES[0], None, 2)
        shapes.text(self.painter, plate, count, ink_on(SERIES[0]), shapes.LEAST_TEXT, centred=True)
        line.setRight(plate.left() - 1)

    def fill(self, area: QRectF, events: Sequence[Activity], room: float, upright: bool) -> None:
        """The fill of an oven or a truck. With no limit to its room, it counts as full."""
        sizes = [self.plant.lot_of(event).size for event in events]
        whole = max(sum(sizes), room if room < math.inf else 0) or 1
        blocks = [
            (size / whole, self.colour(event)) for size, event in zip(sizes, events, strict=True)
        ]
        areas = symbols.gauge(self.painter, area, blocks, upright)
        placed = self.painter.transform()
        for event, block in zip(events, areas, strict=True):
            self.notes.things.append((MapItem(event.order, is_order=True), placed.mapRect(block)))
