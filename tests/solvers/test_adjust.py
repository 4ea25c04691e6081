"""Moving steps and loads by hand, judged by the checker and by small cases worked out on paper."""

import contextlib
import random

import pytest

from instances import Activity, Schedule, Tables, build, check, evaluate
from solvers.adjusting import Adjuster, MoveRefusedError, adjust
from tests.known_plants import (
    BEST,
    BEST_IN_SITUATION,
    plant_and_best_schedule,
    situation_and_best_schedule,
)

PLANT = build(
    Tables.of(
        machines=[{"machine": "Saw", "site": "North"}, {"machine": "Mill", "site": "South"}],
        lanes=[{"from_site": "North", "to_site": "South", "time": 5, "fleet": "Vans"}],
        vehicles=[{"vehicle": "Van", "fleet": "Vans", "home": "North", "capacity": 2}],
        orders=[{"order": "A", "product": "P"}, {"order": "B", "product": "P"}],
        routings=[
            {"product": "P", "step": 1, "machine": "Saw", "duration": 10},
            {"product": "P", "step": 2, "machine": "Mill", "duration": 4},
        ],
    )
)
CUT_A, CUT_B, MILL_A, MILL_B, LOAD_A, LOAD_B = ROWS = (
    Activity("step", "A", "1", "Saw", 0, 10),
    Activity("step", "B", "1", "Saw", 10, 20),
    Activity("step", "A", "2", "Mill", 15, 19),
    Activity("step", "B", "2", "Mill", 25, 29),
    Activity("trip", "A", "1", "Van", 10, 15, "Van-1", (), "North", "South"),
    Activity("trip", "B", "1", "Van", 20, 25, "Van-2", (), "North", "South"),
)


def moved(schedule, *move, plant=PLANT, **options):
    adjuster = Adjuster(plant)
    adjuster.begin(schedule)
    proposal = adjuster.propose(*move, **options)
    adjuster.confirm(proposal.schedule)
    return proposal


def starts(schedule):
    return {(row.order, row.resource): row.start for row in schedule.steps + schedule.loads}


def test_a_delay_spreads_and_taking_it_back_restores_the_plan():
    later = moved(Schedule(ROWS), CUT_A, "Saw", 3).schedule
    assert starts(later) == {key: start + 3 for key, start in starts(Schedule(ROWS)).items()}
    assert moved(later, later.step("A", "1"), "Saw", 0).schedule == Schedule(ROWS)


def test_a_wait_that_was_dragged_in_outlasts_the_next_move():
    first = moved(Schedule(ROWS), MILL_B, "Mill", 60).schedule
    assert moved(first, CUT_A, "Saw", 3).schedule.step("B", "2").start == 60


def test_a_load_joins_a_trip_and_leaves_it_again():
    shared = moved(Schedule(ROWS), LOAD_A, "Van", 22, join=True).schedule
    assert [len(trip) for trip in shared.trips["Van"]] == [2]
    assert shared.step("A", "2").start == 25
    load = shared.by_load["A", "1", "South"]
    assert moved(shared, load, "Van", 10).schedule == Schedule(ROWS)
    together = moved(shared, load, "Van", 40, whole=True).schedule
    assert [load.start for load in together.loads] == [40, 40]


def test_a_start_that_is_a_little_too_early_is_put_right_with_a_remark():
    waiting = moved(Schedule(ROWS), MILL_B, "Mill", 60).schedule
    schedule, remark = moved(waiting, waiting.step("B", "2"), "Mill", 23)
    assert schedule == Schedule(ROWS)
    assert remark == "It starts at 25: that is when Van arrives with B."


def test_on_a_line_or_to_another_factory_the_whole_order_goes_along():
    names = [(site, stage) for site in "NS" for stage in "12"]
    plant = build(
        Tables.of(
            machines=[{"machine": s + n, "site": s, "line": s, "group": n} for s, n in names],
            orders=[{"order": name, "product": "P"} for name in "ABC"],
            routings=[{"product": "P", "step": n, "machine": n, "duration": 10} for n in "12"],
        )
    )
    line = Schedule(
        Activity(
            "step",
            order,
            str(stage + 1),
            f"N{stage + 1}",
            10 * (place + stage),
            10 * (place + stage + 1),
        )
        for place, order in enumerate("ABC")
        for stage in (0, 1)
    )
    first, remark = moved(line, line.step("C", "2"), "N2", 8, plant=plant)
    assert [first.step(order, "1").start for order in "CAB"] == [0, 10, 20]
    assert remark == "C moved on all of line N."
    away = moved(line, line.step("A", "1"), "S1", 0, plant=plant).schedule
    assert [away.step("A", step).resource for step in "12"] == ["S1", "S2"]
    assert [away.step(order, "2").start for order in "ABC"] == [10, 10, 20]


@pytest.mark.parametrize(
    ("move", "reason"),
    [
        ((MILL_B, "Mill", 2), "It cannot start before 25, when Van arrives with B."),
        ((LOAD_B, "Van", 0), "before 20, when the output of step 1 of B is ready"),
        ((CUT_B, "Saw", 8), "before 10: that is when Saw is free"),
        ((CUT_A, "Mill", 0), "Mill cannot do step 1 of A. It can run on: Saw."),
        ((LOAD_A, "Saw", 10), "Saw does not drive from North to South."),
        ((CUT_A, "Saw", 12, True), "Saw has no batch or trip to join"),
    ],
)
def test_a_move_that_cannot_work_says_why(move, reason):
    with pytest.raises(MoveRefusedError, match=reason):
        moved(Schedule(ROWS), *move)


@pytest.mark.parametrize("name", sorted(BEST))
def test_random_moves_give_valid_plans_that_do_what_was_asked(name, monkeypatch):
    """No plan may beat the proved optimum either. Half the plants use the compiled timing."""
    monkeypatch.setattr(adjust, "_MOST_INTERPRETED", 1000 * (len(name) % 2))
    plant, schedule = plant_and_best_schedule(name)
    adjuster, chance, made = Adjuster(plant), random.Random(name), 0
    adjuster.begin(schedule)
    for _ in range(25):
        rows = schedule.steps + schedule.loads
        row, other = chance.choice(rows), chance.choice(rows)
        options = (
            plant.by_step[row.order, row.step].options if row.kind == "step" else plant.vehicles
        )
        resource, join = chance.choice(list(options)), chance.random() < 0.2
        start = (
            other.start
            if join
            else max(0, row.start + chance.uniform(-1, 2) * (other.end - other.start))
        )
        with contextlib.suppress(MoveRefusedError):
            schedule, remark = adjuster.propose(row, resource, start, join, chance.random() < 0.2)
            assert not check(plant, schedule)
            assert evaluate(plant, schedule).objective >= BEST[name] - 1e-6
            new = schedule.by_load.get((row.order, row.step, row.to_site)) or schedule.step(
                *row[1:3]
            )
            assert new.resource == resource
            assert join or "moved" in remark or new.start >= plant.scale.rounded(start)
            adjuster.begin(schedule)
            made += 1
    assert made >= 3


@pytest.mark.parametrize("name", sorted(BEST_IN_SITUATION))
def test_random_moves_keep_pools_stock_lots_and_overlap(name):
    plant, schedule = situation_and_best_schedule(name)
    adjuster = Adjuster(plant)
    adjuster.begin(schedule)
    chance = random.Random(name)
    made = 0
    for _ in range(15):
        row = chance.choice(schedule.steps)
        machine = chance.choice(list(plant.by_step[row.key].options))
        start = max(0, row.start + round(chance.uniform(-1, 2) * max(1, row.end - row.start)))
        with contextlib.suppress(MoveRefusedError):
            schedule = adjuster.propose(row, machine, start).schedule
            assert not check(plant, schedule)
            assert schedule.by_step[row.key].resource == machine
            assert schedule.by_step[row.key].start >= start
            adjuster.begin(schedule)
            made += 1
    assert made >= 3
