"""Planning again from a moment at which some work is done and something has gone wrong."""

from simulation.replanning.changes import (
    CHANGE_LABELS,
    Changes,
    describe_changes,
    describe_order,
    describe_row,
    orders_by_concern,
)
from simulation.replanning.disruptions import (
    Breakdown,
    Disruption,
    LateDelivery,
    RushOrder,
    tables_at,
)
from simulation.replanning.facts import Facts
from simulation.replanning.morning import (
    Morning,
    conclusions,
    floor_progress,
    likely_now,
    next_morning,
    read_now,
    with_frozen,
)
from simulation.replanning.outlook import Outlook
from simulation.replanning.pause import Pause
from simulation.replanning.progress import FloorProgress
from simulation.replanning.reports import State, StepReport, with_report
from simulation.replanning.reschedule import Replan, replan

__all__ = [
    "CHANGE_LABELS",
    "Breakdown",
    "Changes",
    "Disruption",
    "Facts",
    "FloorProgress",
    "LateDelivery",
    "Morning",
    "Outlook",
    "Pause",
    "Replan",
    "RushOrder",
    "State",
    "StepReport",
    "conclusions",
    "describe_changes",
    "describe_order",
    "describe_row",
    "floor_progress",
    "likely_now",
    "next_morning",
    "orders_by_concern",
    "read_now",
    "replan",
    "tables_at",
    "with_frozen",
    "with_report",
]
