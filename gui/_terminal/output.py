"""Messages, figures and progress bars on the terminal."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from instances import Plant

if TYPE_CHECKING:
    from simulation import Risk, Run
    from solvers import Progress, Result

COMPILING = "Compiling the search for this computer. This happens once and takes up to a minute."
_MOST_LISTED = 200


def say(*messages: object) -> None:
    for message in messages:
        print(message, file=sys.stderr)


def say_all(messages: Iterable[object], prefix: str = "") -> None:
    listed = list(messages)
    say(*(f"{prefix}{message}" for message in listed[:_MOST_LISTED]))
    if len(listed) > _MOST_LISTED:
        say(f"... and {len(listed) - _MOST_LISTED} more.")


def formula(plant: Plant) -> str:
    terms = plant.objective.items()
    return " + ".join(term if weight == 1 else f"{weight:g} × {term}" for term, weight in terms)


@contextmanager
def progress_bar(total: float | None) -> Iterator[Callable[[float, str], None]]:
    """A function that shows how much is done, and a text. It does nothing without a terminal."""
    if not sys.stderr.isatty():
        yield lambda _done, _text: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.BarColumn(),
        progress.TextColumn("{task.description}"),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=total)
        yield lambda done, text: bar.update(task, completed=done, description=text)


@contextmanager
def solve_progress(time_limit: float | None) -> Iterator[Callable[["Progress"], None]]:
    told = False
    with progress_bar(time_limit) as show:

        def report(progress: "Progress") -> None:
            nonlocal told
            if progress.phase == "compiling" and not told:
                told = True
                say(COMPILING)
            best = (
                "no plan yet" if progress.objective is None else f"best {progress.objective:,.10g}"
            )
            show(progress.seconds, f"{progress.phase}: {best}, bound {progress.bound:,.10g}")

        yield report


def print_result(plant: Plant, result: "Result", as_json: bool) -> None:
    if as_json:
        names = ("objective", "bound", "status", "method", "seconds", "terms")
        print(json.dumps({name: getattr(result, name) for name in names}))
        return
    verdict = "optimal" if result.status == "optimal" else f"no plan is below {result.bound:,.10g}"
    print(f"{plant.name}: objective {result.objective:,.10g} ({verdict})")
    print(f"Found by {result.method} in {result.seconds:.1f} s.")
    _print_terms(plant, result.terms)


def print_run(plant: Plant, run: "Run", as_json: bool) -> None:
    for event in run.events:
        if event.kind == "overrun":
            excess = plant.scale.describe_length(plant.scale.rounded(event.end - event.start))
            say(f"The input of step {event.step} of {event.order} waited {excess} too long.")
    if as_json:
        print(json.dumps({"objective": run.objective, "terms": run.terms}))
    else:
        print(f"{plant.name}: objective {run.objective:,.10g}")
        _print_terms(plant, run.terms)


def print_risk(plant: Plant, risk: "Risk", as_json: bool) -> None:
    if as_json:
        summary: dict[str, Any] = {"replications": risk.replications}
        summary |= {"objective": risk.objective._asdict(), "makespan": risk.makespan._asdict()}
        summary["orders"] = {
            name: own._asdict() | {"completion": own.completion._asdict()}
            for name, own in risk.orders.items()
        }
        print(json.dumps(summary))
        return
    describe = plant.scale.describe
    mean, median, late = (describe(plant.scale.rounded(time)) for time in risk.makespan)
    print(f"{plant.name}, {risk.replications} replications")
    print(f"All is done by {mean} on average; by {median} in half, by {late} in nine of ten.")
    at_risk = sorted((own.on_time, name) for name, own in risk.orders.items() if own.on_time < 1)
    for share, name in at_risk[:_MOST_LISTED]:
        own = risk.orders[name]
        print(
            f"  {name:<24} on time {share:>4.0%} ({own.on_time_low:.0%} to {own.on_time_high:.0%})"
        )
    print(f"{len(risk.orders) - len(at_risk)} of {len(risk.orders)} orders were always on time.")


def _print_terms(plant: Plant, terms: dict[str, float]) -> None:
    for term, value in terms.items():
        if term in plant.objective or value:
            weight = f"  × {plant.objective[term]:g}" if term in plant.objective else ""
            print(f"  {term:<16}{value:>16,.10g}{weight}")
