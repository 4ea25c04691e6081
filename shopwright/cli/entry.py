"""Choosing the command, and turning its errors into messages and exit statuses."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from instances import InputError
from instances.tables import did_you_mean
from shopwright import __version__
from shopwright.cli import output
from shopwright.cli.common import BAD_INPUT, DONE, INTERRUPTED
from shopwright.cli.streams import tamed_streams

# Each is a module of shopwright.cli.commands, with `add_arguments(parser)` and `run(options)`.
COMMANDS = {
    "open": "open the window",
    "solve": "find a good schedule",
    "check": "list a plant's faults, or the rules that a schedule breaks",
    "simulate": "run a schedule in the simulation",
    "advise": "find which change to the plant would help most",
    "compare": "list a project's scenarios, or compare two of them",
    "promise": "tell when a new order can be complete, without making others late",
    "morning": "move a plan on to a new now, with what the floor and the orders say",
    "export": "write a schedule as a workbook, a CSV file or a Gantt chart",
    "convert": "store a plant in another format",
    "explode": "add the orders for parts that are short, and list what to buy",
    "generate": "make a random plant",
    "methods": "list the methods that suit a plant",
    "experiment": "compare methods over many plants and seeds",
    "study": "run a planning study",
    "register": "add Shopwright to the desktop's programs, and let it open .shopwright files",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status."""
    with tamed_streams():
        return _run(list(sys.argv[1:] if arguments is None else arguments))


def _run(words: list[str]) -> int:
    if not words or not (words[0] in COMMANDS or words[0].startswith("-")):
        is_unknown = words and not os.path.lexists(words[0])
        if is_unknown and (hint := did_you_mean(words[0], COMMANDS)):
            output.say(f"There is no command or file '{words[0]}'.{hint}")
            return BAD_INPUT
        words.insert(0, "open")
    options = parser_for(words[0]).parse_args(words)
    status = DONE
    try:
        with output.reader_may_leave():
            status = options.run(options)
    except InputError as error:
        output.say_all(error.faults)
        return BAD_INPUT
    except OSError as error:
        if error.filename is None:
            raise
        output.say(f"{error.filename}: It cannot be reached: {error.strerror}. Check your access.")
        return BAD_INPUT
    except KeyboardInterrupt:
        output.say("Stopped.")
        return INTERRUPTED
    return status


def parser_for(chosen: str) -> argparse.ArgumentParser:
    """A parser that knows the flags of one command. Only that one is imported, to start sooner."""
    parser = argparse.ArgumentParser(
        prog="shopwright",
        description="Schedule a plant's orders. With no command, open the window.",
        epilog="PLANT is a plant's file or folder, or example:supply-chain.",
    )
    parser.add_argument("--version", action="version", version=f"shopwright {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = import_module(f"shopwright.cli.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
