"""Who lives where. A village whose population is unknown holds 0 people, but is not empty."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geodata.region import Places
from geodata.wording import counted, people_words

UNCOUNTED = "Its population is unknown, so the plan gives it no weight. Enter one to have it planned for."


def inhabited(places: Places) -> NDArray[np.bool_]:
    """By village: all but those that are known to be empty."""
    return np.asarray((places.population > 0) | places.population_unknown)


def villages_and_people(places: Places, villages: Sequence[int]) -> str:
    """Such as "3 villages with 450 people". Unknown populations are named, so that they do not pass for 0."""
    chosen = list(villages)
    unknown, people = int(places.population_unknown[chosen].sum()), places.population[chosen].sum()
    count = counted(len(chosen), "village")
    if not unknown:
        return f"{count} with {people_words(people)}"
    if unknown == len(chosen):
        return f"{count} of unknown population"
    return f"{count} with at least {people_words(people)} ({unknown:,} of unknown population)"


def population_words(places: Places, village: int) -> str:
    """Such as "450 people"."""
    if places.population_unknown[village]:
        return "an unknown number of people"
    return people_words(places.population[village])
