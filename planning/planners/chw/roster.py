"""A plan with villages by number, which is the form that the code works on."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Self

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.travel.tables import loop_total
from planning.planners.chw.plan import ChwPlan, PlannedDay, PlannedSupervisor
from planning.planners.chw.problem import SLACK, ChwProblem


@dataclass(frozen=True)
class Day:
    route: tuple[int, ...]
    visits: dict[int, int]

    @property
    def visit_count(self) -> int:
        return sum(self.visits.values())

    def km(self, problem: ChwProblem) -> float:
        return loop_total(problem.travel.drive_km, self.route)

    def road_hours(self, problem: ChwProblem) -> float:
        return loop_total(problem.travel.hours, self.route)

    def hours(self, problem: ChwProblem) -> float:
        return self.road_hours(problem) + problem.parameters.visit_hours * self.visit_count

    def fits(self, problem: ChwProblem) -> bool:
        limits = problem.parameters
        return self.km(problem) <= limits.max_route_km + SLACK and self.hours(problem) <= limits.day_hours + SLACK

    def stops(self) -> Iterator[tuple[int, int]]:
        """Each village of the route with its visits, which are made the first time that it is reached."""
        left = dict(self.visits)
        return ((village, left.pop(village, 0)) for village in self.route)


@dataclass
class Supervisor:
    base: int
    days: list[Day] = field(default_factory=list)

    @property
    def visit_count(self) -> int:
        return sum(day.visit_count for day in self.days)

    def km(self, problem: ChwProblem) -> float:
        return sum(day.km(problem) for day in self.days)

    def hours(self, problem: ChwProblem) -> float:
        return sum(day.hours(problem) for day in self.days)


@dataclass
class Roster:
    """`workers` has no zeros, and `homes` gives each served village the one where its workers live."""

    workers: dict[int, int] = field(default_factory=dict)
    homes: dict[int, int] = field(default_factory=dict)
    supervisors: list[Supervisor] = field(default_factory=list)

    @classmethod
    def of(cls, problem: ChwProblem, plan: ChwPlan) -> Self:
        numbers = problem.situation.places.village_numbers

        def counts(by_id: dict[str, int]) -> dict[int, int]:
            return {numbers[key]: count for key, count in by_id.items() if count}

        def day_of(day: PlannedDay) -> Day:
            return Day(tuple(numbers[key] for key in day.route), counts(day.visits))

        try:
            return cls(
                counts(plan.chws),
                {
                    numbers[village]: numbers[home]
                    for village, home in plan.assignment.items()
                    if not problem.empty[numbers[village]]
                },
                [Supervisor(numbers[each.base], [day_of(day) for day in each.days]) for each in plan.supervisors],
            )
        except KeyError as key:
            raise InputError(
                tr(
                    'The plan names the village "{key}", which is not in the data. '
                    "Load the data that it was made for, or plan again.",
                    key=key.args[0],
                )
            ) from None

    @classmethod
    def joined(cls, parts: Iterable["Roster"]) -> Self:
        """The plans of separate groups of villages, as one."""
        whole = cls()
        for part in parts:
            whole.workers.update(part.workers)
            whole.homes.update(part.homes)
            whole.supervisors += [Supervisor(each.base, list(each.days)) for each in part.supervisors]
        return whole

    def within(self, villages: Collection[int]) -> "Roster":
        return Roster(
            {village: count for village, count in self.workers.items() if village in villages},
            {village: home for village, home in self.homes.items() if village in villages},
            [each for each in self.supervisors if each.base in villages],
        )

    def to_plan(self, problem: ChwProblem) -> ChwPlan:
        ids = problem.situation.places.ids

        def day_of(day: Day) -> PlannedDay:
            return PlannedDay(route=tuple(ids[v] for v in day.route), visits={ids[v]: n for v, n in day.visits.items()})

        return ChwPlan(
            chws={ids[village]: count for village, count in sorted(self.workers.items())},
            assignment={ids[village]: ids[home] for village, home in sorted(self.homes.items())},
            supervisors=tuple(
                PlannedSupervisor(base=ids[each.base], days=tuple(day_of(day) for day in each.days))
                for each in self.supervisors
            ),
        )

    def loads(self, problem: ChwProblem) -> dict[int, float]:
        """The people served from each village that serves any."""
        loads: dict[int, float] = {}
        for village, home in self.homes.items():
            loads[home] = loads.get(home, 0) + float(problem.people[village])
        return loads

    def visits(self) -> Counter[int]:
        visits: Counter[int] = Counter()
        for supervisor in self.supervisors:
            for day in supervisor.days:
                visits.update(day.visits)
        return visits

    def bases(self) -> Counter[int]:
        return Counter(supervisor.base for supervisor in self.supervisors)

    def people(self, problem: ChwProblem) -> float:
        return float(problem.people[list(self.homes)].sum())

    def salaries(self, problem: ChwProblem) -> float:
        pay = problem.parameters
        return pay.chw_salary * sum(self.workers.values()) + pay.supervisor_salary * len(self.supervisors)

    def km(self, problem: ChwProblem) -> float:
        return sum(supervisor.km(problem) for supervisor in self.supervisors)

    def cost(self, problem: ChwProblem) -> float:
        return self.salaries(problem) + problem.parameters.cost_per_km * self.km(problem)
