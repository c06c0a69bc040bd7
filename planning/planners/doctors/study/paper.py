"""The study's integer program, which follows every doctor from half-day to half-day."""

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.diagnose import begin, explain_no_plan
from planning.planners.doctors.evaluate import evaluate
from planning.planners.doctors.month.driving import driving_of
from planning.planners.doctors.month.patterns import DAY, MONTH, SPLIT_GAP, VISITS, WEEK
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.study import cluster_first
from planning.planners.doctors.study.variable_blocks import ABSENT, add_block, chosen, require
from planning.toolkit.mip import Model
from planning.toolkit.search import ImpossibleError, Search

_MOST_DRIVES = 700_000  # a little more than in the study's largest case
_SETUP_SECONDS = 4e-6  # for each drive, by which HiGHS overruns its time limit
_START_ROUNDS, _START_SHARE = 5, 0.2  # of cluster-first, and of the time
# With more drives than this for each second left, the steps below outlast the time limit and leave no bound.
_DRIVES_A_SECOND = 5_000
_PUNCTUAL = {"presolve": "off", "mip_detect_symmetry": False, "mip_heuristic_run_feasibility_jump": False}
# By half-days a month: the period in which the visits repeat, and how far apart they are if they are not in a row.
_RHYTHMS = {2: (MONTH, 2 * WEEK), 4: (2 * WEEK, WEEK), 8: (WEEK, SPLIT_GAP), 12: (WEEK, 0)}


def warm_up() -> None:
    cluster_first.warm_up()


def solve(problem: Problem, search: Search[DoctorsPlan]) -> None:
    if not begin(problem, search):
        return
    drives = problem.doctors_at_work * MONTH * (len(problem.villages) + len(problem.bases)) ** 2
    if drives > _MOST_DRIVES:
        raise InputError(
            tr(
                "{villages:,} villages and {doctors:,} doctors are too many for the study's model, which holds about "
                '50 villages and 5 doctors. Use the method "auto" or "cluster-first".',
                villages=len(problem.villages),
                doctors=problem.doctors_at_work,
            )
        )
    _offer_start(problem, search)
    if search.stopped:
        return
    program = _Program(problem)
    outcome = program.model.solve(
        search.seconds_left - drives * _SETUP_SECONDS,
        seed=search.seed,
        start=None if search.best is None else program.values(search.best),
        stop=lambda: search.done,
        on_solution=lambda values: search.offer(program.plan(values)),
        on_bound=search.prove if problem.is_settled else None,
        options={} if drives <= _DRIVES_A_SECOND * search.seconds_left else _PUNCTUAL,
    )
    if outcome.status == "infeasible" and search.best is None:
        reason, remedies = explain_no_plan(problem)
        raise ImpossibleError(reason, *remedies)


def _offer_start(problem: Problem, search: Search[DoctorsPlan]) -> None:
    """The program finds plans slowly, so it starts from the best of the study's own heuristic."""
    brief: Search[DoctorsPlan] = Search(
        lambda plan: evaluate(problem, plan, {}),
        time_limit=_START_SHARE * search.seconds_left,
        seed=search.seed,
        cancelled=lambda: search.stopped,
    )
    cluster_first.route_clusterings(problem, brief, _START_ROUNDS)
    if brief.best is not None:
        search.offer(brief.best)


class _Program:
    """Chapter 5 of Savaşer (2017), with the valid inequalities 5.52 to 5.55. Places are villages first, then bases.

    - `drives[doctor, trip, step, from, to]` (x): each step but the last leads to a half-day, and the last leads home.
      That makes the thesis's products k needless, and lets a doctor wait through a free half-day.
    - `visits[doctor, half-day, village]` (y), `cares[doctor, village]` and `starts[doctor, base]` (u), `opened` (z).
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, Model()
        doctors, villages, bases = problem.doctors_at_work, len(problem.villages), len(problem.bases)
        self.due = problem.visits[problem.villages]
        self.visits = add_block(self.model, np.ones((doctors, MONTH, villages), dtype=bool))
        self.cares = add_block(self.model, np.ones((doctors, villages), dtype=bool))
        self.starts = add_block(self.model, np.ones((doctors, bases), dtype=bool))
        self._share_out()
        self._route()
        for size in VISITS[1:]:
            self._keep_pattern(size)
        hours = problem.travel.hours[np.ix_(problem.villages, problem.villages)]
        if (far := (hours > problem.staffing.midday_hours) & ~np.eye(villages, dtype=bool)).any():
            require(self.model, 3, (1, self.visits[:, ::DAY]), (far, self.visits[:, 1::DAY, None]), upper=1)

    def plan(self, values: Matrix) -> DoctorsPlan:
        problem, visits = self.problem, chosen(self.visits, values)
        cells = np.where(visits.any(axis=2), problem.villages[visits.argmax(axis=2)], FREE).tolist()
        bases = problem.bases[values[self.starts].argmax(axis=1)].tolist()
        return plan_of(problem.places, [Month(base, tuple(month)) for base, month in zip(bases, cells, strict=True)])

    def values(self, plan: DoctorsPlan) -> Matrix:
        """A valid plan as a value for every variable."""
        problem, values = self.problem, np.zeros(self.model.variable_count)
        months = months_of(problem.places, plan)
        places = np.concatenate([problem.villages, problem.bases])
        paths = np.searchsorted(places, driving_of(problem, months).paths)
        trips, steps = np.indices(self.drives.shape[1:3])
        for doctor, (month, path) in enumerate(zip(months, paths, strict=True)):
            slots = np.flatnonzero(np.array(month.cells) != FREE)
            own = np.searchsorted(problem.villages, np.array(month.cells)[slots])
            base = np.searchsorted(problem.bases, month.base)
            values[self.visits[doctor, slots, own]] = values[self.cares[doctor, own]] = 1
            values[self.starts[doctor, base]] = values[self.opened[base]] = 1
            values[self.drives[doctor, trips, steps, path[:, :-1], path[:, 1:]]] = 1
        return values

    def _share_out(self) -> None:
        problem, model, cares, starts = self.problem, self.model, self.cares, self.starts
        self.opened = opened = add_block(model, np.ones(len(problem.bases), dtype=bool))
        least, most = np.array([problem.workloads(base) for base in problem.bases.tolist()]).T
        require(model, 2, (1, self.visits.swapaxes(1, 2)), (-self.due, cares), lower=0, upper=0)  # 5.3
        require(model, 3, (1, self.visits), (-1, cares[:, None]), upper=0)  # 5.6
        require(model, 1, (1, cares.T), lower=1, upper=1)  # 5.7
        require(model, 0, (1, opened), upper=problem.most_bases)  # 5.15
        require(model, 1, (1, starts), lower=bool(problem.least_doctors), upper=1)  # 5.16
        require(model, 2, (1, starts), (-1, opened[None]), upper=0)  # 5.19
        require(model, 1, (self.due == 12, cares), upper=3)  # 5.52
        require(model, 1, (self.due >= 8, cares), upper=5)  # 5.53
        require(model, 1, (self.due, cares), (-most, starts), upper=0)  # 5.54
        require(model, 1, (self.due, cares), (-least, starts), lower=0)
        require(model, 1, (1, starts.T[np.isin(problem.bases, problem.required)]), lower=1)

    def _route(self) -> None:
        problem, model, count = self.problem, self.model, len(self.due)
        places = np.concatenate([problem.villages, problem.bases])
        home, stays = np.arange(len(places)) >= count, np.eye(len(places), dtype=bool)
        km = np.where(stays, 0, problem.travel.drive_km[np.ix_(places, places)])
        allowed = np.empty((len(self.cares), MONTH // problem.trip, problem.trip + 1, *km.shape), dtype=bool)
        allowed[:] = np.isfinite(km) & (stays | ~home)
        allowed[:, :, 0] &= home[:, None]
        allowed[:, :, -1] = np.isfinite(km) & home & (stays | ~home[:, None])
        # Whole visits leave only one way to drive.
        self.drives = drives = add_block(model, allowed, km, integer=False)
        arrivals = drives.swapaxes(3, 4)
        visits = self.visits.reshape(len(self.cares), -1, problem.trip, count)
        for ends in (drives[:, :, 0, count:], arrivals[:, :, -1, count:]):  # 5.2, 5.11, 5.17 and 5.18
            require(model, 3, (1, ends), (-1, self.starts[:, None]), lower=0, upper=0)
        require(model, 4, (1, arrivals[:, :, :-1]), (-1, drives[:, :, 1:]), lower=0, upper=0)  # 5.5
        require(model, 4, (1, arrivals[:, :, :-1, :count]), (-1, visits), lower=0)  # 5.4
        require(model, 4, (~stays[:count], arrivals[:, :, :-1, :count]), (-1, visits), upper=0)
        # 5.55, summed over destinations, which is at least as strong and needs far fewer rows.
        require(model, 4, (1, drives[:, :, 1:, :count]), (-1, self.cares[:, None, None]), upper=0)

    def _keep_pattern(self, size: int) -> None:
        """5.20 to 5.41: the visits repeat, and each has the others of its period beside it or at their distance."""
        period, gap = _RHYTHMS[size]
        visits: Numbers = self.visits[:, :, self.due == size].swapaxes(1, 2)
        require(self.model, 3, (1, visits[:, :, period:]), (-1, visits[:, :, :-period]), lower=0, upper=0)
        others = 2 if size == 12 else 1
        slots = np.arange(period)
        spell = DAY if self.problem.parameters.whole_days and others == 1 else WEEK
        apart = abs(slots[:, None] - slots)
        partners: NDArray[np.bool_] = (apart <= others) & (slots[:, None] // spell == slots // spell) | (apart == gap)
        companions = np.where(partners & (apart > 0), visits[:, :, None, :period], ABSENT)
        require(self.model, 3, (1, companions), (-others, visits[:, :, :period]), lower=0)
