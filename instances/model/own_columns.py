"""The user's own columns, such as a customer: no part of planning, but shown with the work."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

from instances.model.parts import Order, Step
from instances.model.plant import Plant
from instances.spelling.phrases import read_phrase
from instances.spelling.words import squeezed, words_of
from instances.tables.faults import did_you_mean
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Table, Tables

OWN_MARK = " (own)"  # ends a header that would otherwise be read as one of the schema's
CARRIERS = ("orders", "routings")

# 'quantiy' is 0.93 like 'quantity' and 'realese' 0.71 like 'release', but 'description' is 0.73
# like 'destination'. So a word that is less alike than this must have the very same letters.
_LEAST_LIKENESS = 0.8
_FOR_WHOM = re.compile(
    "customer|client|kunde|klant|klient|客户|proje[ck]?t|proyecto|progetto|sales"
)
_LONGEST_HEADER = 40  # no longer one can be a slip for a column's name


def own_columns(table: Table) -> list[str]:
    """Those of the orders' or routings' columns that the schema lacks, and that hold anything."""
    used = {name: None for row in table.rows for name in row}
    known = PLANT_TABLES[table.name].by_name
    own = used.keys() - known
    return [name for name in dict.fromkeys([*table.columns, *used]) if name in own]


def own_title(column: str) -> str:
    """An own column as its user calls it."""
    return column.removesuffix(OWN_MARK)


def own_cell(plant: Plant, thing: Order | Step, column: str) -> str:
    """What an order, one of its lots, or a step has in an own column."""
    table = "orders" if isinstance(thing, Order) else "routings"
    return plant.tables[table].rows[thing.row].get(column, "")


def own_cells(plant: Plant, thing: Order | Step) -> dict[str, str]:
    """All its own cells that are filled, by their titles."""
    table = "orders" if isinstance(thing, Order) else "routings"
    known = PLANT_TABLES[table].by_name
    row = plant.tables[table].rows[thing.row]
    return {own_title(name): text for name, text in row.items() if name not in known}


def cells_for_parts(plant: Plant, order: Order) -> dict[str, str]:
    """The own cells that say whom an order is for, which holds for the orders for its parts too."""
    table = plant.tables["orders"]
    return {
        name: text
        for name, text in table.rows[order.row].items()
        if name not in PLANT_TABLES["orders"].by_name and _FOR_WHOM.search(squeezed(name))
    }


def differ_only_in_own_cells(old: Tables, new: Tables) -> bool:
    """Whether a plan for the one suits the other, as only the user's own columns have changed."""
    for name in old.keys() | new.keys():
        before = old[name].rows
        after = new[name].rows
        if before == after:
            continue
        if name not in CARRIERS or len(before) != len(after):
            return False
        known = PLANT_TABLES[name].by_name
        changed = (pair for pair in zip(before, after, strict=True) if pair[0] != pair[1])
        if any(one.get(column) != other.get(column) for one, other in changed for column in known):
            return False
    return True


def unknown_column_note(table: Table, column: str, known: Collection[str]) -> str:
    """What to say of a column that the schema lacks; nothing if it is the user's own."""
    if table.name not in CARRIERS:
        return f"This column is not used.{did_you_mean(column, known)}"
    meant = misspelt(column, known, table.columns)
    return f"This column is not used. Did you mean '{meant}'?" if meant else ""


def misspelt(header: str, known: Collection[str], present: Collection[str]) -> str:
    """The known column that a header is probably meant to be, or "".

    A real word is no slip: 'height' is not 'weight'.
    """
    if header.endswith(OWN_MARK) or len(header) > _LONGEST_HEADER:
        return ""
    if read_phrase(header).terms & {"other", "name"}:
        return ""
    letters = squeezed(header)
    likeness = {name: _likeness(letters, squeezed(name)) for name in known}
    nearest = max(known, key=likeness.__getitem__)
    # Beside the column itself, 'due 2' or 'order no' is another thing.
    is_variant = nearest in present and letters != squeezed(nearest) and len(words_of(header)) > 1
    if likeness[nearest] >= _LEAST_LIKENESS and not is_variant:
        return nearest
    first = next(iter(words_of(header)), "")
    return first if first in known and first not in present else ""


def _likeness(typed: str, name: str) -> float:
    """Letters that have changed places, or a single wrong one, count as close enough."""
    wrong = sum(one != other for one, other in zip(typed, name, strict=False))
    is_slip = len(typed) == len(name) and (wrong == 1 or sorted(typed) == sorted(name))
    return max(SequenceMatcher(None, typed, name).ratio(), _LEAST_LIKENESS if is_slip else 0.0)
