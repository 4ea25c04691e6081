"""What belongs to no one site, on shelves next to the drawing: delays, pools and the store."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from gui.canvas.floor_plan import CARD_GAP, MARGIN, TITLE, WIDTH, Box, Size, around
from instances import Tables, edits
from instances.edits import Place
from instances.model import unit_symbol

MOST_CARDS = 18  # on a shelf; the tables have the rest
_CARD_HEIGHT = 40
_PITCH_X = WIDTH + CARD_GAP
_PITCH_Y = _CARD_HEIGHT + CARD_GAP
_RIM = 2 * MARGIN - CARD_GAP  # what a shelf is wider than its cards' pitches
_GAP = 30


class ShelfCard(NamedTuple):
    """How a row of a table shows on a shelf."""

    place: Place
    symbol: str
    name: str
    detail: str


class Shelf(NamedTuple):
    """Cards under a title."""

    title: str
    cards: list[ShelfCard]


def shelves_of(tables: Tables, product: str) -> list[Shelf]:
    """Those that have cards. Of very many, the product's own are shown, and the newest."""
    used = {supply for _, _, supply in supplies_of_steps(tables, product)}
    shelves = []
    for title, cards in (
        ("No machine", list(_delays(tables, product))),
        ("Pools", list(_pools(tables))),
        ("Store", list(_items(tables))),
    ):
        ranked = sorted(cards[:-1], key=lambda card: (card.place[0], card.name) not in used)
        shown = sorted(cards[-1:] + ranked[: MOST_CARDS - 1])
        if shown:
            shelves.append(Shelf(shelf_title(title, len(shown), len(cards)), shown))
    return shelves


def shelf_title(title: str, shown: int, total: int) -> str:
    """With a note if there is more than it shows."""
    return title if shown == total else f"{title}: {shown} of {total:,}"


def shelf_area(sizes: Sequence[int]) -> float:
    """About how much of the canvas shelves with so many cards take."""
    grounds = (math.sqrt(size * _PITCH_X * _PITCH_Y) for size in sizes)
    return sum((side + _RIM + _GAP) * (side + TITLE + _GAP) for side in grounds)


def place_shelves(
    sizes: Sequence[int], taken: Collection[Box], room: Size
) -> list[tuple[Box, list[Box]]]:
    """For shelves with so many cards, the ground of each and the boxes of its cards.

    They stand below what is `taken` or to its right, as they best fill a view of this `room`.
    """
    drawing = around(taken) if taken else Box(0, 0, 0, 0)
    corners = (drawing.left, drawing.bottom + _GAP), (drawing.right + _GAP, drawing.top)
    counts = range(1, max(sizes, default=1) + 1)
    choices = [
        *(_in_a_row(sizes, *corner, rows) for corner in corners for rows in counts),
        *(_in_a_column(sizes, *corner, columns) for corner in corners for columns in counts),
    ]

    def merit(grounds: list[Box]) -> tuple[float, float]:
        whole = around([drawing, *grounds])
        return min(whole.size.scale_to_fit(room), 1), -whole.width * whole.height

    grounds = max(choices, key=merit)
    return [(ground, _cards(ground, size)) for ground, size in zip(grounds, sizes, strict=True)]


def _ground(left: float, top: float, size: int, columns: int) -> Box:
    height = TITLE + math.ceil(size / columns) * _PITCH_Y + MARGIN - CARD_GAP
    return Box(left, top, min(columns, size) * _PITCH_X + _RIM, height)


def _in_a_row(sizes: Sequence[int], left: float, top: float, rows: int) -> list[Box]:
    grounds = []
    for size in sizes:
        grounds.append(_ground(left, top, size, math.ceil(size / rows)))
        left = grounds[-1].right + _GAP
    return grounds


def _in_a_column(sizes: Sequence[int], left: float, top: float, columns: int) -> list[Box]:
    grounds = []
    for size in sizes:
        grounds.append(_ground(left, top, size, columns))
        top = grounds[-1].bottom + _GAP
    return grounds


def _cards(ground: Box, size: int) -> list[Box]:
    first = Box(ground.left + MARGIN, ground.top + TITLE, WIDTH, _CARD_HEIGHT)
    cells = (divmod(number, round((ground.width - _RIM) / _PITCH_X)) for number in range(size))
    return [first.shifted(column * _PITCH_X, row * _PITCH_Y) for row, column in cells]


def supplies_of_steps(tables: Tables, product: str) -> Iterator[tuple[Place, str, tuple[str, str]]]:
    """Each row by which a step needs a pool or an item: with the step, and the table and name."""
    rows = enumerate(tables["routings"].rows)
    routing = [(index, row) for index, row in rows if row.get("product") == product]
    pools = edits.names_of(tables, ("pool",))
    for index, row in routing:
        for entry in filter(None, row.get("needs", "").split("|")):
            for pool in (pool for pool in pools if edits.is_need_of(entry, pool)):
                yield ("routings", index), row.get("step", ""), ("pools", pool)
    steps = [row.get("step", "") for _, row in routing] or [""]
    first = min(steps, key=int) if all(step.isdecimal() for step in steps) else steps[0]
    for index, row in enumerate(tables["materials"].rows):
        if row.get("product") == product:
            yield ("materials", index), row.get("step", first), ("stock", row.get("item", ""))


def _delays(tables: Tables, product: str) -> Iterator[ShelfCard]:
    unit = unit_symbol(edits.setting(tables, "time_unit") or "minute")
    for index, row in enumerate(tables["routings"].rows):
        if row.get("product") == product and "step" in row and "machine" not in row:
            name = f"Step {row['step']}" if row["step"].isdecimal() else row["step"]
            length = f"{row.get('duration', 0)} {unit}"
            if "unit_duration" in row:
                length = f"{row['unit_duration']} {unit} each"
            is_work = "skill" in row or "needs" in row
            symbol = "hand-back-right-outline" if is_work else "timer-sand"
            yield ShelfCard(("routings", index), symbol, name, length)


def _pools(tables: Tables) -> Iterator[ShelfCard]:
    for index, row in enumerate(tables["pools"].rows):
        if "pool" in row:
            amount = row.get("amount", "1")
            calendar = row.get("calendar")
            symbol = "account-group-outline" if calendar else "toolbox-outline"
            detail = f"{amount} · {calendar}" if calendar else amount
            yield ShelfCard(("pools", index), symbol, row["pool"], detail)


def _items(tables: Tables) -> Iterator[ShelfCard]:
    """A card for each item, which stands for its first row."""
    rows = tables["stock"].rows
    unseen = Counter(row["item"] for row in rows if "item" in row)
    for index, row in enumerate(rows):
        if count := unseen.pop(row.get("item", ""), 0):
            detail = row.get("quantity", "")
            if count > 1:
                detail += f" + {count - 1} more"
            yield ShelfCard(("stock", index), "warehouse", row["item"], detail)
