"""shopwright register [--remove]"""

from argparse import ArgumentParser, Namespace

from gui.desktop import register
from shopwright.cli.common import DONE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--remove", action="store_true", help="take the entries away again")


def run(options: Namespace) -> int:
    print(register(options.remove))
    return DONE
