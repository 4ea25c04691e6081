"""Why an order is complete when it is: where its time went, and the waits behind it."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from instances import Activity, Plant, Schedule, evaluate
from instances.model import format_duration
from simulation.explaining.bookings import PlannedBookings, Wait
from simulation.explaining.causes import TimeSplit
from simulation.explaining.splitting import TimeSplitter
from simulation.floor.sequences import Sequences
from simulation.work.assignments import Assignment
from simulation.work.durations import Durations
from simulation.work.just_in_time import rewards_waiting


class Reason(NamedTuple):
    """One link of a chain: the `rows` of a step, batch or trip, and why it starts when it does."""

    rows: list[Activity]
    text: str


class Explainer:
    """Answers "why is this late?" for one plan, from its own times and without running it."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant = plant
        self._lag = Durations(plant).lag
        self._completions = evaluate(plant, schedule).completions
        self._final: dict[str, Assignment] = {}
        # For held output: what takes it, and when it leaves.
        self._takers: dict[Assignment, list[tuple[Assignment, int]]] = defaultdict(list)
        sequences = self._sequences = Sequences(plant, schedule)
        self._bookings = PlannedBookings(sequences)
        for assignment in sorted(
            sequences.assignments, key=lambda assignment: assignment.planned_end
        ):
            self._final.update((row.order, assignment) for row in assignment.rows)
            for holder, supply in assignment.held_inputs:
                leaves = assignment.planned_start - self._lag(supply)
                self._takers[holder].append((assignment, leaves))

    def verdict(self, order: str) -> str:
        """When an order is complete, and how that stands to its due date."""
        scale = self._plant.scale
        due = self._plant.orders[order].due
        done = self._completions[order]
        text = f"{order} is complete at {scale.describe(done)}"
        if due is None:
            return f"{text}. It has no due date."
        margin = format_duration(scale, scale.rounded(abs(done - due)))
        return f"{text}, {margin} {'after' if done > due else 'before'} it is due."

    @cached_property
    def _splitter(self) -> TimeSplitter:
        return TimeSplitter(self._sequences, self._bookings)

    def time_split(self, order: str) -> TimeSplit:
        """What the order's time went into, by cause and place."""
        return self._splitter.time_split(self._plant.orders[order], self._completions[order])

    def chain(self, order: str) -> Iterator[Reason]:
        """From the order's last activity back to one that waited for no other."""
        assignment: Assignment | None = self._final[order]
        seen = set()  # orders that swap machines wait for each other
        while assignment and assignment not in seen:
            seen.add(assignment)
            cause, text = self._cause(assignment)
            verb = "leaves" if assignment.is_trip else "starts"
            subject = str(assignment)[0].upper() + str(assignment)[1:]
            start = self._when(assignment.planned_start)
            yield Reason(assignment.rows, f"{subject} {verb} at {start}: {text}.")
            assignment = cause

    def critical(self) -> set[Activity]:
        """What holds up the late orders, or with none of these the last one."""
        completions = self._completions
        late = [
            name
            for name, time in completions.items()
            if (due := self._plant.orders[name].due) is not None and time > due
        ]
        found: set[Activity] = set()
        for order in late or [max(completions, key=completions.__getitem__)]:
            for reason in self.chain(order):
                if reason.rows[0] in found:
                    break
                found.update(reason.rows)
        return found

    def _when(self, ticks: int) -> str:
        return self._plant.scale.describe(self._plant.scale.time(ticks))

    def _length(self, ticks: int) -> str:
        return format_duration(self._plant.scale, self._plant.scale.time(ticks))

    def _cause(self, assignment: Assignment) -> tuple[Assignment | None, str]:
        if assignment.is_actual:
            return None, "it was reported so"
        if assignment.pin is not None:
            return None, "it is pinned there"
        waits = [*self._waits_for_inputs(assignment), *self._waits_for_resources(assignment)]
        wait = max(waits, key=lambda wait: wait.until)
        wait = self._bookings.wait_for_material(assignment, wait.until) or wait
        wait = self._bookings.wait_for_pool(assignment, wait.until) or wait
        if wait.until < assignment.planned_start:
            return wait.cause, f"{wait.text}, and {self._further_wait(assignment, wait.until)}"
        return wait.cause, wait.text

    def _further_wait(self, assignment: Assignment, since: int) -> str:
        """Why it does not start when nothing else is in its way any more."""
        plant = self._plant
        resource = assignment.resource
        start = assignment.planned_start
        open_time = plant.open_time(resource) if assignment.is_trip else assignment.open_time
        if idle := open_time.between(since, start):
            if rewards_waiting(plant) and self._gains_by_waiting(assignment):
                return f"then waits {self._length(idle)} on purpose, to be just in time"
            return f"is then held for {self._length(idle)} by the plan, a limit or maintenance"
        needs = assignment.demand.needs if assignment.demand else ()
        names = resource, *(need.pool for need in needs)
        closed = (name for name in names if not plant.open_time(name).between(start - 1, start))
        return f"then for {next(closed, resource or 'its crew')} to open"

    def _gains_by_waiting(self, assignment: Assignment) -> bool:
        """Whether one of its orders would otherwise be early, or longer in the plant."""
        if self._plant.objective.get("flow_time") and any(task.first for task in assignment.tasks):
            return True
        orders = (operation.order for operation in assignment.operations)
        return bool(self._plant.objective.get("earliness")) and any(
            order.early_weight
            and order.due is not None
            and self._completions[order.name] <= order.due
            for order in orders
        )

    def _waits_for_inputs(self, assignment: Assignment) -> Iterator[Wait]:
        is_released_later = assignment.not_before > self._plant.scale.ticks(self._plant.now)
        awaited = "its release" if is_released_later else "the plan to begin"
        ticks = self._plant.scale.ticks
        if is_released_later and any(
            ticks(task.not_before) == assignment.not_before for task in assignment.tasks
        ):
            awaited = f"{self._when(assignment.not_before)}, before which it may not start"
        yield Wait(assignment.not_before, None, f"it waits for {awaited}")
        for giver, supply in assignment.inputs:
            lag = self._lag(supply)
            if giver and supply in assignment.sent_ahead:
                yield self._bookings.wait_for_pieces(assignment, giver, lag)
                continue
            if giver is None:
                yield Wait(supply.release + lag, None, "it waits for its material")
                continue
            text = f"it waits for {giver}"
            if lag:
                text += f" and {self._length(lag)} on the way"
            yield Wait(giver.planned_end + lag, giver, text)

    def _waits_for_resources(self, assignment: Assignment) -> Iterator[Wait]:
        for earlier in assignment.crew_ahead:
            yield Wait(earlier.planned_end, earlier, f"it waits for its crew to finish {earlier}")
        if earlier_in_queue := assignment.queue_ahead:
            text = f"it waits for {earlier_in_queue.orders}, which is ahead in its queue"
            yield Wait(earlier_in_queue.planned_start, earlier_in_queue, text)
        plant = self._plant
        resource = assignment.resource
        ahead = assignment.ahead
        open_time = assignment.setup_open_time
        kind = "empty driving" if assignment.is_trip else "setup"
        setup = f"{self._length(assignment.setup)} of {kind}"
        if assignment.setup_needs:
            setup += f" with {', '.join(need.pool for need in assignment.setup_needs)}"
        if ahead:
            text = f"it waits for {resource} to finish {ahead.orders}"
            if assignment.setup:
                text += f" and {setup}"
            yield Wait(open_time.finish(ahead.planned_end, assignment.setup), ahead, text)
            for taker, leaves in self._takers.get(ahead, ()):
                text = f"{resource} holds {ahead.orders} until {taker} can take it"
                yield Wait(open_time.finish(leaves, assignment.setup), taker, text)
        elif assignment.setup:
            set_up = open_time.finish(plant.scale.ticks(plant.now), assignment.setup)
            yield Wait(set_up, None, f"it waits for {setup}")
