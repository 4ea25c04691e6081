"""Painting what belongs to no one site: steps with no machine, pools and the store."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF

from gui.canvas import shapes
from gui.replay.map import symbols
from gui.replay.map.brush import Brush, contents
from gui.replay.map.layer import MapItem
from gui.replay.map.symbols import STATE_STYLES
from gui.toolkit import theme
from instances import Activity
from instances.model import STOCK_TOLERANCE, format_number

_TWO_LINES = 27  # pixels
_MOST_WAITING = 4  # orders on a card; its tip counts them all


def paint_pool(brush: Brush, area: QRectF, name: str) -> None:
    """How much of it is in use."""
    usage = brush.recording.actual.usages[name]
    used = usage.used.at(brush.moment.time)
    amount = usage.amount.at(brush.moment.time)
    state = "closed" if not amount else "step" if used else "idle"
    figures = format_number(used), format_number(amount)
    details = ["{} of {} in use".format(*figures), "/".join(figures)] if amount else ["closed"]
    brush.note(name, area)
    waiting = brush.moment.of(name, "waiting_for_pool")
    shown = state, details, used / amount if amount else 0.0, waiting
    brush.patch(area, name, shown, partial(_card, brush, area, name, *shown))


def paint_item(brush: Brush, area: QRectF, name: str) -> None:
    """Its stock, against the highest of the run."""
    levels = brush.recording.stock[name]
    level = levels.at(brush.moment.time)
    details = [format_number(level)] if abs(level) > STOCK_TOLERANCE else ["none left", "0"]
    brush.notes.things.append((MapItem(name, False, is_item=True), area))
    waiting = brush.moment.of(name, "waiting_for_material")
    shown = "idle", details, level / (levels.highest or 1), waiting
    brush.patch(area, name, shown, partial(_card, brush, area, name, *shown))


def paint_delays(brush: Brush, area: QRectF, name: str) -> None:
    """The steps under way that have neither machine nor crew."""
    steps = [step for step in brush.moment.of("", "step") if not step.workers]
    brush.patch(area, name, steps, partial(_delays, brush, area, steps))


def _delays(brush: Brush, area: QRectF, steps: Sequence[Activity]) -> None:
    symbols.plate(brush.painter, area, STATE_STYLES["step" if steps else "idle"])
    line = area.adjusted(6, 0, -6, 0)
    words = contents(steps)
    spare = line.adjusted(min(shapes.text_width(words) + 4, line.width() - 14), 0, 0, 0)
    brush.notes.unseen.append((steps, area))
    brush.parts_at_right(spare, sorted(steps, key=lambda step: step.end))
    line.setRight(spare.right())
    brush.words(line, words, "text" if steps else "muted")


def _card(
    brush: Brush,
    area: QRectF,
    name: str,
    state: str,
    details: Sequence[str],
    share: float,
    waiting: Sequence[Activity],
) -> None:
    symbols.plate(brush.painter, area, STATE_STYLES[state])
    inner = area.adjusted(5, 1, -5, -4)
    track = QRectF(inner.left(), inner.bottom(), inner.width(), 2)
    brush.painter.fillRect(track, symbols.track_colour())
    track.setWidth(track.width() * min(max(share, 0), 1))
    brush.painter.fillRect(track, theme.shared_colour("accent"))
    if area.height() >= _TWO_LINES:
        inner.setHeight(inner.height() / 2)
        line = inner.translated(0, inner.height())
        spare = line.adjusted(shapes.text_width(details[0], 11) + 4, 0, 0, 0)
        brush.words(line, details[0], "muted", 11)
    else:
        spare = inner.adjusted(min(shapes.text_width(name, 10), inner.width() * 0.7) + 3, 0, 0, 0)
        brush.words_at_right(spare, details)
    brush.parts_at_right(spare, waiting[:_MOST_WAITING])
    brush.notes.unseen.append((waiting, area))
    if area.height() < _TWO_LINES:
        inner.setRight(spare.right())
    brush.words(inner, name)
