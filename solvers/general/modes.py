"""The ways in which each task can be done: its machines, its crews, and the work with each."""

from collections.abc import Sequence

import numpy as np

from instances import Plant
from instances.model import Task
from solvers.general.network import GoodsNetwork
from solvers.general.resources import Names
from solvers.general.state.problem import (
    MODE,
    PARALLEL_BATCH,
)
from solvers.kernel_tools.records import Array, set_ranges


class Modes:
    """Lists the tasks' modes, and notes in `activities` what each task has of them."""

    def __init__(
        self, plant: Plant, names: Names, network: GoodsNetwork, activities: Array
    ) -> None:
        self._plant = plant
        self._names = names
        self._network = network
        self._activities = activities

    def arrays(self, resource_array: Array) -> tuple[Array, Array, Array]:
        """The problem's `modes`, `crew_work` and `able`."""
        plant = self._plant
        activities = self._activities
        able: list[int] = []
        able_range: dict[str | tuple[str, ...], tuple[int, int]] = {}  # by skill or pinned crew
        rows: list[tuple[int, int]] = []
        crew_work: list[int] = []
        layouts: dict[int, tuple[list[str], Array, Array]] = {}
        picks = []
        machines = []
        for task, names in zip(plant.tasks, self._network.machines, strict=True):
            skill = task.step.skill
            pinned = task.pin.workers if task.pin else ()
            if (staff := pinned or skill) not in able_range:
                workers = pinned or [worker.name for worker in plant.able_workers(skill, "")]
                able_range[staff] = len(able), len(able) + len(workers)
                able += [self._names.worker_index[name] for name in workers]
            sizes = self._crew_sizes(task, able_range[staff][1] - able_range[staff][0])
            if sizes:
                activity = activities[task.index]
                activity["crew_min"] = sizes[0]
                activity["crew_max"] = sizes[-1]
                activity["able_from"], activity["able_to"] = able_range[staff]
                if skill in self._names.pool_of_skill:
                    activity["crew_pool"] = self._names.pool_of_skill[skill]
                    activity["able_to"] = activity["able_from"]
            if id(names) not in layouts:
                layouts[id(names)] = self._layout(task, names)
            examples, row_of, resource_of = layouts[id(names)]
            picks.append(row_of + len(rows))
            machines.append(resource_of)
            for machine in examples:
                rows.append((plant.work(task, machine), len(crew_work)))
                crew_work += [plant.work(task, machine, size) for size in sizes]
        set_ranges(
            activities[: len(self._plant.tasks)],
            "modes",
            [len(names) for names in self._network.machines],
        )
        picked = np.array(rows, np.int64)[np.concatenate(picks)]
        modes = np.zeros(len(picked), MODE)
        modes["work"], modes["crew_work_from"] = picked.T
        modes["resource"] = np.concatenate(machines)
        self._share_work(modes)
        self._describe_floating(modes, np.array(crew_work, np.int64), resource_array)
        return modes, np.array(crew_work, np.int64), np.array(able, np.int32)

    def _share_work(self, modes: Array) -> None:
        """The shares of the work that send-ahead goes by."""
        links = self._network.links
        for index in {
            end for link in links if link.pieces_ahead for end in (link.source, link.target)
        }:
            task = self._plant.tasks[index]
            for mode, machine in zip(
                modes[self._activities["modes_from"][index] :],
                self._network.machines[index],
                strict=False,
            ):
                way = task.options[machine]
                whole = way.duration + way.unit_duration * task.pieces or 1.0
                mode["unit_share"] = way.unit_duration / whole
                lead = way.duration + way.unit_duration * (task.step.send_ahead or 0.0)
                mode["lead_share"] = lead / whole

    def _crew_sizes(self, task: Task, staff: int) -> Sequence[int]:
        step = task.step
        if task.index in self._network.started:
            return [size] if (size := len(self._network.started[task.index].workers)) else []
        if not step.skill:
            return []
        if task.pin and task.pin.workers:
            return [len(task.pin.workers)]
        return range(step.crew_min, max(step.crew_min, min(step.crew_max, staff)) + 1)

    def _layout(self, task: Task, names: tuple[str, ...]) -> tuple[list[str], Array, Array]:
        """A machine for each routing row; and each machine's row and resource index."""
        example = {task.options[name]: name for name in names}
        row_of = {mode: row for row, mode in enumerate(example)}
        return (
            list(example.values()),
            np.array([row_of[task.options[name]] for name in names], np.int32),
            np.array([self._names.resource_index[name] for name in names], np.int32),
        )

    def _describe_floating(self, modes: Array, crew_work: Array, resource_array: Array) -> None:
        """What holds for a task in all its modes."""
        tasks = self._activities[: len(self._plant.tasks)]
        firsts = tasks["modes_from"]
        for field, otherwise in (("site", -1), ("clock", 0)):
            of_modes = resource_array[field][modes["resource"]]
            lowest = np.minimum.reduceat(of_modes, firsts)
            is_shared = lowest == np.maximum.reduceat(of_modes, firsts)
            tasks[field] = np.where(is_shared, lowest, otherwise)
        work = modes["work"].copy()
        counts = tasks["modes_to"] - firsts
        crewed = np.repeat(tasks["crew_max"] > 0, counts)
        largest_crew = modes["crew_work_from"] + np.repeat(
            tasks["crew_max"] - tasks["crew_min"], counts
        )
        work[crewed] = crew_work[largest_crew[crewed]]
        tasks["least_work"] = np.minimum.reduceat(work, firsts)
        # In an oven's batch a step may add nothing to the time.
        work[(resource_array["kind"] == PARALLEL_BATCH)[modes["resource"]]] = 0
        tasks["least_busy"] = np.minimum.reduceat(work, firsts) * np.maximum(tasks["crew_min"], 1)
