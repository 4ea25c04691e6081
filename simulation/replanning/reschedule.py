"""From a paused run, or from the floor's report, to a new plan that moves little."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import solvers
from instances import Plant, Schedule, Tables, check, evaluate
from simulation.replanning.changes import Changes, compare
from simulation.replanning.disruptions import Disruption, LateDelivery, RushOrder, tables_at
from simulation.replanning.pause import Pause
from simulation.replanning.pins import carry_on, pin_set_up_steps
from simulation.replanning.progress import fitted_plan
from simulation.replanning.search import ReplanSearch
from solvers.solving import frozen_notes


@dataclass(frozen=True)
class Replan:
    """`result` is the new plan for `tables`, and `changes` are against the old plan.

    `carrying_on` is the objective if the old sequences were kept, where these still cover all
    orders and keep all rules. `notes` tell of pins and waiting limits that had to give way.
    """

    tables: Tables
    result: solvers.Result
    changes: Changes
    carrying_on: float | None
    notes: list[str]


def replan(
    plant: Plant,
    plan: Schedule,
    pause: Pause | None = None,
    troubles: Sequence[Disruption] = (),
    firmness: float = 1.0,
    solver: Callable[..., solvers.Result] = solvers.solve,
    **search: Any,
) -> Replan:
    """Solve again what has not begun: by the `pause` of a run, or else by the plant's actuals.

    `firmness` scales what a move must gain. `search` has further options for the `solver`.
    """
    now = pause.now if pause else plant.now
    tables = plant.tables.copy()
    # The floor's own report is left as it was typed, unless a time in it has to change.
    if pause or any(isinstance(disruption, LateDelivery) for disruption in troubles):
        tables = tables_at(plant, pause.rows if pause else plant.actuals, now)
    rush_orders = [disruption for disruption in troubles if isinstance(disruption, RushOrder)]
    for disruption in troubles:
        if disruption not in rush_orders:
            disruption.apply(plant, tables, now)
    setup_pins = pin_set_up_steps(plant, tables, pause) if pause else 0
    planners_pins = len(tables["pins"].rows) - setup_pins
    carried, missed = carry_on(plant.name, tables, plan, planners_pins)
    for order in rush_orders:
        order.apply(plant, tables, now)
    start = carried.schedule if carried else plan
    # A frozen span is that of the old plan, not of the same with all its delays.
    origin = plan if plant.frozen else start
    searching = ReplanSearch(plant.name, tables, origin, firmness, solver, search)
    found, notes = searching.run(carried, missed)
    notes += frozen_notes(found.plant, plan, found.result.schedule)
    is_whole = len(fitted_plan(found.plant, plan).steps) == len(found.plant.tasks)
    is_valid = is_whole and not check(found.plant, start)
    carrying_on = evaluate(found.plant, start).objective if is_valid else None
    changes = compare(found.plant, plan, found.result.schedule)
    return Replan(found.tables, found.result, changes, carrying_on, notes)
