"""Against a real scheduler and real worker processes, all on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest

import simulation
import solvers
from instances import InputError, load
from instances.examples import locate
from solvers import installation
from solvers.experiments import Experiment, instances_of, run_experiment
from solvers.parallel import cluster as cluster_module
from solvers.parallel import open_pool
from solvers.solving.seeds import solve_seeds
from tests.experiments import pool_tasks

ROOT = Path(__file__).parents[2]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self):
        card = self.folder / "scheduler.json"
        self.scheduler = self._run("scheduler", "--port", "0", "--scheduler-file", str(card))
        while not (card.exists() and card.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(card.read_text())["address"]

    def _run(self, role, *arguments):
        private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *private],
            cwd=self.folder,
            env=os.environ
            | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process

    def two_workers(self):
        """Start as many as it takes to have two, and wait until they have joined."""
        from distributed import Client

        workers = [process for process in self.processes[1:] if process.poll() is None]
        while len(workers) < 2:
            workers.append(self._run("worker", self.address, "--nthreads", "1", "--no-nanny"))
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        return workers


@contextmanager
def started(folder):
    pytest.importorskip("distributed")
    cluster = Cluster(folder)
    try:
        cluster.start()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.fixture(scope="module")
def plant():
    return load(locate("example:supply-chain"))


def test_a_worker_lost_in_the_middle_of_a_task_loses_no_result(cluster, tmp_path):
    workers = cluster.two_workers()
    task = partial(pool_tasks.square_but_die_once, tmp_path / "died")
    with open_pool(cluster.address) as pool:
        assert pool.workers == 2
        assert list(pool.in_order(task, range(20))) == [number**2 for number in range(20)]
    assert [worker.poll() for worker in workers].count(None) == 1


def test_stop_reaches_the_workers(cluster, tmp_path):
    cluster.two_workers()
    task = partial(pool_tasks.wait_for_stop, tmp_path)
    with open_pool(cluster.address) as pool:
        done = dict(pool.completed(task, range(50), lambda: len(list(tmp_path.iterdir())) >= 2))
    assert len(done) == 2


def test_seeds_give_the_same_schedules_as_here(cluster, plant):
    cluster.two_workers()
    here = [solvers.solve(plant, seed=seed, iterations=300, threads=1) for seed in range(3)]
    there = solve_seeds(plant, range(3), cluster=cluster.address, iterations=300)
    assert [result.schedule for result in there] == [result.schedule for result in here]


def test_replications_are_the_same_as_here_though_a_worker_is_lost(cluster, plant):
    victim = cluster.two_workers()[0]
    schedule = solvers.solve(plant, method="edd").schedule
    done_when_lost = []

    def lose_a_worker(done):
        if done and not done_when_lost:
            done_when_lost.append(done)
            victim.kill()
            victim.wait()

    here = simulation.replicate(plant, schedule, 500, seed=4, processes=1)
    there = simulation.replicate(
        plant, schedule, 500, seed=4, cluster=cluster.address, on_progress=lose_a_worker
    )
    assert done_when_lost[0] < 250
    assert there == here
    assert here.makespan.p90 > here.makespan.p50


def test_no_workers_and_then_no_scheduler_are_explained(tmp_path, monkeypatch):
    with started(tmp_path) as empty:
        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "SECONDS_WITHOUT_WORKERS", 0.5)
            with pytest.raises(InputError, match="no workers"), open_pool(empty.address) as pool:
                list(pool.completed(pool_tasks.square, [1]))
        with pytest.raises(InputError, match="was lost"), open_pool(empty.address) as pool:
            list(pool.completed(pool_tasks.square, [1], empty.scheduler.kill))


def closed_address():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{listener.getsockname()[1]}"


def test_an_unreachable_cluster_is_explained(plant, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    address = closed_address()
    with pytest.raises(InputError, match=f"No Dask scheduler answers at tcp://{address}"):
        solve_seeds(plant, [1], cluster=address)


@pytest.mark.parametrize("address", ["127.0.0.1", ":", "127.0.0.1:port", "tcp://", "[", " "])
def test_what_is_no_address_is_refused_before_any_connection(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="tcp://HOST:PORT"), open_pool(address):
        pass


def test_a_missing_extra_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="not installed"), open_pool(closed_address()):
        pass


def test_an_experiment_gives_the_same_runs_as_here(cluster, tmp_path):
    cluster.two_workers()
    design = Experiment(instances_of("job-shop:jobs=4", 2), ["spt", "general"], iterations=100)
    here = run_experiment(design, tmp_path / "here.csv", processes=1)
    there = run_experiment(design, tmp_path / "there.csv", cluster=cluster.address)
    assert there.complete
    assert [run.objective for run in there.runs] == [run.objective for run in here.runs]


def test_a_worker_with_other_code_is_refused(cluster, tmp_path, monkeypatch):
    """The workers have the real code, and this process seems to have a copy with one change."""
    cluster.two_workers()
    for package in ("instances", "solvers", "simulation"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(installation, "_ROOT", tmp_path)
    monkeypatch.setattr(cluster_module, "code_digest", installation.code_digest.__wrapped__)
    file = tmp_path / "simulation/work/durations.py"
    file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    with open_pool(cluster.address) as pool:
        assert list(pool.in_order(abs, [-1])) == [1]
        file.write_bytes(file.read_bytes() + b"SPREAD = 2")
        with pytest.raises(InputError, match="another version of Shopwright"):
            list(pool.in_order(abs, [-1]))
