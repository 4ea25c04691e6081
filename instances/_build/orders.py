"""Orders, and the tasks that they and their routings give."""

from instances._build.cycles import sort_topologically
from instances._build.reading import Reading, part
from instances._model.parts import Machine, Mode, Order, Pin, Step, Task
from instances._tables.cells import MOST_TICKS
from instances._tables.faults import did_you_mean

MOST_STEPS = 1_000_000

Routings = dict[str, tuple[Step, ...]]


def read_orders(reading: Reading, routings: Routings) -> dict[str, Order]:
    records = list(reading.distinct("orders", "order"))
    position = {record["order"]: index for index, record in enumerate(records)}
    fed_by: list[list[int]] = [[] for _ in records]
    orders = {}
    unrouted = 0
    for index, record in enumerate(records):
        name, row = record["order"], record["row"]
        product = record["product"] or name
        if product not in routings:
            unrouted += 1
            hint = did_you_mean(product, routings) if unrouted < 200 else ""
            message = f"There is no routing for '{product}'.{hint or ' Add its steps to routings.'}"
            reading.fault("orders", row, "product" if record["product"] else "order", message)
        feeds = tuple(
            fed for fed in record["feeds"] if reading.known("orders", row, "feeds", fed, position, "order")
        )
        for fed in feeds:
            fed_by[position[fed]].append(index)
        release = max(record["release"], 0.0)
        orders[name] = part(Order, record, name=name, product=product, feeds=feeds, release=release)
    for cycle in sort_topologically(fed_by)[1]:
        circle = " → ".join(records[index]["order"] for index in [*cycle, cycle[0]])
        message = f"These orders feed each other: {circle}. Remove one link."
        reading.fault("orders", records[cycle[0]]["row"], "feeds", message)
    return orders


def expand(
    reading: Reading, orders: dict[str, Order], routings: Routings, machines: dict[str, Machine]
) -> tuple[Task, ...]:
    """A task for every step of every order, linked to those that it waits for."""
    count = sum(len(routings.get(order.product, ())) for order in orders.values())
    if count > MOST_STEPS:
        message = f"The orders have {count:,} steps; the limit is {MOST_STEPS:,}. Plan fewer."
        reading.fault("orders", None, "", message)
        return ()
    tasks: list[Task] = []
    by_order: dict[str, list[Task]] = {}
    options: dict[tuple[Step, tuple[str, ...]], dict[str, Mode]] = {}
    longest = MOST_TICKS * reading.scale.resolution
    for order in orders.values():
        steps = routings.get(order.product, ())
        index_of = {step.name: len(tasks) + offset for offset, step in enumerate(steps)}
        followed = {name for step in steps for name in step.after}
        own = by_order[order.name] = []
        for step in steps:
            if (step, order.sites) not in options:
                options[step, order.sites] = _options(step, order.sites, machines)
            allowed = options[step, order.sites]
            inputs = tuple([index_of[name] for name in step.after])
            task = Task(index_of[step.name], order, step, allowed, not inputs, step.name not in followed, inputs)
            own.append(task)
            if step.modes and not allowed:
                message = f"No machine at these sites can do {task}. Allow another site."
                reading.fault("orders", order.row, "sites", message)
            if any(mode.unit_duration_high * order.quantity > longest for mode in step.modes):
                message = f"This makes {task} too long to plan. Correct it, or the routing."
                reading.fault("orders", order.row, "quantity", message)
        tasks += own
    _link(tasks, orders, by_order)
    _pin(reading, by_order, machines)
    return tuple(tasks)


def _options(step: Step, sites: tuple[str, ...], machines: dict[str, Machine]) -> dict[str, Mode]:
    return {
        name: mode
        for mode in step.modes
        for name in mode.machines
        if not (sites and name) or machines[name].site in sites
    }


def _link(tasks: list[Task], orders: dict[str, Order], by_order: dict[str, list[Task]]) -> None:
    feeders: dict[str, list[int]] = {}
    for order in orders.values():
        for fed in order.feeds:
            feeders.setdefault(fed, []).extend(t.index for t in by_order[order.name] if t.last)
    outputs: list[list[int]] = [[] for _ in tasks]
    for task in tasks:
        if task.first:
            task.inputs = tuple(feeders.get(task.order.name, ()))
        for source in task.inputs:
            outputs[source].append(task.index)
    for task, targets in zip(tasks, outputs, strict=True):
        task.outputs = tuple(targets)


def find_task(
    reading: Reading, table: str, row: int, order: str, step: str, by_order: dict[str, list[Task]]
) -> Task | None:
    """The task that a row names, or None and a fault."""
    if not reading.known(table, row, "order", order, by_order, "order") or not by_order[order]:
        return None
    steps = {task.step.name: task for task in by_order[order]}
    reading.known(table, row, "step", step, steps, f"step of {order} called")
    return steps.get(step)


def _pin(reading: Reading, by_order: dict[str, list[Task]], machines: dict[str, Machine]) -> None:
    for record in reading.distinct("pins", "order", "step"):
        row, machine = record["row"], record["machine"]
        task = find_task(reading, "pins", row, record["order"], record["step"], by_order)
        if task is None:
            continue
        if record["start"] is not None and record["start"] < 0:
            reading.fault("pins", row, "start", "This is before the plant's start. Move it later.")
            continue
        if machine and reading.known("pins", row, "machine", machine, machines, "machine"):
            if machine in task.options:
                task.options = {machine: task.options[machine]}
            elif task.options:
                allowed = ", ".join(name or "no machine" for name in list(task.options)[:8])
                message = f"{machine} cannot do {task}. Pin it to one of: {allowed}."
                reading.fault("pins", row, "machine", message)
        task.pin = part(Pin, record)
