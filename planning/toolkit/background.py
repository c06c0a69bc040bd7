"""Compiling in a thread of its own, so that a computer's first plan need not wait for it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from typing import Any

from planning.toolkit.search import Search


def in_background(work: Callable[[], object]) -> Callable[[], Future[None]]:
    """Decorate `work` so that the first call starts it, and every call returns at once with its outcome to come."""
    lock = threading.Lock()

    def run(outcome: Future[None]) -> None:
        try:
            work()
        except BaseException as fault:
            outcome.set_exception(fault)
        else:
            outcome.set_result(None)

    @cache
    def begin() -> Future[None]:
        outcome: Future[None] = Future()
        threading.Thread(target=run, args=(outcome,), name="compile", daemon=True).start()  # exit must not wait for it
        return outcome

    def start() -> Future[None]:
        with lock:
            return begin()

    return start


def wait_for(compiling: Future[None], search: Search[Any]) -> bool:
    """False if the search ends first. The compiler holds the GIL, so other work meanwhile would only delay it."""
    while not search.stopped:
        if wait([compiling], 0.02).done:
            compiling.result()
            return True
    return False
