"""The rows of pins that fix a load's vehicle or departure."""

from collections.abc import Collection

from instances.building.context import BuildContext, from_record
from instances.building.pins import find_lot, find_task, is_trip_pin, pin_records
from instances.checks.wording import goods_name, listed
from instances.model.parts import Lane, Order, Task, TripPin
from instances.model.plant import Plant
from instances.tables.cells import Record
from instances.tables.schema import ORIGIN_STEP


def apply_trip_pins(context: BuildContext, plant: Plant) -> None:
    """Fill the plant's `trip_pins`, and keep the steps on either side at the ends of the lane.

    A load that has left, or whose takers have started, is bound by no pin.
    """
    begun = {row.load_key for row in plant.actuals}
    for record in filter(is_trip_pin, pin_records(context)):
        load = _find_load(context, plant, record)
        if load is None or not load.is_well_formed():
            continue
        is_taken = load.takers and all((*task.key, "") in begun for task in load.takers)
        if not (is_taken or load.key in begun) and load.fix_sites():
            plant.trip_pins[load.key] = from_record(TripPin, record)


def _find_load(context: BuildContext, plant: Plant, record: Record) -> "_Load | None":
    lot = find_lot(context, plant, "pins", record)
    if lot is None or not plant.by_lot[lot]:
        return None
    steps = [task.step.name for task in plant.by_lot[lot]]
    if record["step"] == ORIGIN_STEP and ORIGIN_STEP not in steps:
        return _Load(context, plant, record, lot, None)
    source = find_task(context, plant, "pins", record)
    return _Load(context, plant, record, lot, source) if source else None


class _Load:
    """The output of `source`, or with None the lot's material, on its way to the row's site."""

    def __init__(
        self, context: BuildContext, plant: Plant, record: Record, lot: Order, source: Task | None
    ) -> None:
        self._context = context
        self._plant = plant
        self._record = record
        self._lot = lot
        self._source = source
        self._goal = record["to_site"]
        self._name = goods_name(lot.label, source.step.name if source else "")
        self.key = *(source.key if source else lot.material_key), self._goal
        self.takers = [task for task in plant.by_lot[lot] if task.first]
        if source:
            self.takers = [plant.tasks[index] for index in source.outputs]

    def is_well_formed(self) -> bool:
        record = self._record
        if not self._goal:
            return self._refuse("to_site", "A row with a vehicle pins a trip. Say where it goes.")
        for column in ("machine", "workers", "not_before"):
            if record[column] not in ("", (), None):
                message = "A row with a to_site pins a trip. Give the step a row of its own."
                return self._refuse(column, message)
        vehicle = record["vehicle"]
        return not vehicle or self._context.known(
            "pins", record["row"], "vehicle", vehicle, self._plant.vehicles, "vehicle"
        )

    def fix_sites(self) -> bool:
        """False, with a fault, if there can be no such trip."""
        start = self._record["start"]
        if start is not None and start < self._plant.now:
            return self._refuse("start", "This is before now. Report it in actuals, or empty this.")
        lanes = self._lanes()
        if not lanes:
            message = f"No vehicle can take {self._name} to {self._goal}. Correct this, or lanes."
            return self._refuse("to_site", message)
        if name := self._record["vehicle"]:
            vehicle = self._plant.vehicles[name]
            lanes = [lane for lane in lanes if lane.fleet == vehicle.fleet]
            if not lanes or vehicle.capacity < self._lot.size:
                reason = "is too small for" if lanes else "does not drive the lane of"
                return self._refuse("vehicle", f"{name} {reason} {self._name}. Choose another.")
            if start is not None and not self._is_open(name, start):
                return self._refuse("start", f"{name} cannot leave then: it is closed. Move this.")
        if self._source:
            self._keep_at(self._source, {lane.from_site for lane in lanes})
        return self._fix_taker()

    def _lanes(self) -> list[Lane]:
        origins = self._sites(self._source) if self._source else {self._lot.origin}
        lanes = (self._plant.lanes.get((origin, self._goal)) for origin in origins)
        return [lane for lane in lanes if lane and lane.fleet]

    def _is_open(self, vehicle: str, start: float) -> bool:
        moment = self._plant.scale.ticks(start)
        return self._plant.open_time(vehicle).between(moment, moment + 1) > 0

    def _fix_taker(self) -> bool:
        """Something must be sure to need the load there."""
        goal = self._goal
        if self._source and self._source.last and self._lot.destination == goal:
            return True
        able = [task for task in self.takers if goal in self._sites(task)]
        if not able:
            return self._refuse("to_site", f"Nothing needs {self._name} at {goal}. Correct this.")
        if len(able) == 1:
            self._keep_at(able[0], {goal})
        if any(self._sites(task) == {goal} for task in able):
            return True
        steps = listed([str(task) for task in able], "or")
        return self._refuse("to_site", f"For this trip, also pin {steps} to a machine at {goal}.")

    def _sites(self, task: Task) -> set[str]:
        return {self._plant.site_of(machine) for machine in task.options}

    def _keep_at(self, task: Task, sites: Collection[str]) -> None:
        options = task.options.items()
        task.options = {name: mode for name, mode in options if self._plant.site_of(name) in sites}

    def _refuse(self, column: str, message: str) -> bool:
        self._context.fault("pins", self._record["row"], column, message)
        return False
