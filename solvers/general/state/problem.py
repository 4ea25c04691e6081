"""A plant as arrays, which no search changes.

An activity is a task, a terminal or a load, in that order; tasks have their indexes in the plant.
A terminal stands for a lot's origin, its destination, or its going into stock. An output has a load
for each site to which a vehicle might take it. Times are ticks, -1 is none, and `x_from`, `x_to`
delimit a range.
"""

from dataclasses import dataclass
from typing import Any

from solvers.kernel_tools.bundles import Bundle
from solvers.kernel_tools.records import Array, record

SINGLE, SERIAL_BATCH, PARALLEL_BATCH, SHARED, VEHICLE, NO_MACHINE, WORKER, POOL, ITEM = range(9)
CONSTANT_LAG, BETWEEN_SITES, TO_LOAD, FROM_LOAD = range(4)

ACTIVITY = record(
    # A fixed activity has begun already, and keeps `old_start`, `old_end` and `old_resource`.
    # Another has these from the plan that is being revised.
    ticks="release transfer pin least_work least_busy old_start old_end",
    reals="room weight",
    # `site` and `clock` are those that all its modes share, else -1 and 0. A load takes the output
    # of `source` to `goal`. `chain` numbers the tasks that cannot wait for each other, and `rank`
    # is its place in an order in which each activity follows its inputs. A load may be pinned to a
    # `vehicle`.
    indexes="order lot family site clock source goal vehicle chain rank old_resource old_crew "
    "modes_from modes_to inputs_from inputs_to outputs_from outputs_to loads_from loads_to "
    "crew_min crew_max able_from able_to crew_pool duties_from setup_duties_from "
    "takes_from takes_to gives_from gives_to",
    # The end of a closer may be its order's completion; the start of one that `opens_order` may
    # begin its flow time. A priced one has costs or faults itself.
    # One that holds back has a waiting limit, or input from a machine that holds its output.
    flags="fixed closer opens_order priced holds_back",
)
# With a crew, the work is at `crew_work[crew_work_from + crew - crew_min]`.
# The shares of its work are those for the pieces that it sends ahead, and for one piece.
MODE = record(
    ticks="work",
    reals="lead_share unit_share",
    indexes="resource crew_work_from needs_from needs_to",
)
LINK = record(
    # Goods go from `source` to `target`. Which links count depends on the sites: see transport.
    ticks="lag max_wait",
    # With `pieces_ahead`, the target may start early, but must have these left at the end.
    reals="pieces_ahead",
    indexes="source target kind",
    # A `notice` moves no goods, and tells only of a lot's completion.
    flags="changes_machine notice",
)
ORDER = record(
    # `early_weight` is what a tick of earliness costs in the objective.
    # A completion within `margin` of `deadline` costs a part of `risk`, and a later one all of it.
    ticks="due deadline margin",
    reals="weight early_weight risk",
    indexes="tasks_from tasks_to closers_from closers_to",
)
LOT = record(
    indexes="queue tasks_from tasks_to",
    # Two of its steps may run on one machine; it is in a queue or may pass along a line.
    flags="revisits keeps_turns",
)
RESOURCE = record(
    # All that is reported of it is over at `free_from`; a vehicle is then at `site`.
    ticks="batch_setup maintenance_every free_from",
    reals="capacity run_cost maintenance_base maintenance_rate",
    # A vehicle's hours are its `departure_clock`. A pool has rows if its amount changes by shift.
    # A priced run pays `weights.overrun` for the square of its time outside the `safe_clock`.
    indexes="kind site clock departure_clock safe_clock setup_table setups_from setups_width line "
    "rows_from rows_to deliveries_from deliveries_to gifts_from gifts_to",
    flags="mix_families holds_output must_use can_pause counts_setups keeps_turns has_ring",
)
NEED = record(reals="amount", indexes="pool")
NEEDS = record(indexes="needs_from needs_to")
POOL_ROW = record(reals="amount", indexes="clock")
# `followers` has a bit for each step of the task's lot that cannot end before the task starts.
TAKE = record(ticks="followers", reals="quantity", indexes="task item")
GIFT = record(reals="quantity", indexes="activity item")
DELIVERY = record(ticks="at", reals="total")
LANE = record(ticks="time empty_drive", indexes="fleet_from fleet_to")
CLOCK = record(ticks="repeat_from period open_per_period", indexes="stretches_from stretches_to")
STRETCH = record(ticks="start end open_before")
# The objective's weights; those of times are for one tick.
WEIGHTS = record(
    reals="makespan completion step_completion tardiness late_orders max_tardiness "
    "earliness flow_time setup_time setup_count cost stability overrun"
)


@dataclass(frozen=True, eq=False)
class Problem(Bundle):
    """All that the kernels know of a plant."""

    activities: Array
    modes: Array
    crew_work: Array
    links: Array  # by target
    outputs: Array  # the indexes of the links, by source
    orders: Array
    lots: Array
    closers: Array
    chain_tasks: Array  # chain by chain, each task after its inputs
    chain_edges: Array  # where each chain begins in `chain_tasks`, and the last one ends
    resources: Array  # the machines, one for no machine, the vehicles, workers, pools and items
    setups: Array
    setup_index: Array
    needs: Array
    setup_needs: Array  # cell for cell like `setups`, or empty
    pool_rows: Array
    takes: Array  # by task
    gifts: Array  # by item
    given_items: Array  # their items, by activity
    deliveries: Array  # by item and time
    lanes: Array  # [from site, to site]
    able: Array  # the workers of each skill
    old_workers: Array  # by duty: the crews in the plan that is being revised
    clocks: Array  # clock 0 is always open
    stretches: Array
    weights: Any
    has_supplies: int  # whether any run needs a pool or an item
    has_pool_shifts: int
    waiting_pays: int  # whether a later start can lower the objective
    now: int
    typical_work: float
    task_count: int
    terminals_to: int
    no_machine: int
    takes_from: int  # the node of the first take
    heads_from: int  # the node of the first resource's head
    orders_from: int  # the node of the first order
