"""A few warm solver processes, and the queue that decides what they work on."""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import Any, Literal

from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_later
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.runtime.preparing import WORKER_COMMAND, is_prepared
from planning.runtime.solving import Task, method_module

KILLED = tr_later("The search was stopped from outside, perhaps because the computer ran out of memory.")
_GRACE_S = 1.5  # for a cancelled search to stop by itself, which keeps its process warm
_HEAD_START_S = 1.5  # the user's own request has the computer to itself for this long
_WAIT_FOR_WARM_S = 0.6  # for a process that has the job's method, since another takes longer to load it
_LOADING_S = 3
_MOST_EXTRA_WORKERS = 4  # for further tabs, whose requests must not wait behind one another
_EXTRA_IDLE_S = 60


class Priority(IntEnum):
    USER = 0  # the plan on the screen
    ASKED = 1  # a curve that is being looked at
    AHEAD = 2  # what she may ask for next
    REFINE = 3  # a longer look at a curve's points


@dataclass(eq=False)
class Job:
    """`make_task` runs only when a process is free, so that it sees the latest plans. None skips the job.

    The callbacks run on the pool's threads. `on_result` gets each plan, with True if the search ran to its end.
    """

    make_task: Callable[[], Task | None]
    on_result: Callable[[Result, bool], None]
    on_end: Callable[[], None] = lambda: None
    priority: Priority = Priority.USER
    module: str = ""  # of its method, if that is known beforehand
    stage: Literal["waiting", "preparing", "searching", "ended"] = "waiting"
    fault: str = ""
    cancelled: bool = False
    since: float = 0  # when the stage began
    paused_until: float = 0


class _Worker:
    """One process, started when first needed and again whenever it has died."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self.interrupted = False
        self.process: subprocess.Popen[bytes] | None = None
        self.warm_from: dict[str, float] = {}  # when each method was loaded, or should have been
        self._writing = threading.Lock()

    def is_warm(self, module: str) -> bool:
        return self.warm_from.get(module, math.inf) <= time.monotonic()

    def load(self, module: str) -> None:
        if module not in self.warm_from:
            self.send("load", module)
            self.warm_from[module] = time.monotonic() + _LOADING_S

    def send(self, kind: str, content: object = None) -> None:
        with self._writing, suppress(OSError, ValueError):  # a dead process shows when its reply is read
            if kind in ("solve", "load") and (self.process is None or self.process.poll() is not None):
                self.stop()
                quiet = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
                pipe = subprocess.PIPE
                self.process = subprocess.Popen(WORKER_COMMAND, stdin=pipe, stdout=pipe, env=os.environ | quiet)
            if self.process and self.process.stdin:
                self.process.stdin.write(pickle.dumps((kind, content)))
                self.process.stdin.flush()

    def receive(self) -> tuple[str, Any]:
        process = self.process
        with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            if process and process.stdout:
                kind, content = pickle.load(process.stdout)
                return kind, content
        self.stop()
        return "fault", KILLED

    def stop(self) -> None:
        process, self.process, self.warm_from = self.process, None, {}
        if process:
            process.kill()
            with suppress(OSError), process:  # leaving the block closes the pipes and reaps the process
                pass


class Pool:
    """Runs jobs by priority, and in the order given within one. A user's request interrupts all the others."""

    def __init__(self, size: int = 2) -> None:
        self._size = size
        self._changed = threading.Condition()
        self._waiting: list[Job] = []
        self._workers: list[_Worker] = []
        self._closed = False
        for _ in range(size):
            self._add_worker()

    def submit(self, *jobs: Job) -> None:
        with self._changed:
            self._waiting += jobs
            for job in jobs:
                job.since = time.monotonic()
            if any(job.priority is Priority.USER for job in jobs):
                for worker in self._workers:
                    if worker.job and worker.job.priority is not Priority.USER:
                        self._interrupt(worker)
                wanted = sum(job.priority is Priority.USER for job in [*self._waiting, *self._running()])
                if len(self._workers) < min(wanted, self._size + _MOST_EXTRA_WORKERS):
                    self._add_worker()
            self._changed.notify_all()

    def cancel(self, *jobs: Job) -> None:
        with self._changed:
            for job in jobs:
                job.cancelled = True
                if job in self._waiting:
                    self._waiting.remove(job)
                    job.stage = "ended"
            for worker in self._workers:
                if worker.job in jobs:
                    self._interrupt(worker)
            self._changed.notify_all()

    def pause(self, job: Job, seconds: float) -> None:
        """Hold a job back, whether or not it has begun. Once it has, the time counts towards its limit."""
        with self._changed:
            job.paused_until = time.monotonic() + seconds
            for worker in self._workers:
                if worker.job is job and job.stage == "searching":
                    worker.send("pause", seconds)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self.cancel(*self._waiting, *self._running())
            workers = list(self._workers)
        for worker in workers:
            worker.stop()

    def warm(self, module: str) -> None:
        """Have the first process import a method before it is needed."""
        self._workers[0].load(module)

    def _running(self) -> list[Job]:
        return [worker.job for worker in self._workers if worker.job and not worker.interrupted]

    def _add_worker(self) -> None:
        self._workers.append(worker := _Worker())
        threading.Thread(target=self._serve, args=(worker,), daemon=True, name="solver").start()

    def _interrupt(self, worker: _Worker) -> None:
        if not worker.interrupted:
            worker.interrupted = True
            if worker.job and worker.job.stage == "searching":  # compiling is left to finish, or it would never end
                self._halt(worker)

    def _halt(self, worker: _Worker) -> None:
        def kill() -> None:
            with self._changed:
                if worker.job is job and job and job.since == since and worker.process:
                    worker.process.kill()

        job, since = worker.job, worker.job.since if worker.job else 0
        worker.send("cancel")
        _after(_GRACE_S, kill)

    def _next_job(self, worker: _Worker) -> Job | None:
        idle_since = time.monotonic()
        with self._changed:
            while not self._closed:
                extra = self._workers.index(worker) >= self._size
                job = min(self._waiting, key=lambda job: job.priority, default=None)
                # The process that has been used already is the one that answers soonest.
                spare = worker.process is None and any(not w.job and w.process for w in self._workers[: self._size])
                held = any(
                    other.priority is Priority.USER
                    and (other.stage != "searching" or time.monotonic() - other.since < _HEAD_START_S)
                    for other in self._running()
                )
                if (
                    job
                    and job.paused_until <= time.monotonic()
                    and not spare
                    and not self._is_for_another(job, worker)
                    and (job.priority is Priority.USER or not (extra or held))
                ):
                    self._waiting.remove(job)
                    worker.job, worker.interrupted = job, False
                    job.stage, job.since = "preparing", time.monotonic()
                    return job
                if extra and time.monotonic() - idle_since > _EXTRA_IDLE_S:
                    break
                self._changed.wait(0.05 if job else _EXTRA_IDLE_S)
            self._workers.remove(worker)
        return None

    def _is_for_another(self, job: Job, worker: _Worker) -> bool:
        if worker.is_warm(job.module) or time.monotonic() - max(job.since, job.paused_until) > _WAIT_FOR_WARM_S:
            return False
        return any(other.is_warm(job.module) and (other.interrupted or not other.job) for other in self._workers)

    def _serve(self, worker: _Worker) -> None:
        while job := self._next_job(worker):
            try:
                self._run(worker, job)
            except InputError as error:
                job.fault = join("\n", error.faults)
            except Exception as error:  # this thread must outlive any one job
                sys.excepthook(type(error), error, error.__traceback__)
                job.fault = tr("The search failed ({error}). The terminal has the details.", error=type(error).__name__)
                worker.stop()
            with self._changed:
                again = worker.interrupted and not job.cancelled
                worker.job = None
                job.stage = "waiting" if again else "ended"
                if again:
                    self._waiting.insert(0, job)
                self._changed.notify_all()
            if not again:
                job.on_end()
        worker.stop()

    def _run(self, worker: _Worker, job: Job) -> None:
        task = job.make_task()
        if task is None or worker.interrupted:
            return
        module = method_module(planner_named(task.planner), task.method)
        worker.send("solve", task)
        kind, content = worker.receive()
        if content is KILLED and not (worker.interrupted or self._closed):  # it may have been dying as it was asked
            worker.send("solve", task)
            kind, content = worker.receive()
        while True:
            if kind == "started":
                with self._changed:
                    job.stage, job.since = "searching", time.monotonic()
                    worker.warm_from[module] = job.since
                    if worker.interrupted:
                        self._halt(worker)
                if job.priority is Priority.USER and is_prepared(module):
                    _after(_HEAD_START_S, partial(self._warm_idle, module))
            elif kind == "fault":
                job.fault = "" if worker.interrupted else content
                return
            else:
                job.on_result(content, kind == "done" and not worker.interrupted)
                if kind == "done":
                    self._warm_idle(module)
                    return
            kind, content = worker.receive()

    def _warm_idle(self, module: str) -> None:
        """The next request may go to another process. Loading before the code is compiled would do that twice."""
        with self._changed:
            for worker in self._workers[: self._size]:
                if not worker.job and not self._closed:
                    worker.load(module)


def _after(seconds: float, work: Callable[[], None]) -> None:
    timer = threading.Timer(seconds, work)
    timer.daemon = True
    timer.start()
