"""Where a deployment keeps every rule but helps fewer people than it seems to."""

import math
from collections.abc import Iterator

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import villages_words
from planning.contract.people import villages_and_people
from planning.contract.served import USUAL_KM
from planning.planners.clinics.evaluate import out_of_reach
from planning.planners.clinics.tally import Tally
from planning.toolkit.search import Remedy

_DOORSTEP_KM = 2
_LONGEST_DAY_MINUTES = 720  # that is worth suggesting


def warnings_of(tally: Tally) -> Iterator[tuple[str, Remedy | None]]:
    """Each warning, with the change that may settle it."""
    problem, parameters, people = tally.problem, tally.problem.parameters, tally.problem.places.population
    if problem.served.is_everybody:
        yield problem.served.nobody_left()
        return
    far = [village for village in out_of_reach(tally) if problem.eligible[village]]
    if far and people[far].sum() >= 0.25 * people[~problem.served.flags].sum():
        driving = max(0, problem.free_minutes - parameters.setup_minutes)
        yield (
            tr(
                "No depot can reach {villages} within a day, which leaves "
                "{minutes:,.0f} minutes for driving. A longer day or fewer patients would reach further.",
                villages=villages_and_people(problem.places, far),
                minutes=driving,
            ),
            _longer_day(tally, far),
        )
    if (idle := parameters.clinics - len({trip.clinic for trip in tally.trips})) > 0:
        if sum(tally.costs) > 0.9 * problem.budget:
            yield (
                trn(
                    "{count} of the {fleet} clinics stays idle: the budget is spent.",
                    "{count} of the {fleet} clinics stay idle: the budget is spent.",
                    idle,
                    fleet=parameters.clinics,
                ),
                Remedy(label=tr("Try with no budget limit"), changes={"budget": None}),
            )
        else:
            yield (
                trn(
                    "{count} of the {fleet} clinics stays idle: this plan has no more work to give.",
                    "{count} of the {fleet} clinics stay idle: this plan has no more work to give.",
                    idle,
                    fleet=parameters.clinics,
                ),
                None,
            )
    walks = problem.travel.km[tally.visited, problem.village_count :].min(axis=1, initial=np.inf)
    near = tally.visited[walks <= _DOORSTEP_KM]
    if (given := tally.consultations[near].sum()) > 0.5 * tally.consultations.sum() and parameters.facility_km is None:
        yield (
            tr(
                "{share:.0%} of the consultations are in {villages} "
                "within {km} km of a facility, where people may have care already.",
                share=given / tally.consultations.sum(),
                villages=villages_words(len(near)),
                km=_DOORSTEP_KM,
            ),
            Remedy(label=tr("Visit only villages beyond {km:,g} km", km=USUAL_KM), changes={"facility_km": USUAL_KM}),
        )


def _longer_day(tally: Tally, far: list[int]) -> Remedy | None:
    """A day that reaches half of the people who are too far now."""
    needed, people = tally.problem.day_needed[far], tally.problem.places.population[far]
    middle = float(np.quantile(needed, 0.5, weights=people, method="inverted_cdf"))
    if middle > _LONGEST_DAY_MINUTES:
        return None
    minutes = 15 * math.ceil(middle / 15)
    return Remedy(label=tr("Try a day of {minutes} minutes", minutes=minutes), changes={"day_minutes": minutes})
