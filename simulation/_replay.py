"""Running a plan once."""

from dataclasses import dataclass

from instances import Activity, InputError, Plant, Schedule, evaluate
from simulation._model.floor import Floor
from simulation._model.luck import Luck
from simulation._model.program import Program

POLICIES = ("planned", "early")


@dataclass(frozen=True)
class Run:
    """What happened. `events` is the log, in time order, from which all views are drawn.

    Besides the kinds of the schedule file it has "waiting" (goods before a machine or vehicle),
    "overrun" (the part of a wait beyond its limit), "blocked" and "broken".
    """

    schedule: Schedule
    events: tuple[Activity, ...]
    objective: float
    terms: dict[str, float]
    completions: dict[str, float]


def replay(
    plant: Plant,
    schedule: Schedule,
    *,
    seed: int | None = None,
    replication: int = 0,
    spread: float = 0.0,
    policy: str = "planned",
) -> Run:
    """Run a schedule's sequences in the plant: with plain times, or by chance given a `seed`.

    With the policy "planned" nothing starts before its planned time; with "early" everything
    starts as soon as its sequence allows. `spread` varies times that have no low and high values.
    """
    check_options(spread, policy)
    return run_program(Program(plant, schedule), Luck(plant, seed, replication, spread), policy)


def check_options(spread: float, policy: str) -> None:
    if policy not in POLICIES:
        raise InputError(f"There is no policy '{policy}'. Choose {' or '.join(POLICIES)}.")
    if not 0 <= spread <= 1:
        raise InputError("The spread is a share of the plain time. Give one from 0 to 1.")


def run_program(program: Program, luck: Luck, policy: str, log: bool = True) -> Run:
    floor = Floor(program, luck, keep_starts=policy == "planned", log=log)
    floor.run()
    time = program.plant.scale.time
    schedule = Schedule(
        Activity(*row[:4], time(floor.spans[job][0]), time(floor.spans[job][1]), *row[6:])
        for job in program.jobs
        for row in job.rows
    )
    found = evaluate(program.plant, schedule)
    return Run(schedule, tuple(floor.events), found.objective, found.terms, found.completions)
