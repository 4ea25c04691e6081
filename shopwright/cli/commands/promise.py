"""shopwright promise PLANT SCHEDULE --product P"""

import json
from argparse import ArgumentParser, Namespace
from datetime import datetime
from functools import cache

import shopwright
from gui.wording import DELAY_HEADINGS, delay_rows, earliest_text, rush_text, safe_text
from instances.model import format_number
from shopwright import Promise
from shopwright.cli import common, output
from solvers.kernel_tools import watch_compiling
from solvers.solving import COMPILING

_MOST_DELAYS_SHOWN = 15


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("schedule", metavar="SCHEDULE", help="the plan that the order is to go into")
    add("--product", required=True, metavar="P")
    add("--quantity", type=float, default=1.0, metavar="N", help="(default: 1)")
    add("--name", default="", help="of the new order (default: New 1)")
    add("--like", default="", metavar="ORDER", help="take its lots, size and sites from this one")
    add("--spread", type=float, metavar="X", help="vary nominal times by this share, such as 0.2")
    add("--replications", type=int, metavar="N", help="(default: what about a second allows)")
    add("--seed", type=int, default=0, metavar="N", help="of the replications")
    add("--effort", type=float, default=1.0, metavar="X", help="search so many times as long")
    common.add_json(parser)


def run(options: Namespace) -> int:
    plant = common.load_plant(options)
    schedule = common.load_schedule(plant, options.schedule, options)
    names = ("product", "quantity", "name", "like", "spread", "replications", "seed", "effort")
    inquiry = {name: getattr(options, name) for name in names}
    try:
        with watch_compiling(cache(lambda: output.say(COMPILING))):
            answer = shopwright.promise(plant, schedule, **inquiry)
    except shopwright.NoScheduleError as error:
        output.say(error)
        return common.BROKEN
    except shopwright.InputError:
        if not (violations := shopwright.check(plant, schedule)):
            raise
        output.say_all(violations, f"{options.schedule}: ")
        return common.BROKEN
    output.say_all(answer.notes, "Note: ")
    if options.json:
        print(json.dumps(_as_json(answer), default=datetime.isoformat))
    else:
        _print(answer, f"{format_number(options.quantity)} × {options.product}")
    return common.DONE


def _as_json(answer: Promise) -> dict[str, object]:
    date = answer.scale.date
    rush = answer.rush
    return {
        "order": answer.order,
        "completion": answer.completion,
        "completion_at": date(answer.completion),
        "safe_completion": answer.safe_completion,
        "safe_completion_at": date(answer.safe_completion),
        "replications": answer.replications,
        "moved_steps": answer.moved_steps,
        "rush": {
            "completion": rush.completion,
            "completion_at": date(rush.completion),
            "delays": [delay._asdict() for delay in rush.delays],
        },
    }


def _print(answer: Promise, goods: str) -> None:
    when = answer.scale.describe
    print(f"{goods} can be complete by {when(answer.completion)}. {earliest_text(answer)}")
    print(f"Safe to promise: {when(answer.safe_completion)}. {safe_text(answer)}")
    rows = delay_rows(answer)
    if not rows:
        print(rush_text(answer))
        return
    print(f"In a rush: {when(answer.rush.completion)}. {rush_text(answer)}\n")
    output.print_table([DELAY_HEADINGS, *rows[:_MOST_DELAYS_SHOWN]])
    if (rest := len(rows) - _MOST_DELAYS_SHOWN) > 0:
        print(f"  ... and {rest:,} more. --json lists them all.")
