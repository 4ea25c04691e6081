"""shopwright advise PLANT SCHEDULE"""

import json
from argparse import ArgumentParser, Namespace

import shopwright
from instances import edits
from instances.files import (
    ADVISED,
    CONTROL,
    PROJECT_SUFFIX,
    Project,
    Scenario,
    check_spares,
    is_project,
    write_project,
)
from instances.tables import file_error, fingerprint
from instances.writing import check_writable
from shopwright import Advice, NoScheduleError, Plant, Remedy
from shopwright.cli import common, output
from shopwright.planning import refuse_shortages

_FLAGS = ("time_limit", "iterations", "seed", "processes", "cluster")


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("schedule", metavar="SCHEDULE")
    add("--time-limit", type=float, metavar="S", help="seconds for all searches (default: 45)")
    add("--iterations", type=int, metavar="N", help="search by count, for the same advice again")
    add("--seed", type=int, default=0, metavar="N")
    add("--processes", type=int, metavar="N", help="default: one a core")
    add("--cluster", metavar="ADDRESS", help="use this Dask scheduler")
    add("--out", metavar="PROJECT", help="write a project with each change as a what-if")
    common.add_json(parser)


def run(options: Namespace) -> int:
    outputs = [options.out] if options.out else []
    if options.out and not is_project(options.out):
        raise file_error(options.out, f"What-ifs need a project. End the name in {PROJECT_SUFFIX}.")
    plant = common.load_plant(options, outputs)
    check_spares(outputs, options.schedule, "the schedule")
    for path in outputs:
        check_writable(path)
    refuse_shortages(plant)
    schedule = common.load_schedule(plant, options.schedule, options)
    search = {name: getattr(options, name) for name in _FLAGS}
    try:
        with output.progress_bar(1.0) as show:
            advice = shopwright.advise(plant, schedule, on_progress=show, **search)
    except NoScheduleError as error:
        output.say(error)
        return common.BROKEN
    with output.printing_afterwards(lambda: _print(plant, advice, options.json)):
        if options.out:
            write_project(_project(plant, advice), options.out)
    return common.DONE


def _print(plant: Plant, advice: Advice, as_json: bool) -> None:
    if as_json:
        names = ("objective", "late_orders", "given_objective", "others", "untried", "confirmed")
        changes = [_record(plant, remedy) for remedy in advice.changes]
        record = {"changes": changes, "busiest": dict(advice.busiest)}
        print(json.dumps(record | {name: getattr(advice, name) for name in names}))
        output.say_all(advice.notes() if advice.changes else [advice.headline(), *advice.notes()])
        return
    print(f"{plant.name}: objective {advice.objective:,.10g} ({output.formula(plant)}) as it is.")
    print(advice.headline())
    for rank, remedy in enumerate(advice.changes, 1):
        print(f"{rank:>3}. {remedy.description} (objective {remedy.objective:,.10g})")
    for note in advice.notes():
        print(note)


def _record(plant: Plant, remedy: Remedy) -> dict[str, object]:
    names = ("resource", "description", "objective", "kind", "late_orders")
    lines = edits.describe_changes(edits.differences(plant.tables, remedy.tables))
    return {name: getattr(remedy, name) for name in names} | {"edits": [line for line, _ in lines]}


def _project(plant: Plant, advice: Advice) -> Project:
    scenarios = {"Plan": Scenario(advice.schedule, fingerprint(plant.tables), method=CONTROL)}
    for remedy in advice.changes:
        changes = edits.differences(plant.tables, remedy.tables)
        made_for = fingerprint(remedy.tables)
        scenarios[remedy.title] = Scenario(remedy.schedule, made_for, None, ADVISED, changes)
    return Project(plant.tables, scenarios, "Plan")
