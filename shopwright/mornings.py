"""Moving a plan on to the next morning."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from instances import Plant, Schedule, build
from instances.files import read_order_export
from instances.reading import Choices

if TYPE_CHECKING:
    from simulation.replanning import Morning, StepReport


def next_morning(
    plant: Plant,
    schedule: Schedule,
    now: float | str | date,
    *,
    reports: "Iterable[StepReport]" = (),
    export: str | Path | None = None,
    keep_orders: bool = False,
    drop_done: bool = False,
    frozen: float | None = None,
    stability: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    **choices: Any,
) -> "Morning":
    """Take the work before `now` as done to `schedule`, but for the exceptions, and plan the rest.

    The exceptions are in `reports`, and in the file `export`, which brings new and changed orders
    too. Orders that it lacks are done or withdrawn, unless `keep_orders`; `choices` say how to
    read it, as for `load`. With `drop_done`, orders that were complete at the plant's own now
    leave the tables. `frozen` sets the span from `now` that stays as planned, in the plant's unit.

    The other options are those of `replan`. The new plan holds for the `tables` that come with it,
    and its `notes` begin with what the export was found to say.
    """
    from simulation import replanning

    moment = replanning.read_now(plant, now)
    read = read_order_export(plant, export, Choices(**choices), keep_orders) if export else None
    search: dict[str, Any] = {
        "time_limit": time_limit,
        "iterations": iterations,
        "seed": seed,
        "threads": threads,
    }
    if stability is not None:
        search["stability"] = stability
    morning = replanning.next_morning(
        plant, schedule, moment, list(reports), read, frozen, drop_done, **search
    )
    if read:
        morning.notes[:0] = dict.fromkeys([*read.doubts, *read.lines, *map(str, read.notes)])
    return morning


def with_frozen_span(plant: Plant, frozen: float | None) -> Plant:
    """The plant with this span in place of its setting; with None, as it is."""
    if frozen is None:
        return plant
    from simulation.replanning import with_frozen

    return build(with_frozen(plant.tables, frozen), plant.name)
