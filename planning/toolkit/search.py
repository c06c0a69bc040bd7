"""What a solver holds while it runs: the clock, the best plan so far, and what has been proven."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Generic

from pydantic import BaseModel, ConfigDict

from geodata.language.fields import MessageField
from planning.contract.evaluation import Evaluation
from planning.contract.planner import PlanT
from planning.contract.situation import Lock
from planning.toolkit.front_proof import Planes

PROVEN_GAP = 1e-4


class Remedy(BaseModel):
    """A change that makes a plan possible: settings to set, or locks to drop. `label` goes on its button."""

    model_config = ConfigDict(frozen=True)

    label: MessageField
    changes: dict[str, Any] = {}
    unlock: tuple[Lock, ...] = ()


class ImpossibleError(Exception):
    """Raised by a solver that has proven that no plan exists. The message names the limit or lock at fault."""

    def __init__(self, reason: str, *remedies: Remedy) -> None:
        super().__init__(reason)
        self.reason, self.remedies = reason, remedies


def relative_gap(objective: float, bound: float) -> float:
    difference = abs(objective - bound)
    return 0.0 if difference < 1e-9 else difference / max(abs(objective), 1e-9)


class Search(Generic[PlanT]):
    """A solver offers plans and proves bounds here, from any thread, and returns soon after `stopped` turns true.

    `starts` are plans for nearby settings. Those that are valid have been offered already; the rest may be repaired.
    `threads` is how many cores the solver may keep busy. `compiler` is the method's warm-up, if that still runs.
    """

    def __init__(
        self,
        evaluate: Callable[[PlanT], Evaluation],
        *,
        maximise: bool = False,
        time_limit: float = 10,
        seed: int = 0,
        threads: int = 1,
        starts: Sequence[PlanT] = (),
        cancelled: Callable[[], bool] = lambda: False,
        on_change: Callable[[], None] = lambda: None,
        compiler: Future[None] | None = None,
    ) -> None:
        self.time_limit, self.seed, self.threads, self.starts = time_limit, seed, threads, tuple(starts)
        self.best: PlanT | None = None
        self.evaluation: Evaluation | None = None
        self.bound: float | None = None
        self.planes: Planes = ()
        self.advice: tuple[str, tuple[Remedy, ...]] | None = None
        self.lock = threading.RLock()
        self._evaluate, self._cancelled, self._on_change = evaluate, cancelled, on_change
        self._compiler = compiler
        self._sign = -1 if maximise else 1
        self._complete = self._failed = False
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._failed or self._cancelled() else max(0.0, self.time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Time is up, or the user has moved on."""
        return self.seconds_left <= 0

    @property
    def objective(self) -> float | None:
        return self.evaluation.objective if self.evaluation else None

    @property
    def proven(self) -> bool:
        objective, bound = self.objective, self.bound
        if objective is None or bound is None:
            return self._complete
        return self._sign * (objective - bound) <= 0 or relative_gap(objective, bound) <= PROVEN_GAP

    @property
    def done(self) -> bool:
        return self.stopped or self.proven

    @property
    def compiling(self) -> bool:
        """A call of compiled code would have to wait."""
        return self._compiler is not None and not self._compiler.done()

    def wait_for_compiler(self) -> bool:
        """False if the search ends first. The compiler holds the GIL, so other work meanwhile would only delay it."""
        while self._compiler and not wait([self._compiler], 0.02).done:
            if self.stopped:
                return False
        if self._compiler:
            self._compiler.result()
        return not self.stopped

    def offer(
        self, plan: PlanT, *, complete: bool = False, planes: Planes = (), evaluation: Evaluation | None = None
    ) -> bool:
        """Keep the plan if it breaks no rule and beats the best so far, and say whether it was kept.

        A set of trade-offs has no objective and always replaces the last; `complete` says that none is missing.
        Short of that, `planes` may limit how much can be.
        Only the runtime gives an `evaluation`, for a start that it has just checked.
        """
        evaluation = evaluation or self._evaluate(plan)
        with self.lock:
            if evaluation.breaches or not self._improves(evaluation):
                return False
            self.best, self.evaluation, self._complete, self.planes = plan, evaluation, complete, planes
        self._on_change()
        return True

    @contextmanager
    def unannounced(self) -> Iterator[None]:
        """Keep what is offered in here off the screen until the next news, as a fallback that is soon beaten."""
        on_change, self._on_change = self._on_change, lambda: None
        try:
            yield
        finally:
            self._on_change = on_change

    def announce(self) -> None:
        self._on_change()

    def prove(self, bound: float) -> None:
        """Record that no plan at all is better than `bound`. A bound over some of the routes or sites is not one."""
        with self.lock:
            if not math.isfinite(bound) or (self.bound is not None and self._sign * (bound - self.bound) <= 0):
                return
            self.bound = float(bound)
        self._on_change()

    def advise(self, reason: str, *remedies: Remedy) -> None:
        """What to tell the user if the search ends with no plan, and with no proof that there is none."""
        self.advice = reason, remedies

    def together(self, *tasks: Callable[[], object]) -> None:
        """Run tasks side by side, such as a local search and a proof. They must release the GIL while they work."""

        def guarded(task: Callable[[], object]) -> None:
            try:
                task()
            except BaseException:
                self._failed = True  # so that the others stop too
                raise

        with ThreadPoolExecutor(max(1, len(tasks) - 1)) as pool:
            others = [pool.submit(guarded, task) for task in tasks[1:]]
            guarded(tasks[0])
            for other in others:
                other.result()

    def in_turns(self, *tasks: Iterator[None]) -> None:
        """Share one core. The task that has had least time takes the next step, until all or the search have ended."""
        spent = dict.fromkeys(tasks, 0.0)
        while spent and not self.done:
            task, started = min(spent, key=spent.__getitem__), time.monotonic()
            try:
                next(task)
                spent[task] += time.monotonic() - started
            except StopIteration:
                del spent[task]

    def _improves(self, new: Evaluation) -> bool:
        old = self.evaluation
        if old is None or old.objective is None or new.objective is None:
            return True
        if math.isclose(new.objective, old.objective, rel_tol=1e-9, abs_tol=1e-9):
            return new.tie_break < old.tie_break - 1e-9
        return self._sign * (new.objective - old.objective) < 0
