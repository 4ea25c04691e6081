"""The shapes that a site can take: its work centres in bands, in the order of the work."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gui.canvas.floor_plan.boxes import AISLE, CARD_GAP, HEIGHT, WIDTH, Box, Size

_WIDTHS_APART = 1.12  # each width that is tried is so much more than the last
_TALLEST_BLOCK = 2.0  # its height to its width


class Block(NamedTuple):
    """Cards that stand together, such as the machines of a work centre."""

    cards: int
    card_height: float
    least_columns: int = 1  # for its name to fit

    @property
    def tallest(self) -> float:
        """Its height at the most."""
        column = self.cards * (self.card_height + CARD_GAP)
        return min(column, math.sqrt(_TALLEST_BLOCK * column * (WIDTH + CARD_GAP)))

    def size_within(self, height: float) -> Size:
        pitch = self.card_height + CARD_GAP
        columns = math.ceil(self.cards / ((min(height, self.tallest) + CARD_GAP) // pitch))
        columns = max(columns, min(self.least_columns, self.cards))
        rows = math.ceil(self.cards / columns)
        return Size(columns * (WIDTH + CARD_GAP) - CARD_GAP, rows * pitch - CARD_GAP)

    def cards_in(self, box: Box) -> Iterator[Box]:
        """Row by row."""
        columns = round((box.width + CARD_GAP) / (WIDTH + CARD_GAP))
        first = Box(box.left, box.top, WIDTH, self.card_height)
        for number in range(self.cards):
            row, column = divmod(number, columns)
            yield first.shifted(column * (WIDTH + CARD_GAP), row * (self.card_height + CARD_GAP))


class Packing(NamedTuple):
    """A box for each block, measured from the top left corner of them all."""

    size: Size
    boxes: list[Box]


@lru_cache(maxsize=256)
def packings(blocks: tuple[Block, ...], least_rows: int) -> list[Packing]:
    """From narrow to wide, each lower than the last. A band has room for `least_rows` machines."""
    most_rows = math.ceil(max(block.tallest for block in blocks) / (HEIGHT + CARD_GAP))
    found = []
    for rows in range(min(least_rows, most_rows), most_rows + 1):
        height = rows * (HEIGHT + CARD_GAP) - CARD_GAP
        stacks = _stacks([block.size_within(height) for block in blocks], height)
        limit = max(stack[0].width for stack in stacks)
        in_one_band = sum(stack[0].width + AISLE for stack in stacks)
        while limit < in_one_band * _WIDTHS_APART:
            found.append(_in_bands(stacks, limit))
            limit *= _WIDTHS_APART
    best: list[Packing] = []
    for packing in sorted(found, key=lambda packing: packing.size):
        if not best or packing.size.height < best[-1].size.height:
            best.append(packing)
    return best


def _stacks(sizes: Sequence[Size], height: float) -> list[list[Size]]:
    """A low block goes under the one before it, if the band has room for it there."""
    stacks: list[list[Size]] = []
    free = 0.0
    for size in sizes:
        if not stacks or size.height > free or size.width > stacks[-1][0].width:
            stacks.append([])
            free = height
        stacks[-1].append(size)
        free -= size.height + AISLE
    return stacks


def _in_bands(stacks: Sequence[Sequence[Size]], limit: float) -> Packing:
    boxes = []
    left = band_top = right = bottom = 0.0
    for stack in stacks:
        if left + stack[0].width > limit:
            left = 0.0
            band_top = bottom + AISLE
        top = band_top
        for size in stack:
            boxes.append(Box(left, top, *size))
            top += size.height + AISLE
        right = max(right, left + stack[0].width)
        bottom = max(bottom, top - AISLE)
        left += stack[0].width + AISLE
    return Packing(Size(right, bottom), boxes)
