"""One run of a plan, with all that happened in it."""

from dataclasses import dataclass

from instances import Activity, InputError, Plant, Schedule
from simulation.floor.sequences import Sequences
from simulation.running.log import events_of
from simulation.running.simulator import Simulator, check_options
from simulation.running.warnings import warnings_of
from simulation.work.durations import Durations, SampledDurations


@dataclass(frozen=True)
class Run:
    """What happened. `events` is the log, in time order, from which all views are drawn.

    Besides the kinds of the schedule file it has "waiting", "overrun" (the part of a wait beyond
    its limit), "transfer", "carried" (along a lane with no fleet), "blocked", "broken",
    "waiting_for_material", "waiting_for_pool", "waiting_for_room" and "complete". `warnings` say
    where delays made it impossible to keep a limit, pin or sequence.
    """

    schedule: Schedule
    events: tuple[Activity, ...]
    objective: float
    terms: dict[str, float]
    completions: dict[str, float]
    warnings: tuple[str, ...]


def replay(
    plant: Plant,
    schedule: Schedule,
    *,
    seed: int | None = None,
    replication: int = 0,
    spread: float | None = None,
    policy: str = "planned",
) -> Run:
    """Run a schedule's sequences in the plant: with nominal times, or random ones given a `seed`.

    With the policy "planned" nothing starts before its planned time; with "early" everything
    starts as soon as its sequence allows; "flexible" is "planned", but ready work may go before a
    step that is late; "fifo", "spt", "edd" and "critical-ratio" drop the sequences for that rule.
    `spread` varies times that have no low and high values; by default it is the plant's setting.
    """
    spread = plant.spread if spread is None else spread
    check_options(spread, policy)
    if replication < 0:
        raise InputError("Replications are numbered from 0.")
    durations = Durations(plant)
    if seed is not None:
        durations = SampledDurations(plant, spread, seed, replication)
    finished = Simulator(plant, schedule).run(durations, policy)
    evaluation = finished.evaluation
    return Run(
        schedule=finished.schedule,
        events=events_of(finished.floor, evaluation.completions),
        objective=evaluation.objective,
        terms=evaluation.terms,
        completions=evaluation.completions,
        warnings=(*finished.fallbacks, *warnings_of(finished.floor)),
    )


def runnable_schedule(plant: Plant, schedule: Schedule) -> Schedule:
    """The schedule with the plant's actuals in it. Raises UnusableScheduleError if it has gaps."""
    return Sequences(plant, schedule).schedule
