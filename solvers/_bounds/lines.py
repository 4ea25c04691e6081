"""Two machines that orders pass in turn, as a flow shop of their own."""

from collections import Counter
from itertools import permutations

import numpy as np

from solvers._bounds.clocks import Indexes
from solvers._bounds.stages import Shop

_MOST_PAIRS, _MOST_JOBS_IN_ALL = 450, 250_000


def two_machine_makespan(shop: Shop) -> float:
    """Johnson's rule (1954), with the lags of Mitten (1959) where no order may overtake."""
    plant = shop.plant
    alone = [s for s in shop.stages if s.width == 1 and s.machines and not s.machines[0].batches]
    if len(alone) < 2:
        return 0.0
    average = sum(len(stage.tasks) for stage in alone) / len(alone)
    pairs = min(_MOST_PAIRS, _MOST_JOBS_IN_ALL / average)
    busiest = sorted(alone, key=lambda stage: -stage.work.sum())[: max(2, int(pairs**0.5))]
    breaks = [task.last or task.outputs != (task.index + 1,) for task in plant.tasks]
    chain_of = np.cumsum([0, *breaks[:-1]])
    sets_with = Counter(name for names in shop.by_machines for name in names)
    visits, lines = [], []
    for stage in busiest:
        (machine,), tasks = stage.machines, stage.tasks[stage.work > 0]
        visit = np.full(chain_of[-1] + 1, -1)
        visit[chain_of[tasks]] = tasks
        visits.append(visit)
        # A line's rule binds only an order's first visit, and not what has started already.
        once = len(np.unique(shop.order_of[stage.tasks])) == len(stage.tasks)
        lines.append(machine.line * (once and sets_with[machine.name] == 1 and not plant.actuals))
    best = 0.0
    for one, other in permutations(range(len(busiest)), 2):
        both = (visits[one] >= 0) & (visits[one] < visits[other])
        if np.count_nonzero(both) > 1:
            in_line = bool(lines[one]) and lines[one] == lines[other]
            best = max(best, _johnson(shop, visits[one][both], visits[other][both], in_line))
    return best


def _johnson(shop: Shop, firsts: Indexes, seconds: Indexes, in_line: bool) -> float:
    tails = shop.tails(across_orders=True)
    first, second = shop.work[firsts], shop.work[seconds]
    lag = tails[firsts] - tails[seconds] - second
    if not in_line:
        lag = np.full_like(lag, lag.min())
    late = first > second
    order = np.lexsort((np.where(late, -(second + lag), first + lag), late))
    through = np.cumsum(first[order]) + lag[order] + np.cumsum(second[order][::-1])[::-1]
    return float(shop.head[firsts].min() + through.max() + tails[seconds].min())
