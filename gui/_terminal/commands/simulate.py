"""shopwright simulate PLANT SCHEDULE"""

from argparse import ArgumentParser, Namespace

import instances
import simulation
from gui._terminal import common, output
from instances._files.plants import write_table
from simulation._model.program import UnusableScheduleError


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("schedule", metavar="SCHEDULE")
    add("--replications", type=int, metavar="N", help="run it N times by chance")
    add("--seed", type=int, default=0, metavar="N")
    add("--spread", type=float, default=0.0, metavar="X", help="vary plain times by this share")
    add("--policy", default="planned", choices=("planned", "early"), help="when steps start")
    add("--out", metavar="FILE", help="write what happened, or with replications the orders' risks")
    common.add_json(parser)


def run(options: Namespace) -> int:
    plant = common.load_plant(options)
    schedule = common.load_schedule(plant, options.schedule, options)
    try:
        replayed = simulation.replay(plant, schedule, policy=options.policy)
    except UnusableScheduleError as error:
        output.say(error)
        return common.BROKEN
    if violations := instances.check(plant, schedule):
        output.say_all(violations, "Note: the plan does not hold as it stands. ")
    if options.replications is None:
        output.print_run(plant, replayed, options.json)
        if options.out:
            common.save_schedule(plant, replayed.schedule, options)
        return common.DONE
    given = {name: getattr(options, name) for name in ("seed", "spread", "policy")}
    with output.progress_bar(options.replications) as show:
        risk = simulation.replicate(
            plant,
            schedule,
            options.replications,
            **given,
            on_progress=lambda done: show(done, f"{done} replications"),
        )
    output.print_risk(plant, risk, options.json)
    if options.out:
        write_table(risk.table(), options.out)
    return common.DONE
