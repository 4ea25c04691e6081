"""Each task's earliest times and the least time after it, as if it had the plant to itself."""

import math
from functools import cache

from instances import Plant
from instances._model.parts import Task


class Paths:
    """Lists by task index, in ticks. `tail` is the least time from its end to a completion."""

    def __init__(self, plant: Plant) -> None:
        self._plant, ticks = plant, plant.scale.ticks
        self._lane_time = cache(self._least_lane_time)
        ended = {
            (row.order, row.step): ticks(row.end) for row in plant.actuals if row.kind == "step"
        }
        self.started = {plant.by_step[key].index for key in ended}
        # Goods under way need not keep to a lane's time, nor wait for their step's transfer.
        self._sent = {(row.order, row.step) for row in plant.actuals if row.kind == "trip"}
        shared = {id(task.options): task.options for task in plant.tasks}
        self.machines_of = {key: frozenset(options) for key, options in shared.items()}
        sites_of = {key: frozenset(map(plant.site_of, options)) for key, options in shared.items()}
        examples = {
            key: list({mode: name for name, mode in o.items()}.values())
            for key, o in shared.items()
        }
        clocks = {
            key: {plant.open_time(name) for name in options} for key, options in shared.items()
        }
        self._sites = [sites_of[id(task.options)] for task in plant.tasks]
        count = len(plant.tasks)
        self.work, self.head, self.end, self.tail = ([0] * count for _ in range(4))
        self.delivery = [0] * count
        for task in (plant.tasks[index] for index in plant.flow_order):
            index, options = task.index, id(task.options)
            self.delivery[index] = self._to_destination(task)
            if index in self.started:
                self.end[index] = ended[task.key]
                continue
            crew = min(task.step.crew_max, len(plant.workers))
            work = self.work[index] = min(
                plant.work(task, name, crew) for name in examples[options]
            )
            head = self.head[index] = self._earliest_start(task)
            own = clocks[options]
            self.end[index] = (
                min(c.finish(head, work) for c in own) if len(own) < 5 else head + work
            )
        for task in (plant.tasks[index] for index in reversed(plant.flow_order)):
            onward = (
                self._gap(task, plant.tasks[later]) + self.work[later] + self.tail[later]
                for later in task.outputs
                if later not in self.started
            )
            self.tail[task.index] = max(self.delivery[task.index], max(onward, default=0))

    def completions(self) -> dict[str, int]:
        """Each order's earliest completion."""
        done = dict.fromkeys(self._plant.orders, 0)
        for task in self._plant.tasks:
            if task.last:
                end = self.end[task.index] + self.delivery[task.index]
                done[task.order.name] = max(done[task.order.name], end)
        return done

    def _earliest_start(self, task: Task) -> int:
        plant, order, ticks = self._plant, task.order, self._plant.scale.ticks
        if task.pin and task.pin.start is not None:
            return ticks(task.pin.start)
        start = ticks(order.release)
        if task.first and order.origin and (order.name, "") not in self._sent:
            start += self._lane_time(frozenset([order.origin]), self._sites[task.index])
        arrivals = (
            self.end[source] + self._gap(plant.tasks[source], task) for source in task.inputs
        )
        return max(start, ticks(plant.now), *arrivals)

    def _gap(self, source: Task, target: Task) -> int:
        return self._travel(source, self._sites[target.index])

    def _to_destination(self, task: Task) -> int:
        goal = task.order.destination
        return self._travel(task, frozenset([goal])) if task.last and goal else 0

    def _travel(self, source: Task, goals: frozenset[str]) -> int:
        if self._sent and source.key in self._sent:
            return 0
        transfer = self._plant.scale.ticks(source.step.transfer) if source.step.transfer else 0
        return transfer + self._lane_time(self._sites[source.index], goals)

    def _least_lane_time(self, origins: frozenset[str], goals: frozenset[str]) -> int:
        if origins & goals:
            return 0
        lanes = (self._plant.lanes.get((origin, goal)) for origin in origins for goal in goals)
        time = min((lane.time for lane in lanes if lane), default=math.inf)
        return self._plant.scale.ticks(time) if time < math.inf else 0
