"""Compiling the searches from the first start, so that the first Solve need not."""

from gui.jobs import compiling
from gui.work.worker import BackgroundJob, WorkerProcess


class BackgroundCompiler(WorkerProcess):
    """A process of low priority, which ends when all is compiled or its window closes.

    A solve takes from the cache what is ready, and waits only for a kernel that it needs.
    """

    def begin(self) -> None:
        self.run(BackgroundJob(lambda _: self.kill()), compiling.compile_in_background)
