"""Work on many cores or many machines, behind one `concurrent.futures.Executor`."""

from collections.abc import Iterator
from contextlib import contextmanager

from solvers.parallel.interrupt import stopping_on_interrupt
from solvers.parallel.local import InlinePool, ProcessPool, cores
from solvers.parallel.pool import WorkerPool, stop_requested
from solvers.parallel.shared import Shared
from solvers.parallel.spawning import SPAWN

__all__ = [
    "SPAWN",
    "Shared",
    "WorkerPool",
    "cores",
    "open_pool",
    "stop_requested",
    "stopping_on_interrupt",
]


@contextmanager
def open_pool(cluster: str | None = None, processes: int | None = None) -> Iterator[WorkerPool]:
    """The Dask cluster at an address, or else `processes` on this computer, by default one a core.

    With one process, tasks run in the caller's own. Leaving the block abandons unfinished tasks.
    Raises InputError if the cluster cannot be used, at the start or later.
    """
    pool: WorkerPool
    if cluster:
        from solvers.parallel.cluster import ClusterPool

        pool = ClusterPool(cluster)
    else:
        count = cores() if processes is None else processes
        pool = ProcessPool(count) if count > 1 else InlinePool()
    with pool:
        yield pool
