"""One plan of a chain, with the care that there is before it and after it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import ValidationError

from geodata.errors import InputError
from geodata.language.caching import cached_by_language
from geodata.language.messages import tr
from planning.contract.description import Description, View
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Parameters
from planning.contract.planner import AnyPlanner
from planning.contract.result import Result
from planning.contract.situation import Served, Situation
from planning.contract.work import Work
from planning.district.care import TODAY, Care
from planning.planners.posts.problem import POST


@dataclass(frozen=True, eq=False)
class Stage:
    """A plan that builds on no other is a chain of one."""

    planner: AnyPlanner
    situation: Situation
    parameters: Parameters
    result: Result
    view: View
    today: Care
    earlier: tuple["Stage", ...] = ()

    @property
    def chain(self) -> tuple["Stage", ...]:
        return (*self.earlier, self)

    @cached_property
    def problem(self) -> Any:
        return self.planner.prepare(self.situation, self.parameters)

    @cached_property
    def plan(self) -> Any:
        try:
            return self.planner.plan.model_validate(self.result.plan)
        except ValidationError as error:
            where = ".".join(map(str, ("plan", *error.errors()[0]["loc"])))
            raise InputError(
                tr('The plan file has no usable plan: see "{where}". Solve the scenario again.', where=where)
            ) from None

    @cached_property
    def evaluation(self) -> Evaluation:
        return self.planner.evaluate(self.problem, self.plan, self.view)

    @cached_by_language
    def description(self) -> Description:
        return self.planner.describe(self.problem, self.plan, self.view)

    @cached_property
    def proven(self) -> Result:
        """The result, with its proof as it stands under these settings."""
        return self.result.read_with(self.parameters)

    @property
    def quality(self) -> str:
        return tr("This plan breaks rules") if self.evaluation.breaches else self.proven.quality

    @cached_by_language
    def work(self) -> Work:
        return self.planner.work(self.problem, self.plan, self.view)

    @cached_property
    def closes(self) -> frozenset[int]:
        """The facilities that are closed so far. Among posts that are kept, "must not have a post" means that."""
        own = self.situation.locked(POST, "must_not") if getattr(self.parameters, "keep_existing", False) else ()
        return frozenset(own).union(*(stage.closes for stage in self.earlier))

    @property
    def before(self) -> Care:
        return self.earlier[-1].care if self.earlier else self.today

    @cached_property
    def care(self) -> Care:
        if not self.closes:
            return self._added_to(self.before)
        care = self.today.without(self.closes)
        for stage in self.chain:
            care = stage._added_to(care)
        return care

    def within(self, limit_minutes: float) -> "Stage":
        """The same plans, measured by another time limit."""
        if limit_minutes == self.today.limit_minutes:
            return self
        if not self.earlier:
            return replace(self, today=self.today.within(limit_minutes))
        before = self.earlier[-1].within(limit_minutes)
        return replace(self, today=before.today, earlier=before.chain)

    def served(self, facility_km: float | None) -> tuple[Served, ...]:
        """The villages that the next plan leaves out.

        New posts count as facilities, within that plan's own `facility_km`. If it has none, the time limit stands in.
        """
        return tuple(self._served(facility_km))

    def provider(self, village: int) -> str:
        """The care that is nearest to a village, in a few words."""
        care = self.care
        name, source = care.places.names[care.place[village]], care.source[village]
        return name if source == TODAY else tr("{place} ({plan})", place=name, plan=self.chain[source].planner.title)

    def _served(self, facility_km: float | None) -> Iterator[Served]:
        care, names = self.care, self.care.places.names
        by_post = np.zeros_like(care.near) if facility_km is None else care.post_km <= facility_km
        for village in np.flatnonzero(by_post).tolist():
            post = int(care.post[village])
            yield Served(village, tr("the post at {place}", place=names[post]), post, care.walk_km(village, post))
        by_others = care.near if facility_km is None else care.attended
        for village in np.flatnonzero(by_others & ~by_post).tolist():
            place = int(care.place[village])
            yield Served(village, self.provider(village), place, care.walk_km(village, place))

    def _added_to(self, care: Care) -> Care:
        evaluation, seasons = self.evaluation, self.planner.seasons(self.problem)
        lost = {village for breach in evaluation.breaches for village in breach.villages}
        in_force = [name for name in seasons if name.casefold() == self.situation.season.casefold()]
        return care.with_plan(len(self.earlier), self.work, in_force or seasons, lost)
