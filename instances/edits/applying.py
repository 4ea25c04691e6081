"""Making a what-if's changes in a base plant that may have moved on since."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from instances.edits.cells import with_rows
from instances.edits.differences import ADDITIVE, KEYS, RowChange, differences, key_of
from instances.edits.names import names_of
from instances.tables import Row
from instances.tables.table import Tables

_PLACED = ("machines", "vehicles", "workers", "sites")
_PLACE = ("x", "y")


class Lapse(NamedTuple):
    """A change that no longer applies, and why."""

    change: RowChange
    reason: str


class Applied(NamedTuple):
    """The `tables` with every change made but those that have `lapsed`."""

    tables: Tables
    lapsed: tuple[Lapse, ...] = ()


def apply_changes(base: Tables, changes: Sequence[RowChange]) -> Applied:
    """Make the changes wherever their rows now are. Where the base has changed too, it wins."""
    names = cache(lambda thing: set(names_of(base, (thing,))))
    drafts: dict[str, _Draft] = {}
    lapsed = []
    for change in changes:
        if change.table not in drafts:
            drafts[change.table] = _Draft(change.table, base[change.table].rows)
        if reason := _missing(change, names) or drafts[change.table].make(change):
            lapsed.append(Lapse(change, reason))
    tables = base
    for table, draft in drafts.items():
        if (rows := draft.rows()) != base[table].rows:
            tables = with_rows(tables, table, rows)
    return Applied(tables, tuple(lapsed))


def _missing(change: RowChange, names: Callable[[str], set[str]]) -> str:
    gone = (f"{thing} {name}" for thing, name in change.relies_on if name not in names(thing))
    return next((f"the base plant no longer has the {thing}" for thing in gone), "")


class _Draft:
    """One table while changes are made to it."""

    def __init__(self, table: str, rows: list[Row]) -> None:
        self._table = table
        self._old = rows
        self._by_key: dict[object, list[int]] = defaultdict(list)
        for index, row in enumerate(rows):
            self._by_key[key_of(table, row)].append(index)
        self._replaced: dict[int, Row | None] = {}
        self._inserted: dict[int, list[Row]] = defaultdict(list)

    def make(self, change: RowChange) -> str:
        """Make a change, or else say why not."""
        if change.before is None:
            return self._add(change)
        index = self._find(change.before, change.twins, is_removed=change.after is None)
        if index is None:
            return "the base plant no longer has this row"
        row = None
        if change.after is not None:
            if reason := _conflict(change, self._old[index]):
                return reason
            cells = {column: change.after.get(column, "") for column in change.columns}
            row = {column: text for column, text in (self._old[index] | cells).items() if text}
        self._replaced[index] = row
        if row is not None and change.precedes is not None:
            self._replaced[index] = None
            self._insert(row, change.precedes)
        return ""

    def _add(self, change: RowChange) -> str:
        rivals = [self._old[index] for index in self._by_key[key_of(self._table, change.row)]]
        if rivals.count(change.row) > change.twins:
            return "the base plant has it now"
        if self._table not in ADDITIVE and len(rivals) > change.twins:
            return "the base plant has such a row of its own now"
        self._insert(change.row, change.precedes or {})
        return ""

    def _find(self, row: Row, twins: int, is_removed: bool) -> int | None:
        """The row as it was or, if the base has edited it, the one with its key."""
        keyed = self._by_key[key_of(self._table, row)]
        same = [index for index in keyed if self._old[index] == row]
        alike = same[twins:] or same or keyed
        if is_removed and self._table in ADDITIVE:  # another row with its key must not go for it
            alike = same[twins:]
        free = (index for index in alike if index not in self._replaced)
        return max(
            free, key=lambda index: len(self._old[index].items() & row.items()), default=None
        )

    def _insert(self, row: Row, precedes: Row) -> None:
        keyed = self._by_key[key_of(self._table, precedes)] if precedes else []
        same = [index for index in keyed if self._old[index] == precedes]
        self._inserted[next(iter(same or keyed), len(self._old))].append(row)

    def rows(self) -> list[Row]:
        rows: list[Row] = []
        for index, old in enumerate(self._old):
            rows += self._inserted.get(index, ())
            if (row := self._replaced.get(index, old)) is not None:
                rows.append(row)
        return rows + self._inserted[len(self._old)]


def _conflict(change: RowChange, row: Row) -> str:
    """Why an edit of cells cannot be made in the row as the base now has it."""
    before = change.before or {}
    after = change.after or {}
    for column in change.columns:
        if row.get(column) not in (before.get(column), after.get(column)):
            return f"the base plant has changed its {column.replace('_', ' ')} too"
    if change.columns and all(row.get(column) == after.get(column) for column in change.columns):
        return "the base plant has it now"
    return ""


def with_layout_of(base: Tables, shown: Tables) -> Tables:
    """The base with its things where `shown` has them on the canvas, which is no what-if."""
    sites = set(names_of(base, ("site",))) if base["sites"].rows != shown["sites"].rows else set()
    moves = []
    for table in _PLACED:
        for change in differences(Tables({table: base[table]}), Tables({table: shown[table]})):
            if change.after is None:
                continue
            if change.before is not None:
                kept = {key: text for key, text in change.before.items() if key not in _PLACE}
                place = {key: text for key, text in change.after.items() if key in _PLACE}
                moves.append(change._replace(after=kept | place, precedes=None, relies_on=()))
            elif table == "sites" and change.after.get(KEYS[table][0]) in sites:
                moves.append(change)
    return apply_changes(base, moves).tables
