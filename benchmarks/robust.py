"""Orders late on average under each plant's own plan, our plain plan, and our robust one.

    python benchmarks/robust.py FOLDER [--plants PATTERN ...] [--spread 0.2] [--seed 0]

FOLDER has plants, each with a plan NAME.schedule.csv beside it. `--plants "*-250" "*-250-tight"`
takes all of 250 orders, and about a quarter of an hour. All three plans are simulated on the same
replications, which the search has not seen. The seconds are those of `make_robust`, its own
simulation of two plans included.
"""

import argparse
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import shopwright

USUAL_PLANTS = ("ovens-250", "mixed-250", "everything-250", "plain-250-tight")


def late_orders(risk: shopwright.Risk) -> float:
    return sum(1 - order.on_time for order in risk.orders.values())


def measure(folder: Path, options: argparse.Namespace) -> str:
    plant = shopwright.load(folder)
    given = shopwright.read_schedule(plant, folder.with_name(f"{folder.name}.schedule.csv"))
    luck = {"spread": options.spread, "seed": options.seed}
    plain = shopwright.solve(plant, seed=options.seed).schedule
    shopwright.solve(plant, method="general", iterations=1)  # so that no compiling is timed
    began = time.perf_counter()
    offer = shopwright.make_robust(
        plant, plain, options.replications, iterations=options.iterations, **luck
    )
    seconds = time.perf_counter() - began
    if offer is None:
        raise KeyboardInterrupt
    risks = (
        shopwright.replicate(plant, given, options.replications, **luck),
        offer.current,
        offer.risk if offer.is_better else offer.current,
    )
    cells = (f"{late_orders(risk):.1f} ({risk.objective.mean:,.0f})" for risk in risks)
    return f"| {folder.name} | {' | '.join(cells)} | {seconds:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plants", nargs="+", default=USUAL_PLANTS, metavar="PATTERN")
    parser.add_argument("--spread", type=float, default=0.2)
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--iterations", type=int, help="of the robust search, in place of its time")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    found = [path for pattern in options.plants for path in sorted(options.folder.glob(pattern))]
    if not (folders := [path for path in found if path.is_dir()]):
        parser.error(f"{options.folder} has no folder like {', '.join(options.plants)}.")
    print("Orders late on average, and in brackets the mean objective.\n")
    print("| plant | given plan | plain plan | robust plan | seconds |\n|---|---|---|---|---|")
    for folder in folders:
        print(measure(folder, options), flush=True)


if __name__ == "__main__":
    main()
