"""Compiling in a thread of its own, so that a computer's first plan need not wait for it. This loads no compiler."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from pathlib import Path

from geodata.files import cache_folder

COMPILER_USED = threading.Event()  # set when code is not found on disk, which means a wait of seconds


@cache
def compiled_folder() -> Path:
    """Beside the program, so that it is shared by its users and goes where it goes; or else in the user's cache."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parents[1] / "__pycache__", "compiled")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f"probe-{os.getpid()}"
        probe.touch()
        probe.unlink()
        return folder
    folder = cache_folder() / "compiled"
    folder.mkdir(exist_ok=True)
    return folder


def in_background(work: Callable[[], object]) -> Future[None]:
    """Start `work`, and return at once with its outcome to come."""
    outcome: Future[None] = Future()

    def run() -> None:
        try:
            work()
        except BaseException as fault:
            outcome.set_exception(fault)
        else:
            outcome.set_result(None)

    threading.Thread(target=run, name="compile", daemon=True).start()  # exit must not wait for it
    return outcome
