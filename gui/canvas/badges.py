"""The names of a product's steps, on the lower edges of the cards where they are done."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gui.canvas import shapes
from gui.canvas.floor_plan import HEIGHT, Box
from gui.canvas.flow import StepMark

# In pixels.
_HEIGHT = 16
_WIDEST = 110
_OVERHANG = 4


class Badge(NamedTuple):
    """Its `box` is in pixels, from the bottom right corner of its `card`."""

    mark: StepMark
    card: Box
    box: Box


def badges_of(marks: Sequence[StepMark], zoom: float, is_folded: bool) -> Iterator[Badge]:
    """A card has one for each of its steps. Those that its edge has no room for go below."""
    by_card: dict[Box, dict[str, StepMark]] = defaultdict(dict)
    for mark in marks:
        by_card[mark.centre if is_folded else mark.box].setdefault(mark.step, mark)
    for card, steps in by_card.items():
        top = -9 if card.height * zoom >= HEIGHT else -5  # a low card's name is near its edge
        for line in _lines(list(steps.values()), card.width * zoom + 2 * _OVERHANG):
            left = _OVERHANG - sum(_width(mark) + 1 for mark in line)
            for mark in line:
                yield Badge(mark, card, Box(left, top, _width(mark), _HEIGHT))
                left += _width(mark) + 1
            top += _HEIGHT + 1


def _width(mark: StepMark) -> int:
    return min(shapes.text_width(mark.step, 11) + 10, _WIDEST)


def _lines(marks: Sequence[StepMark], room: float) -> list[list[StepMark]]:
    lines: list[list[StepMark]] = []
    for mark in marks:
        if not lines or sum(map(_width, [*lines[-1], mark])) > room:
            lines.append([])
        lines[-1].append(mark)
    return lines
