"""The solver process. It stays warm between solves, streams plans, and ends when its parent does.

Messages are pickled pairs on standard input and output. In: ("solve", Task), ("load", module), ("pause", seconds)
and ("cancel", None). Out: ("started", None) once compiled, ("plan", Result) any number of times, then ("done", Result)
or ("fault", words). With module names as arguments it only compiles them, at low priority.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

from geodata.errors import InputError
from geodata.language.messages import join, tr
from geodata.travel.tables import open_travel
from planning.contract.planner import planner_named
from planning.runtime.heap import set_aside
from planning.runtime.preparing import is_prepared
from planning.runtime.solving import Task, load_solver, method_module, solve_task, warm_up


class _Brake:
    """A search asks often whether it is cancelled, so that is also where it can be held back."""

    def __init__(self) -> None:
        self.cancelled, self.paused_until = threading.Event(), 0.0

    def is_cancelled(self) -> bool:
        if (seconds := self.paused_until - time.monotonic()) > 0:
            self.cancelled.wait(seconds)
        return self.cancelled.is_set()


Orders = queue.SimpleQueue[tuple[str, Any, _Brake]]


class _OrderReader(pickle.Unpickler):
    """Maps a task's travel tables read-only. No solver writes to them, and several processes hold them at once."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return partial(open_travel, read_only=True) if found is open_travel else found


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Private copies of standard input and output, which no library can then touch.

    On Windows, a DLL that looks at standard input as it loads, as SciPy's OpenBLAS does, waits for as long as another
    thread is reading from it (numpy issue 24290). And whatever a library prints must not get among the messages.
    """
    source, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return source, replies


def _lower_priority() -> None:
    """On a laptop the page and the browser come first."""
    if sys.platform == "win32":
        import ctypes
        import subprocess

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, subprocess.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(15 if sys.argv[1:] else 5)


def _listen(source: BinaryIO, orders: Orders) -> None:
    brake = _Brake()
    try:
        while True:
            kind, content = _OrderReader(source).load()
            if kind == "cancel":
                brake.cancelled.set()
            elif kind == "pause":
                brake.paused_until = time.monotonic() + content
            else:
                brake = _Brake() if kind == "solve" else brake
                orders.put((kind, content, brake))
    finally:
        os._exit(0)  # the parent has gone, and a solver deep in compiled code would not notice anything gentler


def _load(module: str) -> None:
    """Compiling goes on in the background, since a solve may come meanwhile."""
    load_solver(module, eager=not is_prepared(module))
    if warm_up(module).done():
        set_aside(module)


def _solve(task: Task, brake: _Brake, replies: BinaryIO) -> None:
    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    try:
        load_solver(module := method_module(planner_named(task.planner), task.method), eager=task.eager)
        send("started", None)
        send("done", solve_task(task, report=partial(send, "plan"), cancelled=brake.is_cancelled))
        if warm_up(module).done():
            set_aside(module)  # not during a search, whose tables would then stay in memory
    except InputError as error:
        send("fault", join("\n", error.faults))
    except MemoryError:
        send("fault", tr("The computer ran out of memory. Plan a smaller area, or tighten a limit."))
    except Exception as error:
        traceback.print_exc()
        send(
            "fault",
            tr(
                "The search failed ({error}). Try other settings. The terminal has the details.",
                error=type(error).__name__,
            ),
        )


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to act on
    source, replies = take_standard_streams()
    orders: Orders = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, orders), daemon=True).start()
    modules = sys.argv[1:]
    _lower_priority()
    if modules:
        for module in modules:
            load_solver(module)
        os._exit(0)
    while True:
        kind, content, brake = orders.get()
        if kind == "solve":
            _solve(content, brake, replies)
        else:
            with suppress(Exception):  # the solve that needs it will report the fault
                _load(content)


if __name__ == "__main__":
    main()
