"""A run, paused at the moment from which it is planned again."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances import Activity, Plant, Schedule
from instances.model import Key, all_activities, machine_runs
from simulation.replanning.disruptions import has_begun
from simulation.running import Run


@dataclass(frozen=True)
class Pause:
    """What a run had done by `now`. `setups` names steps that follow at once on a begun setup.

    `drives` are the empty drives that have begun and that no loaded trip has followed yet.
    """

    now: float
    actual: Schedule
    setups: frozenset[Key]
    drives: tuple[Activity, ...]

    @property
    def rows(self) -> tuple[Activity, ...]:
        """The whole run's steps and loads, and the `drives`."""
        return self.actual.steps + self.actual.loads + self.drives

    @classmethod
    def of(cls, plant: Plant, run: Run, time: float) -> "Pause":
        """A run, paused at a time."""
        return cls._of_events(plant, run.schedule, run.events, time)

    @classmethod
    def of_plan(cls, plant: Plant, plan: Schedule, time: float) -> "Pause":
        """The same for a floor that has kept to a plan, which need not cover the whole plant."""
        return cls._of_events(plant, plan, all_activities(plant, plan), time)

    @classmethod
    def _of_events(
        cls, plant: Plant, schedule: Schedule, events: Sequence[Activity], time: float
    ) -> "Pause":
        now = max(plant.scale.rounded(time), plant.now)
        setups = [event for event in events if event.kind == "setup"]
        ends = {setup.key: setup.end for setup in setups}
        begun = {setup.key for setup in setups if setup.start < now}
        ticks = plant.scale.ticks
        needs = {
            row.key: machine_run.setup_needs
            for runs in (machine_runs(plant, schedule).values() if plant.setup_needs else ())
            for machine_run in runs
            for row in machine_run.steps
        }
        for key, end in ends.items():
            step = schedule.by_step[key]
            # A step that then waits for its goods has time to be set up again, and stays free.
            open_time = plant.run_open_time(step.resource, (), needs.get(key, ()))
            if open_time.between(ticks(end), ticks(step.start)):
                begun.discard(key)
        reported = set(plant.actuals)
        last = {
            event.resource: event
            for event in events
            if event.kind in ("trip", "empty_trip")
            if has_begun(event, now) or event in reported
        }
        drives = tuple(drive for drive in last.values() if drive.kind == "empty_trip")
        return cls(now, schedule, frozenset(begun), drives)
