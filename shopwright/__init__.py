"""Shopwright schedules a plant's orders, simulates the plan, and replans when things go wrong.

    plant = shopwright.load("example:supply-chain")
    result = shopwright.solve(plant, time_limit=5)
    shopwright.write_schedule(plant, result.schedule, "plan.xlsx")

Only the names in `__all__` are promised to stay. numpy, numba and Qt load when first needed.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from shopwright.shadowing import refuse_hidden_packages

refuse_hidden_packages()

from gui import run as open_window
from instances import (
    Activity,
    Evaluation,
    Explosion,
    Fault,
    InputError,
    Plant,
    Requirement,
    Schedule,
    Table,
    Tables,
    Violation,
    build,
    check,
    evaluate,
    explode,
    generate,
    load,
    read_schedule,
    read_tables,
    write_schedule,
    write_tables,
)
from instances.studies import Answer, SolvedStudy, StudyProgress
from shopwright.charts import export_chart
from shopwright.mornings import next_morning
from shopwright.planning import replan, solve
from shopwright.robustness import make_robust
from shopwright.studies import run_study, write_study
from solvers import NoScheduleError, Progress, Result, methods

__version__ = "0.1.0"

__all__ = [
    "Activity",
    "Advice",
    "Answer",
    "Breakdown",
    "Changes",
    "Comparison",
    "Evaluation",
    "Explosion",
    "Fault",
    "InputError",
    "LateDelivery",
    "Morning",
    "NoScheduleError",
    "Offer",
    "Plant",
    "Progress",
    "Promise",
    "Remedy",
    "Replan",
    "Requirement",
    "Result",
    "Risk",
    "Run",
    "RushOrder",
    "Schedule",
    "SolvedStudy",
    "StepReport",
    "StudyProgress",
    "Table",
    "Tables",
    "Violation",
    "advise",
    "build",
    "check",
    "compare",
    "compare_policies",
    "evaluate",
    "explode",
    "export_chart",
    "generate",
    "load",
    "make_robust",
    "methods",
    "next_morning",
    "open_window",
    "promise",
    "read_schedule",
    "read_tables",
    "replan",
    "replay",
    "replicate",
    "run_study",
    "solve",
    "write_schedule",
    "write_study",
    "write_tables",
]

if TYPE_CHECKING:
    from simulation import Risk, Run, replay, replicate
    from simulation.comparing import Comparison, compare
    from simulation.promising import Promise, promise
    from simulation.replanning import (
        Breakdown,
        Changes,
        LateDelivery,
        Morning,
        Replan,
        RushOrder,
        StepReport,
    )
    from simulation.risk import Offer, compare_policies
    from solvers.advising import Advice, Remedy, advise
else:
    _LATE_SOURCES = (
        "solvers.advising",
        "simulation",
        "simulation.replanning",
        "simulation.risk",
        "simulation.comparing",
        "simulation.promising",
    )

    def __getattr__(name: str) -> object:
        """These names wait until they are used: they would double the import time."""
        if name in __all__:
            for source in _LATE_SOURCES:
                if name in (module := import_module(source)).__all__:
                    return getattr(module, name)
        raise AttributeError(f"module 'shopwright' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
