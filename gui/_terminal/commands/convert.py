"""shopwright convert IN OUT"""

from argparse import ArgumentParser, Namespace

import instances
from gui._terminal import common
from instances._examples import locate


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    parser.add_argument("out", metavar="OUT", help="a folder, or a .shopwright file")


def run(options: Namespace) -> int:
    instances.write_tables(instances.read_tables(locate(options.plant)), options.out)
    return common.DONE
