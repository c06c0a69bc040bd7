"""A chain of plans as one plan for the district. It describes itself as any plan does, so every export can draw it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NoReturn

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_later, trn
from geodata.wording import people_words
from planning.contract.description import Description, Shading, Sheet, View
from planning.contract.evaluation import Breach, Evaluation, Figure, Service, Unserved
from planning.contract.parameters import Parameters
from planning.contract.people import population_words
from planning.contract.planner import PLANNER_NAMES, Planner, PlanPart, planner_named
from planning.contract.situation import Situation
from planning.district import layers, tables
from planning.district.care import TODAY
from planning.district.stage import Stage
from planning.district.yardstick import Yardstick, people_near, shown_share

_MAIN = ("people_near_care", "people_brought_near", "people_still_far", "cost_a_month", "cost_per_person_gained")


class WholeDistrict(Planner[Parameters, Yardstick, PlanPart]):
    """Its problem is the yardstick of the chain's last plan. It has no search and no plan file of its own."""

    name = "district"
    title = tr_later("District plan")
    question = tr_later("How many people do these plans together bring near care, and at what cost?")
    citation = tr_later("each planner's own study. Each plan is made in turn, for those whom the earlier ones leave.")
    methods = {}  # noqa: RUF012
    lock_roles = tuple(role for name in PLANNER_NAMES for role in planner_named(name).lock_roles)
    studies = ()
    rows_help = ""
    parameters = Parameters
    plan = PlanPart

    def evaluate(self, problem: Yardstick, plan: PlanPart, view: View) -> Evaluation:
        stage, care = problem.stage, problem.stage.care
        far = Figure("people_still_far", tr("People still far"), float(care.people[care.far].sum()), better="lower")
        figures = {figure.key: figure for figure in (*problem.figures, far)}
        main = [replace(figures.pop(key), main=True) for key in _MAIN]
        breaches = tuple(
            Breach(_of(each, breach.message), breach.villages)
            for each in stage.chain
            for breach in each.evaluation.breaches
        )
        return Evaluation(None, (*main, *figures.values()), walk_service(stage), breaches, tuple(_unserved(stage)))

    def describe(self, problem: Yardstick, plan: PlanPart, view: View) -> Description:
        stage, limit = problem.stage, problem.limit_minutes
        gained = stage.care.near & ~stage.today.near
        return Description(
            _headline(problem),
            tuple(layers.of_chain(stage)),
            groups=tuple(map(tables.step_name, stage.chain)),
            shading=Shading(
                (tr("Brought within {minutes:,g} minutes of care", minutes=limit),),
                tuple(np.where(gained, 0, -1).tolist()),
                tr("Near care today")
                if stage.today.near[~stage.care.far & ~gained].all()
                else tr("Near care today, or empty"),
            ),
            tables=(tables.villages(stage), tables.sites(stage)),
            charts=(tables.people_chart(stage),),
            notes=tuple(_of(each, note) for each in stage.chain if _is_needed(each) for note in each.description.notes),
            warnings=tuple(_warnings(stage)),
        )

    def story(self, problem: Yardstick, plan: PlanPart, view: View, place: int) -> list[str]:
        stage, care = problem.stage, problem.stage.care
        name = care.places.names[place]
        if place >= len(care.minutes):
            people = float(care.people[care.near & (care.place == place)].sum())
            return [
                tr(
                    "{place} is the nearest care within the limit for {people}.",
                    place=name,
                    people=people_words(people),
                )
            ]
        lines: list[str] = [tr("{village} has {people}.", village=name, people=population_words(care.places, place))]
        if math.isfinite(minutes := stage.today.minutes[place]):
            facility = care.places.names[stage.today.place[place]]
            lines.append(tr("Today it walks {minutes:,.0f} minutes, to {place}.", minutes=minutes, place=facility))
        else:
            lines.append(tr("Today it has no path to care."))
        if care.source[place] != TODAY:
            words = {"minutes": care.minutes[place], "care": stage.provider(place)}
            lines.append(tr("As planned it walks {minutes:,.0f} minutes, to {care}.", **words))
        if care.near[place] and not stage.today.near[place]:
            lines.append(tr("Care is near on {days:,.1f} days a month.", days=care.days[place]))
        if care.far[place]:
            lines.append(tr("It is still over {minutes:,g} minutes from care.", minutes=care.limit_minutes))
        return lines

    def prepare(self, situation: Situation, parameters: Parameters) -> NoReturn:
        _refuse()

    def sheets(self, problem: Yardstick, plan: PlanPart, view: View) -> list[Sheet]:
        _refuse()

    def to_rows(self, problem: Yardstick, plan: PlanPart, view: View) -> NoReturn:
        _refuse()

    def from_rows(self, problem: Yardstick, rows: pd.DataFrame) -> NoReturn:
        _refuse()


def walk_service(stage: Stage) -> Service:
    minutes = stage.care.minutes
    return Service(tr("Walk to care"), tr("minutes"), "lower", np.where(np.isfinite(minutes), minutes, np.nan))


def _refuse() -> NoReturn:
    raise InputError(tr("That belongs to one plan, and not to the whole district's. Choose one of its steps."))


def _of(stage: Stage, words: str) -> str:
    return tr("{plan}: {words}", plan=stage.planner.title, words=words)


def _is_needed(stage: Stage) -> bool:
    return not stage.earlier or bool(stage.before.far.any())


def _headline(yardstick: Yardstick) -> str:
    stage, gained, minutes = yardstick.stage, yardstick.people_gained, yardstick.limit_minutes
    if round(gained) <= 0:
        return tr("These plans leave no more people within {minutes:,g} minutes of care than today", minutes=minutes)
    return trn(
        "{count:,.0f} more person within {minutes:,g} minutes of care: {planned:.0%}, from {today:.0%} today",
        "{count:,.0f} more people within {minutes:,g} minutes of care: {planned:.0%}, from {today:.0%} today",
        gained,
        minutes=minutes,
        planned=shown_share(stage.care),
        today=shown_share(stage.today),
    )


def _unserved(stage: Stage) -> Iterator[Unserved]:
    care = stage.care
    last = {left.village: left.reason for left in stage.evaluation.unserved}
    for village in np.flatnonzero(care.far).tolist():
        where = tr("No path leads to any care.")
        if math.isfinite(minutes := care.minutes[village]):
            where = tr(
                "The nearest care, {care}, is {minutes:,.0f} minutes away.",
                care=stage.provider(village),
                minutes=max(round(minutes), math.floor(care.limit_minutes) + 1),  # never rounded to within the limit
            )
        yield Unserved(village, join(" ", [where, _of(stage, last[village]) if village in last else ""]))


def _warnings(stage: Stage) -> Iterator[str]:
    care = stage.care
    for each in stage.chain:
        if not _is_needed(each):
            words = tr("The earlier steps leave nobody far from care. Remove this step, or give those a budget.")
            yield _of(each, words)
            continue
        if people_near(each.care) <= people_near(each.before) and (each.work.teams or each.work.fixed):
            words = tr("It brings nobody new within {minutes:,g} minutes of care.", minutes=care.limit_minutes)
            yield _of(each, words)
        yield from (_of(each, words) for words in each.description.warnings)
    skipped = sorted({*stage.work.near_facility, *(each.village for each in stage.situation.served)})
    if people := float(care.people[skipped][care.far[skipped]].sum()):
        words = tr(
            "It leaves {people} to a facility or post that is over {minutes:,g} minutes away. Shorten its distance "
            "from a facility to {km:,.1f} km to plan for them.",
            people=people_words(people),
            minutes=care.limit_minutes,
            km=care.limit_minutes / 60 * care.travel.walk_kmh,
        )
        yield _of(stage, words)
