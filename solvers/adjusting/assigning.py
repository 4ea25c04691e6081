"""Giving a step or load another machine or vehicle, and the reasons to refuse that."""

from collections.abc import Mapping

from instances import Activity
from instances.model import Key
from solvers.general.arrays import Model
from solvers.general.drafts import Draft
from solvers.general.state.problem import SINGLE

_MOST_MACHINES_NAMED = 8


class MoveRefusedError(ValueError):
    """A move that would break a rule. The message says which."""


def assign(
    model: Model, loads: Mapping[Key, int], draft: Draft, row: Activity, resource: str
) -> int:
    """Give a step, or one of the `loads`, its new resource in a draft. Returns its index."""
    if row.kind == "trip":
        return _assign_load(model, loads.get(row.load_key), draft, row, resource)
    task = model.plant.by_step[row.key]
    machines = model.machines[task.index]
    if task.index in model.started:
        raise MoveRefusedError(f"It has started already: {task} is among the actuals.")
    if task.pin and (task.pin.start is not None or task.pin.machine not in ("", resource)):
        raise MoveRefusedError(f"There is a pin on {task}. Unpin it first.")
    if resource in task.options and resource not in machines:
        raise MoveRefusedError(f"{row.label} does not fit into {resource}, or is elsewhere.")
    if resource not in machines:
        able = ", ".join(machines[:_MOST_MACHINES_NAMED]) or "no machine, as it needs people alone"
        if any(resource in mode.machines for mode in task.step.modes):
            raise MoveRefusedError(
                f"{resource} is at the wrong site for {task}, by its order's sites or by a pinned "
                f"trip or crew. It can run on: {able}."
            )
        raise MoveRefusedError(f"{resource} cannot do {task}. It can run on: {able}.")
    choice = draft.choices[task.index]
    choice["mode"] = model.activities["modes_from"][task.index] + machines.index(resource)
    choice["resource"] = model.names.resource_index[resource]
    choice["names_crew"] = False  # whoever is free by then, unless the crew is pinned
    return task.index


def _assign_load(model: Model, load: int | None, draft: Draft, row: Activity, vehicle: str) -> int:
    plant = model.plant
    lane = plant.lanes.get((row.from_site, row.to_site))
    if load is None or lane is None:
        raise MoveRefusedError(f"No vehicle takes {row.label} to {row.to_site} any more.")
    if load in model.started:
        raise MoveRefusedError("This trip has left already: it is among the actuals.")
    pin = plant.trip_pins.get(row.load_key)
    if pin and (pin.start is not None or pin.vehicle not in ("", vehicle)):
        raise MoveRefusedError(f"There is a pin on the trip of {row.label}. Unpin it first.")
    if all(member.name != vehicle for member in plant.fleet(lane.fleet)):
        raise MoveRefusedError(f"{vehicle} does not drive from {row.from_site} to {row.to_site}.")
    if plant.vehicles[vehicle].capacity < plant.lot_of(row).size:
        raise MoveRefusedError(f"{row.label} is too large for {vehicle}.")
    draft.choices["resource"][load] = model.names.resource_index[vehicle]
    return load


def why_apart(model: Model, members: list[int], name: str) -> str:
    """Why these activities cannot be one run on a machine or vehicle."""
    activities = model.activities[members]
    carrier = model.problem.resources[model.names.resource_index[name]]
    if carrier["kind"] == SINGLE:
        return f"{name} takes one step at a time."
    if activities["room"].sum() > carrier["capacity"]:
        return f"There is no room: {name} holds {carrier['capacity']:g} at most."
    if not carrier["mix_families"] and len(set(activities["family"].tolist())) > 1:
        return f"{name} takes one family at a time."
    return "They cannot go together, as they take different lanes."
