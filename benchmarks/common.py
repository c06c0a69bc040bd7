"""What the benchmarks share: seeded invented regions, a clock, and Markdown tables."""

import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

import psutil

from dashboard.workspace.workspace import Workspace
from geodata.example import write_example


@contextmanager
def region(villages, write=write_example, **options):
    """A workspace on an invented district, with an empty cache of its own."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CAREREACH_HOME"] = str(Path(folder, "home"))
        yield Workspace(data=write(Path(folder), villages=villages, **options))


def scenario_for(workspace, planner):
    """The settings that the dashboard would start from, except that every village may have a post."""
    if planner == "posts":
        villages = len(workspace.scenario(planner).data.villages.read_text().splitlines()) - 1
        return workspace.scenario(planner).changed({"village_sites": True, "max_open": max(5, villages // 25)})
    return workspace.opened(planner).scenario(planner)


def timed(work):
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def apart(function, *arguments):
    """Run in a new process, which inherits no caches and no peak memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_mb():
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if psutil.MACOS else 10)


def header(*columns):
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
