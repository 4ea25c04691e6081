"""How one set of tables differs from another, row by row and by name, not by row number."""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from functools import cache, partial
from typing import NamedTuple

from instances.edits.names import names_in, names_of
from instances.tables import PLANT_TABLES, Row
from instances.tables.table import Tables

# The columns that tell a table's rows apart.
KEYS = {
    "settings": ("key",),
    "objective": ("term",),
    "machines": ("machine",),
    "orders": ("order",),
    "routings": ("product", "step", "machine"),
    "setups": ("machine", "from_family", "to_family"),
    "sites": ("site",),
    "lanes": ("from_site", "to_site"),
    "vehicles": ("vehicle",),
    "workers": ("worker",),
    "calendars": ("calendar", "days", "from"),
    "downtime": ("resource", "start"),
    "pins": ("order", "step", "lot", "to_site"),
    "actuals": ("kind", "order", "step", "lot", "to_site"),
    "pools": ("pool", "calendar"),
    "materials": ("product", "step", "item"),
    "stock": ("item", "at"),
}
# In these tables rows add up, so that several may share a key.
ADDITIVE = ("calendars", "downtime", "pools", "materials", "stock")
# A row of these is still the same row when its key changes in all but so many first columns.
_SUBJECT_COLUMNS = dict.fromkeys(ADDITIVE, 1) | {"routings": 2}
_RELIED_ON = (
    *("machine", "group", "vehicle", "fleet", "worker", "skill", "pool"),
    *("calendar", "order", "product"),
)


class RowChange(NamedTuple):
    """A row that is added (no `before`), removed (no `after`), edited or moved.

    A row that is put somewhere `precedes` another, or with an empty one comes last. `twins` counts
    the base's rows that it could be taken for. It `relies_on` each (thing, name) of the base.
    """

    table: str
    before: Row | None
    after: Row | None
    precedes: Row | None = None
    twins: int = 0
    relies_on: tuple[tuple[str, str], ...] = ()

    @property
    def row(self) -> Row:
        """The row that it is about, as it was if it was."""
        return self.before if self.before is not None else self.after or {}

    @property
    def columns(self) -> list[str]:
        """Those whose cells differ."""
        before = self.before or {}
        after = self.after or {}
        return [column for column in before | after if before.get(column) != after.get(column)]


def key_of(table: str, row: Row) -> tuple[object, ...]:
    """What a row is known by. In a table that the schema lacks, that is all of it."""
    if table not in KEYS:
        return _cells(row)
    return tuple(row.get(column, "") for column in KEYS[table])


def differences(base: Tables, changed: Tables) -> tuple[RowChange, ...]:
    """The changes that make `changed` of `base`, table by table."""
    names = cache(lambda thing: set(names_of(base, (thing,))))
    found = []
    for table in dict.fromkeys([*base, *changed]):
        if base[table].rows != changed[table].rows:
            for change in _changes(table, base[table].rows, changed[table].rows):
                found.append(change._replace(relies_on=_relied_on(change, names)))
    return tuple(found)


def _changes(table: str, old: list[Row], new: list[Row]) -> Iterator[RowChange]:
    origins = _origins(table, old, new)
    staying = _longest_run(origins)
    twins: list[int] = []
    copies: dict[Hashable, int] = defaultdict(int)
    for row in old:
        twins.append(copies[_cells(row)])
        copies[_cells(row)] += 1
    keys = Counter(key_of(table, row) for row in old)
    for index in sorted(set(range(len(old))) - set(origins)):
        yield RowChange(table, old[index], None, twins=twins[index])
    anchors = [index for index in sorted(staying) if old[index]]
    passed = -1
    for row, origin in zip(new, origins, strict=True):
        precedes = None
        if origin in staying:
            passed = origin
        else:
            anchor = bisect_left(anchors, passed + 1)
            precedes = old[anchors[anchor]] if anchor < len(anchors) else {}
        if origin < 0:
            rivals = copies[_cells(row)] if table in ADDITIVE else keys[key_of(table, row)]
            yield RowChange(table, None, row, precedes, rivals)
        elif precedes is not None or old[origin] != row:
            yield RowChange(table, old[origin], row, precedes, twins[origin])


def _origins(table: str, old: list[Row], new: list[Row]) -> list[int]:
    """For each new row, the old one that it was, or -1. The surest likeness is tried first."""
    origins = [-1] * len(new)
    likenesses: list[Callable[[Row], Hashable]] = [_cells, partial(key_of, table)]
    if width := _SUBJECT_COLUMNS.get(table):
        likenesses.append(lambda row: key_of(table, row)[:width])
    for likeness in likenesses:
        unclaimed: dict[Hashable, deque[int]] = defaultdict(deque)
        for index in sorted(set(range(len(old))) - set(origins)):
            unclaimed[likeness(old[index])].append(index)
        for index, row in enumerate(new):
            if origins[index] < 0 and (alike := unclaimed.get(likeness(row))):
                origins[index] = alike.popleft()
    return origins


def _longest_run(origins: list[int]) -> set[int]:
    """The most old rows that are still in their order. The others have moved."""
    ends: list[int] = []
    previous = {}
    for origin in origins:
        if origin >= 0:
            length = bisect_left(ends, origin)
            previous[origin] = ends[length - 1] if length else -1
            ends[length : length + 1] = [origin]
    run = set()
    origin = ends[-1] if ends else -1
    while origin >= 0:
        run.add(origin)
        origin = previous[origin]
    return run


def _relied_on(change: RowChange, names: Callable[[str], set[str]]) -> tuple[tuple[str, str], ...]:
    """The things of the base that the new cells name."""
    spec = PLANT_TABLES.get(change.table)
    if spec is None or change.after is None:
        return ()
    columns = (spec.by_name[name] for name in change.columns if name in spec.by_name)
    return tuple(
        (thing, name)
        for column in columns
        for thing in (column.defines, *column.refers_to)
        if thing in _RELIED_ON
        for name in names_in(change.after, column)
        if name in names(thing)
    )


def _cells(row: Row) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(row.items()))
