"""Once the floor has begun on a plan, a step is moved only for a gain."""

from instances import Plant, Schedule, evaluate

_GAIN_FOR_MOVING_ALL = 0.05  # as a share of the objective


def is_under_way(plant: Plant) -> bool:
    """Whether work has begun or is frozen, so that solving from an old plan is replanning."""
    return bool(plant.actuals or plant.now or plant.frozen)


def sensible_stability(plant: Plant, schedule: Schedule) -> float:
    """A `stability` for `solve` at which moving every step left has to gain 5% of the objective."""
    left = len(plant.tasks) - sum(row.kind == "step" for row in plant.actuals)
    # A plan that costs nothing still should not be shuffled.
    least = plant.scale.resolution * max(plant.objective.values(), default=1.0)
    # What finished orders have cost grows day by day, and no move can gain any of it.
    open_orders = {row.order for row in schedule.steps + schedule.loads if row.end > plant.now}
    to_come = Schedule(row for row in schedule.steps + schedule.loads if row.order in open_orders)
    return _GAIN_FOR_MOVING_ALL * max(evaluate(plant, to_come).objective, least) / max(left, 1)
