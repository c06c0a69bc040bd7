"""The posts problem as plain arrays."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, tr, tr_in, tr_later, trn
from geodata.region import Places
from geodata.settings import ALL_SEASONS
from geodata.travel.tables import Matrix, Travel
from geodata.wording import limit_words, listed, season_name
from planning.contract.columns import numbers, texts
from planning.contract.situation import LockRole, Situation
from planning.contract.what_ifs import WhatIf, what_ifs_on
from planning.planners.posts import columns
from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.parameters import PostsParameters

Indices = NDArray[np.int64]

POST = LockRole("post", tr_later("a post"), "facilities")
VILLAGE_POST = LockRole("village_post", tr_later("a post"), "villages")
VILLAGE_PREFIX = "village:"
SLACK = 1e-7  # a sum that meets its limit exactly must not fail on rounding


@dataclass(frozen=True, eq=False)
class Problem:
    """Sites' arrays cover every place, candidate or not, so that any plan can be priced. A limit that is off is inf."""

    situation: Situation
    parameters: PostsParameters
    seasons: tuple[str, ...]
    people: Numbers  # by season and village, as are the next two
    present: Flags
    to_serve: Flags  # has people, and a way to some candidate site
    km: tuple[Matrix, ...]  # by season
    flat_km: tuple[Matrix, ...]  # what the longest journey is compared with
    candidate: Flags
    kept: Flags  # an existing post, which stays open but may stand idle
    required: Flags  # locked: operated in at least one season
    barred: Flags
    opening_cost: Numbers
    operating_cost: Numbers  # by season and place
    min_workload: Numbers
    capacity: Numbers
    fewest_operated: Numbers  # by season
    most_operated: Numbers
    max_open: float
    max_journey_km: float
    budget: float
    notes: tuple[str, ...]

    @property
    def places(self) -> Places:
        return self.situation.places

    @property
    def limits_time(self) -> bool:
        """Whether there is a longest journey that stands for a time, which lengths do not tell."""
        return self.situation.travel.is_timed and self.max_journey_km < math.inf

    def journey_words(self, flat_km: float) -> str:
        """A journey as it is compared with the longest one."""
        travel = self.situation.travel
        if not travel.is_timed:
            return tr("{km:,.1f} km", km=flat_km)
        return trn("{count:,.0f} minute", "{count:,.0f} minutes", 60 * flat_km / travel.walk_kmh)

    @property
    def limit_words(self) -> str:
        return limit_words(self.max_journey_km, self.situation.travel)

    @cached_property
    def site_ids(self) -> list[str]:
        """What a plan calls a post at each place."""
        shared = self.places.facility_numbers
        return [*(VILLAGE_PREFIX + key if key in shared else key for key in self.places.village_numbers), *shared]

    @cached_property
    def site_numbers(self) -> dict[str, int]:
        return {key: number for number, key in enumerate(self.site_ids)}

    @cached_by_language
    def labels(self) -> list[str]:
        """Each place's name, with its season or its id where the name alone is not enough."""
        names, ids = self.places.names, self.site_ids
        seasons = [*texts(self.places, "villages", "season"), *[""] * len(self.places.facilities)]
        alike, alike_in_season = Counter(names), Counter(zip(names, seasons, strict=True))
        return [
            name
            if alike[name] == 1
            else f"{name} ({season_name(season) if season and alike_in_season[name, season] == 1 else key})"
            for name, season, key in zip(names, seasons, ids, strict=True)
        ]

    @property
    def posts_are_free(self) -> bool:
        return not (self.opening_cost[self.candidate].any() or self.operating_cost[:, self.candidate].any())

    @property
    def what_ifs(self) -> list[WhatIf]:
        return [
            what_if
            for role in (POST, VILLAGE_POST)
            for rule in ("must", "must_not")
            for what_if in what_ifs_on(role, self.situation.locked(role, rule), rule)
        ]

    def season_title(self, season: int) -> str:
        name = self.seasons[season]
        if name in (ALL_SEASONS, "dry", "rainy"):  # the seasons that she has not named herself
            return (
                tr("All year")
                if name == ALL_SEASONS
                else tr_in("season", "Dry")
                if name == "dry"
                else tr_in("season", "Rainy")
            )
        return name[:1].upper() + name[1:]

    def during(self, season: int) -> str:
        """Such as " in winter", to end a clause. Nothing if there is only one season."""
        return "" if len(self.seasons) == 1 else compose(" {words}", words=in_season(self.seasons[season]))


def in_season(name: str) -> str:
    if name in ("dry", "rainy"):
        return tr("in the dry season") if name == "dry" else tr("in the rainy season")
    if name.casefold() in ("dry", "rainy", "wet", "hot", "cold", "cool", "lean"):
        return tr("in the {season} season", season=name)
    return tr("in season {season}", season=name) if name.isdigit() else tr("in {season}", season=name)


def posts_words(count: float) -> str:
    return trn("{count:,.0f} post", "{count:,.0f} posts", count)


def sites_words(count: int) -> str:
    return trn("{count:,.0f} site", "{count:,.0f} sites", count)


def prepare(situation: Situation, parameters: PostsParameters) -> Problem:
    places, villages = situation.places, len(situation.places.villages)
    notes: list[str] = []
    residents = columns.residents(places, _seasons_without_camps(situation, parameters))
    seasons = residents.seasons
    travels = _travels(situation, parameters, seasons)
    km = tuple(travel.km for travel in travels)
    if len(seasons) > 1 and (residents.people == residents.people[0]).all():
        notes.append(tr('Nobody moves between the seasons. Camps are marked in a column "season" of the villages.'))

    if served := [each.village for each in situation.served]:
        residents.people[:, served], residents.present[:, served] = 0, False
        notes.append(tr("Posts are planned only for the villages that earlier plans leave far from care."))

    required, barred, kept, candidate = np.zeros((4, len(places)), dtype=bool)
    for role in (POST, VILLAGE_POST):
        required[situation.locked(role, "must")] = True
        barred[situation.locked(role, "must_not")] = True
    candidate[villages:] = True
    candidate[:villages] = parameters.village_sites or places.facilities.empty
    if places.facilities.empty and not parameters.village_sites:
        notes.append(tr("There are no facilities, so any village can have a post."))
    candidate |= required
    if parameters.keep_existing:
        kept[villages:] = columns.existing(places)
        kept &= ~barred  # "what if this one closed?" is a fair question

    def terms(note: Callable[..., str], default: float | None, *names: str) -> Numbers:
        values = np.full(len(places), np.nan)
        for name in names:
            values = np.where(np.isnan(values), _of_places(places, name), values)
        missing = np.isnan(values)
        if default is None:
            default = 0 if missing.all() else float(np.median(values[~missing]))
        if (count := int((missing & candidate).sum())) and not missing.all():
            notes.append(note(sites=sites_words(count), usual=default))
        return np.where(missing, default, values)

    opening = np.zeros(len(places))
    if parameters.opening_costs:
        opening = terms(_no_opening_cost, parameters.default_opening_cost, "opening_cost") * ~kept
    operating = [
        terms(
            partial(_no_operating_cost, season if len(seasons) > 1 else ""),
            parameters.default_operating_cost,
            f"operating_cost_{season}",
            "operating_cost",
        )
        for season in seasons
    ]
    workload = terms(_no_workload, parameters.default_min_workload, "min_workload") * parameters.workload_share
    notes += _unused_cost_columns(places, seasons)

    to_serve = residents.people > 0
    if not candidate.all():
        sites = np.flatnonzero(candidate)
        to_serve &= np.array([np.isfinite(table[:villages, sites]).any(axis=1) for table in km])
    operated = _operated(parameters, seasons)
    at_least = parameters.operated_rule == "at_least"
    return Problem(
        situation=situation,
        parameters=parameters,
        seasons=seasons,
        people=residents.people,
        present=residents.present,
        to_serve=to_serve,
        km=km,
        flat_km=tuple(travel.flat_km for travel in travels),
        candidate=candidate,
        kept=kept,
        required=required,
        barred=barred,
        opening_cost=opening,
        operating_cost=np.array(operating),
        min_workload=workload,
        capacity=_capacity(places, parameters),
        fewest_operated=np.array([count or 0 if at_least else 0 for count in operated], dtype=np.float64),
        most_operated=np.array([math.inf if at_least else _limit(count) for count in operated]),
        max_open=_limit(parameters.max_open),
        max_journey_km=_limit(parameters.max_journey_km),
        budget=_limit(parameters.budget),
        notes=tuple(notes),
    )


def _no_opening_cost(**values: object) -> str:
    return tr("No opening cost is given for {sites}, so {usual:,.0f} is used.", **values)


def _no_operating_cost(season: str, **values: object) -> str:
    if not season:
        return tr("No operating cost is given for {sites}, so {usual:,.0f} is used.", **values)
    return tr(
        'No operating cost for "{season}" is given for {sites}, so {usual:,.0f} is used.', season=season, **values
    )


def _no_workload(**values: object) -> str:
    return tr("No minimum workload is given for {sites}, so {usual:,.0f} is used.", **values)


def _limit(value: float | None) -> float:
    return math.inf if value is None else float(value)


def _of_places(places: Places, name: str) -> Numbers:
    return np.concatenate([numbers(places, "villages", name), numbers(places, "facilities", name)])


def _seasons_without_camps(situation: Situation, parameters: PostsParameters) -> tuple[str, ...]:
    """People who never move have the roads' seasons if those matter, or else any that `operated` names."""
    if parameters.seasonal_roads and situation.by_season:
        return tuple(situation.by_season)
    return tuple(season for season in parameters.operated if season != ALL_SEASONS) or (ALL_SEASONS,)


def _operated(parameters: PostsParameters, seasons: tuple[str, ...]) -> list[int | None]:
    known = {season.casefold() for season in (*seasons, ALL_SEASONS)}
    if faults := [
        tr(
            'Posts operated (operated) names the season "{season}", which the villages do not have. {hint}',
            season=name,
            hint=suggest(name, seasons),
        )
        for name in parameters.operated
        if name.casefold() not in known
    ]:
        raise InputError(*faults)
    return [parameters.get(f"operated.{season}") for season in seasons]


def _travels(situation: Situation, parameters: PostsParameters, seasons: tuple[str, ...]) -> tuple[Travel, ...]:
    if not (parameters.seasonal_roads and situation.by_season):
        return (situation.travel,) * len(seasons)
    roads = {name.casefold(): travel for name, travel in situation.by_season.items()}
    if unknown := [season for season in seasons if season.casefold() not in roads]:
        raise InputError(
            tr(
                '"Each season on its own roads" needs the same season names for people and roads. The villages have '
                "{unknown}, and the roads have {known}. Rename the seasons in the villages' file, or those of the "
                "roads (under [travel], seasons = [{seasons}]), or switch this setting off.",
                unknown=listed(unknown, 12),
                known=listed(list(situation.by_season), 12),
                seasons=", ".join(f'"{season}"' for season in seasons),
            )
        )
    return tuple(roads[season.casefold()] for season in seasons)


def _capacity(places: Places, parameters: PostsParameters) -> Numbers:
    own = np.full(len(places), np.nan)
    if name := parameters.capacity_column:
        known = [*map(str, places.facilities.columns), *map(str, places.villages.columns)]
        if name.casefold() not in map(str.casefold, known):
            raise InputError(
                tr(
                    'The facilities have no column "{column}" to take capacities from. {hint}',
                    column=name,
                    hint=suggest(name, known),
                )
            )
        own[len(places.villages) :] = numbers(places, "facilities", name)
        if name.casefold() != "population":  # a facility's catchment, but not a village's capacity
            own[: len(places.villages)] = numbers(places, "villages", name)
    return np.where(np.isnan(own), _limit(parameters.capacity), own)


def _unused_cost_columns(places: Places, seasons: tuple[str, ...]) -> list[str]:
    used = {f"operating_cost_{season}".casefold() for season in seasons}
    names = map(str, places.facilities.columns)
    unused = [name for name in names if name.casefold().startswith("operating_cost_") and name.casefold() not in used]
    if not unused:
        return []
    return [
        tr("The villages have no season to match {columns}, so those costs are not counted.", columns=listed(unused))
    ]
