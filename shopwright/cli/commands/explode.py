"""shopwright explode PLANT OUT"""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

import shopwright
from instances.checks import listed
from instances.examples import locate
from instances.files import check_spares, is_project, read_project, write_project
from instances.model import format_number
from shopwright import Explosion, Plant, Requirement
from shopwright.cli import common, output


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("out", metavar="OUT", help="a folder, .xlsx, .ods or .shopwright")
    add("--buy", action="store_true", help="also enter what must be bought as deliveries")
    common.add_set_aside(parser)
    common.add_json(parser)


def run(options: Namespace) -> int:
    plant = common.read_plant(options)
    explosion = shopwright.explode(plant, buy=options.buy)
    source = locate(options.plant)
    out = Path(options.out)
    check_spares(common.plant_files(explosion.tables, out), source, "the plant", plant.tables)
    with output.printing_afterwards(lambda: _print(plant, explosion, options.json)):
        if is_project(source) and is_project(out) and not options.scenario:
            project = read_project(source)
            project.tables = explosion.tables
            write_project(project, out)
        else:
            common.save_plant(explosion.tables, out, options)
    if explosion.purchases and not options.buy:
        output.say("Note: There is no plan until the purchases are in stock. --buy enters them.")
    return common.DONE


def _print(plant: Plant, explosion: Explosion, as_json: bool) -> None:
    if as_json:
        lists = {"orders": explosion.orders, "purchases": explosion.purchases}
        print(json.dumps({key: [row._asdict() for row in rows] for key, rows in lists.items()}))
        return
    print(explosion.headline())
    _print_list(plant, "Make", explosion.orders)
    _print_list(plant, "Buy", explosion.purchases)


def _print_list(plant: Plant, verb: str, requirements: Sequence[Requirement]) -> None:
    rows = [
        (item, format_number(quantity), _by(plant, by), listed(needed_for))
        for item, quantity, by, needed_for, _ in requirements
    ]
    if rows:
        print()
        output.print_table([(verb, "Quantity", "By", "For"), *rows], text_columns=(0, 2, 3))


def _by(plant: Plant, time: float | None) -> str:
    if time is None:
        return "no date"
    return "at once" if time <= plant.now else plant.scale.describe(time)
