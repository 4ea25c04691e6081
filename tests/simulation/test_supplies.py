"""Pools, materials, room and pieces sent ahead, on small plants whose runs are known by hand."""

import pytest

from instances import InputError, build, check
from instances.model import pool_uses, stock_levels
from simulation import replay, replicate
from simulation.explaining import Explainer
from simulation.replanning import Breakdown, LateDelivery, Pause, replan, tables_at
from simulation.running import POLICIES, UnusableScheduleError
from simulation.running.simulator import Simulator
from simulation.running.warnings import warnings_of
from simulation.work.durations import PessimisticDurations
from solvers import NoScheduleError
from tests.simulation.shop import plan_of, plant_of, spans, times

MONDAY = {"time_unit": "hour", "start": "2027-01-04 00:00"}


def shift(name, days, opens, closes):
    return {"calendar": name, "days": days, "from": opens, "to": closes}


def why(plant, plan, order):
    return [reason.text for reason in Explainer(plant, plan).chain(order)]


def one_mould(first_takes=4, amount=1):
    routings = [("A", "M1", first_takes, {"needs": "Mould"}), ("B", "M2", 2, {"needs": "Mould"})]
    plant = plant_of(["M1", "M2"], routings, pools=[{"pool": "Mould", "amount": amount}])
    return plant, plan_of(("A", 1, "M1", 0, 4), ("B", 1, "M2", 4, 6))


def late_resin(at=5, quantity=3, **tables):
    plant = plant_of(
        ["M"],
        [("A", "M", 2)],
        materials=[{"product": "A", "item": "Resin", "quantity": 4}],
        stock=[{"item": "Resin", "quantity": 1}, {"item": "Resin", "quantity": quantity, "at": at}],
        **tables,
    )
    return plant, plan_of(("A", 1, "M", 5, 7))


def made_part(part_takes=3):
    plant = plant_of(
        ["M1", "M2"],
        [("Part", "M1", part_takes), ("Kit", "M2", 1)],
        materials=[{"product": "Kit", "item": "Part"}],
    )
    return plant, plan_of(("Part", 1, "M1", 0, 3), ("Kit", 1, "M2", 3, 4))


def test_delay_spreads_along_a_pool_and_the_log_tells_of_it():
    plant, plan = one_mould(first_takes=7)
    run = replay(plant, plan)
    assert times(run.schedule)["B", 1] == (7, 9)
    assert spans(run, "waiting_for_pool") == [("Mould", 0, 7)]
    time = plant.scale.time
    uses = pool_uses(plant, run.schedule)["Mould"]
    taken = [(use.row.order, use.amount, time(use.start), time(use.end)) for use in uses]
    assert sorted(taken) == [("A", 1, 0, 7), ("B", 1, 7, 9)]


def test_a_pool_with_enough_for_both_spreads_no_delay_and_has_its_load_reported():
    plant, plan = one_mould(first_takes=7, amount=2)
    assert times(replay(plant, plan).schedule)["B", 1] == (4, 6)
    assert replicate(plant, plan, 1).resources["Mould"].utilisation == pytest.approx(9 / 14)


def test_lateness_is_traced_through_a_pool():
    plant, plan = one_mould(first_takes=7)
    assert replicate(plant, plan, 1).resources["M1"].lateness > 0
    assert "waits for Mould, which is taken for step 1 of A on M1" in why(*one_mould(), "B")[0]


@pytest.mark.parametrize("policy", POLICIES)
def test_one_setter_does_one_changeover_at_a_time(policy):
    setups = [
        {"machine": name, "from_family": "*", "to_family": "*", "time": 2, "needs": "Setter"}
        for name in ("M1", "M2")
    ]
    routings = [("A", "M1", 5), ("B", "M2", 5)]
    plant = plant_of(["M1", "M2"], routings, setups=setups, pools=[{"pool": "Setter"}])
    plan = plan_of(("A", 1, "M1", 2, 7), ("B", 1, "M2", 4, 9))
    run = replay(plant, plan, policy=policy)
    assert spans(run, "setup") == [("M1", 0, 2), ("M2", 2, 4)]
    assert spans(run, "waiting_for_pool") == [("Setter", 0, 2)]
    assert "its setup waits for Setter" in why(plant, plan, "B")[0]


@pytest.mark.parametrize("policy", POLICIES)
def test_a_step_that_outgrows_its_pools_shift_goes_ahead_with_a_warning(policy):
    plant = plant_of(
        ["M"],
        [("A", "M", 8, {"needs": "Hands:2"})],
        settings=MONDAY,
        pools=[{"pool": "Hands"}, {"pool": "Hands", "calendar": "Day"}],
        calendars=[shift("Day", "Mon-Fri", "08:00", "16:00")],
    )
    simulator = Simulator(plant, plan_of(("A", 1, "M", 8, 16)))
    (warning,) = warnings_of(simulator.run(PessimisticDurations(plant, 0.1), policy).floor)
    assert "Hands never had enough for the whole of step 1 of A on M." in warning


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("more", [{}, {"maintenance_every": 20, "maintenance_base": 1}])
def test_work_that_outlasts_the_last_dated_shift_is_overtime(policy, more):
    plant = plant_of(
        [{"machine": "M", "calendar": "Once"} | more],
        [("A", "M", 6), ("A", "M", 2)],
        settings=MONDAY,
        calendars=[shift("Once", "2027-01-04", "08:00", "16:00")],
    )
    plan = plan_of(("A", 1, "M", 8, 14), ("A", 2, "M", 14, 16))
    run = Simulator(plant, plan).run(PessimisticDurations(plant, 0.5), policy)
    floor = run.floor
    schedule = run.schedule
    assert times(schedule) == {("A", 1): (8, 17), ("A", 2): (17, 20)}
    assert sum("as overtime" in warning for warning in warnings_of(floor)) == 2


@pytest.mark.parametrize("policy", POLICIES)
def test_a_step_with_no_work_does_not_wait_for_the_next_shift(policy):
    plant = plant_of(
        [{"machine": "M", "calendar": "Day"}],
        [("A", "M", 8), ("A", "M", 0)],
        settings=MONDAY,
        calendars=[shift("Day", "Mon-Fri", "08:00", "16:00")],
    )
    plan = plan_of(("A", 1, "M", 8, 16), ("A", 2, "M", 16, 16))
    assert replay(plant, plan, policy=policy).schedule == plan


@pytest.mark.parametrize("policy", POLICIES)
def test_a_step_waits_for_its_delivery(policy):
    plant, plan = late_resin(at=8)
    run = replay(plant, plan, policy=policy)
    assert times(run.schedule) == {("A", 1): (8, 10)}
    assert spans(run, "waiting_for_material") == [("Resin", 0, 8)]
    levels = stock_levels(plant, run.schedule)["Resin"]
    assert [(level.time, level.quantity) for level in levels] == [(0, 1), (8, 0)]


@pytest.mark.parametrize("policy", POLICIES)
def test_a_step_waits_for_the_order_that_makes_its_part(policy):
    plant, plan = made_part(part_takes=6)
    assert times(replay(plant, plan, policy=policy).schedule)["Kit", 1] == (6, 7)


def test_a_plan_that_uses_a_part_before_it_is_made_is_put_in_order():
    plant, _ = made_part()
    plan = plan_of(("Kit", 1, "M2", 0, 1), ("Part", 1, "M1", 2, 5))
    assert times(replay(plant, plan).schedule)["Kit", 1] == (5, 6)


def test_an_item_that_never_suffices_is_named():
    with pytest.raises(UnusableScheduleError, match="step 1 of A needs 4 of Resin, but only 3"):
        replay(*late_resin(quantity=2))


@pytest.mark.parametrize("policy", POLICIES)
def test_a_step_of_no_length_may_live_on_what_it_gives_back(policy):
    materials = [{"product": "A", "item": "Tray", "quantity": each} for each in (2, -1)]
    stock = [{"item": "Tray", "quantity": 1, "at": 3}]
    plant = plant_of(["M"], [("A", "M", 0)], materials=materials, stock=stock)
    plan = plan_of(("A", 1, "M", 3, 3))
    assert not check(plant, plan)
    assert replay(plant, plan, policy=policy).schedule == plan


def test_why_names_the_item_and_what_brings_it():
    assert "waits for 4 of Resin, from the delivery at 5" in why(*late_resin(), "A")[0]
    kit, part = why(*made_part(), "Kit")
    assert "waits for 1 of Part, from Part" in kit
    assert part.startswith("Step 1 of Part on M1")


def test_why_names_a_deliberate_wait_and_a_not_before():
    plan = plan_of(("A", 1, "M", 8, 10))
    orders = [{"order": "A", "due": 10}]
    plant = plant_of(["M"], [("A", "M", 2)], orders, objective={"earliness": 1, "tardiness": 1})
    assert "on purpose, to be just in time" in why(plant, plan, "A")[0]
    assert replay(plant, plan, policy="early").terms["earliness"] == 8
    plant = plant_of(["M"], [("A", "M", 2)], pins=[{"order": "A", "step": 1, "not_before": 8}])
    assert "before which it may not start" in why(plant, plan, "A")[0]


@pytest.mark.parametrize("policy", POLICIES)
def test_steps_share_a_machine_while_there_is_room(policy):
    machine = {"machine": "Room", "kind": "shared", "capacity": 2}
    plant = plant_of([machine], [("A", "Room", 3), ("B", "Room", 4), ("C", "Room", 5)])
    plan = plan_of(("A", 1, "Room", 0, 3), ("B", 1, "Room", 0, 4), ("C", 1, "Room", 3, 8))
    run = replay(plant, plan, policy=policy)
    assert run.schedule == plan
    assert spans(run, "waiting_for_room") == [("Room", 0, 3)]
    assert "waits for room on Room" in why(plant, plan, "C")[0]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("each", "span", "reason"), [(2, (2, 22), "the first pieces"), (0.5, (6, 11), "run out of")]
)
def test_a_step_starts_on_the_first_pieces_but_does_not_run_dry(policy, each, span, reason):
    routings = [
        ("A", "M1", 0, {"unit_duration": 1, "send_ahead": 2}),
        ("A", "M2", 0, {"unit_duration": each}),
    ]
    plant = plant_of(["M1", "M2"], routings, [{"order": "A", "quantity": 10}])
    plan = plan_of(("A", 1, "M1", 0, 10), ("A", 2, "M2", *span))
    assert replay(plant, plan, policy=policy).schedule == plan
    assert reason in why(plant, plan, "A")[0]


def test_a_late_delivery_of_an_item_moves_its_next_row_of_stock():
    plant, plan = late_resin()
    tables = tables_at(plant, [], 2)
    LateDelivery("Resin", 4, is_item=True).apply(plant, tables, 2)
    assert times(replay(build(tables), plan).schedule) == {("A", 1): (9, 11)}
    with pytest.raises(InputError, match="No delivery of Resin is still to come"):
        LateDelivery("Resin", 4, is_item=True).apply(plant, tables, 5)
    with pytest.raises(InputError, match="no item 'Rezin'"):
        LateDelivery("Rezin", 4, is_item=True).apply(plant, tables, 2)


def test_a_broken_tool_pauses_the_step_that_has_it():
    plant, plan = one_mould()
    tables = tables_at(plant, plan.steps, 1)
    Breakdown("Mould", 2).apply(plant, tables, 1)
    assert times(replay(build(tables), plan).schedule) == {("A", 1): (0, 6), ("B", 1): (6, 8)}


@pytest.mark.parametrize(("disruptions", "start"), [([], 6), ([Breakdown("M", 3)], None)])
def test_a_setup_under_way_is_pinned_without_losing_a_not_before(disruptions, start):
    plant = plant_of(
        [{"machine": "M", "batch_setup": 2}],
        [("A", "M", 2)],
        pins=[{"order": "A", "step": 1, "not_before": 6}],
    )
    plan = plan_of(("A", 1, "M", 6, 8))
    asked = []

    def solver(later, **_):
        asked.append(later.tasks[0])
        raise NoScheduleError("Only the question matters.")

    with pytest.raises(NoScheduleError):
        replan(plant, plan, Pause.of(plant, replay(plant, plan), 5), disruptions, solver=solver)
    assert asked[0].not_before == 6
    assert (asked[0].pin and asked[0].pin.start) == start


@pytest.mark.parametrize("length", [0, 1])
def test_steps_that_enter_a_shared_machine_together_keep_their_queue(length):
    orders = [{"order": "A", "queue": "Q", "release": 2}, {"order": "B", "queue": "Q"}]
    routings = [("A", "Room", 3), ("B", "Room", length)]
    plant = plant_of([{"machine": "Room", "kind": "shared"}], routings, orders)
    plan = plan_of(("B", 1, "Room", 2, 2 + length), ("A", 1, "Room", 2, 5))
    assert replay(plant, plan, policy="early").schedule == plan
