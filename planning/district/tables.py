"""The district's tables and chart. Each village is credited to the first plan that brings it near care."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geodata.language.messages import compose, tr
from planning.contract.description import Chart, Table
from planning.district.care import TODAY
from planning.district.layers import sites_of
from planning.district.stage import Stage
from planning.district.yardstick import Yardstick, mean_days, people_near


def step_name(stage: Stage) -> str:
    return compose("{number}. {words}", number=len(stage.chain), words=stage.planner.title)


def gained_by(stage: Stage) -> float:
    """The people that this plan adds to those of the earlier ones."""
    return people_near(stage.care) - people_near(stage.before)


def days_by(stage: Stage) -> float:
    """The days with care a month, for the people that this plan adds."""
    return mean_days(stage.care, stage.care.near & ~stage.before.near)


def steps(yardstick: Yardstick) -> Table:
    rows = [
        (
            step_name(stage),
            round(gained := gained_by(stage)),
            round(days_by(stage), 1),
            cost.words(),
            cost.words(gained, 2),
            stage.description.headline,
            stage.quality,
        )
        for stage, cost in zip(yardstick.stage.chain, yardstick.costs, strict=True)
    ]
    costs = [yardstick.priced(tr("Cost a month")), yardstick.priced(tr("For each person gained"))]
    columns = [tr("Step"), tr("People gained"), tr("Days with care a month"), *costs, tr("Plan"), tr("How good")]
    return _table(tr("Steps"), rows, columns)


def villages(stage: Stage) -> Table:
    """The longest walks first."""
    care, places = stage.care, stage.care.places
    today, planned = (np.where(np.isinf(each.minutes), np.nan, each.minutes.round()) for each in (stage.today, care))
    people = np.where(places.population_unknown, np.nan, care.people.round())
    rows = [
        (
            places.names[village],
            places.ids[village],
            people[village],
            _standing(stage, village),
            today[village],
            planned[village],
            stage.provider(village) if care.place[village] >= 0 else "",
            round(care.days[village], 1),
        )
        for village in np.argsort(-care.minutes, kind="stable").tolist()
    ]
    walks = [tr("Walk today (minutes)"), tr("Walk as planned (minutes)")]
    columns = [tr("Village"), tr("Id"), tr("People"), tr("Near care through"), *walks, tr("Nearest care")]
    return _table(tr("Villages"), rows, [*columns, tr("Days with care a month")])


def sites(last: Stage) -> Table:
    care, places = last.care, last.care.places
    gained = care.near & ~last.today.near
    rows = [
        (
            step_name(stage),
            places.names[site.place],
            places.ids[site.place],
            site.note,
            round(care.people[gained & (care.source == position) & (care.place == site.place)].sum()),
        )
        for position, stage in enumerate(last.chain)
        for site in sites_of(stage)
    ]
    columns = [tr("Step"), tr("Place"), tr("Id"), tr("Care"), tr("People gained, for whom it is nearest")]
    return _table(tr("New places of care"), rows, columns)


def people_chart(last: Stage) -> Chart:
    rows = [
        (tr("Near care today"), people_near(last.today)),
        *((step_name(stage), gained_by(stage)) for stage in last.chain),
        (tr("Still far"), float(last.care.people[last.care.far].sum())),
    ]
    who, people = str(tr("Who")), str(tr("People"))
    frame = pd.DataFrame([(str(name), round(count)) for name, count in rows], columns=[who, people])
    return Chart("bars", tr("Everyone, counted once"), frame, people, who)


def _standing(stage: Stage, village: int) -> str:
    if not stage.care.near[village]:
        return tr("Still far") if stage.care.far[village] else tr("Nobody lives here")
    if stage.today.near[village] or (position := stage.care.gained_by[village]) == TODAY:
        return tr("Near care today")
    return step_name(stage.chain[position])


def _table(title: str, rows: Sequence[Sequence[object]], columns: Sequence[str]) -> Table:
    cells = [[str(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return Table(title, pd.DataFrame(cells, columns=list(map(str, columns))))
