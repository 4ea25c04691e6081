"""How much input is taken. Past these, a file is refused before it can fill the memory."""

from pathlib import Path

from instances.tables.faults import file_error
from instances.tables.patience import patiently

MOST_FILE_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 30_000_000


def read_bytes(path: Path) -> bytes:
    """A file's content, or an InputError that says why not."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise file_error(path, "This is not a file. Give the name of one.")
        if size > MOST_FILE_BYTES:
            raise file_error(
                path, over_limit_message(size // 10**6, MOST_FILE_BYTES // 10**6, "MB")
            )
        return patiently(path.read_bytes)
    except (FileNotFoundError, NotADirectoryError):
        raise file_error(path, "There is no such file or folder. Check the name.") from None
    except OSError as error:
        message = f"It cannot be read: {error.strerror}."
        if isinstance(error, PermissionError):
            message += " Close it if another program has it open."
        raise file_error(path, message) from error


def check_size(source: str, rows: int, columns: int) -> None:
    """Refuse a sheet with too many rows, columns or cells."""
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise file_error(source, over_limit_message(count, most, what))


def over_limit_message(count: int, most: int, what: str) -> str:
    """The message for a limit that is passed."""
    return f"It has {count:,} {what}; the limit is {most:,}. Remove what the plan does not need."
