"""The statistics of many replications."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from instances import Plant, Table
from instances.model import format_number
from simulation.risk.resources import resource_names
from simulation.risk.samples import FEWEST_FOR_A_MARGIN, Samples
from simulation.running.simulator import FuzzyMakespan

Z_95 = 1.959964  # standard errors on either side of a 95% confidence interval
_ROUGH_DIGITS = 3  # of a mean that has no margin yet
_MOST_DECIMALS = 3


class Percentiles(NamedTuple):
    """The mean of a figure, and what 10%, 50% and 90% of the replications stay within."""

    mean: float
    p10: float
    p50: float
    p90: float


class Estimate(NamedTuple):
    """A `mean`, give or take `margin` with 95% confidence. That is None after too few runs."""

    mean: float
    margin: float | None

    def describe(self, signed: bool = False) -> str:
        """Such as "1,240 ± 35": to two digits of the margin, as more would be noise."""
        sign = "+" if signed and self.mean > 0 else ""
        if self.margin is None:
            return sign + format_number(float(f"{self.mean:.{_ROUGH_DIGITS}g}"))
        if not self.margin:
            return sign + format_number(self.mean)
        decimals = min(max(1 - math.floor(math.log10(self.margin)), 0), _MOST_DECIMALS)
        return f"{sign}{self.mean:,.{decimals}f} ± {self.margin:,.{decimals}f}"


class OrderRisk(NamedTuple):
    """The share of replications `on_time`, with its 95% Wilson interval.

    `overrun` is the share in which one of the order's waiting limits was passed.
    """

    on_time: float
    on_time_low: float
    on_time_high: float
    overrun: float
    completion: Percentiles


class ResourceRisk(NamedTuple):
    """Means over the replications: the share of open time taken, and the `lateness` caused."""

    utilisation: float
    lateness: float
    lateness_share: float


@dataclass(frozen=True)
class Risk:
    """What many replications of a plan have shown.

    `objectives` has each one's objective, by the number that `replay` takes, and `makespans` its
    makespan, and `late_counts` its number of late orders. `warned` is the share of them that had
    warnings.
    """

    objectives: tuple[float, ...]
    makespans: tuple[float, ...]
    fuzzy_makespan: FuzzyMakespan
    orders: dict[str, OrderRisk]
    resources: dict[str, ResourceRisk]
    warned: float
    late_counts: tuple[int, ...] = ()

    @property
    def replications(self) -> int:
        """How many were made."""
        return len(self.objectives)

    @property
    def objective(self) -> Percentiles:
        """The distribution of the objective."""
        return _percentiles(np.array(self.objectives))

    @property
    def makespan(self) -> Percentiles:
        """The distribution of the makespan."""
        return _percentiles(np.array(self.makespans))

    @property
    def worst(self) -> int:
        """The number of the replication with the worst objective."""
        return int(np.argmax(self.objectives))


def summarise(plant: Plant, samples: Samples, fuzzy: FuzzyMakespan) -> Risk:
    """The statistics of the samples."""
    dues = [math.inf if order.due is None else order.due for order in plant.orders.values()]
    is_late = samples.completion > np.array(dues)
    count = len(is_late)
    columns = (
        (~is_late).mean(axis=0).tolist(),
        samples.overrun.mean(axis=0).tolist(),
        _percentiles_by_column(samples.completion),
    )
    orders = {
        name: OrderRisk(share, *wilson(share, count), overrun, completion)
        for name, share, overrun, completion in zip(plant.orders, *columns, strict=True)
    }
    loads = samples.utilisation.mean(axis=0)
    caused = samples.lateness.mean(axis=0)
    resources = {
        name: ResourceRisk(float(load), float(late), float(late / (caused.sum() or 1)))
        for name, load, late in zip(resource_names(plant), loads, caused, strict=True)
    }
    objectives = tuple(samples.objective.tolist())
    makespans = tuple(samples.completion.max(axis=1).tolist())
    warned = float(samples.warned.mean())
    late_counts = tuple(is_late.sum(axis=1).tolist())
    return Risk(objectives, makespans, fuzzy, orders, resources, warned, late_counts)


def estimate(values: ArrayLike) -> Estimate:
    """The mean of independent values, with Student's t by its Cornish-Fisher expansion."""
    sample = np.asarray(values, dtype=float)
    mean = _tidy(sample.mean())
    if len(sample) < FEWEST_FOR_A_MARGIN:
        return Estimate(mean, None)
    freedom = len(sample) - 1
    first_term = (Z_95**3 + Z_95) / 4
    second_term = (5 * Z_95**5 + 16 * Z_95**3 + 3 * Z_95) / 96
    errors = Z_95 + first_term / freedom + second_term / freedom**2
    return Estimate(mean, errors * float((sample - sample[0]).std(ddof=1)) / math.sqrt(len(sample)))


def wilson(share: float, count: int) -> tuple[float, float]:
    """The 95% score interval of a share (Wilson 1927)."""
    weight = Z_95**2 / count
    middle = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return middle - half if share > 0 else 0.0, middle + half if share < 1 else 1.0


def _percentiles(values: np.ndarray) -> Percentiles:
    return _percentiles_by_column(values[:, np.newaxis])[0]


def _percentiles_by_column(values: np.ndarray) -> list[Percentiles]:
    figures = np.vstack([values.mean(axis=0), np.percentile(values, [10, 50, 90], axis=0)])
    return [Percentiles(*map(_tidy, column)) for column in figures.T.tolist()]


def _tidy(figure: float) -> float:
    return float(f"{figure:.12g}")


def order_table(plant: Plant, risk: Risk) -> Table:
    """A row for each order: its odds of being on time, and when it is likely to be complete."""
    records = []
    for name, figures in risk.orders.items():
        record = {"order": name, "due": plant.orders[name].due, **figures._asdict()}
        times = {
            f"completion_{key}": time for key, time in record.pop("completion")._asdict().items()
        }
        dates = {f"{key}_at": plant.scale.date(time) for key, time in times.items()}
        records.append(record | times | (dates if plant.scale.start else {}))
    return Table.of("orders", records)


def resource_table(risk: Risk) -> Table:
    """A row for each machine, vehicle, worker and pool: its utilisation and lateness caused."""
    rows = ({"resource": name, **figures._asdict()} for name, figures in risk.resources.items())
    return Table.of("resources", rows)


def replication_table(risk: Risk) -> Table:
    """A row for each replication: its objective and its makespan."""
    rows = enumerate(zip(risk.objectives, risk.makespans, strict=True))
    records = ({"replication": n, "objective": value, "makespan": end} for n, (value, end) in rows)
    return Table.of("replications", records)
