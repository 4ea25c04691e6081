"""Carrying a change of name into the base plant, the what-ifs and the plans."""

from dataclasses import replace
from typing import Any

from gui.document.state import DocumentState
from gui.document.what_ifs import changes_for
from instances import Activity, Plant, Schedule, Tables, edits
from instances.tables import fingerprint

_FIELDS = {
    "machine": ("resource",),
    "vehicle": ("resource",),
    "order": ("order",),
    "site": ("from_site", "to_site"),
    "step": ("step",),
}


def is_name_taken(state: DocumentState, change: edits.Rename) -> bool:
    """Whether two things that must stay apart would get one name, in any scenario."""
    if change.thing not in (*edits.SINGULAR, "group", "pool"):
        return False
    return any(edits.is_taken(tables, change) for tables in _affected(state, change).values())


def renamed_state(state: DocumentState, change: edits.Rename, plant: Plant | None) -> DocumentState:
    """What the base plant has is renamed everywhere, and what only a what-if has just there."""
    affected = _affected(state, change)
    base = edits.rename(state.base, change) if "" in affected else state.base
    shown = base
    scenarios = dict(state.scenarios)
    renewed = {}
    for name, before in affected.items():
        after = edits.rename(before, change) if name else base
        # Steps are in the order of their numbers, and two things with one name become one.
        if change.thing != "step" and not edits.is_taken(before, change):
            renewed[name] = {fingerprint(before): fingerprint(after)}
        if name:
            changes = changes_for(scenarios[name], state.base, base, after)
            scenarios[name] = replace(scenarios[name], changes=changes)
            shown = after if name == state.current else shown
    for name, scenario in scenarios.items():
        owner = name if scenario.is_what_if else ""
        if owner in affected:
            scenarios[name] = replace(
                scenario,
                schedule=renamed_schedule(scenario.schedule, change, plant),
                fingerprint=renewed.get(owner, {}).get(scenario.fingerprint, scenario.fingerprint),
            )
    return state._replace(base=base, tables=shown, scenarios=scenarios)


def _affected(state: DocumentState, change: edits.Rename) -> dict[str, Tables]:
    """The tables in which the name changes, by what-if. "" stands for the base plant."""
    if state.in_what_if and not edits.is_named(state.base, change):
        return {state.current: state.tables}
    names = (name for name, scenario in state.scenarios.items() if scenario.is_what_if)
    return {"": state.base} | {name: state.tables_of(name) for name in names}


def renamed_schedule(schedule: Schedule, change: edits.Rename, plant: Plant | None) -> Schedule:
    """`plant` is as it was before the change, and tells which orders are of which product."""
    return Schedule(_renamed(row, change, plant) for row in schedule.steps + schedule.loads)


def _renamed(row: Activity, change: edits.Rename, plant: Plant | None) -> Activity:
    if change.thing == "worker":
        workers = (change.new if worker == change.old else worker for worker in row.workers)
        return row._replace(workers=tuple(workers))
    order = plant.orders.get(row.order) if plant else None
    if change.product and (order is None or order.product != change.product):
        return row
    fields = _FIELDS.get(change.thing, ())
    changes: dict[str, Any] = {
        field: change.new for field in fields if getattr(row, field) == change.old
    }
    return row._replace(**changes)
