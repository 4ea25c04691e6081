"""Edits as functions from tables to new tables. What is unchanged is shared, so undo is cheap."""

from instances.edits.applying import Applied, Lapse, apply_changes, with_layout_of
from instances.edits.cells import (
    Place,
    append,
    blank_tables,
    column_of,
    describe,
    remove,
    set_cells,
    setting,
    with_rows,
    with_setting,
)
from instances.edits.deleting import dependants, strike, with_dependants
from instances.edits.differences import RowChange, differences
from instances.edits.names import (
    SINGULAR,
    Rename,
    duplicate,
    fresh_name,
    is_named,
    is_need_of,
    is_taken,
    names_of,
    product_of,
    rename,
    renaming,
    steps_of,
)
from instances.edits.wording import describe_change, describe_changes, describe_lapse

__all__ = [
    "SINGULAR",
    "Applied",
    "Lapse",
    "Place",
    "Rename",
    "RowChange",
    "append",
    "apply_changes",
    "blank_tables",
    "column_of",
    "dependants",
    "describe",
    "describe_change",
    "describe_changes",
    "describe_lapse",
    "differences",
    "duplicate",
    "fresh_name",
    "is_named",
    "is_need_of",
    "is_taken",
    "names_of",
    "product_of",
    "remove",
    "rename",
    "renaming",
    "set_cells",
    "setting",
    "steps_of",
    "strike",
    "with_dependants",
    "with_layout_of",
    "with_rows",
    "with_setting",
]
