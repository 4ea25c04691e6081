"""shopwright methods PLANT"""

import json
from argparse import ArgumentParser, Namespace

import solvers
from gui._terminal import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    common.add_json(parser)


def run(options: Namespace) -> int:
    names = solvers.methods(common.load_plant(options))
    print(json.dumps(names) if options.json else "\n".join(names))
    return common.DONE
