"""`advise` names the true bottleneck, with the gain worked out by hand, and sells no luck."""

import json

import pytest

import shopwright
from instances import InputError, Schedule, Tables, build, check, edits, evaluate, generate
from instances.files import read_project
from instances.generators.working import RULES
from main import main
from solvers.advising.proposing import proposals
from tests.what_if.plants import DAYS, MONDAY, benches, group, pots, pottery, steps

EFFORT = 600


def planned(tables):
    plant = build(tables)
    return plant, shopwright.solve(plant, iterations=EFFORT, threads=1).schedule


def advised(tables, **options):
    plant, schedule = planned(tables)
    advice = shopwright.advise(plant, schedule, iterations=EFFORT, processes=1, **options)
    for remedy in advice.changes:
        changed = build(remedy.tables)
        assert check(changed, remedy.schedule) == []
        assert evaluate(changed, remedy.schedule).objective == remedy.objective < advice.objective
    return advice


def lines(before, after):
    return [line for line, _ in edits.describe_changes(edits.differences(before, after))]


@pytest.mark.parametrize(
    ("objective", "before", "after", "gain"),
    [
        ("makespan", 32, 23, "2 fewer late orders, all done 9 min sooner"),
        ("late_orders", 2, 0, "2 fewer late orders"),
        ("tardiness", 17, 0, "2 fewer late orders, no tardiness at all"),
        ("completion", 129, 102, "2 fewer late orders, 21% less total completion time"),
    ],
)
def test_a_third_oven_whatever_the_objective(objective, before, after, gain):
    advice = advised(pottery(objective))
    best = advice.changes[0]
    assert (advice.objective, best.resource, best.objective) == (before, "Oven", after)
    assert best.description == f"A third Oven: {gain}"


def test_a_twin_has_the_changeovers_and_routings_of_its_machine():
    """The first setup of a press takes 5, and the change from red to blue 20."""
    tables = Tables.of(
        objective={"setup_time": 1},
        machines=[{"machine": "Press", "must_use": True}],
        orders=[{"order": "Red"}, {"order": "Blue"}],
        routings=[
            {"product": name, "step": 1, "machine": "Press", "duration": 10}
            for name in ("Red", "Blue")
        ],
        setups=[
            {"machine": "Press", "from_family": before, "to_family": "*", "time": time}
            for before, time in (("", 5), ("*", 20))
        ],
    )
    advice = advised(tables)
    (best,) = advice.changes
    assert (advice.objective, best.resource, best.objective) == (25, "Press", 10)


TRUCKING = Tables.of(
    objective={"makespan": 1},
    machines=group("Bench", 4, site="Works"),
    orders=pots(4, destination="Shop"),
    routings=steps({"machine": "Bench", "duration": 1}),
    lanes=[{"from_site": "Works", "to_site": "Shop", "time": 10, "fleet": "Vans"}],
    vehicles=[{"vehicle": "Van 1", "fleet": "Vans", "home": "Works", "capacity": 1}],
)
PEOPLE = [{"worker": "Potter", "skills": "throwing|sweeping"}]
CLAY = [{"item": "Clay", "quantity": 2}, {"item": "Clay", "quantity": 2, "at": 50}]


@pytest.mark.parametrize(
    ("tables", "resource", "before", "after", "change"),
    [
        (benches({"skill": "throwing"}, workers=PEOPLE), "throwing", 40, 20, "Worker New"),
        (benches({"needs": "Mould"}, pools=[{"pool": "Mould"}]), "Mould", 40, 20, "Pool Mould"),
        (
            benches({"needs": "Power:30"}, pools=[{"pool": "Power", "amount": 40}]),
            *("Power", 40, 20, "Pool Power: amount 40 → 70"),
        ),
        (TRUCKING, "Vans", 71, 31, "Vehicle Van 2 added"),
        (
            benches({}, materials=[{"product": "Pot", "item": "Clay"}], stock=CLAY),
            *("Clay", 60, 10, "Stock of 2 Clay at 50: at 50 → 0"),
        ),
    ],
    ids=["person", "tool", "power", "truck", "delivery"],
)
def test_each_kind_of_bottleneck_is_found_and_nothing_else(tables, resource, before, after, change):
    advice = advised(tables)
    (best,) = advice.changes
    assert (advice.objective, best.resource, best.objective) == (before, resource, after)
    assert lines(tables, best.tables)[0].startswith(change)


def test_an_extra_shift_takes_the_people_that_it_needs_and_no_others():
    """48 hours of one step end on the next Monday at 14:00, or with a second shift on Wednesday."""
    tables = Tables.of(
        settings=MONDAY,
        objective={"makespan": 1},
        calendars=[DAYS],
        machines=[{"machine": name, "calendar": "Days"} for name in ("Kiln", "Idle")],
        workers=[
            {"worker": name, "skills": name.lower(), "calendar": "Days"}
            for name in ("Stoker", "Clerk")
        ],
        pools=[{"pool": "Hands", "calendar": "Days"}],
        orders=pots(1),
        routings=steps({"machine": "Kiln", "duration": 48, "skill": "stoker", "needs": "Hands"}),
    )
    advice = advised(tables)
    assert advice.objective == 7 * 24 + 8
    assert [(each.resource, each.title, each.objective) for each in advice.changes] == [
        ("Kiln", "A late shift for Kiln, with stoker and Hands", 2 * 24 + 16),
        ("Kiln", "A Saturday shift for Kiln, with stoker and Hands", 5 * 24 + 8),
    ]
    changed = build(advice.changes[1].tables)
    assert changed.machines["Idle"].calendar == changed.workers["Clerk"].calendar == "Days"


def test_people_get_a_shift_where_their_machine_is_always_open():
    tables = Tables.of(
        settings=MONDAY,
        objective={"makespan": 1},
        calendars=[DAYS | {"from": "22:00", "to": "06:00"}],
        machines=[{"machine": "Kiln"}],
        pools=[{"pool": "Hands", "calendar": "Days"}],
        orders=pots(1),
        routings=steps({"machine": "Kiln", "duration": 16, "needs": "Hands"}),
    )
    best = advised(tables).changes[0]
    assert (best.resource, best.objective) == ("Hands", 16 + 16)
    assert lines(tables, best.tables) == ["Calendar Days: Tue-Sat 06:00–14:00 added"]


def test_a_machine_comes_with_its_operator_where_neither_helps_alone():
    tables = benches({"needs": "Operators"}, pools=[{"pool": "Operators"}])
    (best,) = advised(edits.remove(tables, {("machines", row) for row in (1, 2, 3)})).changes
    assert (best.title, best.objective) == ("A second Bench, with one more of Operators", 20)


def test_a_small_gain_counts_when_it_is_certain():
    """Work that starts at 10,000 ends 9 sooner with a third oven: a thousandth of the makespan."""
    best = advised(edits.with_setting(pottery(), "now", "10000")).changes[0]
    assert (best.resource, best.objective) == ("Oven", 10023)


def test_it_says_so_when_nothing_helps():
    """One pot takes 11 however many machines there are."""
    advice = advised(edits.remove(pottery(), {("orders", row) for row in range(5)}))
    assert (advice.changes, len(advice.others)) == ((), 2)
    assert advice.headline().startswith("Nothing helps")


def test_what_more_search_gains_is_not_put_down_to_a_change():
    """The given plan idles for 100. There are already more benches than work."""
    plant = build(benches({}))
    rows = (task.activity(f"Bench {task.index + 1}", 100, 110) for task in plant.tasks)
    advice = shopwright.advise(plant, Schedule(rows), iterations=EFFORT)
    assert (advice.given_objective, advice.objective, advice.changes) == (110, 10, ())


def test_a_tool_that_is_never_short_gains_nothing_in_a_noisy_search():
    """Every machine can have one at once. Searches this short are far from the best plan."""
    tables = generate("machine-shop", orders=8)
    rows = [row | {"needs": "Gauge"} for row in tables["routings"].rows]
    tables = edits.append(edits.with_rows(tables, "routings", rows), "pools", {"pool": "Gauge"})
    advice = advised(edits.set_cells(tables, "pools", [(0, "amount", "99")]))
    assert "One more of Gauge" in advice.others


def test_every_change_to_a_working_plant_builds_and_can_be_a_what_if():
    tables = generate("working-plant", orders=12, **dict.fromkeys(RULES, "yes"))
    found = proposals(*planned(tables))
    assert {"machine", "shift", "pool", "vehicle"} <= {proposal.kind for proposal in found}
    for proposal in found:
        applied = edits.apply_changes(tables, edits.differences(tables, proposal.tables))
        assert build(applied.tables).tables == proposal.tables != tables


def test_a_stop_gives_what_is_known_and_says_so():
    texts = []
    advice = advised(
        pottery(),
        on_progress=lambda _share, text: texts.append(text),
        should_stop=lambda: any(text.startswith("Tried") for text in texts),
    )
    assert [remedy.resource for remedy in advice.changes] == ["Oven"]
    assert (advice.confirmed, advice.untried) == (False, 1)


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"iterations": -1}, {"processes": 0}])
def test_options_that_cannot_be_used_are_refused(options):
    with pytest.raises(InputError, match="above 0"):
        shopwright.advise(build(pottery()), Schedule([]), **options)


def test_the_command_ranks_the_changes_and_keeps_them_as_what_ifs(tmp_path, capsys):
    plan = str(tmp_path / "plan.shopwright")
    out = str(tmp_path / "advice.shopwright")
    shopwright.write_schedule(*planned(pottery()), plan)
    assert main(["advise", plan, plan, "--time-limit", "5", "--json", "--out", out]) == 0
    changes = json.loads(capsys.readouterr().out)["changes"]
    assert [(each["resource"], each["objective"]) for each in changes] == [
        ("Oven", 23),
        ("Wheel", 31),
    ]
    assert changes[0]["description"].startswith("A third Oven: 2 fewer late orders")
    assert list(read_project(out).scenarios) == ["Plan", "A third Oven", "A second Wheel"]
    assert main(["check", out, out, "--scenario", "A third Oven"]) == 0
    assert main(["advise", plan, plan, "--out", plan]) == 2
