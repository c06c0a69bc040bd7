"""What she must know before she trusts a month of visits, and the changes that may settle it."""

from collections.abc import Iterator, Sequence

from geodata.language.messages import tr, trn
from geodata.wording import villages_words
from planning.planners.doctors.month.clock import Clock
from planning.planners.doctors.month.driving import Driving
from planning.planners.doctors.problem import Problem, thresholds
from planning.toolkit.search import Remedy

_LONG_MIDDAY_MINUTES = 120


def warnings_of(problem: Problem, driving: Driving, clocks: Sequence[Clock]) -> Iterator[tuple[str, Remedy | None]]:
    parameters = problem.parameters
    if problem.served.is_everybody:
        yield problem.served.nobody_left()
    tops = thresholds(parameters)
    if list(tops) != sorted(tops):
        yield (
            tr("The population limits are not in rising order. Each village gets the fewest half-days that it fits."),
            None,
        )
    if unknown := int((problem.places.population_unknown & (problem.visits == 1)).sum()):
        words = tr(
            "The plan gives one half-day each to {villages} of unknown population, which may be too little.",
            villages=villages_words(unknown),
        )
        yield words, None
    longest = float(driving.midday_minutes.max(initial=0))
    if parameters.max_midday_minutes is None and longest > _LONG_MIDDAY_MINUTES:
        yield (
            tr(
                "A midday drive takes {hours:,.1f} hours. To avoid that, set the longest midday drive.",
                hours=longest / 60,
            ),
            Remedy(
                label=tr("Limit it to {minutes} minutes", minutes=_LONG_MIDDAY_MINUTES),
                changes={"max_midday_minutes": _LONG_MIDDAY_MINUTES},
            ),
        )
    elif eaten := sum(len(clock.eaten) for clock in clocks):
        words = trn(
            "Driving takes half or more of {count:,.0f} half-day.",
            "Driving takes half or more of {count:,.0f} half-days.",
            eaten,
        )
        yield words, _shorter_drives(problem)


def _shorter_drives(problem: Problem) -> Remedy | None:
    """A drive of this length takes a third of a half-day at most."""
    parameters = problem.parameters
    minutes = 10 * round((parameters.between_minutes + 20 * parameters.half_day_hours) / 10)
    if parameters.max_drive_minutes is not None and parameters.max_drive_minutes <= minutes:
        return None
    label = tr("Limit drives to {minutes:,.0f} minutes", minutes=minutes)
    return Remedy(label=label, changes={"max_drive_minutes": minutes})
