"""shopwright compare PROJECT [FIRST] [SECOND]"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

import shopwright
from instances import edits
from instances.files import Project, is_project, pick_scenario, read_project, rival_name
from instances.tables import file_error, fingerprint
from shopwright import Comparison, InputError, Plant, Schedule
from shopwright.cli import common, output
from simulation.running import POLICIES, plant_varies

_FLAGS = ("seed", "spread", "policy", "processes", "cluster")
_MOST_ORDERS_LISTED = 5  # of those that gain, and of those that lose


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "A what-if that is named alone is compared with the base plant."
    add = parser.add_argument
    add("project", metavar="PROJECT", help="a .shopwright file")
    add("names", nargs="*", metavar="SCENARIO", help="one or two; with none, they are listed")
    add("--replications", type=int, default=0, metavar="N", help="also give the odds, from N runs")
    add("--seed", type=int, default=0, metavar="N")
    add("--spread", type=float, metavar="X", help="vary nominal times by this share, such as 0.2")
    add("--policy", default="planned", choices=POLICIES, help="what the floor follows")
    add("--processes", type=int, metavar="N", help="default: one a core")
    add("--cluster", metavar="ADDRESS", help="use this Dask scheduler")
    common.add_json(parser)


def run(options: Namespace) -> int:
    if not is_project(options.project):
        raise file_error(options.project, "Only a project, a .shopwright file, has scenarios.")
    if len(options.names) > 2:
        raise InputError("Name two scenarios at most. Put a name with spaces in quotes.")
    project = read_project(options.project)
    if not options.names:
        _list(project, options.json)
        return common.DONE
    names = options.names
    if len(names) == 1:
        pick_scenario(project, names[0], options.project)
        names = [rival_name(project.scenarios, names[0]), *names]
    first, second = (_side(project, name, options.project) for name in names)
    spreads = (side[0].spread or plant_varies(side[0]) for side in (first, second))
    if options.replications and not (options.spread or any(spreads)):
        output.say("Note: nothing varies in this plant. Try --spread 0.2.")
    with output.progress_bar(2 * options.replications) as show:
        comparison = shopwright.compare(
            first,
            second,
            options.replications,
            on_progress=lambda done: show(done, f"{done:,} runs"),
            **{name: getattr(options, name) for name in _FLAGS},
        )
    output.say_all(comparison.notes, "Warning: ")
    if options.json:
        print(json.dumps(_record(comparison, names)))
    else:
        _print(second[0], comparison, names)
    return common.DONE


def _side(project: Project, name: str, path: str) -> tuple[Plant, Schedule]:
    scenario = pick_scenario(project, name, path)
    tables, lapsed = scenario.applied_to(project.tables)
    output.say_all(map(edits.describe_lapse, lapsed), f"Note: in '{name}', ")
    try:
        return shopwright.build(tables), scenario.schedule
    except InputError:
        output.say(f"The tables of '{name}' have faults.")
        raise


def _list(project: Project, as_json: bool) -> None:
    records: list[dict[str, Any]] = []
    for name, scenario in project.scenarios.items():
        tables, lapsed = scenario.applied_to(project.tables)
        lines = edits.describe_changes(edits.differences(project.tables, tables))
        records.append(
            {
                "name": name,
                "what_if": scenario.is_what_if,
                "stale": scenario.fingerprint != fingerprint(tables),
                "changes": [line for line, _ in lines],
                "lapsed": list(map(edits.describe_lapse, lapsed)),
            }
        )
    if as_json:
        print(json.dumps({"scenarios": records}))
        return
    if not records:
        print("This project has no plan yet.")
    for record in records:
        kind = "a what-if" if record["what_if"] else "a plan of the base plant"
        print(f"{record['name']}: {kind}{', out of date' if record['stale'] else ''}")
        for line in record["changes"] + record["lapsed"]:
            print(f"  {line}")


def _record(comparison: Comparison, names: list[str]) -> dict[str, object]:
    sides = [
        {"name": name, "objective": evaluation.objective, "terms": evaluation.terms}
        for name, evaluation in zip(names, (comparison.first, comparison.second), strict=True)
    ]
    orders = [order._asdict() | {"gain": order.gain} for order in comparison.orders]
    if odds := comparison.odds:
        for side, risk, wins, late in zip(sides, odds, odds.wins, odds.late_orders, strict=True):
            side |= {"mean_objective": risk.objective.mean, "mean_late_orders": late, "wins": wins}
        for order in orders:
            order["on_time"] = [risk.orders[order["order"]].on_time for risk in odds]
    return {"scenarios": sides, "changes": comparison.changes, "orders": orders}


def _print(plant: Plant, comparison: Comparison, names: list[str]) -> None:
    print(f"From '{names[0]}' to '{names[1]}':")
    for line in comparison.changes or ["The tables are the same."]:
        print(f"  {line}")
    print()
    first = {"objective": comparison.first.objective} | comparison.first.terms
    second = {"objective": comparison.second.objective} | comparison.second.terms
    shown = ("objective", "makespan", "late_orders", "tardiness", "setup_time", *plant.objective)
    figures = [
        (
            term,
            f"{first[term]:,.10g}",
            f"{second[term]:,.10g}",
            f"{second[term] - first[term]:+,.10g}",
        )
        for term in dict.fromkeys(shown)
        if first[term] or second[term]
    ]
    output.print_table([("", *names, "change"), *figures])
    print(f"\n{comparison.describe_orders()}")
    gaining = [order for order in comparison.orders if order.gain > 0][:_MOST_ORDERS_LISTED]
    losing = [order for order in comparison.orders if order.gain < 0][-_MOST_ORDERS_LISTED:]
    output.print_table([(order.order, order.describe(plant)) for order in gaining + losing], (0, 1))
    if comparison.odds:
        print(f"\n{comparison.odds.describe(*names)}")
