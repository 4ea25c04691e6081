"""Messages, figures and progress bars on the terminal."""

import json
import math
import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import TextIO

from instances import Plant
from solvers import Progress, Result
from solvers.solving import COMPILING

_MOST_LISTED = 200  # faults or notes; more would scroll the first ones out of reach
_SHOWN_ONLY_IF_WEIGHTED = ("completion", "step_completion", "setup_count")


def say(*messages: object) -> None:
    """Print to standard error. If nobody reads that any more, the work goes on."""
    try:
        for message in messages:
            print(message, file=sys.stderr, flush=True)
    except BrokenPipeError:
        _discard(sys.stderr)


def say_all(messages: Iterable[object], prefix: str = "") -> None:
    """Say each message, or the first ones and how many follow."""
    listed = list(messages)
    say(*(f"{prefix}{message}" for message in listed[:_MOST_LISTED]))
    if len(listed) > _MOST_LISTED:
        say(f"... and {len(listed) - _MOST_LISTED} more.")


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """End the block quietly if standard output is closed early, as `head` does."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        _discard(sys.stdout)


@contextmanager
def printing_afterwards(print_results: Callable[[], object]) -> Iterator[None]:
    """Write files in this block, so that a closed pipe cannot cost them.

    The results are printed even if a file cannot be written, and that error is still raised.
    """
    try:
        yield
    finally:
        with reader_may_leave():
            print_results()


def _discard(stream: TextIO) -> None:
    """Python would complain of the closed pipe again when it flushes at exit."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


def print_table(rows: Sequence[Sequence[str]], text_columns: Collection[int] = (0,)) -> None:
    """Rows in columns, of which those with figures are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(widths[index]) if index in text_columns else cell.rjust(widths[index])
            for index, cell in enumerate(row)
        )
        print("  ".join(["", *cells]).rstrip())


def formula(plant: Plant) -> str:
    """The plant's objective as a sum of weighted terms."""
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
def solve_progress(time_limit: float | None) -> Iterator[Callable[[Progress], None]]:
    """An `on_progress` for one search, which shows its time and best objective."""
    told = False
    with progress_bar(time_limit) as show:

        def report(progress: Progress) -> None:
            nonlocal told
            if progress.phase == "compiling" and not told:
                told = True
                say(COMPILING)
            best = (
                "no plan yet" if progress.objective is None else f"best {progress.objective:,.10g}"
            )
            show(progress.seconds, f"{progress.phase}: {best}, bound {_floor(progress.bound)}")

        yield report


@contextmanager
def seeds_progress(seeds: int) -> Iterator[Callable[[Progress], None]]:
    """An `on_progress` for a solve from several seeds, which counts those that have ended."""
    ended = count(1)
    with progress_bar(seeds) as show:

        def report(_progress: Progress) -> None:
            done = next(ended)
            show(done, f"{done} seeds")

        yield report


def print_result(plant: Plant, result: Result, as_json: bool) -> None:
    """A search's objective, bound, method and terms."""
    if as_json:
        names = ("objective", "bound", "status", "method", "seconds", "terms")
        print(json.dumps({name: getattr(result, name) for name in names}))
        return
    verdict = (
        "optimal" if result.status == "optimal" else f"no plan is below {_floor(result.bound)}"
    )
    print(f"{plant.name}: objective {result.objective:,.10g} ({verdict})")
    print(f"Found by {result.method} in {result.seconds:.1f} s.")
    print_terms(plant, result.terms)


def print_terms(plant: Plant, terms: dict[str, float]) -> None:
    """The terms of the objective with their weights, and the others that are of interest."""
    for term, value in terms.items():
        if term in plant.objective or (value and term not in _SHOWN_ONLY_IF_WEIGHTED):
            weight = f"  × {plant.objective[term]:g}" if term in plant.objective else ""
            print(f"  {term:<16}{value:>16,.10g}{weight}")


def _floor(bound: float) -> str:
    """Rounded down, so that it stays true."""
    return f"{math.floor(round(bound * 100, 6)) / 100:,.12g}"
