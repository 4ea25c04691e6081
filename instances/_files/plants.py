"""Plants in files."""

from pathlib import Path

from instances._build.build import build
from instances._files.csv_tables import read_csv, write_csv
from instances._files.project import SUFFIX, Project, read_project, write_project
from instances._model.plant import Plant
from instances._tables.faults import Fault, InputError
from instances._tables.table import Table, Tables


def load(path: str | Path) -> Plant:
    """The plant in a file or folder. Raises an InputError that lists every fault."""
    return build(read_tables(path), Path(path).resolve().stem)


def read_tables(path: str | Path) -> Tables:
    """The tables in a file or folder, whether or not they make a sound plant."""
    folder = Path(path)
    if folder.suffix.lower() == SUFFIX:
        return read_project(folder).tables
    if not folder.is_dir():
        raise InputError([Fault("There is no such folder.", source=str(path))])
    return Tables({file.stem: read_csv(file, file.stem) for file in sorted(folder.glob("*.csv"))})


def write_tables(tables: Tables, path: str | Path) -> None:
    """Store tables in a project file, if `path` ends in .shopwright, or a folder of CSV files."""
    folder = Path(path)
    if folder.suffix.lower() == SUFFIX:
        write_project(Project(tables), folder)
        return
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        write_table(table, folder / f"{name}.csv")


def write_table(table: Table, path: str | Path) -> None:
    rows = ([row.get(column, "") for column in table.columns] for row in table.rows)
    write_csv(Path(path), table.columns, rows)
