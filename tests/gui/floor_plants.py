"""Seeded plants of any number of machines and sites, to be drawn."""

import random
from itertools import permutations

from gui.replay.recording import Recording
from instances import Table, Tables, build
from simulation import replay
from solvers import solve

TRADES = (
    *("Saw", "Laser", "CNC turning", "Mill", "Drill", "Press", "Weld", "Deburr", "Grind", "Hone"),
    *("Wash", "Shot blasting", "Powder coating", "Oven", "Plate", "Assembly", "Test", "Pack"),
)
SITES = ("Main works", "Finishing", "North hall", "Riverside", "Foundry")


def floor_tables(seed, machines, sites):
    """Work centres of uneven sizes, spread over sites. Work goes from site to site along lanes."""
    chance = random.Random(seed)
    count = min(max(round(machines**0.6) + chance.randint(0, 2), sites), len(TRADES))
    trades = sorted(chance.sample(TRADES, count), key=TRADES.index)
    weights = [chance.uniform(0.2, 1) ** 2 for _ in trades]
    picked = trades + chance.choices(trades, weights, k=machines - count)
    site_of = {trade: SITES[index * sites // count] for index, trade in enumerate(trades)}
    rows = {
        "machines": [
            {"machine": f"{trade} {number + 1}", "group": trade, "site": site_of[trade]}
            | ({"kind": "parallel_batch", "capacity": 4} if trade == "Oven" else {})
            for trade in trades
            for number in range(picked.count(trade))
        ],
        "lanes": [
            {"from_site": one, "to_site": other, "time": chance.randint(2, 6) * 10, "fleet": "Vans"}
            for one, other in permutations(SITES[:sites], 2)
            if SITES.index(other) == SITES.index(one) + 1 or chance.random() < 0.25
        ],
        "vehicles": [
            {"vehicle": f"Van {number + 1}", "fleet": "Vans", "capacity": 4}
            | {"home": chance.choice(SITES[:sites])}
            for number in range(chance.randint(1, 2 + machines // 20) if sites > 1 else 0)
        ],
        "workers": [
            {"worker": f"Setter {number + 1}", "skills": "setter"}
            for number in range(chance.choice((0, machines // 5)))
        ],
        "orders": [
            {"order": f"W{number + 100}", "product": f"P{number % 8}"} for number in range(machines)
        ],
        "routings": [],
    }
    for product in range(8):
        for site in SITES[:sites]:
            here = [trade for trade in trades if site_of[trade] == site]
            chosen = chance.sample(here, min(len(here), max(5 // sites, 1)))
            for trade in sorted(chosen, key=TRADES.index):
                step = {"product": f"P{product}", "step": 10 * (TRADES.index(trade) + 1)}
                work = {"machine": trade, "duration": chance.randint(10, 25) * picked.count(trade)}
                skill = {"skill": "setter"} if rows["workers"] and trade == trades[0] else {}
                rows["routings"].append(step | work | skill)
    return Tables({name: Table.of(name, table) for name, table in rows.items() if table})


def recording_of(tables):
    plant = build(tables)
    plan = solve(plant, method="fifo").schedule
    return Recording(plant, plan, replay(plant, plan))
