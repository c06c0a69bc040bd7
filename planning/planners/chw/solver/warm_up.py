"""Compiles the annealing loop in a thread of its own, so that a computer's first plan need not wait for it."""

import threading
from concurrent.futures import Future
from functools import cache

import numpy as np

_lock = threading.Lock()


def compilation() -> Future[None]:
    """Starts on the first call. Loading what an earlier run compiled takes well under a second."""
    with _lock:
        return _start()


@cache
def _start() -> Future[None]:
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            _compile()
        except BaseException as fault:
            outcome.set_exception(fault)
        else:
            outcome.set_result(None)

    threading.Thread(target=work, name="compile-chw", daemon=True).start()
    return outcome


def _compile() -> None:
    from planning.planners.chw.solver.search.loop import anneal  # importing numba is slow too
    from planning.planners.chw.solver.search.state import District, Rules, State

    table, numbers = np.zeros((1, 1)), np.zeros((1, 8), dtype=np.int64)
    district = District(table, table, numbers, numbers, numbers, numbers)
    marks = np.zeros((2, 2), dtype=np.int64)
    state = State(
        np.zeros((3, 1, 6), np.int64), np.zeros((3, 0, 1, 4), np.int64), marks, marks, np.zeros(1), np.zeros(5)
    )
    anneal(district, Rules(1.0, 1.0, 1.0, 1, 1.0, 1.0, 1.0, 1.0, 1.0), state, 0, 1.0, 1.0, 0)
