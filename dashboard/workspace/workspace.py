"""What one tab is working on: the data, the season, and each planner's settings and what-ifs."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, field_validator

from dashboard.views.logo import with_own_logo
from geodata.load import read_region
from geodata.region import Places
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.sources import DataSources
from planning.access.settings import AccessSettings
from planning.contract.field_settings import (
    FIELD_TABLES,
    CalendarSettings,
    MicroplanSettings,
    MoneySettings,
    ReportSettings,
)
from planning.contract.planner import planner_named
from planning.contract.scenario import Scenario
from planning.contract.situation import Lock
from planning.contract.steps import Step, result_in
from planning.runtime.known_plans import SolveRequest
from planning.runtime.loading import situation_for

_NO_FACILITIES = {"closed": (), "types": ()}


class KeptPlan(BaseModel):
    """A plan of the chain, as later ones build on it. It is out of date once `made_for` is not its request's."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    solved: str  # as in a Step
    made_for: str  # the `settings_key` of its request
    view: dict[str, str] = {}

    @field_validator("solved")
    @classmethod
    def _check_plan(cls, text: str) -> str:
        result_in(text)
        return text


class Setup(BaseModel):
    """One planner's part. `suggested` suits the data and goes when the data does, and `chosen` is the user's own."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    suggested: dict[str, Any] | None = None
    chosen: dict[str, Any] = {}
    locks: tuple[Lock, ...] = ()
    view: dict[str, str] = {}
    method: str = "auto"
    data: DataSources | None = None  # in the example, the posts are for herders instead of villages
    kept: KeptPlan | None = None


class Workspace(BaseModel):
    """It is stored in project files as it stands, so a change to its fields needs a migration."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    data: DataSources
    travel: TravelSettings = TravelSettings()
    season: str = ""
    populations: dict[str, float] = {}
    population_margin: float = 0
    planner: str = "chw"  # the one last looked at
    setups: dict[str, Setup] = {}
    chain: tuple[str, ...] = ()  # the planners of the district plan, each building on those before it
    access: AccessSettings = AccessSettings()
    calendar: CalendarSettings = CalendarSettings()
    money: MoneySettings = MoneySettings()
    microplan: MicroplanSettings = MicroplanSettings()
    report: ReportSettings = ReportSettings()

    @property
    def field_tables(self) -> dict[str, Any]:
        """The settings that hold for every planner and that no solver sees."""
        return {name: getattr(self, name) for name in FIELD_TABLES}

    def setup(self, planner: str) -> Setup:
        return self.setups.get(planner, Setup())

    def data_for(self, planner: str) -> DataSources:
        return self.setup(planner).data or self.data

    def before(self, planner: str) -> tuple[str, ...]:
        """The planners whose plans this one builds on."""
        return self.chain[: self.chain.index(planner)] if planner in self.chain else ()

    def scenario(self, planner: str) -> Scenario:
        """It builds on the kept plans, which `chain.caught_up` brings up to date."""
        steps = []
        for name in self.before(planner):
            own, setup = self._alone(name), self.setup(name)
            kept: dict[str, Any] = setup.kept.model_dump(include={"solved", "view"}) if setup.kept else {}
            steps.append(Step(planner=name, method=setup.method, parameters=own.parameters, locks=own.locks, **kept))
        return self._alone(planner).model_copy(update={"builds_on": tuple(steps)})

    def _alone(self, planner: str) -> Scenario:
        """What-ifs about places that are not in this planner's data wait unused."""
        setup, data = self.setup(planner), self.data_for(planner)
        places, kind = read_region(data).places, planner_named(planner)
        numbers = {role.key: places.numbers(role.kind) for role in kind.lock_roles}
        return Scenario(
            planner=planner,
            data=data,
            travel=self.travel,
            season=self.season,
            access=self.access_for(places),
            parameters=kind.parameters.read({**(setup.suggested or {}), **setup.chosen}),
            locks=tuple(lock for lock in setup.locks if lock.place in numbers.get(lock.role, ())),
            populations={key: people for key, people in self.populations.items() if key in places.village_numbers},
            population_margin=self.population_margin,
            **self.field_tables,
        )

    def access_scenario(self) -> Scenario:
        """Of the region's own data, even while a planner that has other data was the last in use."""
        return self.model_copy(update={"setups": {}, "chain": ()}).scenario(self.planner)

    def access_for(self, places: Places) -> AccessSettings:
        closed = tuple(key for key in self.access.closed if key in places.facility_numbers)
        return self.access.model_copy(update={"closed": closed})

    def opened(self, planner: str, progress: Callable[[float], None] | None = None) -> Self:
        """Ready for this planner's page. Settings are suggested once, so that a what-if does not move them."""
        workspace = self if self.planner == planner else self.model_copy(update={"planner": planner})
        if self.setup(planner).suggested is not None:
            return workspace
        kind = planner_named(planner)
        bare = Scenario(planner=planner, data=self.data_for(planner), travel=self.travel, parameters=kind.parameters())
        return workspace.with_setup(planner, suggested=dict(kind.starting_values(situation_for(bare, progress))))

    def with_setup(self, planner: str, **changes: Any) -> Self:
        setup = self.setup(planner).model_copy(update=changes)
        return self.model_copy(update={"setups": {**self.setups, planner: setup}})

    def with_settings(self, planner: str, changes: Mapping[str, Any]) -> Self:
        """Raises InputError if the values are not allowed."""
        values = self.scenario(planner).parameters.changed(changes).model_dump(mode="json")
        names = {key.partition(".")[0] for key in changes}
        return self.with_setup(planner, chosen=self.setup(planner).chosen | {name: values[name] for name in names})

    def with_scenario(self, scenario: Scenario) -> Self:
        """Take everything from a scenario. Keep what the other planners have, and dates or titles that it lacks."""
        own_data = scenario.data == self.data_for(scenario.planner)
        workspace = (self if own_data else self.with_data(scenario.data)).with_travel(scenario.travel)
        values = scenario.parameters.model_dump(mode="json")
        update: dict[str, Any] = {
            "season": scenario.season,
            "populations": scenario.populations,
            "planner": scenario.planner,
        }
        update["population_margin"] = scenario.population_margin
        workspace = workspace.with_setup(scenario.planner, suggested={}, chosen=values, locks=scenario.locks)
        workspace = workspace._with_steps(scenario)
        tables = {name: getattr(scenario, name) for name in FIELD_TABLES} | {"report": with_own_logo(scenario.report)}
        given = {name: table for name, table in tables.items() if table != FIELD_TABLES[name]()}
        return workspace.model_copy(update={**update, **given, "access": scenario.access})

    def _with_steps(self, scenario: Scenario) -> Self:
        """The chain up to its planner becomes the scenario's. Later steps stay if they followed the same ones."""
        workspace, earlier = self, tuple(step.planner for step in scenario.builds_on)
        for position, step in enumerate(scenario.builds_on):
            made_for = SolveRequest(scenario.earlier(position), step.method).settings_key
            workspace = workspace.with_setup(
                step.planner,
                suggested={},
                chosen=step.parameters.model_dump(mode="json"),
                locks=step.locks,
                view=step.view,
                method=step.method,
                data=None,
                kept=KeptPlan(solved=step.solved, made_for=made_for, view=step.view) if step.solved else None,
            )
        if earlier == self.before(scenario.planner):
            return workspace
        chain = (*earlier, scenario.planner) if earlier else tuple(n for n in self.chain if n != scenario.planner)
        return workspace.with_setup(scenario.planner, data=None).model_copy(update={"chain": chain})

    def with_data(self, data: DataSources) -> Self:
        """A correction keeps everything. With other places, whatever spoke of the old ones is dropped."""
        if _same_places(data, self.data):
            unkept = {name: setup.model_copy(update={"kept": None}) for name, setup in self.setups.items()}
            corrected = {"data": data, "travel": self._travel_for(data)}
            return self.model_copy(update=corrected if data == self.data else {**corrected, "setups": unkept})
        same_file = _homes(data) == _homes(self.data)
        setups = {}
        for planner, setup in self.setups.items():
            settings = planner_named(planner).parameters.settings()
            bound = {key for key, s in settings.items() if s.place or s.column or s.per_season}
            chosen = {key: value for key, value in setup.chosen.items() if key not in bound}
            setups[planner] = Setup(chosen=chosen, locks=setup.locks if same_file else ())
        populations = self.populations if same_file else {}
        update = {"data": data, "travel": self._travel_for(data), "setups": setups, "populations": populations}
        access = self.access if data.facilities == self.data.facilities else self.access.changed(_NO_FACILITIES)
        return self.model_copy(update={**update, "access": access})

    def with_travel(self, travel: TravelSettings) -> Self:
        season = self.season if self.season in (*travel.seasons, ALL_SEASONS) else ""
        return self.model_copy(update={"travel": travel, "season": season})

    def with_sources(self, change: Callable[[DataSources], DataSources]) -> Self:
        """The same work, with its files somewhere else."""
        setups = {
            planner: setup.model_copy(update={"data": change(setup.data)}) if setup.data else setup
            for planner, setup in self.setups.items()
        }
        return self.model_copy(update={"data": change(self.data), "setups": setups})

    def _travel_for(self, data: DataSources) -> TravelSettings:
        return self.travel if data.roads == self.data.roads else self.travel.changed(closed={}, drawn=())


def _homes(data: DataSources) -> object:
    """What the villages' ids go by. Settlements are numbered anew whenever they are made anew."""
    return data.villages or (data.population, data.settlement_km, data.bounds, data.district)


def _same_places(first: DataSources, second: DataSources) -> bool:
    def places(data: DataSources) -> list[tuple[object, object]]:
        return [(_homes(data), data.options.villages), (data.facilities, data.options.facilities)]

    same_extent = (first.bounds, first.district) == (second.bounds, second.district)
    return places(first) == places(second) and first.roads == second.roads and same_extent
