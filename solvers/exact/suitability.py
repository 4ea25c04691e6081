"""Whether the exact method can take a plant, judged without OR-Tools."""

from collections import Counter
from importlib.util import find_spec

from instances import Plant
from instances.model import Machine
from solvers.bounds import paths
from solvers.features import Scope
from solvers.installation import advice_to_install

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts",
    terms="makespan completion step_completion tardiness late_orders max_tardiness "
    "setup_time setup_count cost earliness flow_time",
)
# Beyond these, building the model alone takes longer than anyone would wait.
MOST_STEPS = 3_000
MOST_CHOICES = 150_000
_ADVICE = "Plan fewer orders at a time, or use the default method."


def objection(plant: Plant) -> str:
    """Why the exact method cannot solve this plant, or "" if it can."""
    # The model takes its earliest times and its horizon from the orders' paths.
    if unhandled := SCOPE.unhandled(plant) or paths.SCOPE.unhandled(plant):
        advice = ", or replace the actuals with pins" if plant.actuals else ""
        return (
            f"The exact method cannot model {' or '.join(unhandled)}. "
            f"Use the default method{advice}."
        )
    if len(plant.tasks) > MOST_STEPS:
        return (
            f"The plant is too large for the exact method: it has {len(plant.tasks):,} steps, "
            f"and the limit is {MOST_STEPS:,}. {_ADVICE}"
        )
    pairs = _pairs(plant)
    if pairs.total() > MOST_CHOICES:
        return too_large(pairs.most_common(1)[0][0])
    if find_spec("ortools") is None:
        return f"It needs OR-Tools, which is not installed. {advice_to_install('ortools')}"
    return ""


def too_large(cause: str) -> str:
    """The objection to a model with too many choices, most of them for `cause`."""
    return (
        f"The plant is too large for the exact method: its model needs over {MOST_CHOICES:,} "
        f"choices, most of them for {cause}. {_ADVICE}"
    )


def needs_sequence(plant: Plant, machine: Machine) -> bool:
    """Whether the model must know which run follows which, beyond keeping them apart."""
    if machine.is_shared:
        return False
    if "setup_count" in plant.objective and machine.counts_setups:
        return True
    interrupted = machine.maintenance_every or not plant.open_time(machine.name).always
    if machine.batch_setup and interrupted:
        return True
    owners = machine.name, machine.group
    if machine.batch_setup and any(key[0] in owners for key in plant.setup_needs):
        return True
    return any(key[0] in owners and any(changeover) for key, changeover in plant.setups.items())


def _pairs(plant: Plant) -> Counter[str]:
    """The choices that grow with the square of the plant. Building the model counts the rest."""
    pairs: Counter[str] = Counter()
    for name, count in Counter(name for task in plant.tasks for name in task.options).items():
        if machine := plant.machines.get(name):
            if needs_sequence(plant, machine):
                pairs["changeovers"] += count**2
            if machine.batches:
                pairs["batches"] += count**2 // 2
            if machine.line:
                pairs["lines"] += count**2 // 2
    return pairs
