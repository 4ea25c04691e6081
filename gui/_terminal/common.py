"""What the commands share: exit statuses, and the plant that most of them take."""

from argparse import ArgumentParser, Namespace

import instances
from gui._terminal import output
from instances._examples import locate

DONE, BROKEN, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def add_plant(parser: ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="a file, a folder, or example:NAME")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def load_plant(options: Namespace) -> instances.Plant:
    plant = instances.load(locate(options.plant))
    output.say_all(plant.warnings, "Note: ")
    return plant


def load_schedule(plant: instances.Plant, path: str, _options: Namespace) -> instances.Schedule:
    return instances.read_schedule(plant, path)


def save_schedule(plant: instances.Plant, schedule: instances.Schedule, options: Namespace) -> None:
    """Write to `options.out`."""
    instances.write_schedule(plant, schedule, options.out)
