"""Plants in which orders would lock each other in, if a rule let in whatever it puts first."""

import pytest

from instances import check
from simulation import replay
from simulation.policies.priorities import PRIORITY_RULES
from simulation.running.simulator import Simulator
from simulation.work.errors import DeadlockError
from tests.one_at_a_time import one_at_a_time
from tests.random_plants import random_plant
from tests.simulation.shop import plan_of, plant_of, times, unreported
from tests.simulation.test_all_rules import is_bent

HOLDING = {"machine": "M", "holds_output": True}


def shortest_first(plant, *steps):
    plan = plan_of(*steps)
    assert not check(plant, plan)
    run = replay(plant, plan, policy="spt")
    assert not (run.warnings or check(plant, run.schedule))
    return times(run.schedule)


def test_a_part_does_not_hold_the_machine_that_the_rest_of_its_assembly_needs():
    """The rule still has its say: X goes first, though the plan has it last."""
    orders = [{"order": "Part", "feeds": "Whole"}, {"order": "Frame", "feeds": "Whole"}]
    routings = [("Part", "M", 2), ("Frame", "M", 3), ("Frame", "N", 1), ("Whole", "N", 1)]
    orders += [{"order": "Whole"}, {"order": "X"}]
    plant = plant_of([HOLDING, "N"], [*routings, ("X", "M", 1)], orders)
    plan = [("Frame", 1, "M", 0, 3), ("Frame", 2, "N", 3, 4), ("Part", 1, "M", 3, 5)]
    done = shortest_first(plant, *plan, ("Whole", 1, "N", 5, 6), ("X", 1, "M", 5, 6))
    assert [done[order, 1] for order in ("X", "Frame", "Part", "Whole")] == [
        (0, 1),
        (1, 4),
        (4, 6),
        (6, 7),
    ]


def test_an_order_does_not_enter_a_line_before_one_that_it_queues_behind():
    machines = [{"machine": name, "line": "L"} for name in "MN"]
    orders = [{"order": "A", "queue": "Q", "release": 2}, {"order": "B", "queue": "Q"}]
    plant = plant_of(machines, [("A", "N", 2), ("B", "M", 1), ("B", "N", 1)], orders)
    done = shortest_first(plant, ("A", 1, "N", 9, 11), ("B", 1, "M", 11, 12), ("B", 2, "N", 12, 13))
    assert done == {("A", 1): (2, 4), ("B", 1): (2, 3), ("B", 2): (4, 5)}


def test_an_order_does_not_hold_the_machine_that_makes_its_material():
    materials = [{"product": "A", "step": 2, "item": "Bolt"}]
    routings = [("A", "M", 1), ("A", "N", 1), ("Bolt", "M", 3)]
    plant = plant_of([HOLDING, "N"], routings, materials=materials)
    done = shortest_first(plant, ("Bolt", 1, "M", 5, 8), ("A", 1, "M", 8, 9), ("A", 2, "N", 9, 10))
    assert done == {("Bolt", 1): (0, 3), ("A", 1): (3, 4), ("A", 2): (4, 5)}


def test_the_last_of_an_item_is_kept_for_the_step_that_makes_more():
    materials = [{"product": name, "item": "Seed"} for name in ("Eat", "Sow")]
    materials.append({"product": "Sow", "item": "Seed", "quantity": -2})
    stock = [{"item": "Seed", "quantity": 1}]
    plant = plant_of(["M"], [("Eat", "M", 1), ("Sow", "M", 3)], materials=materials, stock=stock)
    done = shortest_first(plant, ("Sow", 1, "M", 5, 8), ("Eat", 1, "M", 8, 9))
    assert done == {("Sow", 1): (0, 3), ("Eat", 1): (3, 4)}


def test_orders_that_need_each_other_half_way_are_led_through_as_planned():
    """Neither can finish without a by-product of the other's first step."""
    machines = [HOLDING, HOLDING | {"machine": "N"}, "O"]
    materials = [
        {"product": product, "step": step, "item": item, "quantity": quantity}
        for product, gives, takes in (("A", "x", "y"), ("B", "y", "x"))
        for step, item, quantity in ((1, gives, -1), (2, takes, 1))
    ]
    routings = [("A", "M", 2), ("A", "O", 1), ("B", "N", 3), ("B", "O", 1)]
    orders = [{"order": "Seed", "feeds": "Whole"}, {"order": "Frame", "feeds": "Whole"}]
    routings += [("Seed", "M", 1), ("Frame", "M", 4), ("Frame", "O", 1), ("Whole", "O", 1)]
    orders += [{"order": name} for name in ("Whole", "A", "B")]
    plant = plant_of(machines, routings, orders, materials=materials)
    plan = [("A", 1, "M", 0, 2), ("B", 1, "N", 0, 3), ("A", 2, "O", 3, 4), ("B", 2, "O", 4, 5)]
    plan += [("Frame", 1, "M", 3, 7), ("Frame", 2, "O", 7, 8), ("Seed", 1, "M", 7, 8)]
    done = shortest_first(plant, *plan, ("Whole", 1, "O", 8, 9))
    assert done["Whole", 1] == (5, 6)  # the assembly needs nobody, so it goes first
    assert (done["A", 1], done["B", 1]) == ((6, 8), (6, 9))


def test_output_that_stays_on_its_machine_is_in_the_way_of_nothing():
    orders = [{"order": "Part", "feeds": "Whole"}, {"order": "Whole", "lot_size": 1, "quantity": 2}]
    plant = plant_of([HOLDING], [("Part", "M", 1), ("Whole", "M", 1)], orders)
    lots = [("Whole", 1, "M", 4 + lot, 5 + lot, "", (), "", "", lot) for lot in (1, 2)]
    run = replay(plant, plan_of(("Part", 1, "M", 0, 1), *lots), policy="fifo")
    assert (run.warnings, run.completions["Whole"]) == ((), 3)


def test_a_plant_that_works_only_with_goods_sent_off_in_advance_keeps_to_its_plan():
    """A must leave M before B is made there, and so before the step that joins them is chosen."""
    orders = [{"order": "A", "feeds": "Whole"}, {"order": "B", "feeds": "Whole"}]
    routings = [("A", "M", 2, {"transfer": 1}), ("B", "M", 1), ("Whole", "N", 1)]
    plant = plant_of([HOLDING, "N"], routings, [*orders, {"order": "Whole"}])
    plan = plan_of(("A", 1, "M", 0, 2), ("B", 1, "M", 2, 3), ("Whole", 1, "N", 3, 4))
    run = replay(plant, plan, policy="spt")
    assert run.schedule == plan
    assert "would have jammed" in run.warnings[0]


@pytest.mark.parametrize("seed", range(60))
def test_the_careful_floor_finishes_any_plant_and_keeps_its_rules(seed, monkeypatch):
    def jam(*_):
        raise DeadlockError

    monkeypatch.setattr(Simulator, "_dispatch", jam)
    plant = random_plant(seed, 7, all_rules=seed % 3 > 0)
    rule = list(PRIORITY_RULES)[seed % 4]
    run = replay(plant, one_at_a_time(plant), policy=rule)
    assert not any("jammed" in warning for warning in run.warnings)
    assert is_bent(run) or not unreported(plant, run)
