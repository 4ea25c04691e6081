"""The plant and its schedules, as checked and immutable objects."""

from instances.model.activities import all_activities
from instances.model.balances import Balance
from instances.model.balances import balances as item_balances
from instances.model.collector import collector_paused
from instances.model.evaluation import lot_completions
from instances.model.formatting import format_duration, format_number, some_of, unit_symbol
from instances.model.open_time import FOREVER, OpenTime, Span, common_open_time
from instances.model.own_columns import differ_only_in_own_cells, own_cells, own_title
from instances.model.parts import (
    Changeover,
    Delivery,
    Downtime,
    Lane,
    Machine,
    Material,
    Mode,
    Need,
    Order,
    Pin,
    Pool,
    PoolRow,
    Step,
    Task,
    TripPin,
    Vehicle,
    Worker,
)
from instances.model.pool_use import PoolUse, pool_uses
from instances.model.runs import machine_runs, run_needs
from instances.model.schedule import Key, lot_label, step_key
from instances.model.stock import STOCK_TOLERANCE, StockLevel, stock_levels

__all__ = [
    "FOREVER",
    "STOCK_TOLERANCE",
    "Balance",
    "Changeover",
    "Delivery",
    "Downtime",
    "Key",
    "Lane",
    "Machine",
    "Material",
    "Mode",
    "Need",
    "OpenTime",
    "Order",
    "Pin",
    "Pool",
    "PoolRow",
    "PoolUse",
    "Span",
    "Step",
    "StockLevel",
    "Task",
    "TripPin",
    "Vehicle",
    "Worker",
    "all_activities",
    "collector_paused",
    "common_open_time",
    "differ_only_in_own_cells",
    "format_duration",
    "format_number",
    "item_balances",
    "lot_completions",
    "lot_label",
    "machine_runs",
    "own_cells",
    "own_title",
    "pool_uses",
    "run_needs",
    "some_of",
    "step_key",
    "stock_levels",
    "unit_symbol",
]
