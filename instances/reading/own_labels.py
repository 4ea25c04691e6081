"""Headers that are no column of the schema's: the user's own, or something overlooked."""

from collections import defaultdict
from collections.abc import Collection

from instances.model.own_columns import OWN_MARK, own_title
from instances.reading.contents import Contents
from instances.reading.meanings import OPERATIONS
from instances.reading.patterns import LIKELY, header_score
from instances.spelling.phrases import read_phrase
from instances.spelling.words import squeezed
from instances.tables.columns import TableSpec

CLASH_MARK = " (unused)"  # ends a header that another column has taken

_MERE_NAMES = ("order", "product", "operation", "routing")
_OF_PLANNING = {
    *("time", "setup", "teardown", "wait", "move", "rate", "quantity", "scrap", "efficiency"),
    *("tool", "machine", "centre", "previous", "due", "release", "done", "remaining", "ahead"),
}
_URGENCY = ("prio", "urgen", "dringlich", "优先")  # planners expect these to count


def may_bear_on_plan(label: str, cells: Contents) -> bool:
    """Whether a column that was not understood looks as if it had been meant to count."""
    if label.endswith(OWN_MARK) or not cells.values:
        return False
    if label in OPERATIONS.by_name or any(stem in squeezed(label) for stem in _URGENCY):
        return True
    phrase = read_phrase(label)
    if "other" in phrase.terms:
        return False
    if phrase.unit or phrase.terms & _OF_PLANNING:
        return True
    columns = (column for column in OPERATIONS.columns if column.name not in _MERE_NAMES)
    if "name" not in phrase.terms and any(header_score(label, one, "") > LIKELY for one in columns):
        return True
    return cells.numbers == 1 and not phrase.terms


def describes_whole_jobs(label: str, cells: Contents, jobs: Contents) -> bool:
    """Whether a bare 'Description' is the same in all rows of each job, and so no operation."""
    said: dict[str, list[str]] = defaultdict(list)
    for job, text in zip(jobs.filled_down, cells.texts, strict=True):
        said[job].append(text)
    several = [set(texts) - {""} for texts in said.values() if len(texts) > 1]
    is_bare = read_phrase(label).terms == {"name"}
    return is_bare and bool(several) and all(len(texts) <= 1 for texts in several)


def own_name(label: str, spec: TableSpec, present: Collection[str]) -> str:
    """An own column's name in a table: marked, if a reader could take it for one that is absent."""
    title = own_title(label)
    absent = (column for column in spec.columns if column.name not in present)
    is_taken = title in spec.by_name or any(header_score(title, one, spec.name) for one in absent)
    return title + OWN_MARK if is_taken else title
