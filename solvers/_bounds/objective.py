"""A bound for each term of the objective, and their weighted sum."""

import math
from collections import defaultdict
from collections.abc import Iterable

from instances import Plant
from solvers._bounds.paths import Paths
from solvers._bounds.stages import Job, Stage, stages, vehicle_makespan


def lower_bound(plant: Plant) -> float:
    total = sum(plant.objective[term] * bound for term, bound in term_bounds(plant).items())
    return float(f"{total:.13g}")


def term_bounds(plant: Plant) -> dict[str, float]:
    """For each term of the plant's objective, a value that no valid schedule is below."""
    paths, time = Paths(plant), plant.scale.time
    done: dict[str, int] = defaultdict(int)
    for task in plant.tasks:
        if task.last:
            end = paths.end[task.index] + paths.delivery[task.index]
            done[task.order.name] = max(done[task.order.name], end)
    orders = plant.orders.values()
    late = {o: max(0, done[o.name] - plant.scale.ticks(o.due)) for o in orders if o.due is not None}
    bounds = {
        "makespan": time(max(done.values())),
        "completion": sum(order.weight * time(done[order.name]) for order in orders),
        "step_completion": sum(
            task.step.weight * time(paths.end[task.index]) for task in plant.tasks
        ),
        "tardiness": sum(order.weight * time(ticks) for order, ticks in late.items()),
        "late_orders": sum(order.weight for order, ticks in late.items() if ticks),
        "max_tardiness": time(max(late.values(), default=0)),
    }
    wanted = plant.objective.keys()
    # Work that follows a step which is reported out of order need not come before any completion.
    orderly = all(paths.started.issuperset(plant.tasks[index].inputs) for index in paths.started)
    shared = (
        list(stages(plant, paths))
        if orderly and wanted & {"makespan", "completion", "step_completion"}
        else []
    )
    if "makespan" in wanted:
        longest = max([vehicle_makespan(plant, paths), *(stage.makespan() for stage in shared)])
        grain = _grain(plant)
        bounds["makespan"] = time(math.ceil(max(longest, max(done.values())) / grain) * grain)
    single = [stage for stage in shared if stage.of_machines]
    if "completion" in wanted:
        gain = max((_completion_gain(stage, done) for stage in single), default=0.0)
        bounds["completion"] += gain * time(1)
    if "step_completion" in wanted:
        # Stages of one machine share no task, so their gains add up.
        gain = sum(_step_gain(stage, paths) for stage in single if stage.width == 1)
        bounds["step_completion"] += gain * time(1)
    if wanted & {"setup_time", "setup_count", "cost"}:
        bounds |= _setup_bounds(plant)
    return {term: bounds[term] for term in wanted}


def _weighted_ends(stage: Stage, jobs: Iterable[tuple[float, float]]) -> float:
    """Smith's rule (1956) on pairs of work and weight, with the stage as one faster machine."""
    total, reached = 0.0, float(min(job.head for job in stage.jobs))
    for work, weight in sorted((job for job in jobs if job[1]), key=lambda job: job[0] / job[1]):
        reached += work / stage.width
        total += weight * reached
    return total


def _completion_gain(stage: Stage, done: dict[str, int]) -> float:
    by_order: dict[str, list[Job]] = defaultdict(list)
    for job in stage.jobs:
        by_order[job.task.order.name].append(job)
    pairs = [(sum(job.work for job in own), own[0].task.order.weight) for own in by_order.values()]
    alone = sum(own[0].task.order.weight * done[name] for name, own in by_order.items())
    return max(0.0, _weighted_ends(stage, pairs) - alone)


def _step_gain(stage: Stage, paths: Paths) -> float:
    alone = sum(job.task.step.weight * paths.end[job.task.index] for job in stage.jobs)
    return max(
        0.0, _weighted_ends(stage, ((job.work, job.task.step.weight) for job in stage.jobs)) - alone
    )


def _setup_bounds(plant: Plant) -> dict[str, float]:
    """Each family that only one machine can run is set up there; a batch holds only so much."""
    families, sizes = defaultdict(set), defaultdict(list)
    for task in plant.tasks:
        if len(task.options) == 1 and "" not in task.options:
            (name,) = task.options
            families[name].add(task.step.family)
            sizes[name].append(task.order.size)
    bounds = dict.fromkeys(("setup_time", "setup_count", "cost"), 0.0)
    for name, own in families.items() if not plant.actuals else ():
        machine, runs = plant.machines[name], len(sizes[name])
        if machine.batches:
            runs = max(
                math.ceil(sum(sizes[name]) / machine.capacity - 1e-6),
                1 if machine.mix_families else len(own),
            )
        bounds["setup_count"] += len(own) * machine.counts_setups
        bounds["setup_time"] += runs * machine.batch_setup
        bounds["cost"] += runs * machine.batch_cost
    return bounds


def _grain(plant: Plant) -> int:
    """Ticks of which the best makespan is a multiple, as all times that add up to it are."""
    machines, ticks = plant.machines.values(), plant.scale.ticks
    if (
        plant.calendars
        or plant.workers
        or plant.actuals
        or any(m.maintenance_every for m in machines)
    ):
        return 1
    steps = [step for routing in plant.routings.values() for step in routing]
    if plant.downtime and any(step.max_wait is not None for step in steps):
        return 1  # a run may be held back to end just one tick after a pause
    times = {plant.now, *(machine.batch_setup for machine in machines)}
    times.update(
        mode.duration + mode.unit_duration * task.order.quantity
        for task in plant.tasks
        for mode in task.step.modes
    )
    times.update(time or 0.0 for step in steps for time in (step.transfer, step.max_wait))
    times.update(order.release for order in plant.orders.values())
    times.update(changeover.time for changeover in plant.setups.values())
    times.update(time for lane in plant.lanes.values() for time in (lane.time, lane.return_time))
    times.update(time for stop in plant.downtime for time in (stop.start, stop.end))
    times.update(task.pin.start or 0.0 for task in plant.tasks if task.pin)
    return math.gcd(*map(ticks, times)) or 1
