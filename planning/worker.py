"""The solver process. It stays warm between solves, streams plans, and ends when its parent does.

Messages are pickled pairs on standard input and output. In: ("solve", Task), ("load", module), ("cancel", None).
Out: ("started", None) once compiled, ("plan", Result) any number of times, then ("done", Result) or ("fault", text).
With module names as arguments it only compiles them, at low priority.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from contextlib import suppress
from typing import Any, BinaryIO

from geodata.errors import InputError
from planning.planner import planner_named
from planning.solving import Task, load_solver, method_module, solve_task

Orders = queue.SimpleQueue[tuple[str, Any, threading.Event]]


def _listen(source: BinaryIO, orders: Orders) -> None:
    cancelled = threading.Event()
    try:
        while True:
            kind, content = pickle.load(source)
            if kind == "cancel":
                cancelled.set()
                continue
            if kind == "solve":
                cancelled = threading.Event()
            orders.put((kind, content, cancelled))
    finally:
        os._exit(0)  # the parent has gone, and a solver deep in compiled code would not notice anything gentler


def _solve(task: Task, cancelled: threading.Event, replies: BinaryIO) -> None:
    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    try:
        load_solver(method_module(planner_named(task.planner), task.method), eager=task.eager)
        send("started", None)
        send("done", solve_task(task, report=lambda result: send("plan", result), cancelled=cancelled.is_set))
    except InputError as error:
        send("fault", str(error))
    except MemoryError:
        send("fault", "The computer ran out of memory. Plan a smaller area, or tighten a limit.")
    except Exception as error:
        traceback.print_exc()
        send("fault", f"The search failed ({type(error).__name__}). Try other settings. The terminal has the details.")


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to act on
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the messages
    orders: Orders = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(os.dup(0), "rb"), orders), daemon=True).start()
    if modules := sys.argv[1:]:
        if sys.platform != "win32":
            os.nice(15)
        for module in modules:
            load_solver(module)
        os._exit(0)
    while True:
        kind, content, cancelled = orders.get()
        if kind == "solve":
            _solve(content, cancelled, replies)
        else:
            with suppress(Exception):  # the solve that needs it will report the fault
                load_solver(content, eager=True)


if __name__ == "__main__":
    main()
