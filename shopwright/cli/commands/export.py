"""shopwright export PLANT SCHEDULE OUT"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import shopwright
from instances.files import check_spares
from instances.tables import file_error
from shopwright.cli import common, output


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    parser.add_argument("schedule", metavar="SCHEDULE")
    parser.add_argument(
        "out",
        metavar="OUT",
        help=".csv; .xlsx or .ods for a workbook; .png, .svg or .pdf for a chart",
    )
    parser.add_argument(
        "--list",
        choices=("orders", "dispatch"),
        help="write this list into the .pdf, in place of the chart",
    )


def run(options: Namespace) -> int:
    if options.list and Path(options.out).suffix.lower() != ".pdf":
        raise file_error(options.out, "--list writes a .pdf. A workbook has the lists without it.")
    plant = common.load_plant(options, [options.out])
    check_spares([options.out], options.schedule, "the schedule")
    schedule = common.load_schedule(plant, options.schedule, options)
    output.say_all(shopwright.check(plant, schedule), "Note: the schedule breaks a rule. ")
    if options.list:
        _save_list(plant, schedule, options.list, Path(options.out))
    else:
        common.save_schedule(plant, schedule, options)
    return common.DONE


def _save_list(
    plant: shopwright.Plant, schedule: shopwright.Schedule, which: str, path: Path
) -> None:
    try:
        from gui.lists import save_dispatch_lists, save_orders_list
    except ImportError as error:
        raise file_error(path, f"A PDF needs Qt, which does not load here: {error}") from error
    if which == "orders":
        save_orders_list(plant, schedule, path)
    elif plant.machines:
        save_dispatch_lists(plant, schedule, plant.machines, path)
    else:
        raise file_error(path, "This plant has no machines, and so no dispatch lists.")
