"""A floor that follows a rule instead of the plan."""

import pytest

from instances import check
from simulation import replay
from tests.known_plants import BEST, plant_and_best_schedule
from tests.simulation.shop import plan_of, plant_of, spans, times


def sequence(run):
    return "".join(row.order for row in sorted(run.schedule.steps, key=lambda row: row.start))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("fifo", "XABC"), ("spt", "XBCA"), ("edd", "XCAB"), ("critical-ratio", "XACB")],
)
def test_a_free_machine_takes_what_the_rule_puts_first(rule, expected):
    """At time 5 the critical ratios are A 15/9, B 35/1 and C 10/2."""
    data = {"X": (0, 5, None), "A": (1, 9, 20), "B": (2, 1, 40), "C": (3, 2, 15)}
    orders = [{"order": n, "release": release, "due": due} for n, (release, _, due) in data.items()]
    plant = plant_of(["M"], [(name, "M", work) for name, (_, work, _) in data.items()], orders)
    plan = plan_of(
        ("C", 1, "M", 3, 5), ("B", 1, "M", 5, 6), ("A", 1, "M", 6, 15), ("X", 1, "M", 15, 20)
    )
    assert sequence(replay(plant, plan, policy=rule)) == expected


def test_a_rule_uses_whichever_machine_is_free():
    machines = [{"machine": name, "group": "G"} for name in ("M1", "M2")]
    plant = plant_of(machines, [("A", "G", 4), ("B", "G", 4)])
    run = replay(plant, plan_of(("A", 1, "M1", 0, 4), ("B", 1, "M1", 4, 8)), policy="fifo")
    assert run.terms["makespan"] == 4


def test_an_oven_goes_with_what_is_there_and_does_not_wait_as_a_plan_would():
    oven = {"machine": "O", "kind": "parallel_batch", "capacity": 3}
    orders = [{"order": "A"}, {"order": "B"}, {"order": "C", "release": 1}]
    plant = plant_of([oven], [(name, "O", 10) for name in "ABC"], orders)
    plan = plan_of(*((name, 1, "O", 1, 11, "full") for name in "ABC"))
    assert replay(plant, plan).terms["makespan"] == 11
    assert times(replay(plant, plan, policy="fifo").schedule) == {
        ("A", 1): (0, 10),
        ("B", 1): (0, 10),
        ("C", 1): (10, 20),
    }


def test_a_rule_does_not_let_in_an_order_that_would_jam_the_machines():
    machines = [{"machine": name, "holds_output": True} for name in ("M1", "M2")]
    plant = plant_of(machines, [("A", "M1", 1), ("A", "M2", 1), ("B", "M2", 2), ("B", "M1", 2)])
    plan = plan_of(
        ("B", 1, "M2", 0, 2), ("B", 2, "M1", 2, 4), ("A", 1, "M1", 4, 5), ("A", 2, "M2", 5, 6)
    )
    run = replay(plant, plan, policy="spt")
    assert sequence(run) == "AABB"
    assert not run.warnings


def test_the_log_has_a_setup_when_it_was_done_and_held_goods_set_out_when_called_for():
    """M2 chooses A at 1 and is set up by 3. A's transfer of 5 begins with that call."""
    machines = [{"machine": "M1", "holds_output": True}, {"machine": "M2", "batch_setup": 2}]
    plant = plant_of(machines, [("A", "M1", 1, {"transfer": 5}), ("A", "M2", 1)])
    run = replay(plant, plan_of(("A", 1, "M1", 0, 1), ("A", 2, "M2", 9, 10)), policy="fifo")
    assert spans(run, "setup") == [("M2", 1, 3)]
    assert spans(run, "transfer") == [("M1", 1, 6)]
    assert times(run.schedule)["A", 2] == (6, 7)


def test_a_rule_that_picks_the_plans_sequence_meets_the_same_stops_and_breakdowns():
    machine = {
        "machine": "M",
        "batch_setup": 2,
        "maintenance_every": 12,
        "maintenance_rate": 1,
        "mtbf": 9,
        "mttr": 1,
    }
    plant = plant_of([machine], [(name, "M", 4) for name in "ABCDEF"])
    plan = plan_of(*((name, 1, "M", n, n + 1) for n, name in enumerate("ABCDEF")))
    for seed in range(20):
        early = replay(plant, plan, seed=seed, spread=0.5, policy="early")
        assert replay(plant, plan, seed=seed, spread=0.5, policy="fifo") == early


@pytest.mark.parametrize("name", BEST)
def test_no_rule_breaks_a_plant_rule_or_beats_the_optimum(name):
    plant, plan = plant_and_best_schedule(name)
    for rule in ("fifo", "spt", "edd", "critical-ratio"):
        run = replay(plant, plan, policy=rule)
        broken = {violation.rule for violation in check(plant, run.schedule)}
        assert broken == ({5} if any(event.kind == "overrun" for event in run.events) else set())
        assert broken or run.objective >= BEST[name] - 1e-9
