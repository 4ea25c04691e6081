"""shopwright simulate PLANT SCHEDULE"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import shopwright
from instances.files import check_spares, is_project, write_table
from instances.writing import check_writable
from shopwright import InputError, Plant, Schedule
from shopwright.cli import common, output, simulated
from shopwright.robustness import DEFAULT_REPLICATIONS
from simulation.risk import (
    Risk,
    compare_policies,
    estimate,
    order_table,
    policy_table,
    resource_table,
)
from simulation.running import (
    POLICIES,
    UnusableScheduleError,
    log_table,
    plant_varies,
    runnable_schedule,
)


class _Progress:
    """The words beside the progress bar: the replications so far, and what they have shown."""

    def __init__(self, show: Callable[[float, str], object]) -> None:
        self._show = show
        self._finding = ""

    def count(self, done: int) -> None:
        self._show(done, f"{done} replications{self._finding}")

    def note(self, risk: Risk) -> None:
        self._finding = f", objective {estimate(risk.objectives).describe()}"


def add_arguments(parser: ArgumentParser) -> None:
    common.add_plant(parser)
    add = parser.add_argument
    add("schedule", metavar="SCHEDULE")
    add("--replications", type=int, metavar="N", help="run it N times with random times")
    add("--run", type=int, dest="number", metavar="K", help="replay only replication K, from 0")
    add("--seed", type=int, default=0, metavar="N")
    add("--spread", type=float, metavar="X", help="vary nominal times by this share, such as 0.2")
    add("--policy", default="planned", choices=POLICIES, help="what the floor follows")
    add(
        "--compare",
        nargs="*",
        choices=POLICIES,
        metavar="POLICY",
        help="run these policies, or all, under the same luck",
    )
    add("--robust", action="store_true", help="look for a plan that holds up better")
    add("--time-limit", type=float, metavar="S", help="with --robust: seconds of search")
    add("--processes", type=int, metavar="N", help="default: one a core")
    add("--cluster", metavar="ADDRESS", help="use this Dask scheduler")
    add("--out", metavar="FILE", help="write what happened, the orders' risks or the robust plan")
    add("--events", metavar="FILE", help="write the event log of a single run")
    add("--resources", metavar="FILE", help="write utilisation and the lateness caused")
    common.add_json(parser)


def run(options: Namespace) -> int:
    is_single = options.replications is None and not options.robust and options.compare is None
    _check_usage(options, is_single)
    plant = common.load_plant(options, _outputs(options))
    # A plan may be made robust in place, but a project holds more than that.
    in_place = options.out if options.robust and not is_project(options.schedule) else None
    others = [path for path in _outputs(options) if path != in_place]
    check_spares(others, options.schedule, "the schedule")
    if options.spread is None:
        options.spread = plant.spread
    schedule = common.load_schedule(plant, options.schedule, options)
    try:
        runnable = runnable_schedule(plant, schedule)
    except UnusableScheduleError as error:
        output.say(error)
        return common.BROKEN
    violations = shopwright.check(plant, runnable)
    output.say_all(violations, "Note: the plan does not hold as it stands. ")
    if is_single:
        return _replay(plant, schedule, options)
    if not (options.spread or plant_varies(plant)):
        output.say(
            "Note: nothing varies in this plant. Try --spread 0.2, or give low and high times."
        )
    if options.compare is not None:
        return _compare(plant, schedule, options)
    return (_make_robust if options.robust else _replicate)(plant, schedule, options)


def _check_usage(options: Namespace, is_single: bool) -> None:
    many = {"--resources": options.resources, "--cluster": options.cluster}
    single = {"--events": options.events, "--run": options.number}
    for flag, value in (many if is_single else single).items():
        if value is not None:
            verb = "needs" if is_single else "is for a single run, so it does not go with"
            others = "--replications or --robust" if options.compare is None else "--compare"
            raise InputError(f"{flag} {verb} {others}.")
    if options.compare is not None and (options.robust or options.resources):
        raise InputError("--compare does not go with --robust or --resources. Run it on its own.")
    if is_single and options.spread and options.number is None:
        output.say("Note: --spread has no effect without --replications or --run.")
    for path in _outputs(options):
        check_writable(path)


def _outputs(options: Namespace) -> list[str]:
    return [path for path in (options.out, options.events, options.resources) if path]


def _replay(plant: Plant, schedule: Schedule, options: Namespace) -> int:
    replayed = shopwright.replay(
        plant,
        schedule,
        seed=None if options.number is None else options.seed,
        replication=options.number or 0,
        spread=options.spread,
        policy=options.policy,
    )
    with output.printing_afterwards(lambda: simulated.print_run(plant, replayed, options.json)):
        if options.out:
            common.save_schedule(plant, replayed.schedule, options)
        if options.events:
            write_table(
                log_table(plant, replayed.events), options.events, options.european, options.excel
            )
    return common.DONE


def _replicate(plant: Plant, schedule: Schedule, options: Namespace) -> int:
    with output.progress_bar(options.replications) as show:
        progress = _Progress(show)
        risk = shopwright.replicate(
            plant,
            schedule,
            options.replications,
            **_conditions(options),
            on_progress=progress.count,
            on_result=progress.note,
        )
    with output.printing_afterwards(lambda: simulated.print_risk(plant, risk, options.json)):
        if options.out:
            write_table(order_table(plant, risk), options.out, options.european, options.excel)
        if options.resources:
            write_table(resource_table(risk), options.resources, options.european, options.excel)
    return common.DONE


def _compare(plant: Plant, schedule: Schedule, options: Namespace) -> int:
    count = DEFAULT_REPLICATIONS if options.replications is None else options.replications
    conditions = _conditions(options)
    baseline = conditions.pop("policy")
    policies = options.compare or [baseline, *POLICIES]
    if len(set(policies)) == 1:
        policies = [baseline, *policies]
    with output.progress_bar(count) as show:
        results = compare_policies(
            plant, schedule, count, policies, **conditions, on_progress=_Progress(show).count
        )
    with output.printing_afterwards(lambda: simulated.print_policies(plant, results, options.json)):
        if options.out:
            write_table(policy_table(results), options.out, options.european, options.excel)
    return common.DONE


def _make_robust(plant: Plant, schedule: Schedule, options: Namespace) -> int:
    with output.progress_bar(1.0) as show:
        offer = shopwright.make_robust(
            plant,
            schedule,
            DEFAULT_REPLICATIONS if options.replications is None else options.replications,
            **_conditions(options),
            time_limit=options.time_limit,
            on_progress=show,
        )
    if offer is None:
        raise KeyboardInterrupt
    with output.printing_afterwards(lambda: simulated.print_offer(plant, offer, options.json)):
        if options.out:
            common.save_schedule(plant, offer.schedule if offer.is_better else schedule, options)
        if options.resources:
            risk = offer.risk if offer.is_better else offer.current
            write_table(resource_table(risk), options.resources, options.european, options.excel)
    return common.DONE


def _conditions(options: Namespace) -> dict[str, Any]:
    names = ("seed", "spread", "policy", "processes", "cluster")
    return {name: getattr(options, name) for name in names}
