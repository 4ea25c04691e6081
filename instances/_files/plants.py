"""Plants in files."""

from pathlib import Path

from instances._build.build import build
from instances._files.csv_tables import read_csv, write_csv
from instances._model.plant import Plant
from instances._tables.faults import Fault, InputError
from instances._tables.table import Tables


def load(path: str | Path) -> Plant:
    """The plant in a file or folder. Raises an InputError that lists every fault."""
    return build(read_tables(path), Path(path).resolve().stem)


def read_tables(path: str | Path) -> Tables:
    """The tables in a file or folder, whether or not they make a sound plant."""
    folder = Path(path)
    if not folder.is_dir():
        raise InputError([Fault("There is no such folder.", source=str(path))])
    return Tables({file.stem: read_csv(file, file.stem) for file in sorted(folder.glob("*.csv"))})


def write_tables(tables: Tables, path: str | Path) -> None:
    """Store tables in a folder of CSV files."""
    folder = Path(path)
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        rows = ([row.get(column, "") for column in table.columns] for row in table.rows)
        write_csv(folder / f"{name}.csv", table.columns, rows)
