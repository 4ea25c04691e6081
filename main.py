"""The shopwright command: with a plant or nothing it opens the window."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence

import instances
from gui._terminal import output
from instances._examples import locate
from instances._files.atomic import check_writable
from instances._files.plants import write_table

__all__ = ["main"]

_DONE, _BROKEN, _BAD_INPUT, _INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser, commands = _parser()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or not (words[0] in commands or words[0].startswith("-")):
        words.insert(0, "open")
    options = parser.parse_args(words)
    try:
        return int(options.run(options))
    except instances.InputError as error:
        output.say_all(error.faults)
        return _BAD_INPUT
    except KeyboardInterrupt:
        output.say("Stopped.")
        return _INTERRUPTED


def _load(options: argparse.Namespace) -> instances.Plant:
    plant = instances.load(locate(options.plant))
    output.say_all(plant.warnings, "Note: ")
    return plant


def _open(options: argparse.Namespace) -> int:
    import gui

    return gui.run(options.plant and str(locate(options.plant)))


def _solve(options: argparse.Namespace) -> int:
    import solvers
    from solvers._solve.solve import DEFAULT_TIME_LIMIT

    plant = _load(options)
    if options.out:
        check_writable(options.out)
    if plant.objective_is_default:
        output.say(f"The plant has no objective table, so this minimises {output.formula(plant)}.")
    given = {
        name: getattr(options, name)
        for name in ("time_limit", "iterations", "seed", "threads", "method", "stability")
    }
    start = instances.read_schedule(plant, options.start_from) if options.start_from else None
    expected = options.time_limit or (None if options.iterations else DEFAULT_TIME_LIMIT)
    try:
        with output.solve_progress(expected) as report:
            result = solvers.solve(plant, **given, start_from=start, on_progress=report)
    except solvers.NoScheduleError as error:
        output.say(error)
        return _BROKEN
    output.print_result(plant, result, options.json)
    if options.out:
        instances.write_schedule(plant, result.schedule, options.out)
    return _DONE


def _check(options: argparse.Namespace) -> int:
    plant = _load(options)
    if not options.schedule:
        print(f"{plant.name} is sound: {len(plant.orders)} orders, {len(plant.tasks)} steps.")
        return _DONE
    schedule = instances.read_schedule(plant, options.schedule)
    if violations := instances.check(plant, schedule):
        output.say_all(violations, f"{options.schedule}: ")
        return _BROKEN
    print(
        f"The schedule keeps all rules. Objective: {instances.evaluate(plant, schedule).objective:.12g}"
    )
    return _DONE


def _simulate(options: argparse.Namespace) -> int:
    import simulation
    from simulation._model.program import UnusableScheduleError

    plant = _load(options)
    schedule = instances.read_schedule(plant, options.schedule)
    try:
        run = simulation.replay(plant, schedule, policy=options.policy)
    except UnusableScheduleError as error:
        output.say(error)
        return _BROKEN
    if violations := instances.check(plant, schedule):
        output.say_all(violations, "Note: the plan does not hold as it stands. ")
    if options.replications is None:
        output.print_run(plant, run, options.json)
        if options.out:
            instances.write_schedule(plant, run.schedule, options.out)
        return _DONE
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
    return _DONE


def _methods(options: argparse.Namespace) -> int:
    import json

    import solvers

    names = solvers.methods(_load(options))
    print(json.dumps(names) if options.json else "\n".join(names))
    return _DONE


def _convert(options: argparse.Namespace) -> int:
    instances.write_tables(instances.read_tables(locate(options.plant)), options.out)
    return _DONE


def _parser() -> tuple[argparse.ArgumentParser, Sequence[str]]:
    parser = argparse.ArgumentParser(
        prog="shopwright",
        description="Schedule a plant's orders. With no command, open the window.",
        epilog="PLANT is a plant's file or folder, or example:supply-chain.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: Callable[[argparse.Namespace], int], summary: str, json: bool = False
    ) -> Callable[..., object]:
        own = commands.add_parser(name, help=summary, description=summary)
        own.set_defaults(run=run)
        own.add_argument("plant", metavar="PLANT", nargs="?" if run is _open else None)
        if json:
            own.add_argument("--json", action="store_true", help="print the result as JSON")
        return own.add_argument

    command("open", _open, "open the window")

    add = command("solve", _solve, "find a good schedule", json=True)
    add("--time-limit", type=float, metavar="S", help="seconds of search (default: 10)")
    add("--iterations", type=int, metavar="N", help="search by count, for the same plan each time")
    add("--seed", type=int, default=0, metavar="N")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--method", default="auto", metavar="NAME", help="one that `methods` lists")
    add("--start-from", metavar="SCHEDULE", help="improve this schedule")
    add(
        "--stability",
        type=float,
        default=0.0,
        metavar="X",
        help="what moving a step from that schedule must gain",
    )
    add("--out", metavar="FILE", help="write the schedule here")

    add = command("check", _check, "list a plant's faults, or the rules that a schedule breaks")
    add("schedule", metavar="SCHEDULE", nargs="?")

    add = command("simulate", _simulate, "run a schedule in the simulation", json=True)
    add("schedule", metavar="SCHEDULE")
    add("--replications", type=int, metavar="N", help="run it N times by chance")
    add("--seed", type=int, default=0, metavar="N")
    add("--spread", type=float, default=0.0, metavar="X", help="vary plain times by this share")
    add(
        "--policy",
        default="planned",
        choices=("planned", "early"),
        help="keep to planned starts, or not",
    )
    add("--out", metavar="FILE", help="write what happened, or with replications the orders' risks")

    command("methods", _methods, "list the methods that suit a plant", json=True)

    add = command("convert", _convert, "store a plant in another format")
    add("out", metavar="OUT", help="a folder, or a .shopwright file")
    return parser, list(commands.choices)


if __name__ == "__main__":
    sys.exit(main())
