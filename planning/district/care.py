"""How long each village walks to care, today and with plans. A village has one answer, so nobody counts twice."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.region import Places
from geodata.settings import ALL_SEASONS
from geodata.travel.tables import Travel
from planning.contract.people import inhabited
from planning.contract.work import WEEKS_A_MONTH, Staff, Work
from planning.planners.posts.columns import Residents, residents

Values = NDArray[np.float64]
Numbers = NDArray[np.intp]
Flags = NDArray[np.bool_]

TODAY = -1  # the `source` of care that no plan brought
_SLACK = 1e-9  # a walk of exactly the limit must not fail on rounding


@dataclass(frozen=True, eq=False)
class Care:
    """Arrays are by village. With no path to any care, `minutes` is infinite and `place` is -1.

    `source` is the position of the plan that gives the shortest walk, and `gained_by` that of the first plan to
    bring the village within the limit. `days` are those of a month with care within the limit.
    """

    places: Places
    travel: Travel
    limit_minutes: float
    working_days: int
    facilities: tuple[int, ...]  # those that are open
    minutes: Values
    place: Numbers
    source: Numbers
    gained_by: Numbers
    days: Values
    attended: Flags  # served within the limit by workers or teams
    post: Numbers  # the nearest that a plan operates, or -1
    post_km: Values  # the walk to it, as on the flat

    @classmethod
    def today(
        cls, places: Places, travel: Travel, facilities: Sequence[int], limit_minutes: float, working_days: int
    ) -> Self:
        count = len(places.villages)
        place, km = _nearest(travel, count, facilities)
        minutes, nobody = 60 * km / travel.walk_kmh, np.full(count, TODAY)
        days = np.where(minutes <= limit_minutes + _SLACK, working_days * WEEKS_A_MONTH, 0.0)
        rest = np.zeros(count, dtype=bool), np.full(count, -1), np.full(count, np.inf)
        given = places, travel, limit_minutes, working_days, tuple(facilities)
        return cls(*given, minutes, place, nobody, nobody, days, *rest)

    def without(self, closed: Collection[int]) -> Self:
        """Today's care, if these facilities closed."""
        left = [facility for facility in self.facilities if facility not in closed]
        return self.today(self.places, self.travel, left, self.limit_minutes, self.working_days)

    def within(self, limit_minutes: float) -> Self:
        """Today's care, under another time limit."""
        return self.today(self.places, self.travel, self.facilities, limit_minutes, self.working_days)

    def walk_km(self, village: int, place: int) -> float:
        return 0 if village == place else float(self.travel.km[village, place])

    @cached_property
    def _residents(self) -> Residents:
        try:
            return residents(self.places, (ALL_SEASONS,))
        except InputError:  # only posts need those columns, and that planner reports the fault
            people = self.places.population[None]
            return Residents((ALL_SEASONS,), people, np.ones(people.shape, dtype=bool))

    @cached_property
    def people(self) -> Values:
        """On average over the seasons, so that a group with a summer and a winter camp counts once."""
        return np.asarray(self._residents.people.mean(axis=0))

    @cached_property
    def near(self) -> Flags:
        return self.minutes <= self.limit_minutes + _SLACK

    @cached_property
    def far(self) -> Flags:
        """The inhabited villages beyond the limit."""
        return ~self.near & inhabited(self.places)

    def with_plan(self, position: int, work: Work, seasons: Sequence[str] = (), lost: Collection[int] = ()) -> Self:
        """With one more plan's care. The villages in `lost` get none from its workers and teams.

        A post is open to all, as a facility is. Workers and teams serve only the villages that the plan gives them.
        Where nobody moves, a post counts only if there is one in each of `seasons`.
        """
        place, km = self._posts(work, seasons)
        post, post_km = np.where(km < self.post_km, place, self.post), np.minimum(self.post_km, km)
        every_day, pace = self.working_days * WEEKS_A_MONTH, 60 / self.travel.walk_kmh
        days = np.where(pace * km <= self.limit_minutes + _SLACK, every_day, 0.0)
        visits, attended = work.visits_a_month(self.working_days), self.attended.copy()
        for village, where, resident in _served(work):
            if village in lost:
                continue
            walk_km = float(self.travel.flat_km[village, where]) if village != where else 0.0
            if walk_km < km[village]:
                place[village], km[village] = where, walk_km
            if pace * walk_km <= self.limit_minutes + _SLACK:
                days[village] = max(days[village], every_day if resident else visits[village])
                attended[village] = True
        minutes = 60 * km / self.travel.walk_kmh
        shorter = minutes < self.minutes
        return replace(
            self,
            minutes=np.where(shorter, minutes, self.minutes),
            place=np.where(shorter, place, self.place),
            source=np.where(shorter, position, self.source),
            gained_by=np.where(~self.near & (minutes <= self.limit_minutes + _SLACK), position, self.gained_by),
            days=np.maximum(self.days, days),
            attended=attended,
            post=post,
            post_km=post_km,
        )

    def _posts(self, work: Work, seasons: Sequence[str]) -> tuple[Numbers, Values]:
        """The walk to the nearest operated post, in the worst of the seasons in which people are in the village."""
        count, posts = len(self.minutes), [each for each in work.fixed if not each.workers]
        lived = dict(zip(map(str.casefold, self._residents.seasons), self._residents.present, strict=True))
        if len(lived) == 1:
            lived = dict.fromkeys(map(str.casefold, seasons or [""]), np.ones(count, dtype=bool))
        place, km = np.full(count, -1), np.full(count, -np.inf)
        for name, present in lived.items():
            sites = [each.place for each in posts if each.season.casefold() in ("", name)]
            nearest, walk_km = _nearest(self.travel, count, sites)
            worse = present & (walk_km > km)
            place[worse], km[worse] = nearest[worse], walk_km[worse]
        return place, np.where(km < 0, np.inf, km)


def _served(work: Work) -> Iterator[tuple[int, int, bool]]:
    """Each village that workers or teams serve, where, and whether the care lives there."""
    for home in work.fixed:
        yield from ((village, home.place, True) for village in home.villages if home.workers)
    for team in work.teams:
        for day in team.days if team.staff != Staff.SUPERVISOR else ():
            yield from ((village, stop.place, False) for stop in day.stops if day.passable for village in stop.villages)


def _nearest(travel: Travel, count: int, sites: Sequence[int]) -> tuple[Numbers, Values]:
    if not len(sites):
        return np.full(count, -1), np.full(count, np.inf)
    walks = travel.flat_km[:count, list(sites)]
    km = np.array(walks.min(axis=1))
    return np.where(np.isfinite(km), np.asarray(sites)[walks.argmin(axis=1)], -1), km
