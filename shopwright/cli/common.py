"""What the commands share: exit statuses, and reading the plant that most of them take."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import shopwright
from gui.export import PICTURES
from instances import InputError, Plant, Schedule, Tables
from instances.examples import locate
from instances.files import (
    build_imported,
    check_distinct,
    check_spares,
    import_plant,
    import_schedule,
    is_project,
    means_folder,
    set_aside,
    stray_tables,
    unused_input_notes,
)
from instances.reading import CHOICE_ANSWERS, UNUSED, Choices
from instances.tables import file_error
from instances.writing import check_table_format, folder_files
from shopwright.cli import output

DONE = 0
BROKEN = 1  # the schedule breaks a rule, or none was found
BAD_INPUT = 2
INTERRUPTED = 130  # what shells report after Ctrl-C

_EXCEL_HELP = "begin CSV files with the mark by which Excel knows UTF-8"


def add_plant(parser: ArgumentParser) -> None:
    """The argument PLANT and the flags for reading it. `load_plant` uses them."""
    parser.add_argument("plant", metavar="PLANT", help="a file, a folder, or example:NAME")
    parser.add_argument("--scenario", metavar="NAME", help="of a project (default: the base plant)")
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    """The flags that settle what a file leaves open. `choices` gathers them."""
    add = parser.add_argument_group("reading and writing files").add_argument
    for name, meaning in {
        "dates": "how to read 03/04/2027",
        "decimal": "the decimal mark in 1,250 or 1.250",
        "serials": "whether times such as 46391 are Excel's dates",
        "unit": "the time unit of a plant that sets none (default: minute)",
        "times": "whether a schedule's start and end count, or start_at and end_at",
    }.items():
        add(f"--{name}", choices=CHOICE_ANSWERS[name], default="", help=meaning)
    add("--start", default="", metavar="DATE", help="time 0 of a plant that sets none")
    add("--hours", default="", metavar="SHIFTS", help='of all machines, as "Mon-Fri 8:00-16:00"')
    add("--encoding", default="", metavar="NAME", help="of text files, such as cp1250")
    add("--instance", type=int, metavar="N", help="of a benchmark file with several (default: 1)")
    for name, form in (("column", "HEADER=COLUMN"), ("table", "SHEET=TABLE")):
        meaning = f"read it as this {name}, or leave it {UNUSED}; may be repeated"
        add(f"--{name}", type=_pair, action="append", default=[], metavar=form, help=meaning)
    add("--european", action="store_true", help="write CSV with semicolons and decimal commas")
    add("--excel", action="store_true", help=_EXCEL_HELP)


def add_excel(parser: ArgumentParser) -> None:
    """The flag --excel, for a command without the flags of `add_reading`."""
    parser.add_argument("--excel", action="store_true", help=_EXCEL_HELP)


def add_set_aside(parser: ArgumentParser) -> None:
    """The flag --set-aside, which `save_plant` uses."""
    meaning = "rename a folder's files of other tables to NAME.old, rather than refuse it"
    parser.add_argument("--set-aside", action="store_true", help=meaning)


def _pair(text: str) -> tuple[str, str]:
    name, equals, meaning = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' has no '='. Write it as \"Work place=machine\".")
    return name.strip(), meaning.strip().lower()


def choices(options: Namespace) -> Choices:
    """What the flags of `add_reading` say."""
    given = vars(options) | {"tables": dict(options.table), "columns": dict(options.column)}
    given["scenario"] = given.get("scenario") or ""
    return Choices(**{field.name: given[field.name] for field in fields(Choices)})


def add_json(parser: ArgumentParser) -> None:
    """The flag --json."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def load_plant(options: Namespace, outputs: Sequence[str] = ()) -> Plant:
    """Read PLANT and say what was guessed. `outputs` that would change it are refused."""
    if out := getattr(options, "out", None):
        _check_format(Path(out))
    check_distinct(outputs)
    return read_plant(options, outputs)


def read_plant(options: Namespace, outputs: Sequence[str] = ()) -> Plant:
    """`load_plant`, for a command whose OUT is a plant too."""
    path = locate(options.plant)
    tables, notes = import_plant(path, choices(options))
    check_spares(outputs, path, "the plant", tables)
    output.say_all(notes, "Note: ")
    try:
        plant = build_imported(tables, path)
    except InputError:
        # What was passed over may be the very thing that is missed.
        output.say_all(unused_input_notes(tables), "Note: ")
        raise
    output.say_all(plant.warnings, "Note: ")
    return plant


def _check_format(out: Path) -> None:
    if out.suffix.lower() not in PICTURES and not is_project(out):
        check_table_format(out)


def load_schedule(plant: Plant, path: str, options: Namespace) -> Schedule:
    """Read a schedule and say what was guessed."""
    schedule, notes = import_schedule(plant, path, choices(options))
    output.say_all(notes, "Note: ")
    return schedule


def save_schedule(plant: Plant, schedule: Schedule, options: Namespace) -> None:
    """Write to `options.out`, in the format that its name ends in."""
    if Path(options.out).suffix.lower() in PICTURES:
        shopwright.export_chart(plant, schedule, options.out)
    else:
        shopwright.write_schedule(
            plant, schedule, options.out, european=options.european, excel=options.excel
        )


def plant_files(tables: Tables, path: Path) -> list[Path]:
    """All that writing a plant may replace or set aside."""
    if not means_folder(path):
        return [path]
    return [path, *folder_files(tables, path), *stray_tables(tables, path)]


def save_plant(tables: Tables, path: Path, options: Namespace) -> None:
    """Write a plant. A folder's other tables are neither removed nor left to join it."""
    strays = stray_tables(tables, path) if means_folder(path) else []
    if strays and not options.set_aside:
        names = ", ".join(file.name for file in strays)
        raise file_error(
            path,
            f"This folder holds {names}, which would be read as part of this plant. "
            "Choose another folder, or give --set-aside to add .old to such names.",
        )
    shopwright.write_tables(
        tables, path, european=options.european, excel=options.excel, keep_others=True
    )
    for file, aside in zip(strays, set_aside(strays), strict=True):
        output.say(f"Note: {file} is now {aside.name}.")
