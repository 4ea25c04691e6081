"""A promise disturbs the plan no more than its date needs, and says who makes the room."""

import random

from instances import build, evaluate
from instances.generators.working import plant_with_plan
from simulation.promising import promise
from tests.instances.shop import plant, schedule


def test_an_order_with_no_due_date_gives_way_only_as_far_as_it_must():
    """Putting A last would move one step, not three, but A would end 94 later and not 4."""
    works = plant(
        orders="order; A; B; C",
        routings="product,step,machine,duration; A,1,M,2; B,1,M,3; C,1,M,87; P,1,M,4",
    )
    answer = promise(works, schedule("A.1 M 0 2; B.1 M 2 5; C.1 M 5 92"), "P")
    done = evaluate(build(answer.tables), answer.schedule).completions
    assert (done["New 1"], done["A"], done["B"], done["C"]) == (4, 6, 9, 96)
    assert answer.notes == (
        "With no due date to hold them, these end up to 4 min later: A, B and C.",
    )


def test_steps_that_wait_on_purpose_stay_where_they_are():
    """P and A change places. The others, which could all start earlier, have no part in that."""
    later = range(1, 21)
    works = plant(
        orders="order,product,due; A,P,8;" + ";".join(f"B{n},P,{10 * n + 4}" for n in later),
        routings="product,step,machine,duration; P,1,M,4",
    )
    plan = schedule("A.1 M 0 4;" + ";".join(f"B{n}.1 M {10 * n} {10 * n + 4}" for n in later))
    answer = promise(works, plan, "P")
    assert (answer.completion, answer.moved_steps, answer.notes) == (4, 1, ())


def test_most_of_a_working_plan_stays():
    tables, plan = plant_with_plan(random.Random(0), 200)
    works = build(tables)
    for product in list(works.routings)[:2]:
        assert promise(works, plan, product).moved_steps < len(works.tasks) / 2
