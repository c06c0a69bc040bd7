"""The district's map: where each plan gives care, in that plan's colour and with its number."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geodata.language.messages import compose, tr, trn
from planning.contract.description import Item, Layer, Role
from planning.contract.work import Staff, Team
from planning.district.stage import Stage


@dataclass(frozen=True)
class Site:
    """A place where a plan adds care. `kind` is its line in the legend."""

    place: int
    role: Role
    kind: str
    note: str


def sites_of(stage: Stage) -> list[Site]:
    """Facilities that are open today are left out, unless a team stops there."""
    sites: dict[int, Site] = {}
    for fixed in stage.work.fixed:
        if fixed.workers:
            note = trn("{count:,.0f} health worker", "{count:,.0f} health workers", fixed.workers)
            sites[fixed.place] = Site(fixed.place, Role.STOP, tr("Health workers"), note)
        elif fixed.place not in stage.today.facilities:
            sites[fixed.place] = Site(fixed.place, Role.BASE, tr("New post"), tr("New post"))
    for team in _caring(stage):
        kind = tr("Doctor's visit") if team.staff == Staff.DOCTOR else tr("Mobile team's stop")
        for stop in (stop for day in team.days if day.passable for stop in day.stops if stop.villages):
            sites.setdefault(stop.place, Site(stop.place, Role.STOP, kind, team.name))
    return list(sites.values())


def of_chain(last: Stage) -> Iterator[Layer]:
    """Supervisors' rounds are left to their own plan's map, since they bring no care themselves."""
    care, gained = last.care, last.care.near & ~last.today.near
    walks = [
        Item((int(care.place[village]), village), int(care.source[village]), note=last.provider(village))
        for village in np.flatnonzero(gained).tolist()
    ]
    yield Layer(Role.ASSIGNMENT, tr("Walk to new care"), tuple(walks))
    for group, stage in enumerate(last.chain):
        drives = {
            (day.start, *(stop.place for stop in day.stops)): team.name
            for team in _caring(stage)
            for day in team.days
            if day.passable
        }
        if routes := tuple(Item(places, group, note=name) for places, name in drives.items()):
            yield Layer(Role.ROUTE, _numbered(group, tr("Team's route")), routes)
    for group, stage in reversed(list(enumerate(last.chain))):
        sites = sites_of(stage)
        for role, kind in dict.fromkeys((site.role, site.kind) for site in sites):
            items = [Item((s.place,), group, str(group + 1), s.note) for s in sites if (s.role, s.kind) == (role, kind)]
            yield Layer(role, _numbered(group, kind), tuple(items))


def _numbered(group: int, words: str) -> str:
    return compose("{number}. {words}", number=group + 1, words=words)


def _caring(stage: Stage) -> list[Team]:
    return [team for team in stage.work.teams if team.staff != Staff.SUPERVISOR]
