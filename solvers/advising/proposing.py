"""The changes that are worth trying."""

from collections.abc import Iterator

from instances import Plant, Schedule, edits
from solvers.advising.additions import larger_pools, more_machines, more_people, more_vehicles
from solvers.advising.deliveries import earlier_deliveries
from solvers.advising.shifts import extra_shifts
from solvers.advising.workload import Proposal, Workload

_SOURCES = (
    *(more_machines, more_people, larger_pools, more_vehicles),
    *(earlier_deliveries, extra_shifts),
)
_AS_BUSY = 0.85  # of a machine's pressure, or of a helper's: then each holds the other back
_BUSY = 0.5  # pressure, below which a machine is not tried with its helpers


def proposals(plant: Plant, schedule: Schedule) -> list[Proposal]:
    """Those under a valid plan, the ones on the busiest resources first."""
    workload = Workload(plant, schedule)
    found: list[Proposal] = []
    for source in _SOURCES:
        for proposal in source(workload):
            if all(proposal.tables != other.tables for other in found):
                found.append(proposal)
    found += list(_staffed_machines(plant, found))
    return sorted(found, key=lambda proposal: -proposal.pressure)


def _staffed_machines(plant: Plant, singles: list[Proposal]) -> Iterator[Proposal]:
    """A machine with the people and tools that are as busy: neither may gain anything alone."""
    for machine in singles:
        helpers = {
            other.resource: other
            for other in singles
            if other.kind in ("person", "pool")
            and other.resource in machine.needs
            and _AS_BUSY * other.pressure <= machine.pressure <= other.pressure / _AS_BUSY
        }
        if helpers and machine.pressure >= _BUSY:
            parts = machine, *helpers.values()
            changes = [
                one for part in parts for one in edits.differences(plant.tables, part.tables)
            ]
            more = (part.title[0].lower() + part.title[1:] for part in helpers.values())
            yield machine._replace(
                title=f"{machine.title}, with {' and '.join(more)}",
                tables=edits.apply_changes(plant.tables, changes).tables,
                pressure=min(part.pressure for part in parts),
                parts=tuple(part.title for part in parts),
            )
