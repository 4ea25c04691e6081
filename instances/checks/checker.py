"""The checker that every schedule passes before anyone sees it. It shares no code with kernels."""

from instances.checks.context import CheckContext
from instances.checks.flow import check_flow
from instances.checks.rules import assignment, crews, materials, pins, pools, transport, turns
from instances.checks.runs import check_runs
from instances.checks.violations import Violation
from instances.model.collector import collector_paused
from instances.model.plant import Plant
from instances.model.schedule import Schedule


@collector_paused()
def check(plant: Plant, schedule: Schedule) -> list[Violation]:
    """The rules that a schedule breaks; empty if it is valid."""
    context = CheckContext(plant, schedule)
    assignment.check_names(context)
    # The other rules make no sense until every step has one row, with names that exist.
    if not context.violations:
        context.index_rows()
        assignment.check_fixed_times(context)
        pins.check_pins(context)
        assignment.check_actuals(context)
        check_flow(context)
        transport.check_trips(context)
        check_runs(context)  # after the flow, which finds when held output leaves
        turns.check_turns(context)
        crews.check_crews(context)
        pools.check_pools(context)
        materials.check_stock(context)
    return list(dict.fromkeys(context.violations))
