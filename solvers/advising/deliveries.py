"""An earlier delivery."""

from collections.abc import Iterator, Sequence

from instances import Plant, edits
from instances.model import STOCK_TOLERANCE, Delivery, StockLevel, Task, stock_levels
from instances.tables import to_text
from solvers.advising.workload import Proposal, Workload

# Two of an item's deliveries are tried, as it may have one every day. They do not crowd out the
# busiest resources, so their pressure counts by these shares.
_PRESSURES = 0.8, 0.4


def earlier_deliveries(workload: Workload) -> Iterator[Proposal]:
    """Those that work waits for longest, each brought forward to when its orders are released."""
    plant = workload.plant
    for item, levels in stock_levels(plant, workload.schedule).items():
        ranked: list[tuple[float, Proposal]] = []
        for delivery in plant.stock:
            if delivery.item == item and delivery.at > plant.now:
                ranked += _brought_forward(plant, delivery, levels)
        ranked.sort(key=lambda entry: -entry[0])
        for (_, proposal), share in zip(ranked, _PRESSURES, strict=False):
            yield proposal._replace(pressure=share * proposal.pressure)


def _brought_forward(
    plant: Plant, delivery: Delivery, levels: Sequence[StockLevel]
) -> Iterator[tuple[float, Proposal]]:
    """The proposal, with how much waiting it could end; nothing if no step waits."""
    waiting = [
        (start, task, ready)
        for start, task in _takers(delivery, levels)
        if (ready := max(task.release, plant.now)) < delivery.at
    ]
    if not waiting:
        return
    wanted = min(ready for _, _, ready in waiting)
    # What is used as soon as it comes was waited for. What lies about for long hardly was.
    pressure = (delivery.at - wanted) / (waiting[0][0] - wanted)
    wait = sum(task.order.weight * (delivery.at - ready) for _, task, ready in waiting)
    scale = plant.scale
    moment = scale.date(wanted)
    is_exact = moment is not None and scale.rounded(scale.time_of(moment)) == wanted
    cell = delivery.row, "at", to_text(moment if is_exact else wanted)
    title = (
        f"{delivery.item} delivered at {scale.describe(wanted)}, not {scale.describe(delivery.at)}"
    )
    tables = edits.set_cells(plant.tables, "stock", [cell])
    yield pressure * wait, Proposal("delivery", delivery.item, title, tables, pressure)


def _takers(delivery: Delivery, levels: Sequence[StockLevel]) -> Iterator[tuple[float, Task]]:
    """The steps that live on a delivery, with their starts, if older stock is used first."""
    older = None
    for level in levels:
        if level.time < delivery.at:
            continue
        takes = [(task, dict(task.takes)[delivery.item]) for task in level.takers]
        if older is None:
            older = level.quantity + sum(taken for _, taken in takes) - delivery.quantity
        for task, taken in takes:
            if older + delivery.quantity <= STOCK_TOLERANCE:
                return
            older -= taken
            if older < -STOCK_TOLERANCE:
                yield level.time, task
