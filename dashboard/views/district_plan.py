"""The plans of a chain, shown as one."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from dashboard.views.described_plan import DescribedPlan
from geodata.errors import InputError, suggest
from geodata.language.messages import join, tr
from planning.contract.description import Table
from planning.contract.planner import AnyPlanner, PlanPart
from planning.contract.result import Result
from planning.district import tables
from planning.district.stage import Stage
from planning.district.whole import WholeDistrict

WHOLE_DISTRICT = WholeDistrict()


@dataclass(frozen=True, eq=False)
class DistrictPlan(DescribedPlan):
    """Made by `district_plan`. Its `result` claims nothing: a chain of best plans need not be the best chain."""

    last: DescribedPlan = field(kw_only=True)
    is_whole: ClassVar[bool] = True

    @cached_property
    def planner(self) -> AnyPlanner:
        return WHOLE_DISTRICT

    @cached_property
    def stage(self) -> Stage:
        return self.last.stage

    @cached_property
    def problem(self) -> Any:
        return self.yardstick

    @cached_property
    def plan(self) -> Any:
        return PlanPart()

    @cached_property
    def steps(self) -> tuple[DescribedPlan, ...]:
        return steps_of(self.last)

    @property
    def quality(self) -> str:
        return super().quality if self.evaluation.breaches else tr("Made in steps")

    def yardstick_tables(self) -> list[Table]:
        return [self.yardstick.table(whole=True), tables.steps(self.yardstick)]

    def parameter_words(self) -> dict[str, str]:
        words = {}
        for step in self.steps:
            own, roles = step.parameter_words(), {role.key: role for role in step.planner.lock_roles}
            if step is not self.last and (locks := step.scenario.locks):
                own[tr("What-ifs")] = join("; ", [roles[lock.role].phrase(lock, self.places) for lock in locks])
            for title, value in own.items():
                words[str(tr("{plan}: {words}", plan=step.planner.title, words=title))] = value
        return words


def district_plan(last: DescribedPlan) -> DistrictPlan:
    result = Result(planner=WHOLE_DISTRICT.name, status="feasible", plan={}, season=last.result.season)
    return DistrictPlan(last.scenario, result, name=last.name, last=last)


def steps_of(last: DescribedPlan) -> tuple[DescribedPlan, ...]:
    """Each plan of its chain on its own, and then itself."""
    earlier = (
        DescribedPlan(last.scenario.earlier(at), each.result, each.view) for at, each in enumerate(last.stage.earlier)
    )
    return (*earlier, last)


def step_named(last: DescribedPlan, planner: str) -> DescribedPlan:
    steps = {step.planner.name: step for step in steps_of(last)}
    if planner not in steps:
        raise InputError(tr('This plan has no step "{name}". {hint}', name=planner, hint=suggest(planner, steps)))
    return steps[planner]
