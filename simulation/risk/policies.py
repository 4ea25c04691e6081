"""The results of several policies, side by side."""

from typing import NamedTuple

import numpy as np

from instances import Table
from simulation.risk.summary import Estimate, Risk, estimate


class PolicyResult(NamedTuple):
    """A policy's `risk`, and its mean `objective` and number of `late_orders`.

    `difference` is its objective less that of the first policy, run by run. As both had the same
    luck, its margin is often far smaller than theirs.
    """

    risk: Risk
    objective: Estimate
    late_orders: Estimate
    difference: Estimate


def side_by_side(risks: dict[str, Risk]) -> dict[str, PolicyResult]:
    """The risks must be of the same replications."""
    baseline = next(iter(risks.values())).objectives
    return {
        policy: PolicyResult(
            risk,
            estimate(risk.objectives),
            estimate(risk.late_counts),
            estimate(np.subtract(risk.objectives, baseline)),
        )
        for policy, risk in risks.items()
    }


def policy_table(results: dict[str, PolicyResult]) -> Table:
    """A row for each policy: its means with their margins, and the share of runs with warnings."""
    records = []
    for policy, result in results.items():
        record: dict[str, object] = {"policy": policy, "replications": result.risk.replications}
        for name in ("objective", "difference", "late_orders"):
            record[name], record[f"{name}_margin"] = getattr(result, name)
        records.append(record | {"warned": result.risk.warned})
    return Table.of("policies", records)
