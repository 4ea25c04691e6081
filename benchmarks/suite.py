"""The default search beside PyJobShop, on a suite of plants with best known values.

    python benchmarks/suite.py SUITE [--family NAME ...] [--seconds S] [--seeds N] [--no-peer]

SUITE is a folder with suite.csv (family, plant, best_known) and plants/. The peer needs the extra
`benchmarks`. Compiling and the peer's model building are not counted.
"""

import argparse
import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

sys.path.insert(0, str(Path(__file__).parents[1]))

import instances
import solvers


def summary(gaps: list[float | None]) -> str:
    found = [gap for gap in gaps if gap is not None]
    parts = [f"{fmean(found):.2%}"] if found else []
    if len(found) < len(gaps):
        parts.append(f"no plan on {len(gaps) - len(found)} of {len(gaps)}")
    return ", ".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suite", type=Path)
    parser.add_argument("--family", nargs="+", metavar="NAME", help="or names of plants")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    with (options.suite / "suite.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    ours: dict[str, list[float | None]] = defaultdict(list)
    peers: dict[str, list[float | None]] = defaultdict(list)
    for row in rows:
        if options.family and not {row["family"], row["plant"]} & {*options.family}:
            continue
        plant, best = (
            instances.load(options.suite / "plants" / row["plant"]),
            float(row["best_known"]),
        )
        results = [
            solvers.solve(plant, time_limit=options.seconds, threads=options.threads, seed=seed)
            for seed in range(options.seeds)
        ]
        objective = fmean(result.objective for result in results)
        ours[row["family"]].append(objective / best - 1)
        line = f"{row['plant']:<20}{best:>9.0f}{objective:>11.1f}{objective / best - 1:>9.2%}"
        line += f"  bound {results[0].bound:<10.0f}{results[0].seconds:>6.2f} s"
        if not options.no_peer:
            from benchmarks.peer import solve_with_pyjobshop

            # CP-SAT's mix of strategies needs eight workers, which can pay even on fewer cores.
            tries = (solve_with_pyjobshop(plant, options.seconds, n) for n in {options.threads, 8})
            peer = min(filter(None, tries), default=None)
            peers[row["family"]].append(peer and peer / best - 1)
            line += f"  PyJobShop {peer or 'no plan'}"
        print(line, flush=True)
    print("\n| family | plants | Shopwright | PyJobShop |\n|---|---|---|---|")
    for family, gaps in ours.items():
        print(f"| {family} | {len(gaps)} | {summary(gaps)} | {summary(peers[family])} |")


if __name__ == "__main__":
    main()
