"""Tables in CSV files."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from instances._files.atomic import write_atomically
from instances._tables.faults import Fault, InputError
from instances._tables.table import Table


def read_csv(path: Path, name: str) -> Table:
    try:
        text = path.read_text(encoding="utf-8-sig")
        header, *lines = list(csv.reader(io.StringIO(text))) or [[]]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError([Fault(f"It cannot be read: {error}.", source=str(path))]) from error
    table = Table(name, [cell.strip() for cell in header], source=path.name)
    for number, cells in enumerate(lines, start=2):
        pairs = zip(table.columns, cells, strict=False)
        if row := {column: text for column, cell in pairs if (text := cell.strip())}:
            table.rows.append(row)
            table.lines.append(number)
    return table


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    write_atomically(path, text.getvalue().encode())
