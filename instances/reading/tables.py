"""The tolerant reader: any set of tables from any file or folder."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from instances.reading.body import SheetBody, drop_bare_total, read_bodies
from instances.reading.choices import AmbiguityError, Choices
from instances.reading.conventions import DATED, ColumnCells, Conventions
from instances.reading.headers import TIMES, Header, match_columns, read_header
from instances.reading.layouts import (
    SheetLayout,
    check_chosen,
    lay_out,
    name_tables,
    placeholder_label,
)
from instances.reading.normalizing import CellNormalizer, read_serials
from instances.reading.own_labels import CLASH_MARK
from instances.reading.patterns import name_rank
from instances.reading.sheet import Sheet, cell_text
from instances.reading.sources import read_source
from instances.reading.units import apply_units, doubtful_clocks, settle_plain_times
from instances.reading.wide import spread_out
from instances.tables.columns import Column, Kind, TableSpec
from instances.tables.faults import Fault
from instances.tables.schema import SECONDS_PER_UNIT
from instances.tables.table import Table, Tables

_TEXT = Column("", Kind.TEXT, "")


class Imported(NamedTuple):
    """Tables in plain form, and notes on what was guessed or left out.

    Unknown tables and columns stay in `tables` under their own names.
    """

    tables: Tables
    notes: list[Fault]


def import_tables(
    path: str | Path, specs: Collection[TableSpec], choices: Choices | None = None
) -> Imported:
    """The tables that `specs` describe, from a folder, a workbook or one text file."""
    choices = choices or Choices()
    source = read_source(Path(path), specs, choices)
    layouts = find_layouts(source.sheets, specs, choices)
    check_chosen(layouts, specs, choices)
    tables, notes = to_tables(layouts, choices)
    return Imported(tables, source.notes + notes)


def find_layouts(
    sheets: Sequence[Sheet], specs: Collection[TableSpec], choices: Choices
) -> list[SheetLayout]:
    """Sheets are known by their names. A table that is needed may be found by its columns too."""
    named = name_tables(sheets, specs, choices)
    for spec in specs:
        if (spec.required or len(specs) == 1) and spec not in named.values():
            tried = [lay_out(sheet, spec, choices) for sheet in sheets if sheet not in named]
            fitting = [
                layout
                for layout in tried
                if len(specs) == 1 or (layout.is_whole and _suits_best(layout, specs, choices))
            ]
            if fitting:
                named[max(fitting, key=lambda layout: len(layout.columns)).sheet] = spec
    return [lay_out(sheet, named.get(sheet), choices) for sheet in sheets]


def _suits_best(layout: SheetLayout, specs: Collection[TableSpec], choices: Choices) -> bool:
    others = (lay_out(layout.sheet, spec, choices) for spec in specs if spec is not layout.spec)
    return not any(len(other.columns) >= len(layout.columns) and other.is_whole for other in others)


def to_tables(
    layouts: Sequence[SheetLayout],
    choices: Choices,
    settings: Mapping[str, str | None] | None = None,
) -> Imported:
    """The sheets' cells in plain form. Raises an AmbiguityError with all that must be asked.

    `settings` gives the time_unit and start that hold unless the sheets set their own.
    """
    notes = [note for layout in layouts for note in _notes(layout)]
    if questions := [question for layout in layouts for question in layout.questions]:
        raise AmbiguityError(questions)
    bodies = read_bodies([layout for layout in layouts if not layout.joined_to], notes)
    for body in bodies:
        questions += doubtful_clocks(body)
        apply_units(body)
    if not any(map(_states_unit, bodies)):
        questions += [question for body in bodies for question in settle_plain_times(body, choices)]
    by_sheet = [
        [list(_column_cells(body, place)) for place in range(len(body.labels))] for body in bodies
    ]
    flat = [part for columns in by_sheet for column in columns for part in column]
    conventions = Conventions(flat, choices)

    def setting(name: str, kind: Kind) -> str | None:
        for part in flat:
            if (part.column.name, part.column.kind) == (name, kind) and part.cells:
                texts = CellNormalizer(part, conventions, 1).texts()
                if kind in DATED:
                    read_serials(part, texts, conventions, "")
                if text := texts[part.cells[0]]:
                    return text
        return (settings or {}).get(name, "")

    unit = SECONDS_PER_UNIT.get(setting("time_unit", Kind.CHOICE) or choices.unit, 60)
    start = setting("start", Kind.DATE_TIME)

    def normalized(part: ColumnCells) -> Iterator[str]:
        texts = CellNormalizer(part, conventions, unit).texts()
        if part.column.kind in DATED:
            read_serials(part, texts, conventions, start)
        return map(texts.__getitem__, part.cells)

    tables = Tables()
    known = {layout.spec.name for layout in layouts if layout.spec}
    for body, columns in zip(bodies, by_sheet, strict=True):
        table = _table(
            body, [[text for part in column for text in normalized(part)] for column in columns]
        )
        if body.layout.spec:
            drop_bare_total(table, body.layout.spec, notes)
        while not body.layout.spec and (table.name in known or table.name in tables):
            table.name += " (unused)"
        tables[table.name] = table
    if conventions.questions or questions:
        raise AmbiguityError([*conventions.questions.values(), *questions[:1]])
    return Imported(tables, notes + conventions.notes)


def _states_unit(body: SheetBody) -> bool:
    spec = body.layout.spec
    if spec is None or not spec.keys:
        return False
    keys = [cell_text(cell) for cells in body.cells for cell in cells]
    return any(column.name == "time_unit" for column in match_columns(keys, spec.keys).values())


def _notes(layout: SheetLayout) -> Iterator[Fault]:
    sheet = layout.sheet
    yield from sheet.notes
    if layout.joined_to:
        yield sheet.fault(f"This is joined to '{layout.joined_to}'.")
    if names := [name for repeat in layout.repeats for name in repeat.implied.values()]:
        (implied,) = layout.repeats[0].implied
        message = f"Each of these columns is taken for one {implied}: {', '.join(names)}."
        yield sheet.fault(f"{message} Their cells are the times.")
    named = {place for repeat in layout.repeats if repeat.implied for place in repeat.meanings}
    guesses = [
        f"'{layout.labels[place]}' as {column.name}"
        for place, column in sorted(layout.columns.items())
        if place not in named and name_rank(layout.labels[place], column) != 0
    ]
    if guesses:
        yield sheet.fault(f"Reading {', '.join(guesses)}.")


def _column_cells(body: SheetBody, place: int) -> Iterator[ColumnCells]:
    """A column as one part, but each value of a key-and-value table as a part of its own."""
    layout = body.layout
    label = body.labels[place]
    cells = body.cells[place]
    column = layout.columns.get(place, _TEXT)
    spec = layout.spec
    key_place = next((at for at, other in layout.columns.items() if other.name == "key"), None)
    if not (spec and spec.keys and key_place is not None and column.name in ("key", "value")):
        header = read_header(label)
        if column.name in layout.minute_clocks:
            header = header._replace(clock_unit=60)
        unit = body.units.get(place, header.unit) if column.kind in TIMES else None
        yield ColumnCells(
            layout.sheet, label, header._replace(unit=unit), column, cells, body.lines
        )
        return
    for key, cell, line in zip(body.cells[key_place], cells, body.lines, strict=True):
        meant = match_columns([cell_text(key)], spec.keys).get(0)
        if column.name == "key":
            yield ColumnCells(
                layout.sheet, label, Header(()), _TEXT, [meant.name if meant else key], [line]
            )
        else:
            unit = read_header(cell_text(key)).unit if meant and meant.kind in TIMES else None
            yield ColumnCells(layout.sheet, label, Header((), unit), meant or _TEXT, [cell], [line])


def _table(body: SheetBody, texts: list[list[str]]) -> Table:
    layout = body.layout
    name = layout.spec.name if layout.spec else layout.sheet.name
    table = Table(name, source=layout.sheet.source, lines=body.lines)
    kept = []
    repeated = {place for repeat in layout.repeats for place in repeat.meanings}
    for place, (label, column) in enumerate(zip(body.labels, texts, strict=True)):
        if place in repeated:
            table.headers.setdefault(layout.columns[place].name, label)
            continue
        if place in layout.columns:
            table.columns.append(layout.columns[place].name)
            table.headers[table.columns[-1]] = label
        elif label == placeholder_label(place) and not any(column):
            continue
        else:
            clashes = layout.spec and label in layout.spec.by_name
            table.columns.append(label + CLASH_MARK if clashes else label)
        kept.append(column)
    table.rows = [
        {name: text for name, text in zip(table.columns, row, strict=True) if text}
        for row in zip(*kept, strict=True)
    ] or [{} for _ in body.lines]
    if layout.repeats:
        spread_out(table, layout.repeats, texts)
    return table
