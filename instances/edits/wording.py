"""Changes to the tables in words: "Machine Oven 3 added"."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from instances.edits.applying import Lapse
from instances.edits.differences import KEYS, RowChange
from instances.tables import WEEKDAYS, Row

# How a row of each table is named. What is in brackets is left out if its cell is empty.
_SUBJECTS = {
    "settings": "Setting {key}",
    "objective": "Objective term {term}",
    "machines": "Machine {machine}",
    "orders": "Order {order}",
    "routings": "Step {step} of {product}[ on {machine}]",
    "setups": "Changeover on {machine}[ from {from_family}] to {to_family}",
    "sites": "Site {site}",
    "lanes": "Lane from {from_site} to {to_site}",
    "vehicles": "Vehicle {vehicle}",
    "workers": "Worker {worker}",
    "calendars": "Calendar {calendar}: {days} {from}–{to}",
    "downtime": "Downtime[ of {resource}] from {start} to {end}",
    "pins": "Pin of step {step} of {order}[ (lot {lot})][, on its trip to {to_site}]",
    "actuals": "Actual[ {kind}] of {order}[, step {step}][ (lot {lot})]",
    "pools": "Pool {pool}[ ({calendar})]",
    "materials": "Material {item} of {product}[, step {step}]",
    "stock": "Stock of[ {quantity}] {item}[ at {at}]",
}
# The cell that says what an added row amounts to, where its name does not.
_AMOUNTS = {"settings": "value", "objective": "weight", "pools": "amount"}
# Many rows of these tables are told as one, if they share this column.
_GATHERED_BY = {"routings": "machine", "setups": "machine", "pins": "", "actuals": "", "orders": ""}
_PLURALS = {"routings": "routing steps", "setups": "changeovers"}
_MOST_TOLD_SINGLY = 5
_CELL = re.compile(r"\{(\w+)\}")
_OPTIONAL = re.compile(r"\[([^\]{]*\{(\w+)\}[^\]]*)\]")
_DATE_TIME = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?::00)?")
_DAY_NAMES = {day[:3]: day.title() for day in WEEKDAYS}


def describe_change(change: RowChange) -> str:
    """One change in a line."""
    subject = _subject(change.table, change.row)
    if change.before is None or change.after is None:
        amount = change.row.get(_AMOUNTS.get(change.table, ""))
        return f"{subject}{f': {_cell(amount)}' if amount else ''} {_verb(change)}"
    if not change.columns:
        return f"{subject} moved to another row"
    cells = []
    for column in change.columns:
        name = "" if (change.table, column) == ("settings", "value") else column.replace("_", " ")
        old, new = (_cell(row.get(column, "none")) for row in (change.before, change.after))
        cells.append(f"{name} {old} → {new}".strip())
    return f"{subject}: {', '.join(cells)}"


def describe_changes(changes: Sequence[RowChange]) -> list[tuple[str, list[RowChange]]]:
    """Lines, each with the changes that it tells of: many alike share one."""
    counts = Counter(map(_gathering, changes))
    lines: dict[object, list[RowChange]] = defaultdict(list)
    for number, change in enumerate(changes):
        gathering = _gathering(change)
        is_gathered = gathering and counts[gathering] > _MOST_TOLD_SINGLY
        lines[gathering if is_gathered else number].append(change)
    return [(_line(alike), alike) for alike in lines.values()]


def describe_lapse(lapse: Lapse) -> str:
    """A change that no longer applies, and why."""
    return f"'{describe_change(lapse.change)}' no longer applies: {lapse.reason}."


def _gathering(change: RowChange) -> tuple[str, str, str] | None:
    if change.table not in _GATHERED_BY:
        return None
    return change.table, _verb(change), change.row.get(_GATHERED_BY[change.table], "")


def _line(alike: list[RowChange]) -> str:
    if len(alike) == 1:
        return describe_change(alike[0])
    table, verb, machine = _gathering(alike[0]) or ("", "", "")
    place = f" on {machine}" if machine else ""
    return f"{len(alike):,} {_PLURALS.get(table, table)}{place} {verb}"


def _verb(change: RowChange) -> str:
    return "added" if change.before is None else "removed" if change.after is None else "changed"


def _subject(table: str, row: Row) -> str:
    if table not in KEYS or not row:
        return f"A row of {table}"
    form = _OPTIONAL.sub(lambda part: part[1] if part[2] in row else "", _SUBJECTS[table])
    if days := row.get("days"):
        row = row | {"days": _DAY_NAMES.get(days.lower(), days)}
    return _CELL.sub(lambda column: _cell(row.get(column[1], "?")), form)


def _cell(text: str) -> str:
    return _DATE_TIME.sub(r"\1 \2", text)
