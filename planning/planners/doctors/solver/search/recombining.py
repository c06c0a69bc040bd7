"""The best plan that can be put together from the months of many rounds: a set partitioning problem.

One round does well in one valley and another in the next. This pays where months have few villages, and so recur.
"""

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.plan import DoctorsPlan, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.search.annealer import month_of
from planning.planners.doctors.solver.search.layout import BASE, COUNT, FIRST, LOAD, OVERRUN, VILLAGE_SHIFT, Integers
from planning.toolkit.mip import Model
from planning.toolkit.search import Search

_MOST_VILLAGES, _MOST_A_DOCTOR = 1000, 20
_MOST_MONTHS, _MOST_CHOICES = 20_000, 2000


def pays_to_recombine(problem: Problem) -> bool:
    return len(problem.villages) <= min(_MOST_VILLAGES, _MOST_A_DOCTOR * problem.doctors_at_work)


class MonthPool:
    """The shortest month so far for each base and set of villages. Those that were not seen for longest make way."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._months: dict[tuple[int, ...], tuple[float, Integers]] = {}

    def add(self, rows: Integers, kms: Matrix) -> None:
        for row, km in zip(rows, kms.tolist(), strict=False):
            fields = row.tolist()
            least, most = self.problem.workloads(fields[BASE])
            if fields[OVERRUN] or not least <= fields[LOAD] <= most:
                continue
            key = (fields[BASE], *sorted(stay >> VILLAGE_SHIFT for stay in fields[FIRST : FIRST + fields[COUNT]]))
            known = self._months.pop(key, None)
            self._months[key] = known if known and known[0] <= km else (km, row.copy())

    def offer_best(self, search: Search[DoctorsPlan], seconds: float) -> None:
        """The linear program picks the months that the integer program chooses from."""
        self._months = dict(list(self._months.items())[-_MOST_MONTHS:])
        keys, to_beat, end = list(self._months), search.objective, search.seconds + seconds
        if not keys or to_beat is None:
            return
        relaxed = self._model(keys).solve(seconds, relax=True, stop=lambda: search.done)
        if relaxed.reduced_costs is None or relaxed.objective is None:
            return
        reduced = relaxed.reduced_costs[: len(keys)]
        keys = [keys[n] for n in reduced.argsort()[:_MOST_CHOICES] if relaxed.objective + reduced[n] < to_beat]
        options = {"objective_bound": to_beat}
        values = self._model(keys).solve(end - search.seconds, stop=lambda: search.done, options=options).values
        if values is not None:
            months = [month_of(self._months[key][1]) for key, value in zip(keys, values, strict=False) if value > 0.5]
            search.offer(plan_of(self.problem.places, months))

    def _model(self, keys: list[tuple[int, ...]]) -> Model:
        problem, model = self.problem, Model()
        months = model.add_variables(len(keys), cost=[self._months[key][0] for key in keys], integer=True)
        visited = np.searchsorted(problem.villages, [village for key in keys for village in key[1:]])
        visitors = months.repeat([len(key) - 1 for key in keys])
        model.add_rows(len(problem.villages), visited, visitors, lower=1, upper=1)
        model.add_row(months, lower=problem.least_doctors, upper=problem.doctors)
        # Branching on each base's doctors settles far more than branching on single months.
        count, bases = len(problem.bases), np.searchsorted(problem.bases, [key[0] for key in keys])
        staff = model.add_variables(count, lower=np.isin(problem.bases, problem.required), integer=True)
        each, signs = np.arange(count), np.repeat([1, -1], [len(keys), count])
        model.add_rows(count, np.append(bases, each), np.append(months, staff), signs, lower=0, upper=0)
        if problem.most_bases < count:
            opened = model.add_variables(count, upper=1, integer=True)
            weights = np.repeat([1, -problem.doctors_at_work], count)
            model.add_rows(count, np.tile(each, 2), np.append(staff, opened), weights, upper=0)
            model.add_row(opened, upper=problem.most_bases)
        return model
