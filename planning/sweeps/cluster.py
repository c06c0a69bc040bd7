"""Solves on a Dask cluster. Each task carries its places and travel tables, so the workers need no files."""

import asyncio
import logging
import pickle
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import join, tr
from planning.runtime.pool import KILLED
from planning.runtime.solving import Task, solve_task
from planning.sweeps.solvers import Outcome

_CONNECT_S = 10


class ClusterSolvers:
    """When a worker dies, Dask gives its solve to another. Workers may join and leave at any time."""

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                tr(
                    '--scheduler needs Dask. Add it with: pip install "distributed>=2024.8". '
                    "Or leave --scheduler out, to use this computer's cores."
                )
            ) from None
        self._dask: Any = distributed
        self._address, self._jobs = address, jobs
        self._running: dict[Any, str] = {}
        self._checked: set[str] = set()
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks for what is reported here
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            # A client that fails to connect cannot be closed, and would hold up the exit with a traceback.
            asyncio.run(asyncio.wait_for(self._greet(), _CONNECT_S))
            self._client = self._dask.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except Exception as fault:  # whatever else listens there may answer with anything
            raise InputError(
                tr(
                    "No Dask scheduler answers at {address}. Check that it is running, and that the address is like "
                    "tcp://HOST:8786. Or leave --scheduler out, to use this computer's cores.",
                    address=address,
                )
            ) from fault

    @property
    def capacity(self) -> int:
        with self._connected():
            threads: dict[str, int] = self._client.nthreads()
            if new := sorted(threads.keys() - self._checked):
                self._check_versions(new)
        total = sum(threads.values())
        return min(total, self._jobs or total)

    def start(self, name: str, task: Task) -> None:
        situation = task.situation
        # Tables that know their folder in the cache would send only its name.
        whole = replace(
            situation,
            travel=replace(situation.travel, folder=None),
            by_season={season: replace(travel, folder=None) for season, travel in situation.by_season.items()},
        )
        packed = pickle.dumps(replace(task, situation=whole, threads=1))
        with self._connected():
            self._running[self._client.submit(solve_packed, packed, pure=False)] = name

    def finished(self, patience_s: float) -> list[tuple[str, Outcome]]:
        deadline = time.monotonic() + patience_s
        while not any(future.done() for future in self._running) and time.monotonic() < deadline:
            time.sleep(0.02)
        with self._connected():
            done = [future for future in self._running if future.done()]
            return [(self._running.pop(future), self._outcome(future)) for future in done]

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_S)

    async def _greet(self) -> None:
        security = self._dask.Security().get_connection_args("client")
        async with self._dask.rpc(self._address, timeout=_CONNECT_S, connection_args=security) as scheduler:
            if (await scheduler.identity())["type"] != "Scheduler":
                raise ValueError("not a scheduler")

    def _outcome(self, future: Any) -> Outcome:
        if (fault := future.exception()) is None:
            outcome: Outcome = future.result()
            return outcome
        if isinstance(fault, self._dask.KilledWorker):
            return KILLED
        return tr("The search failed on the cluster ({error}: {cause}).", error=type(fault).__name__, cause=str(fault))

    def _check_versions(self, workers: list[str]) -> None:
        own = version("carereach")
        found = self._client.run(version, "carereach", workers=workers, on_error="return")
        for worker, theirs in found.items():
            if isinstance(theirs, ImportError) or (isinstance(theirs, str) and theirs != own):
                raise InputError(
                    tr(
                        "The Dask worker {worker} does not have CareReach {version}. "
                        "Install the same version on the scheduler and on every worker.",
                        worker=worker,
                        version=own,
                    )
                )
        self._checked.update(workers)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        lost = InputError(
            tr(
                "The Dask scheduler at {address} no longer answers. Start it, and run this again.",
                address=self._address,
            )
        )
        if self._client.status != "running":
            raise lost
        try:
            yield
        except (OSError, CancelledError) as fault:
            raise lost from fault


def solve_packed(packed: bytes) -> Outcome:
    """Runs on a worker. As bytes, a task is left alone by Dask, which would search its tables for futures."""
    try:
        return solve_task(pickle.loads(packed))
    except InputError as error:
        return join("\n", error.faults)
