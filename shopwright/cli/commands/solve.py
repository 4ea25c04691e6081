"""shopwright solve PLANT"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager

import shopwright
from instances.checks import no_effect_notes, plausibility_warnings, summarize
from instances.files import check_spares, is_project
from instances.writing import check_writable
from shopwright import InputError, NoScheduleError, Plant, Progress, Result, Schedule
from shopwright.cli import common, output
from shopwright.mornings import with_frozen_span
from shopwright.planning import refuse_shortages
from solvers.robust import default_goal_limit
from solvers.solving import default_time_limit, is_under_way

# These flags have the names of the arguments of `solve` and `replan`.
_SEARCH_FLAGS = (
    "time_limit",
    "iterations",
    "seed",
    "seeds",
    "threads",
    "cluster",
    "method",
    "robust",
    "spread",
    "stability",
)


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help="seconds of search (default: 10, less if small)",
    )
    add("--iterations", type=int, metavar="N", help="search by count, for the same plan each time")
    add("--seed", type=int, default=0, metavar="N")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--method", default="auto", metavar="NAME", help="one that `methods` lists")
    add("--robust", action="store_true", help="make a plan that holds up when times vary")
    add("--spread", type=float, metavar="X", help="with --robust: by this share, such as 0.2")
    add("--start-from", metavar="SCHEDULE", help="improve it, or replan it if work has begun")
    add("--frozen", type=float, metavar="T", help="leave so long from now of that schedule alone")
    add("--stability", type=float, metavar="X", help="what moving a step from it must gain")
    add("--seeds", type=int, metavar="N", help="solve from N seeds, and keep the best")
    add("--cluster", metavar="ADDRESS", help="run the seeds on this Dask cluster")
    add("--out", metavar="FILE", help="write the schedule here")
    common.add_json(parser)


def run(options: Namespace) -> int:
    outputs = [options.out] if options.out else []
    plant = common.load_plant(options, outputs)
    # A schedule may be improved in place, but a project holds more than that.
    if options.start_from and is_project(options.start_from):
        check_spares(outputs, options.start_from, "the project")
    if options.out:
        check_writable(options.out)
    if options.cluster and options.seeds is None:
        raise InputError("--cluster runs several seeds. Say how many with --seeds N.")
    if options.spread is not None and not options.robust:
        raise InputError("--spread matters only to a robust plan. Add --robust.")
    output.say_all(no_effect_notes(plant), "Note: ")
    refuse_shortages(plant)
    output.say_all(plausibility_warnings(plant, summarize(plant)), "Warning: ")
    if plant.objective_is_default:
        output.say(f"The plant has no objective table, so this minimises {output.formula(plant)}.")
    if options.stability is not None and not options.start_from:
        output.say("Note: --stability has no effect without --start-from.")
    plant = with_frozen_span(plant, options.frozen)
    if plant.frozen and not options.start_from:
        output.say("Note: The frozen span holds nothing without --start-from.")
    start = common.load_schedule(plant, options.start_from, options) if options.start_from else None
    try:
        plant, result = _search(plant, start, options)
    except NoScheduleError as error:
        output.say(error)
        return common.BROKEN
    with output.printing_afterwards(lambda: output.print_result(plant, result, options.json)):
        if options.out:
            common.save_schedule(plant, result.schedule, options)
    return common.DONE


def _search(plant: Plant, start: Schedule | None, options: Namespace) -> tuple[Plant, Result]:
    """The result and the plant that it is for, in which replanning may have lifted pins."""
    search = {name: getattr(options, name) for name in _SEARCH_FLAGS}
    with _progress(plant, options) as report:
        if start is None or not is_under_way(plant):
            return plant, shopwright.solve(plant, start_from=start, on_progress=report, **search)
        replanned = shopwright.replan(plant, start, on_progress=report, **search)

    from simulation.replanning import describe_changes

    changed = shopwright.build(replanned.tables, plant.name)
    output.say_all([*replanned.notes, *describe_changes(changed, start, replanned.result.schedule)])
    return changed, replanned.result


def _progress(
    plant: Plant, options: Namespace
) -> AbstractContextManager[Callable[[Progress], None]]:
    if options.seeds is not None and not options.robust:
        return output.seeds_progress(options.seeds)
    usual = (default_goal_limit if options.robust else default_time_limit)(plant)
    expected = options.time_limit or (None if options.iterations else usual)
    return output.solve_progress(expected)
