"""Rule 11: crews."""

from collections import defaultdict

from instances._checks.case import Case, name_of
from instances._model.schedule import Activity


def check_crews(case: Case) -> None:
    plant = case.plant
    duties: dict[str, list[Activity]] = defaultdict(list)
    for task, row in zip(plant.tasks, case.rows, strict=True):
        step, crew = task.step, set(row.workers)
        for worker in sorted(crew):
            duties[worker].append(row)
        if not step.skill or task.key in case.started:
            continue
        if not step.crew_min <= len(crew) == len(row.workers) <= step.crew_max:
            wanted = (
                f"{step.crew_min} to {step.crew_max}"
                if step.crew_min < step.crew_max
                else step.crew_min
            )
            case.broken(11, row, f"{task} needs a crew of {wanted}, but has {len(crew)}.")
        able = {worker.name for worker in plant.able_workers(step.skill, row.resource)}
        for worker in sorted(crew - able):
            case.broken(
                11, row, f"{worker} cannot do {task}: it needs the skill {step.skill} at its site."
            )
    for worker, rows in duties.items():
        rows.sort(key=lambda row: (row.start, row.end))
        latest = rows[0]
        for row in rows[1:]:
            if row.start < latest.end and not case.started >= {
                (r.order, r.step) for r in (row, latest)
            }:
                case.broken(
                    11, row, f"{worker} is on {name_of(latest)} and {name_of(row)} at once."
                )
            latest = max(latest, row, key=lambda own: own.end)
