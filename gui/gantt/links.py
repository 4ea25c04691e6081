"""The ways that an order's goods take between the bars of a chart."""

from gui.gantt.chart import Chart
from instances import Activity, Plant

_LARGEST_JOB = 8  # orders that are lit together; more would be a tangle of links


def _job_of(plant: Plant, order: str) -> list[str]:
    """An order with all that it feeds or is fed by, however far; alone if they are many."""
    job = [order] if order in plant.orders else []
    for name in job:
        others = (i for task in plant.by_order[name] for i in (*task.inputs, *task.outputs))
        job += sorted({plant.tasks[index].order.name for index in others}.difference(job))
        if len(job) > _LARGEST_JOB:
            return [order]
    return job


def links_of(chart: Chart, order: str) -> list[tuple[Activity, Activity]]:
    """Pairs of activities between which an order's goods pass, to and from other orders too."""
    plant = chart.plant
    steps = chart.schedule.by_step
    loads = chart.schedule.by_load
    tasks = [task for name in _job_of(plant, order) for task in plant.by_order[name]]
    pairs = []
    edges = {(source, task.index) for task in tasks for source in task.inputs}
    edges |= {(task.index, target) for task in tasks for target in task.outputs}
    for source, target in ((plant.tasks[a], plant.tasks[b]) for a, b in sorted(edges)):
        giver = steps.get(source.key)
        taker = steps.get(target.key)
        if giver and taker:
            machine = plant.machines.get(taker.resource)
            load = loads.get((*source.key, machine.site if machine else ""))
            pairs += [(giver, load), (load, taker)] if load else [(giver, taker)]
    for task in (task for task in tasks if task.key in steps):
        step = steps[task.key]
        if load := loads.get((*task.key, task.order.destination)):
            pairs.append((step, load))
        machine = plant.machines.get(step.resource) if task.first else None
        if machine and (load := loads.get((*task.order.material_key, machine.site))):
            pairs.append((load, step))
    return pairs


def sent_ahead_at(chart: Chart, giver: Activity, taker: Activity) -> float | None:
    """When a step has the pieces that it sends ahead to the next; None if it sends none."""
    plant = chart.plant
    if (giver.kind, taker.kind) != ("step", "step") or taker.start >= giver.end:
        return None
    source = plant.by_step[giver.key]
    clock = chart.clock_of(giver)
    if clock is None or not plant.sends_ahead(source, plant.by_step[taker.key]):
        return None
    lead = plant.lead_work(source, giver.resource, len(giver.workers))
    return min(plant.scale.time(clock.finish(plant.scale.ticks(giver.start), lead)), giver.end)
