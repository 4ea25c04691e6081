"""Pins in a changed plant: those that the old sequences miss, and those for setups under way."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from instances import Activity, InputError, Plant, Schedule, Tables, build, edits
from instances.model import Key, Pin, Task, TripPin, step_key
from simulation.replanning.disruptions import append_rows, has_begun
from simulation.replanning.pause import Pause
from simulation.running import Run, UnusableScheduleError, replay
from solvers.solving import carried_over

# Pinned starts as they were typed, by their rows in the table of pins.
Starts = dict[int, str]


def pin_set_up_steps(plant: Plant, tables: Tables, pause: Pause) -> int:
    """Only a pinned step may count on a setup before now, so this keeps setups under way.

    Gives the number of pins, which are the table's last rows.
    """
    firsts = (pause.actual.by_step[key] for key in pause.setups)
    runs = {(row.resource, row.start) for row in firsts if not has_begun(row, pause.now)}
    rows = [row for row in pause.actual.steps if (row.resource, row.start) in runs]
    pins = [
        _take_out_row(plant, tables, task) | row.pin_cells()
        for row in rows
        if (task := plant.by_step[row.key]).pin is None
    ]
    if pins:
        append_rows(tables, "pins", pins)
    return len(pins)


def _take_out_row(plant: Plant, tables: Tables, task: Task) -> dict[str, str]:
    """A step has only one row of pins, so its `not_before` must move into the new one."""
    rows = tables["pins"].rows
    for index, row in enumerate(rows):
        if _step_of(plant, row) == task.key and "to_site" not in row:
            return rows.pop(index)
    return {}


def _step_of(plant: Plant, pin: dict[str, str]) -> Key:
    order = pin.get("order", "")
    return step_key(
        order, pin.get("step", ""), plant.lot_number(order, int(float(pin.get("lot") or 0)))
    )


def _pinned_starts(plant: Plant) -> Iterator[tuple[Key, float, int]]:
    """The load key, the start and the row of each step or trip whose start is pinned."""
    pins: dict[Key, Pin | TripPin] = {(*task.key, ""): task.pin for task in plant.tasks if task.pin}
    for key, pin in (pins | plant.trip_pins).items():
        if pin.start is not None:
            yield key, pin.start, pin.row


def without_past_pins(
    plant: Plant, tables: Tables, facts: Sequence[Activity], now: float
) -> tuple[Tables, list[str]]:
    """The pins of what has begun go. A start that was missed is lifted, with a note."""
    begun = {row.load_key for row in facts}
    trips = {pin.row: key for key, pin in plant.trip_pins.items()}
    missed = {row for _, start, row in _pinned_starts(plant) if start < now}
    rows = []
    notes = []
    for index, row in enumerate(plant.tables["pins"].rows):
        if "to_site" in row:
            is_over = index not in trips or trips[index] in begun
        else:
            is_over = (*_step_of(plant, row), "") in begun
        if is_over:
            continue
        if index in missed:
            notes.append(lifted_note(row, is_certain=True))
            row = {name: text for name, text in row.items() if name != "start"}
        rows.append(row)
    return (edits.with_rows(tables, "pins", rows) if "pins" in tables else tables), notes


def carry_on(
    name: str, tables: Tables, plan: Schedule, planners_pins: int
) -> tuple[Run | None, Starts]:
    """The old sequences, run in the changed plant. Pins that they miss go from the tables.

    The first pins, `planners_pins` in number, are the planner's. These keep their machines, and
    the starts that they lose are given too.
    """
    pins = tables["pins"].rows
    missed: Starts = {}
    while True:
        try:
            plant = build(tables, name)
        except InputError as error:
            lost = _faulty_pins(error)
            if not any("start" in pins[row] for row in lost):
                raise
        else:
            carried = _run_of(plant, plan)
            if not (lost := _missed_pins(plant, carried, planners_pins)):
                return carried, missed
        for row in sorted(lost, reverse=True):
            if row >= planners_pins and pins[row].get("not_before"):
                del pins[row]["machine"], pins[row]["start"]
            elif row >= planners_pins:
                del pins[row]
            elif start := pins[row].pop("start", None):
                missed[row] = start


def _run_of(plant: Plant, plan: Schedule) -> Run | None:
    """What the plan lacks is added. Overdue work does not go before that of a frozen span."""
    if not plant.frozen:
        with suppress(UnusableScheduleError):
            return replay(plant, plan)
    with suppress(UnusableScheduleError):
        return replay(plant, carried_over(plant, plan))
    return None


def _faulty_pins(error: InputError) -> set[int]:
    return {fault.row for fault in error.faults if fault.table == "pins" and fault.row is not None}


def _missed_pins(plant: Plant, carried: Run | None, planners_pins: int) -> set[int]:
    """With no timing to go by, only the planner's own pins are trusted."""
    if carried is None:
        return {row for _, _, row in _pinned_starts(plant) if row >= planners_pins}
    starts = {row.load_key: row.start for row in carried.schedule.steps + carried.schedule.loads}
    return {row for key, start, row in _pinned_starts(plant) if starts.get(key) != start}


def with_starts(tables: Tables, starts: Starts) -> Tables:
    """A copy of the tables, with these starts pinned again."""
    tables = tables.copy()
    for row, start in starts.items():
        tables["pins"].rows[row]["start"] = start
    return tables


def worth_searching(name: str, tables: Tables, missed: Starts) -> Starts:
    """The missed starts, the earliest first, but for those that certainly cannot be kept."""
    starts = dict(missed)
    while starts:
        try:
            plant = build(with_starts(tables, starts), name)
        except InputError as error:
            if not (impossible := _faulty_pins(error) & starts.keys()):
                break  # The fault is told at another cell. Trying fewer at a time will find it.
            for row in impossible:
                del starts[row]
        else:
            to_come = sorted(
                (start, row)
                for _, start, row in _pinned_starts(plant)
                if row in starts and start >= plant.now
            )
            return {row: starts[row] for _, row in to_come}
    return starts


def lifted_note(pin: dict[str, str], is_certain: bool) -> str:
    """What to tell the planner of a row of pins that has lost its start."""
    step = f"step {pin['step']} of {pin['order']}"
    if lot := pin.get("lot"):
        step += f" (lot {lot})"
    if goal := pin.get("to_site"):
        step = f"the trip to {goal} from {step}"
    if is_certain:
        return f"The pinned start of {step} cannot be kept, and is lifted."
    return f"No plan was found that keeps the pinned start of {step}. It is lifted."
