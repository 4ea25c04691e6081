"""shopwright solve PLANT"""

from argparse import ArgumentParser, Namespace

import solvers
from gui._terminal import common, output
from instances._files.atomic import check_writable
from solvers._solve.solve import DEFAULT_TIME_LIMIT


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("--time-limit", type=float, metavar="S", help="seconds of search (default: 10)")
    add("--iterations", type=int, metavar="N", help="search by count, for the same plan each time")
    add("--seed", type=int, default=0, metavar="N")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--method", default="auto", metavar="NAME", help="one that `methods` lists")
    add("--start-from", metavar="SCHEDULE", help="improve this schedule")
    add("--stability", type=float, default=0.0, metavar="X", help="what moving a step must gain")
    add("--out", metavar="FILE", help="write the schedule here")
    common.add_json(parser)


def run(options: Namespace) -> int:
    plant = common.load_plant(options)
    if options.out:
        check_writable(options.out)
    if plant.objective_is_default:
        output.say(f"The plant has no objective table, so this minimises {output.formula(plant)}.")
    given = {
        name: getattr(options, name)
        for name in ("time_limit", "iterations", "seed", "threads", "method", "stability")
    }
    start = common.load_schedule(plant, options.start_from, options) if options.start_from else None
    expected = options.time_limit or (None if options.iterations else DEFAULT_TIME_LIMIT)
    try:
        with output.solve_progress(expected) as report:
            result = solvers.solve(plant, **given, start_from=start, on_progress=report)
    except solvers.NoScheduleError as error:
        output.say(error)
        return common.BROKEN
    output.print_result(plant, result, options.json)
    if options.out:
        common.save_schedule(plant, result.schedule, options)
    return common.DONE
