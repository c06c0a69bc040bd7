"""A plan together with everything needed to show it. Pages and exports both start here."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from dashboard.views.closures import closure_words
from dashboard.views.drawn_roads import drawn_words
from dashboard.views.fieldwork.dating import dated_description, dated_sheet, dated_tables
from dashboard.views.fieldwork.fieldwork import Fieldwork
from dashboard.views.logo import logo_png
from geodata.check import check_data
from geodata.errors import InputError
from geodata.geography import Geography
from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, join, tr, tr_in
from geodata.region import Finding, Places
from geodata.settings import ALL_SEASONS
from geodata.wording import season_name, seasons_joined
from planning.contract.currency import in_currency, with_currency
from planning.contract.description import Description, Sheet, Table
from planning.contract.evaluation import Evaluation
from planning.contract.field_settings import MoneySettings
from planning.contract.people import villages_and_people
from planning.contract.planner import AnyPlanner, planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.contract.situation import Situation
from planning.contract.weekdays import in_working_week
from planning.contract.work import Work
from planning.district import tables as district_tables
from planning.district.stage import Stage
from planning.district.yardstick import Yardstick
from planning.microplan.budget import Budget
from planning.runtime.cautions import cautions_for, ferry_warnings
from planning.runtime.loading import geography_for, situation_for, stage_for

if TYPE_CHECKING:
    from dashboard.views.scene import Scene


@dataclass(frozen=True, eq=False)
class DescribedPlan:
    """`result` must hold a plan. It is judged under `scenario`, which need not be the one it was made for."""

    scenario: Scenario
    result: Result
    view: Mapping[str, str] = field(default_factory=dict)
    name: str = ""
    is_plan: ClassVar[bool] = True  # access today is shown in the same ways, but nothing in it is searched for
    is_whole: ClassVar[bool] = False  # several plans as one, which has no teams of its own

    @cached_property
    def planner(self) -> AnyPlanner:
        return planner_named(self.scenario.planner)

    @cached_property
    def geography(self) -> Geography:
        return geography_for(self.scenario)

    @cached_property
    def situation(self) -> Situation:
        return situation_for(self.scenario)

    @property
    def places(self) -> Places:
        return self.situation.places

    @cached_property
    def stage(self) -> Stage:
        return stage_for(self.scenario, self.result, self.view)

    @cached_by_language
    def yardstick(self) -> Yardstick:
        return Yardstick(self.stage, self.scenario.money, self.scenario.calendar)

    def yardstick_tables(self) -> list[Table]:
        """The plan against today, and then what each plan of its chain adds."""
        steps = [district_tables.steps(self.yardstick)] if self.scenario.builds_on else []
        return [self.yardstick.table(), *steps] if self.is_plan else []

    @cached_property
    def problem(self) -> Any:
        return self.stage.problem

    @cached_property
    def plan(self) -> Any:
        if self.result.planner != self.planner.name:
            raise InputError(
                tr(
                    "The plan is for {given}, but the scenario is for {wanted}.",
                    given=self.result.planner,
                    wanted=self.planner.name,
                )
            )
        return self.stage.plan

    @cached_by_language
    def evaluation(self) -> Evaluation:
        currency = self.scenario.money.currency
        with self._in_her_terms():
            evaluation = self.planner.evaluate(self.problem, self.plan, self.view)
        return replace(evaluation, figures=tuple(with_currency(figure, currency) for figure in evaluation.figures))

    @cached_by_language
    def description(self) -> Description:
        with self._in_her_terms():
            own = dated_description(self.fieldwork, self.planner.describe(self.problem, self.plan, self.view))
        works = [each.work for each in self.stage.chain] if self.is_whole else [self.work]
        return replace(own, warnings=(*own.warnings, *ferry_warnings(self.scenario, *works)))

    @cached_by_language
    def work(self) -> Work:
        return self.stage.work if self.is_plan and not self.is_whole else Work()

    @cached_by_language
    def fieldwork(self) -> Fieldwork:
        return Fieldwork(self.work, self.scenario, self.situation, self.geography)

    @property
    def budget(self) -> Budget:
        return self.fieldwork.budget

    @property
    def dated_tables(self) -> dict[str, Callable[[], Table]]:
        """By title. They are long, so each is made only when it is shown."""
        return dated_tables(self.fieldwork) if self.is_plan else {}

    @property
    def is_priced(self) -> bool:
        """Whether she has said anything about money, so that exports should have the budget."""
        return self.is_plan and not self.is_whole and self.scenario.money != MoneySettings()

    @cached_property
    def logo(self) -> bytes:
        return logo_png(self.scenario.report)

    @contextmanager
    def _in_her_terms(self) -> Iterator[None]:
        with in_currency(self.scenario.money.currency), in_working_week(self.scenario.calendar):
            yield

    def story(self, place: int) -> list[str]:
        with self._in_her_terms():
            return self.planner.story(self.problem, self.plan, self.view, place)

    def sheets(self) -> list[Sheet]:
        with self._in_her_terms():
            sheets = self.planner.sheets(self.problem, self.plan, self.view)
            return [dated_sheet(self.fieldwork, sheet) for sheet in sheets]

    @cached_property
    def proven(self) -> Result:
        """The result, with its proof as it stands under this scenario's limits."""
        return self.result.read_with(self.scenario.parameters)

    @property
    def quality(self) -> str:
        """How good the plan is proven to be, which is nothing once it breaks a rule."""
        return tr("This plan breaks rules") if self.evaluation.breaches else self.proven.quality

    @cached_property
    def affected(self) -> list[int]:
        """The villages that lose their service through a broken rule."""
        return sorted({village for breach in self.evaluation.breaches for village in breach.villages})

    @cached_by_language
    def notes(self) -> tuple[str, ...]:
        """What was assumed."""
        detour = self.scenario.travel.detour
        straight = (
            tr("There are no roads, so distances are straight lines × {detour:g}.", detour=detour)
            if detour != 1
            else tr("There are no roads, so distances are straight lines.")
        )
        notes = [straight] if self.geography.basis == "straight" else []
        if margin := self.scenario.population_margin:
            notes.append(
                tr("Every village is counted with {margin:.0%} more people than the data gives.", margin=margin)
            )
        return (*notes, *self.description.notes)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The whole check of the data."""
        return check_data(self.geography)

    @cached_property
    def cautions(self) -> tuple[Finding, ...]:
        """What in the data bears on the plan, the worst first."""
        return cautions_for(self.scenario)

    @cached_by_language
    def not_reached(self) -> str:
        """Who goes without, as a line to stand beside the headline. Empty if nobody does."""
        left = [each.village for each in self.evaluation.unserved]
        return tr("Not reached: {who}", who=villages_and_people(self.places, left)) if left else ""

    def figures_table(self) -> Table:
        rows = [(str(figure.label), str(figure.show())) for figure in self.evaluation.figures]
        return Table(tr("Figures"), pd.DataFrame(rows, columns=[tr("Figure"), tr("Value")]))

    def breaches_table(self) -> Table:
        return Table(
            tr("Broken rules"),
            pd.DataFrame({tr("Broken rule"): [str(each.message) for each in self.evaluation.breaches]}),
        )

    def unserved_table(self) -> Table:
        places = self.places
        people = np.where(places.population_unknown, np.nan, places.population.round())
        rows = [
            (places.names[left.village], places.ids[left.village], people[left.village], str(left.reason))
            for left in sorted(self.evaluation.unserved, key=lambda left: -places.population[left.village])
        ]
        return Table(tr("Not reached"), pd.DataFrame(rows, columns=[tr("Village"), tr("Id"), tr("People"), tr("Why")]))

    def completed(self, scene: "Scene") -> "Scene":
        """The whole map, from what the description's layers give."""
        return scene

    def parameter_words(self) -> dict[str, str]:
        scenario, places, words = self.scenario, self.places, {}
        for key, declared in scenario.parameters.settings().items():
            setting, value = declared.in_currency(scenario.money.currency), scenario.parameters.get(key)
            if setting.place and value in places.numbers(setting.place):
                words[setting.title] = places.names[places.numbers(setting.place)[value]]
            elif setting.shown:
                words[setting.title] = setting.on(self.geography.travel(self.scenario.season_in_force)).show(value)
        return words

    def settings(self) -> dict[str, str]:
        """Every setting and what-if in force, in the user's words."""
        scenario, places = self.scenario, self.places
        words: dict[str, str] = {tr("Season"): season_words(scenario.season_in_force), **self.parameter_words()}
        if self.is_plan and scenario.builds_on:
            words[tr("Builds on")] = join("; ", [planner_named(step.planner).title for step in scenario.builds_on])
        if self.is_plan and (closed := scenario.access.closed):
            words[tr("Closed facilities")] = join("; ", [places.names[places.facility_numbers[key]] for key in closed])
        roles = {role.key: role for role in self.planner.lock_roles}
        if scenario.locks:
            words[tr("What-ifs")] = join("; ", [roles[lock.role].phrase(lock, places) for lock in scenario.locks])
        if scenario.population_margin:
            words[tr("Margin on populations")] = compose("+{margin:.0%}", margin=scenario.population_margin)
        for key, people in scenario.populations.items():
            words[tr("People in {village}", village=places.names[places.village_numbers[key]])] = compose(
                "{people:,.0f}", people=people
            )
        for season, roads in scenario.travel.closed.items():
            words[tr("Roads closed ({season})", season=season_name(season))] = "; ".join(
                closure_words(self.geography, key) for key in roads
            )
        if drawn := [drawn_words(road, plane=places.plane) for road in scenario.travel.drawn]:
            words[tr("Roads drawn")] = join("; ", drawn)
        if crossings := scenario.travel.closed_crossings:
            words[tr("Crossings with no bridge closed in")] = seasons_joined(crossings)
        if self.geography.travel(scenario.season_in_force).is_timed:
            words[tr("Walking speed on the flat (km/h)")] = compose("{kmh:g}", kmh=scenario.travel.walk_kmh)
        for road_class, speeds in scenario.travel.speeds.items():
            by_season = [
                compose("{season}: {kmh:g}", season=season_name(season), kmh=kmh) for season, kmh in speeds.items()
            ]
            words[tr("Speed on {road_class} (km/h)", road_class=road_class)] = join(", ", by_season)
        return {str(title): str(value) for title, value in words.items()}


def season_words(season: str) -> str:
    built_in = {ALL_SEASONS: tr("All seasons"), "dry": tr_in("short", "Dry"), "rainy": tr_in("short", "Rainy")}
    return built_in.get(season) or season[:1].upper() + season[1:]
