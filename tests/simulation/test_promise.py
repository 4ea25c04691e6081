"""Promising a new order: cases worked by hand, enumeration, and random plants."""

import json
import random
from itertools import permutations, product

import pytest

import shopwright
from instances import InputError, build, check, evaluate, write_schedule
from shopwright.cli import main
from simulation.promising import Delay, promise
from simulation.promising.odds import leading_part, safe_date
from solvers import solve
from tests.instances.shop import DAY_SHIFT, MONDAY, plant, schedule, write_folder
from tests.random_plants import random_plant

ROUTINGS = "product,step,machine,duration; A,1,M,2; B,1,M,3; P,1,M,4"
PLAN = schedule("A.1 M 0 2; B.1 M 2 5")


def shop(due_a, due_b, **given):
    return plant(**{"orders": f"order,due; A,{due_a}; B,{due_b}", "routings": ROUTINGS} | given)


@pytest.mark.parametrize(
    ("due_a", "due_b", "completion"),
    [
        (6, 9, 4),  # both have the slack to be pushed
        (5, 9, 6),  # only B has
        (9, 3, 7),  # B is late already and must not be later, but A can go last
        (2, 8, 9),
        ("", "", 4),  # an order with no due date is never late
    ],
)
def test_others_are_pushed_within_their_slack(due_a, due_b, completion):
    assert promise(shop(due_a, due_b), PLAN, "P").completion == completion


def test_a_rush_names_who_pays_and_how_much():
    """After P, the order A then B is late by 4 and 1; the other way round, by 7 and 0."""
    answer = promise(shop(2, 8), PLAN, "P")
    assert answer.rush.completion == 4
    assert answer.rush.delays == (Delay("A", 2, 6, 2, 4), Delay("B", 5, 9, 8, 1))
    assert (answer.moved_steps, answer.rush.moved_steps) == (0, 2)


def test_a_pin_holds_even_in_a_rush():
    answer = promise(shop(20, 20, pins="order,step,start; B,1,2"), PLAN, "P")
    assert (answer.completion, answer.rush.completion, answer.rush.delays) == (9, 9, ())


def test_it_goes_after_what_is_under_way_and_into_open_time():
    """A ends at 13. P takes the 3 hours left of Monday, and 1 of Tuesday."""
    given = {
        "settings": f"{MONDAY}; now,12",
        "calendars": DAY_SHIFT,
        "machines": "machine,calendar; M,Day",
        "actuals": "order,step,resource,start,remaining; A,1,M,11,1",
    }
    answer = promise(shop(100, 100, **given), schedule("A.1 M 11 13; B.1 M 13 16"), "P")
    assert answer.completion == 24 + 9


def test_it_stays_out_of_the_frozen_span():
    answer = promise(shop(20, 20, settings="key,value; frozen,1"), PLAN, "P")
    assert (answer.completion, answer.rush.completion) == (2 + 4, 2 + 4)


def test_it_joins_a_batch_and_a_trip():
    works = plant(
        machines="machine,site,kind,capacity; Oven,X,parallel_batch,2; N,Y,,",
        lanes="from_site,to_site,time,fleet; X,Y,5,Vans",
        vehicles="vehicle,fleet,home,capacity; Van,Vans,X,2",
        orders="order,product,due; A,P,16",
        routings="product,step,machine,duration; P,1,Oven,10; P,2,N,1",
    )
    answer = promise(works, schedule("A.1 Oven 0 10 #1; A.1 Van 10 15 X>Y; A.2 N 15 16"), "P")
    assert (answer.completion, answer.moved_steps) == (17, 0)


def test_it_is_made_in_lots_like_the_last_order_of_its_product():
    """Lots of 2 pieces take 2 on each machine, so three of them take 3 × 2 + 2."""
    works = plant(
        orders="order,product,quantity,lot_size,customer; A,P,1,2,Ajax",
        routings="product,step,machine,duration,unit_duration; P,1,M,0,1; P,2,N,0,1",
    )
    answer = promise(works, schedule("A.1 M 0 1; A.2 N 1 2"), "P", 6)
    assert answer.completion == 8
    row = {"order": "New 1", "product": "P", "quantity": "6", "lot_size": "2"}
    assert answer.tables["orders"].rows[-1] == row


STEEL = "product,item,quantity; A,Steel,1; P,Steel,2"


def test_it_waits_for_a_delivery_rather_than_take_what_another_needs():
    works = shop(6, 20, materials=STEEL, stock="item,quantity,at; Steel,2,0; Steel,1,30")
    answer = promise(works, PLAN, "P")
    assert (answer.completion, answer.rush.completion) == (34, 4)
    assert answer.rush.delays == (Delay("A", 2, 32, 6, 26),)


def test_stock_that_cannot_suffice_is_named():
    works = shop(6, 20, materials=STEEL, stock="item,quantity; Steel,2")
    with pytest.raises(InputError, match="short by 5 of Steel"):
        promise(works, PLAN, "P", 3)


def test_a_part_that_is_made_gets_an_order_of_its_own():
    routings = f"{ROUTINGS}; Hub,1,N,7"
    works = shop(9, 9, routings=routings, materials="product,item; P,Hub")
    answer = promise(works, PLAN, "P", name="Z")
    assert answer.completion == 7 + 4
    assert "Hub for Z" in answer.notes[0]


@pytest.mark.parametrize(
    ("inquiry", "words"),
    [
        ({"product": "Q"}, "no routing for the product 'Q'"),
        ({"product": "P", "quantity": float("nan")}, "above 0"),
        ({"product": "P", "name": "A"}, "an order 'A' already"),
        ({"product": "P", "like": "A"}, "no order 'A' for P"),
        ({"product": "P", "replications": 0}, "1 or more"),
    ],
)
def test_an_inquiry_that_makes_no_sense_is_refused(inquiry, words):
    with pytest.raises(InputError, match=words):
        promise(shop(9, 9), PLAN, **inquiry)


def test_the_safe_date_is_the_ninth_decile():
    """Alone on a machine, a triangle from 2 to 6 has it at 6 − √(0.1 × 4 × 2)."""
    works = shop(9, 9, routings=ROUTINGS.replace("P,1,M", "P,1,N"))
    answer = promise(works, PLAN, "P", spread=0.5, replications=1000)
    assert answer.completion == 4
    assert answer.safe_completion == pytest.approx(6 - 0.8**0.5, abs=0.1)
    assert safe_date([float(day) for day in range(19, 0, -1)]) == 18
    assert safe_date([float(day) for day in range(1, 11)]) == 10  # the ninth holds only 9 in 11
    tables, plan = answer.accept()
    assert build(tables).orders["New 1"].due == answer.safe_completion
    assert check(build(tables), plan) == []


def test_the_orders_left_out_of_the_simulation_could_not_have_delayed_it():
    whole = build(shopwright.generate("machine-shop", seed=1, orders=25))
    plan = solve(whole, method="edd").schedule
    completions = evaluate(whole, plan).completions
    order = sorted(completions, key=completions.get)[2]
    part, part_plan = leading_part(whole, plan, order)
    assert len(part.orders) < len(whole.orders)
    for seed in range(3):
        runs = (
            shopwright.replay(*pair, seed=seed, spread=0.5)
            for pair in [(whole, plan), (part, part_plan)]
        )
        assert len({run.completions[order] for run in runs}) == 1


def completions_in(sequences, works):
    """Of a flow shop with one sequence for each of its machines."""
    done = dict.fromkeys(works, 0)
    for stage, sequence in enumerate(sequences):
        free = 0
        for order in sequence:
            free = done[order] = max(free, done[order]) + works[order][stage]
    return done


@pytest.mark.parametrize("seed", range(12))
def test_no_sequences_at_all_give_an_earlier_date(seed):
    chance = random.Random(seed)
    works = {name: (chance.randint(1, 9), chance.randint(1, 9)) for name in "ABCP"}
    dues = {name: chance.randint(8, 32) for name in "ABC"}
    steps = (f"{n},{at},{m},{work[at]}" for n, work in works.items() for at, m in enumerate("MN"))
    flow_shop = plant(
        orders="order,due;" + ";".join(f"{name},{due}" for name, due in dues.items()),
        routings="product,step,machine,duration;" + ";".join(steps),
    )
    plan = solve(flow_shop, method="fifo").schedule
    before = evaluate(flow_shop, plan).completions
    outcomes = [completions_in(pair, works) for pair in product(permutations(works), repeat=2)]

    def harm(done):
        return sum(max(0, done[name] - max(due, before[name])) for name, due in dues.items())

    answer = promise(flow_shop, plan, "P")
    assert answer.completion == min(done["P"] for done in outcomes if not harm(done))
    cost = sum(delay.lateness for delay in answer.rush.delays)
    assert (answer.rush.completion, cost) == min((done["P"], harm(done)) for done in outcomes)


@pytest.mark.parametrize("seed", range(20))
def test_with_any_rules_both_plans_are_valid_and_one_harms_nobody(seed):
    works = random_plant(seed, all_rules=True)
    plan = solve(works, iterations=300, threads=1).schedule
    before = evaluate(works, plan).completions
    order = next(iter(works.orders.values()))
    try:
        answer = promise(works, plan, order.product, order.quantity, like=order.name, effort=0.2)
    except InputError as error:
        assert works.taken_items and "short by" in str(error)
        return
    for rush in (True, False):
        tables, new = answer.accept(rush=rush)
        assert check(build(tables), new) == []
    after = evaluate(build(tables), new).completions
    assert answer.rush.completion <= answer.completion == after[answer.order]
    for name, other in works.orders.items():
        assert other.due is None or after[name] <= max(other.due, before[name])


def test_the_command_prints_the_completion(tmp_path, capsys):
    (tmp_path / "shop").mkdir()
    folder = write_folder(tmp_path / "shop", orders="order,due; A,5; B,9", routings=ROUTINGS)
    file = str(tmp_path / "plan.csv")
    write_schedule(shop(5, 9), PLAN, file)
    assert main(["promise", folder, file, "--product", "P", "--quantity", "2", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["completion"], answer["rush"]["completion"]) == (6, 4)
    assert main(["promise", folder, file, "--product", "P"]) == 0
    assert "makes 1 order late" in capsys.readouterr().out
    assert main(["promise", folder, file, "--product", "Q"]) == 2
    write_schedule(shop(5, 9), schedule("A.1 M 0 2; B.1 M 1 4"), file)
    assert main(["promise", folder, file, "--product", "P"]) == 1
