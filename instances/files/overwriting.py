"""Keeping what is written from harming what is read, or what else lies in a folder."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

from instances.reading.headers import match_table
from instances.reading.sources import READABLE_SUFFIXES, is_folder
from instances.studies import specs_of
from instances.tables.columns import TableSpec
from instances.tables.faults import file_error
from instances.tables.patience import patiently
from instances.tables.table import Tables
from instances.writing.atomic import reporting


def is_same_file(first: str | Path, second: str | Path) -> bool:
    """Whether two names mean one file or folder, through links or in another letter case too."""
    try:
        return Path(first).samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def check_distinct(outputs: Iterable[str | Path]) -> None:
    """Refuse to write two results to one file."""
    for first, second in combinations(outputs, 2):
        if is_same_file(first, second):
            raise file_error(second, "Two results would go here. Give each a file of its own.")


def check_spares(
    outputs: Iterable[str | Path], source: str | Path, what: str, tables: Tables | None = None
) -> None:
    """Refuse outputs that would change `source`, which the message calls `what`.

    Of a folder, give the `tables` that were read from it. Other files in it may be written.
    """
    source = Path(source)
    read = [source]
    specs = specs_of(tables or Tables())
    if tables and is_folder(source):
        used = (table for name, table in tables.items() if name in specs and table.source)
        read += [source / table.source.partition(", sheet ")[0] for table in used]
    for output in map(Path, outputs):
        if any(is_same_file(output, file) for file in read):
            raise file_error(output, f"This would overwrite {what}. Choose another name.")
        if is_same_file(output.parent, source) and _table_in(output, specs):
            message = f"This would overwrite {what}, or be read as part of it."
            raise file_error(output, f"{message} Choose another name.")


def stray_tables(tables: Tables, folder: Path) -> list[Path]:
    """The files in a folder that would be read with these tables, if they were written to it."""
    if not is_folder(folder):
        return []
    specs = specs_of(tables)
    lacking = specs.keys() - tables.keys()
    with reporting(folder):
        return [file for file in sorted(folder.iterdir()) if _table_in(file, specs) in lacking]


def set_aside(files: Sequence[Path]) -> list[Path]:
    """Give files names that end in .old, under which they are not read. None is replaced."""
    renamed = []
    for file in files:
        aside = file.with_name(f"{file.name}.old")
        number = 1
        while os.path.lexists(aside):
            number += 1
            aside = file.with_name(f"{file.name}.{number}.old")
        with reporting(file):
            renamed.append(patiently(partial(file.rename, aside)))
    return renamed


def _table_in(file: Path, specs: Mapping[str, TableSpec]) -> str:
    """The table that a file of this name stands for in a folder; "" for none."""
    if file.suffix.lower() not in READABLE_SUFFIXES or file.name.startswith((".", "~$")):
        return ""
    found = match_table(file.stem, specs.values())
    return found[1].name if found else ""
