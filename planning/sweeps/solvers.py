"""Where a sweep's solves run. This computer's own processes are the default."""

import os
import queue
import sys
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from planning.contract.result import Result
from planning.runtime.pool import KILLED, Job, Pool, Priority
from planning.runtime.solving import Task

Outcome = Result | str  # or else why there is none
_MOST_ATTEMPTS = 3


class Solvers(Protocol):
    @property
    def capacity(self) -> int:
        """How many tasks can run at once just now."""

    def start(self, name: str, task: Task) -> None: ...

    def finished(self, patience_s: float) -> list[tuple[str, Outcome]]:
        """The tasks that have ended since the last call, by name. Waits up to `patience_s` for the first."""

    def close(self) -> None: ...


class LocalSolvers:
    """A solve whose process is killed is started again."""

    def __init__(self, jobs: int | None, tasks: int) -> None:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        self.capacity = max(1, min(jobs or cores, tasks))
        self._threads = 2 if jobs is None and cores >= 2 * self.capacity else 1
        self._pool = Pool(self.capacity)
        self._ended: queue.SimpleQueue[tuple[str, Outcome]] = queue.SimpleQueue()

    def start(self, name: str, task: Task, attempt: int = 1) -> None:
        def on_result(result: Result, finished: bool) -> None:
            if finished:
                self._ended.put((name, result))

        def on_end() -> None:
            if job.fault is KILLED and attempt < _MOST_ATTEMPTS:
                self.start(name, task, attempt + 1)
            elif job.fault:
                self._ended.put((name, job.fault))

        job = Job(lambda: replace(task, threads=self._threads), on_result, on_end, Priority.ASKED)
        self._pool.submit(job)

    def finished(self, patience_s: float) -> list[tuple[str, Outcome]]:
        ended = []
        with suppress(queue.Empty):
            ended.append(self._ended.get(timeout=patience_s))
            while True:
                ended.append(self._ended.get_nowait())
        return ended

    def close(self) -> None:
        self._pool.close()
