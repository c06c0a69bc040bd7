"""Compiling the planners ahead of their first use, and knowing which of them this computer has compiled."""

import hashlib
import os
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from planning.contract.planner import PLANNER_NAMES, AnyPlanner, planner_named
from planning.toolkit.background import compiled_folder

# -P: a folder called "planning" where the user happens to be is not ours
WORKER_COMMAND = [sys.executable, "-P", "-m", "planning.runtime.worker"]


def is_prepared(module: str) -> bool:
    """Whether this method was compiled since the last update. It decides nothing about which code is run."""
    return _marker(module).exists()


def mark_prepared(module: str) -> None:
    with suppress(OSError):
        _marker(module).touch()


def unprepared() -> list[AnyPlanner]:
    return [planner for planner in map(planner_named, PLANNER_NAMES) if not is_prepared(planner.methods["auto"].module)]


def prepare(planner: AnyPlanner) -> bool:
    """Compile a planner's usual method, and say whether that worked.

    It takes a process of its own, since the compiler never gives its memory back. That ends if this one does.
    """
    module = planner.methods["auto"].module
    if is_prepared(module):
        return True
    with subprocess.Popen([*WORKER_COMMAND, module], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        return process.wait() == 0


def prepare_all() -> None:
    for planner in unprepared():
        prepare(planner)


def _marker(module: str) -> Path:
    return compiled_folder() / f"ready-{hashlib.sha256(_installation() + module.encode()).hexdigest()[:20]}"


@cache
def _installation() -> bytes:
    """A copy on a USB stick meets other processors, for which it compiles anew."""
    computer = socket.gethostname(), os.environ.get("PROCESSOR_IDENTIFIER")
    digest = hashlib.sha256(repr((sys.version, version("numba"), version("numpy"), computer)).encode())
    for path in sorted((Path(__file__).parents[1] / "planners").rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()
