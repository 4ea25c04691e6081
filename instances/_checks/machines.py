"""Rules 6 to 10, and the rules of lines, queues and machines that must be used."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate, combinations, pairwise

from instances._checks.case import Case, name_of
from instances._model.parts import Machine
from instances._model.runs import Run, machine_runs, maintenance_stops, run_work
from instances._model.schedule import Activity


def check_machines(case: Case) -> None:
    for name, runs in machine_runs(case.plant, case.schedule).items():
        machine = case.plant.machines[name]
        if machine.must_use and not runs:
            case.broken(1, None, f"{name} must be used, but has no step.")
        _check_machine(case, machine, runs)
    for task, row in zip(case.plant.tasks, case.rows, strict=True):
        if not row.resource and task.key not in case.started:
            _check_work(case, row, case.plant.work(task, "", len(row.workers)))


def _check_work(case: Case, row: Activity, work: int) -> None:
    clock = case.plant.open_time(row.resource, *row.workers)
    start, end = case.ticks(row.start), case.ticks(row.end)
    worked = clock.between(start, end)
    if worked != work or end < start:
        message = (
            f"{name_of(row)} needs {case.length(work)} of work, but gets {case.length(worked)}."
        )
        case.broken(6 if worked == end - start else 9, row, message)
    elif (
        work < end - start
        and work
        and not (clock.between(start, start + 1) and clock.between(end - 1, end))
    ):
        case.broken(9, row, f"{name_of(row)} starts or ends in closed time.")


def _check_machine(case: Case, machine: Machine, runs: list[Run]) -> None:
    clock, name = case.plant.open_time(machine.name), machine.name
    stops = list(maintenance_stops(case.plant, machine, runs))
    stop_starts = [stop.start for stop in stops]
    stopped = [0, *accumulate(stop.end - stop.start for stop in stops)]

    def usable_until(moment: int) -> int:
        amount = clock.until(moment)
        begun = bisect_right(stop_starts, amount)
        return amount - stopped[begun] + (max(0, stops[begun - 1].end - amount) if begun else 0)

    busy_until = held_until = 0
    for run in runs:
        first = run.steps[0]
        keys = [(row.order, row.step) for row in run.steps]
        if not case.started.issuperset(keys):
            work = run_work(case.plant, machine, run)
            _check_work(case, first, work)
            if machine.batches:
                _check_batch(case, machine, run)
            if not machine.can_pause and run.end - run.start > work:
                case.broken(9, first, f"{name_of(first)} pauses, which {name} cannot.")
            pinned = case.now and any(
                (pin := case.plant.by_step[key].pin) and pin.start is not None for key in keys
            )
            free = max(busy_until, held_until, 0 if pinned else min(case.now, run.start))
            if run.start < busy_until:
                case.broken(
                    6,
                    first,
                    f"{name_of(first)} starts at {case.at(run.start)}, but {name} is busy until {case.at(busy_until)}.",
                )
            elif run.start < free or (
                run.setup and usable_until(run.start) - usable_until(free) < run.setup
            ):
                if held_until > busy_until:
                    case.broken(
                        8,
                        first,
                        f"{name} holds its last output until {case.at(held_until)}, too late for {name_of(first)}.",
                    )
                else:
                    case.broken(
                        7,
                        first,
                        f"{name_of(first)} needs {case.length(run.setup)} of setup on {name}, and has less.",
                    )
            if stops:
                since, until = clock.until(run.start), clock.until(run.end)
                begun = bisect_right(stop_starts, until - 1)
                if begun and since < stops[begun - 1].end:
                    case.broken(
                        10, first, f"{name_of(first)} runs into a maintenance stop of {name}."
                    )
        busy_until = max(busy_until, run.end)
        if machine.holds_output:
            held_until = max(case.output_leaves.get(key, 0) for key in keys)


def _check_batch(case: Case, machine: Machine, run: Run) -> None:
    first, plant = run.steps[0], case.plant
    batch = f"The batch on {machine.name} at {case.at(run.start)}"
    if any((row.start, row.end) != (first.start, first.end) for row in run.steps):
        case.broken(6, first, f"{batch} has members with other times.")
    size = sum(plant.orders[row.order].size for row in run.steps)
    if size > machine.capacity + 1e-9:
        case.broken(
            6, first, f"{batch} has size {size:g}, but the capacity is {machine.capacity:g}."
        )
    families = {plant.by_step[row.order, row.step].step.family for row in run.steps}
    if len(families) > 1 and not machine.mix_families:
        case.broken(6, first, f"{batch} mixes the families {', '.join(sorted(families))}.")


def check_turns(case: Case) -> None:
    plant = case.plant
    lines = defaultdict(list)
    for machine in plant.machines.values():
        if machine.line:
            lines[machine.line].append(machine.name)
    if not lines and not any(order.queue for order in plant.orders.values()):
        return
    # By machine, then by order in the order of their rows.
    visits: dict[str, dict[str, Activity]] = defaultdict(dict)
    for row in case.rows:
        known = visits[row.resource].get(row.order)
        if row.resource and (known is None or row.start < known.start):
            visits[row.resource][row.order] = row

    def is_fact(row: Activity) -> bool:
        return (row.order, row.step) in case.started

    for name, own in visits.items():
        ahead: dict[str, Activity] = {}
        for row in own.values():
            if queue := plant.orders[row.order].queue:
                if queue in ahead and row.start < ahead[queue].start and not is_fact(row):
                    case.broken(
                        6,
                        row,
                        f"{row.order} reaches {name} before {ahead[queue].order}, which is ahead in its queue.",
                    )
                if queue not in ahead or row.start > ahead[queue].start:
                    ahead[queue] = row
    for line, names in lines.items():
        for one, other in combinations(names, 2):
            both = [
                (row, visits[other][order])
                for order, row in visits[one].items()
                if order in visits[other]
            ]
            both.sort(key=lambda rows: (rows[0].start, rows[1].start))
            for leading, following in pairwise(both):
                if following[1].start < leading[1].start and not all(
                    map(is_fact, (leading[0], following[1]))
                ):
                    case.broken(
                        6,
                        following[1],
                        f"{following[1].order} and {leading[1].order} overtake each other between {one} and {other} on line {line}.",
                    )
