"""The headline, the figures and the curve."""

import numpy as np
import pandas as pd

from geodata.language.messages import join, tr, trn
from geodata.settings import ALL_SEASONS
from geodata.wording import people_words
from planning.access.analysis import Access
from planning.access.changes import Changes
from planning.access.trips import Floats
from planning.contract.description import Chart
from planning.contract.evaluation import Figure

_CURVE_POINTS = 8


def headline(access: Access) -> str:
    limit, walking = access.settings.limit_minutes, access.settings.mode == "walk"
    if not len(access.facilities.open):
        return tr("No facility gives care here, so nobody is within reach of it")
    if not access.people:
        near, count = int((access.of_villages.minutes <= limit).sum()), len(access.places.villages)
        return trn(
            "{near:,.0f} of {count:,.0f} village is within {limit:g} minutes of care",
            "{near:,.0f} of {count:,.0f} villages are within {limit:g} minutes of care",
            count,
            near=near,
            limit=limit,
        )
    within = access.people_within(limit)
    values = {"share": share(within, access.people), "limit": limit, "others": access.people - within}
    if within == access.people:
        if walking:
            return tr("Everybody is within {limit:g} minutes of care on foot", limit=limit)
        return tr("Everybody is within {limit:g} minutes of care by vehicle", limit=limit)
    if walking:
        return tr(
            "{share:.0%} of people are within {limit:g} minutes of care on foot, and {others:,.0f} are not", **values
        )
    return tr(
        "{share:.0%} of people are within {limit:g} minutes of care by vehicle, and {others:,.0f} are not", **values
    )


def share(part: float, whole: float) -> float:
    """One that is not quite all never reads as 100%."""
    return part / whole if part >= whole > 0 else min(part / whole, 0.99) if whole else np.nan


def figures(access: Access) -> tuple[Figure, ...]:
    settings, people, minutes = access.settings, access.homes.people, access.of_homes.minutes
    times = {"near": settings.near_minutes, "limit": settings.limit_minutes, "far": settings.far_minutes}
    shown = {time: name for name, time in times.items()}  # two may be the same
    counts = [
        Figure(
            f"people_{name}",
            tr("Within {minutes:g} minutes", minutes=time),
            access.people_within(time),
            better="higher",
            main=shown[time] == name,
        )
        for name, time in sorted(times.items(), key=lambda item: item[1])
    ]
    shares = [
        Figure(
            f"share_{name}",
            tr("Share within {minutes:g} minutes", minutes=time),
            access.people_within(time) / access.people if access.people else np.nan,
            decimals=1,
            share=True,
            better="higher",
        )
        for name, time in times.items()
    ]
    routed, unit = np.isfinite(minutes), tr("minutes")
    weight = people[routed].sum()
    mean = float(people[routed] @ minutes[routed] / weight) if weight else np.nan
    longest = float(minutes[routed & (people > 0)].max()) if weight else np.nan
    stranded = access.people_without_route
    others = [
        Figure("median_minutes", tr("Half are within"), median(minutes, people), unit, better="lower", main=True),
        Figure("mean_minutes", tr("Mean time, of those with a route"), mean, unit, better="lower"),
        Figure("longest_minutes", tr("Longest time, of those with a route"), longest, unit, better="lower"),
        Figure("people_without_route", tr("People with no route"), stranded, better="lower"),
        Figure("people", tr("People"), access.people),
        Figure("facilities", tr("Facilities that give care"), len(access.facilities.open)),
    ]
    if access.has_capacities:
        left_over, served = float(access.sharing.left_over.sum()), float(access.sharing.served.sum())
        others += [
            Figure("people_left_over", tr("In reach, but no room"), left_over, better="lower", main=True),
            Figure("people_served", tr("In reach, and with room"), served, better="higher"),
        ]
    return (*counts, *shares, *others)


def median(minutes: Floats, people: Floats) -> float:
    """The time that half of the people are within. It is infinite if more than half have no route."""
    if not people.sum():
        return np.nan
    order = np.argsort(minutes)
    return float(minutes[order[np.searchsorted(np.cumsum(people[order]), people.sum() / 2)]])


def curve(access: Access) -> Chart:
    thresholds = access.settings.thresholds
    steps = np.round(np.linspace(0, 2 * thresholds[-1], _CURVE_POINTS + 1), 1)
    minutes = np.unique([*steps, *thresholds])
    x, y = tr("Minutes to care"), tr("People within that time")
    people = [round(access.people_within(time)) for time in minutes]
    rows = pd.DataFrame({x: minutes, y: people, "chosen": minutes == access.settings.limit_minutes})
    limit = access.settings.limit_minutes, tr("Time limit")
    return Chart("line", tr("How many people are how near"), rows, x, y, limit=limit)


def change_words(changes: Changes) -> str:
    gain, lose, limit = changes.people(1), changes.people(-1), changes.after.settings.limit_minutes
    if not gain and not lose:
        if changes.after.season == ALL_SEASONS:
            return tr("The what-ifs change nobody's time to care.")
        return tr("The what-ifs change nobody's time to care in this season.")
    who = {"gain": people_words(gain), "lose": people_words(lose)}
    if gain and lose:
        words = tr("With the what-ifs, care is nearer for {gain} and farther for {lose}.", **who)
    elif gain:
        words = tr("With the what-ifs, care is nearer for {gain}.", gain=who["gain"])
    else:
        words = tr("With the what-ifs, care is farther for {lose}.", lose=who["lose"])
    before, after = (round(each.people_within(limit)) for each in (changes.before, changes.after))
    if before == after:
        return join(" ", [words, tr("As many are within {limit:g} minutes as before.", limit=limit)])
    values = {"limit": limit, "before": before, "after": after}
    return join(" ", [words, tr("Those within {limit:g} minutes go from {before:,.0f} to {after:,.0f}.", **values)])
