"""Making an experiment's runs, on this computer or a cluster."""

import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from instances import InputError, Plant
from solvers.experiments.design import Experiment, Trial
from solvers.experiments.report import Report, TrialResult
from solvers.experiments.runs_file import RunsFile
from solvers.parallel import Shared, cores, open_pool, stop_requested, stopping_on_interrupt
from solvers.proofs import refutes
from solvers.solving.results import NoScheduleError
from solvers.solving.solve import solve

_PAUSE_A_RUN = 1e-4  # seconds between reports, as a report's cost grows with its runs


def run_experiment(
    experiment: Experiment,
    path: str | Path,
    *,
    fresh: bool = False,
    cluster: str | None = None,
    processes: int | None = None,
    on_progress: Callable[[Report], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Report:
    """Make the runs that the CSV file at `path` lacks, or with `fresh` all, and add them to it.

    Each run has one thread. Ctrl-C or `should_stop` drops the runs under way, as they have not had
    their time.
    """
    if processes is not None and processes < 1:
        raise InputError("The number of processes must be 1 or more.")
    trials = experiment.trials()
    runs_file = RunsFile(path)
    stored = {} if fresh else runs_file.runs()
    runs = {
        trial.key: stored[trial.key]._replace(
            group=trial.instance.group, instance=trial.instance.name
        )
        for trial in trials
        if trial.key in stored
    }
    resumed = len(runs)
    reported = time.monotonic()
    missing = [trial for trial in trials if trial.key not in runs]

    def report() -> Report:
        return Report(
            tuple(runs[trial.key] for trial in trials if trial.key in runs), len(trials), resumed
        )

    count = min(processes or cores(), len(missing))
    with open_pool(cluster if missing else None, count) as pool:
        runs_file.rewrite(report().table().rows, without=(trial.key for trial in missing))
        if on_progress:
            on_progress(report())
        with stopping_on_interrupt(should_stop) as stopped:
            for _, run in pool.completed(_attempt, _tasks(experiment, missing), stopped):
                if run is None:
                    continue
                runs_file.add(run)
                runs[run.key] = run
                if on_progress and time.monotonic() - reported > _PAUSE_A_RUN * len(trials):
                    on_progress(report())
                    reported = time.monotonic()
    runs.update(_false_proofs_withdrawn(report()))
    runs_file.rewrite(report().table().rows)
    return report()


def _false_proofs_withdrawn(report: Report) -> dict[str, TrialResult]:
    """By key, the runs whose bound another run's plan beats, each now without a bound."""
    return {
        run.key: run._replace(bound=None, status="feasible")
        for run in report.runs
        if run.bound is not None
        and run.objective is not None
        and refutes(report.best_objectives[run.instance], run.bound, f"a run of {run.method}")
    }


def _tasks(
    experiment: Experiment, trials: list[Trial]
) -> Iterator[tuple[Shared[Plant], TrialResult]]:
    """Each trial's plant, and its row with no outcome yet."""
    for instance, its_trials in itertools.groupby(trials, key=lambda trial: trial.instance):
        plant = Shared(instance.plant)
        for key, _, method, seed in its_trials:
            what = instance.group, instance.name, method, seed
            yield plant, TrialResult(*what, "", None, None, None, *experiment.limits, "", key)


def _attempt(task: tuple[Shared[Plant], TrialResult]) -> TrialResult | None:
    shared, run = task
    plant = shared.get()
    try:
        result = solve(
            plant,
            method=run.method,
            seed=run.seed,
            time_limit=run.time_limit,
            iterations=run.iterations,
            threads=1,
            should_stop=stop_requested,
        )
    except (InputError, NoScheduleError) as error:
        status = "unsuited" if isinstance(error, InputError) else "failed"
        run = run._replace(status=status, note=" ".join(str(error).split()))
    else:
        run = run._replace(
            status=result.status,
            objective=result.objective,
            bound=result.bound,
            seconds=result.seconds,
        )
    return None if stop_requested() else run
