"""Painting machines and work centres. Each shows as much as its room allows."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter

from gui.canvas import shapes
from gui.replay.map import symbols
from gui.replay.map.brush import Brush, contents, short_name
from gui.replay.map.layer import MapItem
from gui.replay.map.symbols import PART, STATE_STYLES
from gui.toolkit import theme
from instances import Activity

# Heights in pixels.
_LINE = 16
_HEAD = 19
_THICK_BAR_FROM = 42
_THREE_LINES = 54
_QUEUE_LINE_FROM = 62  # in a work centre
_TALLEST_TILE = 52
_MARK = 11
_LEAST_WIDTH_FOR_DETAIL = 74
_LEAST_WIDTH_FOR_ORDER = 60
_TILE_ASPECT = 2.2  # the width to the height at which a tile has the most use for its room
_INSET = 0.06  # of a card's width
_MOST_OF_A_CREW = 3
_MOST_MOVING_ON = 3
_PLAIN_STATES = ("step", "idle", "closed")  # they need no symbol


class _Status(NamedTuple):
    """All that a machine's card shows. `details` go from the longest to the shortest."""

    state: str
    current: Sequence[Activity]
    steps: Sequence[Activity]
    waiting: Sequence[Activity]
    moving_on: Sequence[Activity]
    details: Sequence[str]


def paint_centre(brush: Brush, area: QRectF, name: str, machines: tuple[str, ...]) -> None:
    """Its name and how many work, a tile for each machine, and one queue for them all."""
    waiting = [event for machine in machines for event in brush.moment.of(machine, "waiting")]
    statuses = [_status(brush, machine, []) for machine in machines]
    brush.notes.things.append((MapItem(name, False, members=machines), area))
    head, inner = head_and_body(area)
    if area.height() >= _QUEUE_LINE_FROM:
        inner.setBottom(inner.bottom() - _LINE + 3)
        foot = QRectF(inner.left(), inner.bottom() + 1, inner.width(), _LINE - 2)
        brush.patch(foot, name, waiting, partial(brush.queue, QRectF(foot), waiting))
        waiting = []
    paint_head(brush, head, name, [status.state for status in statuses], waiting)
    areas = tiles(inner, len(machines))
    labels = _labels(machines, areas[0].width() * (1 - 2 * _INSET))
    for machine, label, status, tile in zip(machines, labels, statuses, areas, strict=True):
        brush.patch(tile, machine, status, partial(_card, brush, tile, machine, label, status))


def paint_machine(brush: Brush, area: QRectF, name: str) -> None:
    """A machine on its own, with its own queue."""
    status = _status(brush, name, brush.moment.of(name, "waiting"))
    brush.patch(area, name, status, partial(_card, brush, area, name, name, status))


def paint_progress(painter: QPainter, brush: Brush) -> None:
    """Fill the bars on the cards that the brush has painted."""
    for track, state, event in brush.notes.bars:
        share = 1.0 if state == "blocked" else brush.moment.progress(event)
        done = track.adjusted(0, 0, (share - 1) * track.width(), 0)
        painter.fillRect(done, symbols.colour_of(STATE_STYLES[state]))


def head_and_body(area: QRectF) -> tuple[QRectF, QRectF]:
    """Of a folded work centre or team."""
    inner = area.adjusted(4, 2, -4, -4)
    height = min(inner.height() // 2, _HEAD)
    return QRectF(inner.left(), inner.top(), inner.width(), height), inner.adjusted(0, height, 0, 0)


def paint_head(
    brush: Brush, line: QRectF, name: str, states: Sequence[str], waiting: Sequence[Activity]
) -> None:
    """A name, how many of its members work, and a queue that has no line of its own."""
    working = states.count("step")

    def paint() -> None:
        title = min(shapes.text_width(name, 12, bold=True), line.width() - _LINE)
        spare = line.adjusted(title + 4, 0, 0, 0)
        brush.words_at_right(spare, [] if waiting else counts)
        brush.queue(spare, waiting)
        brush.words(QRectF(line.topLeft(), spare.bottomRight()), name, pixels=13, bold=True)

    counts = [f"{working} of {len(states)} working", f"{working}/{len(states)}"]
    brush.patch(line, name, (working, waiting), paint)


def tiles(area: QRectF, count: int, aspect: float = _TILE_ASPECT) -> list[QRectF]:
    """So many equal parts of an area, as large as can be, row by row."""
    return _tiles(area.toRect(), count, aspect)


@lru_cache(maxsize=256)
def _tiles(area: QRect, count: int, aspect: float) -> list[QRectF]:
    def size(rows: int) -> float:
        return min(area.width() / math.ceil(count / rows) / aspect, area.height() / rows)

    columns = math.ceil(count / max(range(1, count + 1), key=size))
    rows = math.ceil(count / columns)
    gap = 3 if min(area.width() / columns, area.height() / rows) > _HEAD else 1
    width = max((area.width() + gap) // columns, 2)
    height = min(max((area.height() + gap) // rows, 2), _TALLEST_TILE + gap)
    first = QRectF(area.left(), area.top(), width - gap, height - gap)
    cells = (divmod(number, columns) for number in range(count))
    return [first.translated(column * width, row * height) for row, column in cells]


@lru_cache(maxsize=256)
def _labels(machines: tuple[str, ...], width: float) -> Sequence[str]:
    """All names in full, or all short."""
    if all(short_name(machine, width) == machine for machine in machines):
        return machines
    labels = [short_name(machine, 0) for machine in machines]
    return labels if len(set(labels)) == len(labels) else machines


def _status(brush: Brush, name: str, waiting: Sequence[Activity]) -> _Status:
    moment = brush.moment
    machine = brush.plant.machines[name]
    state = moment.state(name)
    steps = moment.of(name, "step")
    current = moment.of(name, state) or steps
    details = [STATE_STYLES[state].word]
    if state == "step":
        details = [contents(current)]
    elif state == "setup" and not machine.batches:
        details.insert(0, f"setup: {current[0].label}")
    elif state == "closed":
        stops = (stop for stop in brush.plant.downtime if stop.start <= moment.time < stop.end)
        reasons = (stop.reason for stop in stops if stop.resource in ("", name, machine.group))
        details = [next(reasons, "") or details[0]]
    return _Status(state, current, steps, waiting, moment.of(name, "transfer"), details)


def _card(brush: Brush, area: QRectF, name: str, label: str, status: _Status) -> None:
    """Up to three lines: the name, what is in hand, and the crew with the queue."""
    machine = brush.plant.machines[name]
    symbols.plate(brush.painter, area, STATE_STYLES[status.state])
    brush.note(name, area)
    inset = min(round(area.width() * _INSET), 7)
    inner = area.adjusted(inset, 1, -inset, -1)
    is_roomy = area.height() >= shapes.TWO_LINES and area.width() >= _LEAST_WIDTH_FOR_DETAIL
    if is_roomy and (machine.batches or machine.is_shared):
        gauge = QRectF(inner.right() - 10, area.top() + 4, 11, area.height() - 8)
        brush.fill(gauge, status.steps, machine.capacity, upright=True)
        inner.setRight(gauge.left() - 3)
    if area.height() >= _LINE:
        thickness = 4 if area.height() >= _THICK_BAR_FROM else 2
        inner.setBottom(inner.bottom() - thickness - 2)
        if status.current:
            track = QRectF(inner.left(), inner.bottom(), inner.width(), thickness)
            brush.painter.fillRect(track, symbols.track_colour())
            event = min(status.current, key=lambda event: event.end)
            brush.notes.bars.append((track, status.state, event))
    lines = 1 + is_roomy + (is_roomy and area.height() >= _THREE_LINES)
    head = QRectF(inner.left(), inner.top(), inner.width(), min(inner.height() / lines, 22))
    if lines == 1:
        head = inner
    else:
        _doing(brush, head.translated(0, head.height()), machine.kind, status)
    spare = head.translated(0, 2 * head.height())
    if lines < 3:
        spare = head.adjusted(min(shapes.text_width(label, 11) + 3, head.width() - _LINE), 0, 0, 0)
    brush.queue(spare, status.waiting)
    if lines == 1:
        spare.setLeft(head.left() + shapes.text_width(label, 11) + 3)
        _doing_in_brief(brush, spare, area, status)
    brush.parts_at_right(spare, status.moving_on[:_MOST_MOVING_ON], hollow=True)
    if lines < 3:
        head.setRight(spare.right())
    elif status.steps:
        brush.words(spare, ", ".join(status.steps[0].workers), "accent", 11)
    brush.words(head, label, "muted" if status.state == "closed" else "text", 11 + 2 * is_roomy)


def _doing(brush: Brush, line: QRectF, kind: str, status: _Status) -> None:
    """The order in hand or the state, and the crew."""
    state = status.state
    current = status.current
    style = STATE_STYLES[state]
    if state in ("step", "blocked") and len(current) == 1:
        brush.part(current[0], line.left(), line.center().y())
    else:
        symbol = shapes.KIND_ICONS.get(kind, "cog") if state == "step" else style.symbol
        mark = QRectF(line.left() - 1, line.center().y() - 6, 12, 12)
        shapes.glyph(brush.painter, mark, symbol, symbols.colour_of(style))
        brush.notes.unseen.append((current, mark))
    line.setLeft(line.left() + PART + 4)
    fitting = (words for words in status.details if shapes.text_width(words, 11) <= line.width())
    words = next(fitting, status.details[-1])
    for worker in current[0].workers[:_MOST_OF_A_CREW] if state == "step" else ():
        if line.width() - 12 >= shapes.text_width(words, shapes.LEAST_TEXT):
            line.setRight(line.right() - 12)
            place = QRectF(line.right(), line.center().y() - 7, 14, 14)
            shapes.glyph(brush.painter, place, "account-hard-hat", theme.shared_colour("accent"))
            brush.note(worker, place)
    brush.words(line, words, "text" if current else "muted", 11)


def _doing_in_brief(brush: Brush, line: QRectF, card: QRectF, status: _Status) -> None:
    """In what a name leaves of its line: the order in hand, or the symbol of an unusual state."""
    has_room = min(line.width(), line.height()) >= _MARK + 1
    is_large = card.width() >= _LEAST_WIDTH_FOR_ORDER and card.height() >= _HEAD
    if has_room and is_large and status.state == "step" and len(status.steps) == 1:
        if line.width() >= shapes.text_width(status.details[0], 11) + PART + 10:
            brush.words_at_right(line, status.details)
        brush.parts_at_right(line, status.steps)
        return
    brush.notes.unseen.append((status.current, card))
    if has_room and is_large and status.state == "step":
        brush.words_at_right(line, status.details)
    elif has_room and status.state not in _PLAIN_STATES:
        line.setRight(line.right() - _MARK)
        mark = QRectF(line.right(), line.center().y() - _MARK / 2, _MARK, _MARK)
        symbol = STATE_STYLES[status.state].symbol
        shapes.glyph(brush.painter, mark, symbol, theme.shared_colour("text"))
