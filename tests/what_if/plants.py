"""Small plants whose bottleneck is known by hand."""

from instances import Activity, Schedule, Tables, edits

MONDAY = {"start": "2027-01-04T06:00", "time_unit": "hour"}
DAYS = {"calendar": "Days", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}


def pots(count, **cells):
    return [{"order": f"P{number}", "product": "Pot", **cells} for number in range(1, count + 1)]


def steps(*rows):
    return [{"product": "Pot", "step": number, **row} for number, row in enumerate(rows, 1)]


def group(name, count, **cells):
    return [{"machine": f"{name} {n}", "group": name, **cells} for n in range(1, count + 1)]


def pottery(objective="makespan"):
    """Six pots are thrown for 1 and fired for 10 in two ovens: done at 11, 12, 21, 22, 31, 32.

    A third oven gives 11, 12, 13, 21, 22, 23, and a second wheel 11, 11, 21, 21, 31, 31.
    """
    return Tables.of(
        objective={objective: 1},
        machines=[{"machine": "Wheel"}, *group("Oven", 2)],
        orders=pots(6, due=23),
        routings=steps({"machine": "Wheel", "duration": 1}, {"machine": "Oven", "duration": 10}),
    )


def benches(needs, **tables):
    """Four pots of 10 on four benches, which take 40 if all need the same one thing."""
    return Tables.of(
        objective={"makespan": 1},
        machines=group("Bench", 4),
        orders=pots(4),
        routings=steps({"machine": "Bench", "duration": 10, **needs}),
        **tables,
    )


def with_third_oven(tables):
    return edits.duplicate(tables, "machines", [2])


def ovens_plan(ovens):
    """The pottery's best plan: the pots go to the ovens in turn."""
    rows = []
    for pot in range(6):
        fired = 1 + pot % ovens + 10 * (pot // ovens)
        rows += [
            Activity("step", f"P{pot + 1}", "1", "Wheel", pot, pot + 1),
            Activity("step", f"P{pot + 1}", "2", f"Oven {pot % ovens + 1}", fired, fired + 10),
        ]
    return Schedule(rows)
