"""Who lives where. A village whose population is unknown holds 0 people, but is not empty."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import tr, tr_later, trn
from geodata.region import Places
from geodata.wording import people_words

UNCOUNTED = tr_later("Its population is unknown, so the plan gives it no weight. Enter one to have it planned for.")


def inhabited(places: Places) -> NDArray[np.bool_]:
    """By village: all but those that are known to be empty."""
    return np.asarray((places.population > 0) | places.population_unknown)


def with_margin(places: Places, margin: float) -> Places:
    """With this share more people in every village, in every season."""
    if not margin:
        return places
    villages = places.villages.copy()
    numbers = villages.select_dtypes("number")
    counts = [
        column for column in numbers if column == "population" or str(column).casefold().startswith("population_")
    ]
    villages[counts] = (numbers[counts] * (1 + margin)).round(6)  # so that a tenth more than 100 is not over 110
    return replace(places, villages=villages)


def villages_and_people(places: Places, villages: Sequence[int]) -> str:
    """Such as "3 villages with 450 people". Unknown populations are named, so that they do not pass for 0."""
    chosen = list(villages)
    unknown, people = int(places.population_unknown[chosen].sum()), places.population[chosen].sum()
    count = len(chosen)
    if not unknown:
        return trn(
            "{count:,.0f} village with {people}",
            "{count:,.0f} villages with {people}",
            count,
            people=people_words(people),
        )
    if unknown == len(chosen):
        return trn("{count:,.0f} village of unknown population", "{count:,.0f} villages of unknown population", count)
    return trn(
        "{count:,.0f} village with at least {people} ({unknown:,} of unknown population)",
        "{count:,.0f} villages with at least {people} ({unknown:,} of unknown population)",
        count,
        people=people_words(people),
        unknown=unknown,
    )


def population_words(places: Places, village: int) -> str:
    """Such as "450 people"."""
    if places.population_unknown[village]:
        return tr("an unknown number of people")
    return people_words(places.population[village])
