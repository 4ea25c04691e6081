"""Workbooks: the file formats, and what goes into them."""

from instances.writing.atomic import check_writable, write_atomically
from instances.writing.formats import (
    check_format,
    check_table_format,
    folder_files,
    write_folder,
    write_pages,
)
from instances.writing.lists import (
    ListColumn,
    ListValue,
    Shown,
    dispatch_columns,
    dispatch_entries,
    is_over,
    order_columns,
)
from instances.writing.pages import result_page
from instances.writing.shifts import DatedShift, Shifts
from instances.writing.template import write_template

__all__ = [
    "DatedShift",
    "ListColumn",
    "ListValue",
    "Shifts",
    "Shown",
    "check_format",
    "check_table_format",
    "check_writable",
    "dispatch_columns",
    "dispatch_entries",
    "folder_files",
    "is_over",
    "order_columns",
    "result_page",
    "write_atomically",
    "write_folder",
    "write_pages",
    "write_template",
]
