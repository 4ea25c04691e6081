"""Painting workers, one by one or as a team."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF

from gui.canvas import shapes
from gui.replay.map import symbols
from gui.replay.map.brush import Brush
from gui.replay.map.layer import MapItem
from gui.replay.map.machines import head_and_body, paint_head, tiles
from gui.replay.map.symbols import STATE_STYLES
from gui.toolkit import theme
from instances import Activity

_TALLEST_CARD = 30
_LARGEST_FIGURE = 26
_FIGURES = {
    "step": ("account-hard-hat", "good"),
    "idle": ("account-outline", "muted"),
    "closed": ("account-outline", "edge"),
}


def paint_team(brush: Brush, area: QRectF, name: str, workers: tuple[str, ...]) -> None:
    """A figure for each, which wears a helmet at work."""
    states = [brush.moment.state(worker) for worker in workers]
    brush.notes.things.append((MapItem(name, False, members=workers), area))
    head, inner = head_and_body(area)
    paint_head(brush, head, name, states, [])
    for worker, state, tile in zip(workers, states, tiles(inner, len(workers), 1), strict=True):
        brush.patch(tile, worker, state, partial(_figure, brush, tile, state))
        brush.note(worker, tile)
        _note_work_by_hand(brush, worker, tile)


def paint_worker(brush: Brush, area: QRectF, name: str) -> None:
    """The name, and where the worker is or what is in hand."""
    state = brush.moment.state(name)
    steps = brush.moment.of(name, "step")
    area = QRectF(area.left(), area.top(), area.width(), min(area.height(), _TALLEST_CARD))
    brush.patch(area, name, (state, steps), partial(_card, brush, area, name, state, steps))
    brush.note(name, area)
    _note_work_by_hand(brush, name, area)


def _card(brush: Brush, area: QRectF, name: str, state: str, steps: Sequence[Activity]) -> None:
    symbols.plate(brush.painter, area, STATE_STYLES[state], radius=area.height() / 2)
    _figure(brush, QRectF(area.left() + 5, area.top() + 1, 16, area.height() - 2), state)
    line = area.adjusted(24, 0, -7, 0)
    doing = {"idle": "free", "closed": "off"}.get(state) or steps[0].resource or steps[0].label
    spare = line.adjusted(shapes.text_width(name, 11) + 6, 0, 0, 0)
    brush.words_at_right(spare, [doing, "busy"] if state == "step" else [doing])
    line.setRight(spare.right())
    brush.words(line, name)


def _figure(brush: Brush, area: QRectF, state: str) -> None:
    symbol, colour = _FIGURES.get(state, _FIGURES["step"])
    side = min(area.width(), area.height(), _LARGEST_FIGURE)
    figure = QRectF(0, 0, side, side)
    figure.moveCenter(area.center())
    shapes.glyph(brush.painter, figure, symbol, theme.shared_colour(colour))


def _note_work_by_hand(brush: Brush, worker: str, area: QRectF) -> None:
    steps = [step for step in brush.moment.of(worker, "step") if not step.resource]
    brush.notes.unseen.append((steps, area))
