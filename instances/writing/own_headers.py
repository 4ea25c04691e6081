"""Headers for the user's own columns, such that no reader takes them for Shopwright's."""

from collections.abc import Iterable

from instances.model.own_columns import OWN_MARK
from instances.model.plant import Plant
from instances.reading.headers import match_columns
from instances.spelling.words import squeezed
from instances.tables.columns import Column, Kind
from instances.tables.schema import SCHEDULE
from instances.writing.lists import own_work_columns

_OF_SCHEDULES = (
    *SCHEDULE.columns,
    *(Column(name, Kind.DATE_TIME, "") for name in ("start_at", "end_at")),
)


def marked_titles(titles: Iterable[str], taken: Iterable[str]) -> list[str]:
    """The titles, each marked if it is like one that is taken."""
    seen = set(map(squeezed, taken))
    marked = []
    for title in titles:
        fresh = title
        while squeezed(fresh) in seen and squeezed(fresh):
            fresh += OWN_MARK
        seen.add(squeezed(fresh))
        marked.append(fresh)
    return marked


def schedule_titles(plant: Plant) -> list[str]:
    """The headers of the own columns in a schedule file."""
    titles = (
        column.name + OWN_MARK if match_columns([column.name], _OF_SCHEDULES) else column.name
        for column in own_work_columns(plant)
    )
    return marked_titles(titles, ())
