"""One user's solves: the plan on her screen, the curves she is looking at, and what she may ask for next."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from geodata.language.messages import compose
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.loading import task_for
from planning.runtime.pool import Job, Pool, Priority
from planning.runtime.solving import Task
from planning.sweeps.sweep import Point, Sweep

_QUICK_SHARE, _QUICK_LEAST_S = 1 / 16, 0.5  # a first look at a point, against the usual search
_REFINE_SHARE = 1 / 2
_FOR_A_CHANGE_S = 0.08
_DRAWING_S = 0.45  # a search gives way for this long to the first drawing of its answer, which needs the same cores


@dataclass(frozen=True)
class Answer:
    """`job` is the search that is still going on, if one is. A `version` of the queue above this one is news."""

    result: Result | None
    version: int
    job: Job | None = None
    fault: str = ""
    is_unchanged: bool = False  # the search has so far only found that the plan on the screen still holds


@dataclass(frozen=True)
class _Exploration:
    sweep: Sweep
    jobs: list[Job]
    ahead: bool


class SolveQueue:
    """The pool and the known plans are shared, and a queue cancels only its own jobs. `version` rises with all news."""

    def __init__(self, pool: Pool, known_plans: KnownPlans) -> None:
        self.known_plans = known_plans
        self.version = 0
        self._pool = pool
        self._news = threading.Condition()
        self._asked: tuple[str, float, Job] | None = None
        self._background: dict[str, _Exploration] = {}

    def begin(self, request: SolveRequest, seconds: float) -> bool:
        """Unless the answer is settled, a search for it replaces the one before. Say whether any answer is known."""
        entry = self.known_plans.get(request)
        if self._asked is None or self._asked[:2] != (request.key, seconds):
            self.drop()
            if entry is None or not entry.settled(seconds):
                self._asked = request.key, seconds, self._job(request, seconds, Priority.USER)
                if entry:
                    self._pool.pause(self._asked[2], _DRAWING_S)
                self._pool.submit(self._asked[2])
        return entry is not None

    def ask(self, request: SolveRequest, seconds: float, *, patience_s: float = 0, unlike: object = None) -> Answer:
        """The best known answer, with its search begun.

        Wait up to `patience_s` for a plan. A search begins by trying the one on the screen, and drawing that again
        would delay the next, so one that is `unlike` it gets a moment longer.
        """
        version = self.version
        self.begin(request, seconds)
        if self._asked is None:
            entry = self.known_plans.get(request)
            return Answer(entry.result if entry else None, version)
        job = self._asked[2]

        def answered(*, changed: bool) -> bool:
            found = self.known_plans.get(request)
            return job.stage == "ended" or (found is not None and not (changed and found.result.plan == unlike))

        with self._news:
            if self._news.wait_for(partial(answered, changed=False), patience_s):
                self._news.wait_for(partial(answered, changed=True), min(patience_s, _FOR_A_CHANGE_S))
            version = self.version
        running = job.stage != "ended"  # read first: a job that ends after this has raised the version
        entry = self.known_plans.get(request)
        if patience_s and entry:
            self._pool.pause(job, _DRAWING_S)
        fault = compose("{fault}", fault=job.fault)  # in her language, which the pool's threads do not know
        is_unchanged = bool(patience_s and running and entry and entry.result.plan == unlike)
        return Answer(entry.result if entry else None, version, job if running else None, fault, is_unchanged)

    def drop(self) -> None:
        """Stop the search for the plan on the screen. Asking again starts it anew."""
        if self._asked:
            self._pool.cancel(self._asked[2])
        self._asked = None

    def explore(self, name: str, sweep: Sweep | None, usual_s: float = 0, *, ahead: bool = False) -> Sweep | None:
        """Solve a sweep in the background, quickly and then at more length, in place of the last of this name.

        A sweep that is only `ahead` of what she may ask is not on the screen, so its plans are no news.
        Returns the sweep in hand, which is the earlier one if it had the same points.
        """
        old = self._background.get(name)
        if old and sweep and _keys(old.sweep) == _keys(sweep):
            return old.sweep
        if old:
            self._pool.cancel(*self._background.pop(name).jobs)
        if sweep is None:
            return None
        quick_s = max(_QUICK_LEAST_S, usual_s * _QUICK_SHARE)
        rounds = [(quick_s, Priority.AHEAD if ahead else Priority.ASKED), (usual_s * _REFINE_SHARE, Priority.REFINE)]
        jobs = [
            self._job(point.request, seconds, priority, quiet=ahead)
            for seconds, priority in rounds
            for point in _coarse_to_fine(sweep.points)
            if point.request and not ((entry := self.known_plans.get(point.request)) and entry.settled(seconds))
        ]
        for point in sweep.points:  # those solved earlier may never have met
            sweep.spread(self.known_plans, point)
        self._background[name] = _Exploration(sweep, jobs, ahead)
        self._pool.submit(*jobs)
        return sweep

    @property
    def busy(self) -> bool:
        """Whether more news is to come."""
        watched = [job for each in self._background.values() if not each.ahead for job in each.jobs]
        return any(job.stage != "ended" for job in (*watched, *(self._asked[2:] if self._asked else ())))

    def jobs(self, name: str) -> list[Job]:
        return self._background[name].jobs if name in self._background else []

    def close(self) -> None:
        self.drop()
        for name in list(self._background):
            self.explore(name, None)

    def _job(self, request: SolveRequest, seconds: float, priority: Priority, *, quiet: bool = False) -> Job:
        def make_task() -> Task | None:
            entry = self.known_plans.get(request)
            if entry and entry.settled(seconds):
                self._spread(request)
                return None
            return task_for(
                request.scenario,
                method=request.method,
                time_limit=seconds,
                seed=round(10 * entry.searched_s) if entry else 0,  # a further search should not retrace the last
                eager=True,
                starts=self.known_plans.starts(request),
                **({} if priority is Priority.USER else {"threads": 1}),
            )

        def on_result(result: Result, finished: bool) -> None:
            if finished or (result.plan is not None and priority is Priority.USER):
                changed = self.known_plans.record(request, result, seconds if finished else 0)
                if priority is Priority.USER:
                    announce()  # her own plan does not wait for the neighbours'
                if changed:
                    self._spread(request)
                announce()

        def announce() -> None:
            if not quiet:
                with self._news:
                    self.version += 1
                    self._news.notify_all()

        method = planner_named(request.scenario.planner).methods.get(request.method)
        return Job(make_task, on_result, announce, priority, method.module if method else "")

    def _spread(self, request: SolveRequest) -> None:
        for exploration in list(self._background.values()):
            for point in exploration.sweep.points:
                if point.request and point.request.key == request.key:
                    exploration.sweep.spread(self.known_plans, point)


def _keys(sweep: Sweep) -> list[object]:
    # A request's key leaves out the settings that need no new solve, but they do change a point's figures.
    return [(p.changes, p.request and (p.request.key, p.request.scenario.parameters)) for p in sweep.points]


def _coarse_to_fine(points: Sequence[Point]) -> list[Point]:
    """Every other point first, so that a curve's shape shows early and the rest start from both sides."""
    return [*points[::2], *points[1::2]]
