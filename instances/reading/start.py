"""When the plan starts, for input that has dates and does not say."""

import re
from collections.abc import Iterator
from datetime import date, datetime

from instances.reading.choices import Question
from instances.reading.conventions import DATED
from instances.tables.faults import Fault
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Table, Tables

_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
# Dates on which work may begin or has begun. A due date may be long past.
_BEGINNINGS = {("orders", "release"), ("pins", "start"), ("actuals", "start")}


def today() -> str:
    """Today's date. It is the one place where reading looks at the clock."""
    return date.today().isoformat()


def start_question(tables: Tables, has_hours: bool = False) -> Question | None:
    """None with no dates or hours. It suggests the first release, or today if that is no later."""
    dates = list(_dates(tables))
    if not dates:
        fault = Fault("Working hours need the date at which the plan starts.")
        return Question("start", fault, today()) if has_hours else None
    days = [text[:10] for text, table, _, name in dates if (table.name, name) in _BEGINNINGS]
    releases = sum((table.name, name) == ("orders", "release") for _, table, _, name in dates)
    if releases < len(tables["orders"].rows) or not days:
        days.append(today())
    _, table, row, column = min(dates, key=lambda found: found[0])
    fault = table.fault(row, column, "A date needs the date and time at which the plan starts.")
    return Question("start", fault, min(days))


def start_message(start: str) -> str:
    """A note on a start that was not given."""
    why = "today" if start == today() else "the earliest release date"
    return f"The plan starts on {start}, {why}. Give another with --start."


def _dates(tables: Tables) -> Iterator[tuple[str, Table, int, str]]:
    for name, spec in PLANT_TABLES.items():
        table = tables[name]
        for column in spec.columns:
            if column.kind in DATED and column.name in table.columns:
                for index, row in enumerate(table.rows):
                    if _DATE.match(text := row.get(column.name, "")) and _exists(text):
                        yield text, table, index, column.name


def _exists(text: str) -> bool:
    try:
        return 1900 <= datetime.fromisoformat(text[:10]).year <= 9000
    except ValueError:
        return False
