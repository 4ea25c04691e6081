"""The sheets in a file or a folder."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from instances._files.choices import Choices
from instances._files.limits import read_bytes, refusal
from instances._files.reading.decoding import decode
from instances._files.reading.delimited import split
from instances._files.reading.headers import match_table, read_header, vocabulary
from instances._files.reading.sheet import Sheet
from instances._files.reading.workbooks import is_workbook, read_workbook
from instances._tables.columns import TableSpec
from instances._tables.faults import Fault, InputError

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class Source(NamedTuple):
    sheets: list[Sheet]
    notes: list[Fault]


def is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False  # reading it as a file will say what is wrong


def read_source(path: Path, specs: Collection[TableSpec], choices: Choices) -> Source:
    if not is_folder(path):
        return Source(_file(path, specs, choices), [])
    try:
        files = [file for file in sorted(path.iterdir()) if _may_be_table(file)]
    except OSError as error:
        raise refusal(path, f"It cannot be read: {error.strerror}.") from error
    source, faults = Source([], []), list[Fault]()
    for file in files:
        wanted = file.stem in choices.tables or match_table(file.stem, specs)
        try:
            source.sheets.extend(_member(file, bool(wanted), specs, choices, source.notes))
        except InputError as error:
            (faults if wanted else source.notes).extend(error.faults)
    if faults:
        raise InputError(faults)
    if not source.sheets:
        message = "This folder holds no tables. Choose one with CSV files, or a workbook."
        raise InputError([Fault(message, source=str(path)), *source.notes])
    return source


def _may_be_table(file: Path) -> bool:
    return file.suffix.lower() in SUFFIXES and not file.name.startswith((".", "~$"))


def _member(
    file: Path, wanted: bool, specs: Collection[TableSpec], choices: Choices, notes: list[Fault]
) -> list[Sheet]:
    """In a folder, a file is one table and gives it its name."""
    if file.suffix.lower() == ".txt" and not wanted:
        raise refusal(file.name, "This file is not used.")
    sheets = _file(file, specs, choices)
    if len(sheets) > 1 and not wanted:
        raise refusal(file.name, "This workbook is not used. To read it, open it by itself.")
    notes += [sheet.fault("This sheet is not used.") for sheet in sheets[1:]]
    for sheet in sheets[:1]:
        sheet.name = file.stem
    return sheets[:1]


def _file(path: Path, specs: Collection[TableSpec], choices: Choices) -> list[Sheet]:
    content = read_bytes(path)
    if is_workbook(content):
        return read_workbook(content, path.name)
    text, guess = decode(content, path.name, choices.encoding)
    known = vocabulary(specs)
    sheet = split(
        text, path.stem, path.name, lambda cell: not known.isdisjoint(read_header(cell).names)
    )
    if guess:
        message = f"It is read as {guess} text. If names look wrong, give its --encoding."
        sheet.notes.append(sheet.fault(message))
    return [sheet]
