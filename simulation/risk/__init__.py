"""Running plans many times, to see how they stand up to random delay."""

from simulation.risk.policies import PolicyResult, policy_table
from simulation.risk.replications import compare_policies, replicate
from simulation.risk.robust import SECONDS_A_SEARCH, Offer, make_robust
from simulation.risk.samples import Conditions
from simulation.risk.summary import (
    Estimate,
    Risk,
    estimate,
    order_table,
    replication_table,
    resource_table,
)

__all__ = [
    "SECONDS_A_SEARCH",
    "Conditions",
    "Estimate",
    "Offer",
    "PolicyResult",
    "Risk",
    "compare_policies",
    "estimate",
    "make_robust",
    "order_table",
    "policy_table",
    "replicate",
    "replication_table",
    "resource_table",
]
