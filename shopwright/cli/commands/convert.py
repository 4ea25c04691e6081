"""shopwright convert IN OUT"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import shopwright
from instances.examples import locate
from instances.files import (
    Project,
    check_spares,
    import_plant,
    is_project,
    is_same_file,
    read_project,
    unused_input_notes,
    update_orders,
    write_project,
)
from instances.reading import IMPORT_SPECS, Choices, plant_layouts, read_source
from instances.studies import build_study, study_kind_of
from instances.writing import write_template
from shopwright.cli import common, output

_TEMPLATE = "template"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        f"`shopwright convert {_TEMPLATE} plant.xlsx` writes a blank workbook with help."
    )
    common.add_plant(parser)
    add = parser.add_argument
    add("out", metavar="OUT", help="a folder, .xlsx, .ods, .shopwright, or .csv for a single sheet")
    add("--update-orders", metavar="FILE", help="take the orders from this export, keep the rest")
    add("--keep-orders", action="store_true", help="also keep orders that the export lacks")
    common.add_set_aside(parser)


def run(options: Namespace) -> int:
    path = locate(options.plant)
    choices = common.choices(options)
    if options.keep_orders and not options.update_orders:
        raise shopwright.InputError("--keep-orders goes with --update-orders FILE.")
    if options.plant == _TEMPLATE and not path.exists():
        write_template(options.out)
        return common.DONE
    if is_project(path) and not options.scenario:
        project = read_project(path)
    else:
        # With --update-orders, --table and --column describe the export, not the plant.
        unmapped = replace(choices, tables={}, columns={})
        tables, notes = import_plant(path, unmapped if options.update_orders else choices)
        output.say_all(notes, "Note: ")
        project = Project(tables)
    read = project.tables
    summary = ""
    if options.update_orders:
        project.tables, summary = _updated(project.tables, options, choices)
    _check_out(path, read, project.tables, options)
    output.say_all(unused_input_notes(project.tables), "Note: ")
    _write(project, options)
    output.say_all(_faults(project.tables), "Note: written with a fault. ")
    if summary:
        print(summary)
    return common.DONE


def _check_out(
    path: Path, read: shopwright.Tables, written: shopwright.Tables, options: Namespace
) -> None:
    """Only an update may replace the plant, and nothing may replace the export."""
    out = Path(options.out)
    files = common.plant_files(written, out)
    if options.update_orders:
        check_spares(files, options.update_orders, "what is read")
    if options.scenario or not (options.update_orders and is_same_file(out, path)):
        check_spares(files, path, "what is read", read)


def _faults(tables: shopwright.Tables) -> tuple[shopwright.Fault, ...]:
    try:
        if kind := study_kind_of(tables):
            build_study(kind, tables)
        else:
            shopwright.build(tables)
    except shopwright.InputError as error:
        return error.faults
    return ()


def _write(project: Project, options: Namespace) -> None:
    if is_project(options.out):
        write_project(project, options.out)
        return
    common.save_plant(project.tables, Path(options.out), options)
    if project.scenarios:
        output.say("Note: The project's plans are not in this format. Export them from the window.")


def _updated(
    tables: shopwright.Tables, options: Namespace, choices: Choices
) -> tuple[shopwright.Tables, str]:
    """The tables with the export's orders, and a line on what changed."""
    source = read_source(Path(options.update_orders), IMPORT_SPECS, choices)
    layouts = plant_layouts(source.sheets, choices, orders_only=True)
    update = update_orders(tables, layouts, choices, options.keep_orders)
    output.say_all(source.notes + update.notes, "Note: ")
    shopwright.build(update.tables)  # a sound plant must not be overwritten by a faulty one
    return update.tables, update.summary
