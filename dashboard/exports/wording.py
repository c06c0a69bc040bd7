"""Sentences that several exports share: titles, what is proven, and where the data came from."""

import math
from dataclasses import replace
from datetime import date
from importlib.metadata import version

import numpy as np

from dashboard.exports.subject import Subject
from dashboard.views.described_plan import Shown, season_words
from geodata.settings import ALL_SEASONS
from geodata.wording import counted
from planning.contract.description import Choice
from planning.contract.evaluation import Figure
from planning.contract.result import ENTERED

_CHANGED = "Not proven for these data and settings"
_EVERYTHING = "all"  # the value of a choice that leaves nothing out


def title(subject: Subject) -> str:
    if subject.comparison:
        return f"{subject.shown.planner.title}: two plans compared"
    return subject.shown.description.headline


def subtitle(subject: Subject) -> str:
    part = "The map shows part of the area, and the figures are for all of it" if subject.bounds else ""
    if subject.comparison:
        return f"{subject.comparison.summary} {part}".strip()
    shown = subject.shown
    parts = [shown.planner.title, shown.name, *circumstances(shown, every_option=subject.side_by_side), quality(shown)]
    return " · ".join(filter(None, [*parts, part]))


def season(shown: Shown) -> list[str]:
    """The season of the roads, unless there are none, or the plan has seasons of its own."""
    name = shown.scenario.season_in_force
    if shown.geography.basis != "roads" or shown.planner.seasons(shown.problem):
        return []
    return [season_words(name) if name == ALL_SEASONS else f"Season: {name}"]


def circumstances(shown: Shown, *, every_option: bool = False) -> list[str]:
    """The season and the view, where they matter."""
    parts = season(shown)
    for choice in shown.description.choices:
        words = choice.options.get(choice.value, choice.value)
        if choice.value != _EVERYTHING and not (every_option and choice.side_by_side) and _changes_map(shown, choice):
            parts.append(words if choice.label.casefold() in words.casefold() else f"{choice.label}: {words}")
    return parts


def _changes_map(shown: Shown, choice: Choice) -> bool:
    others = [value for value in choice.options if value != choice.value][:2]
    views = (replace(shown, view={**shown.view, choice.key: value}) for value in others)
    return choice.overrides or any(other.description.layers != shown.description.layers for other in views)


def panel_caption(shown: Shown) -> str:
    return f"{shown.description.headline.rstrip('.')}. {quality(shown)}."


def main_figures(shown: Shown) -> list[Figure]:
    return [figure for figure in shown.evaluation.figures if figure.main]


def quality(shown: Shown) -> str:
    """What is proven about the plan as it is shown. A proof for other data or settings is not repeated."""
    return _CHANGED if not shown.evaluation.breaches and _has_changed(shown) else shown.quality


def verdict(shown: Shown) -> str:
    """`quality` as a sentence, or nothing where `doubt` speaks instead."""
    words, _, _ = shown.result.quality.partition(":")
    if doubt(shown):
        return ""
    if shown.result.method == ENTERED:
        return "The plan was entered from a spreadsheet."
    if shown.result.status == "optimal":
        return "The plan is proven to be the best possible." if words == "Proven best" else f"{shown.result.quality}."
    return f"The plan is {'proven to be' if words.startswith('Within') else 'the'} {words[0].lower()}{words[1:]}."


def doubt(shown: Shown) -> str:
    """Why the plan cannot be taken as it was solved, or nothing if it can."""
    if breaches := shown.evaluation.breaches:
        return (
            f"This plan breaks {counted(len(breaches), 'rule')} under these data and settings, so nothing is proven "
            "about it. Solve again for a plan that fits."
        )
    if _has_changed(shown):
        return (
            "The data or the settings have changed since this plan was made. It still keeps every rule and its "
            "figures were worked out afresh, but a better plan may now exist. Solve again to find out."
        )
    return ""


def proof(shown: Shown) -> str:
    """What `quality` means, for a reader who has not met it before."""
    result = shown.result
    if reason := doubt(shown):
        return reason
    if result.status == "optimal" and result.objective is None:
        return "The search has shown that no other plan is better on one aim without being worse on another."
    if result.status == "optimal":
        return "The search has shown that no plan that keeps the same rules is better, to within 0.01%."
    if result.gap is not None and result.gap < 1:
        return (
            "The search has shown that no plan that keeps the same rules can beat this one by more than that. This "
            "plan may well be the best already; a longer search may prove it so, or improve it."
        )
    return "This plan keeps every rule, but there is no proof of how near it is to the best possible."


def reach(shown: Shown) -> str:
    """Who is left out. Where care comes in amounts, such as visits, a village within reach may still get none."""
    people, service = shown.places.population, shown.evaluation.service
    left = [each.village for each in shown.evaluation.unserved]
    without = np.flatnonzero(np.isnan(service.values) & (people > 0)).tolist() if service.better == "higher" else []
    sentences = []
    for villages, words in ((left, "not reached"), (sorted(set(without) - set(left)), "within reach, but not visited")):
        if villages:
            who = f"{counted(len(villages), 'village')} with {counted(people[villages].sum(), 'person', 'people')}"
            sentences.append(f"{who} {'is' if len(villages) == 1 else 'are'} {words}.")
    return " ".join(sentences) or "No village that needs this service is left out."


def credits(subject: Subject) -> str:
    """The data's own credits, or else the names of its files."""
    given = [credit.rstrip(".") for shown in subject.plans for credit in shown.geography.region.credits]
    files = [path.name for shown in subject.plans for path in shown.scenario.data.paths().values()]
    return f"Data: {'; '.join(dict.fromkeys(given)) or ', '.join(dict.fromkeys(files))}."


def distances(shown: Shown) -> str:
    detour = shown.scenario.travel.detour
    return {
        "roads": "Distances follow the roads.",
        "table": "Distances come from a travel table.",
        "straight": f"Distances are straight lines{f' × {detour:g}' if detour != 1 else ''}.",
    }[shown.geography.basis]


def map_note(subject: Subject) -> str:
    plane = "Positions are kilometres on a plane, not on a map, so north is unknown."
    projection = plane if subject.shown.places.plane else "Mercator, WGS\u00a084."
    return f"{credits(subject)} {distances(subject.shown)} {projection}"


def today() -> str:
    now = date.today()
    return f"{now.day} {now:%B %Y}"


def maker() -> str:
    return f"CareReach {version('carereach')}"


def _has_changed(shown: Shown) -> bool:
    result, scenario = shown.result, shown.scenario
    now, settings = scenario.parameters.model_dump(mode="json"), scenario.parameters.settings()
    moved = [key for key, value in result.parameters.items() if key in now and now[key] != value]
    if any(settings[key].resolves for key in moved) or result.season not in ("", scenario.season_in_force):
        return True
    if "locks" in result.model_fields_set and set(result.locks) != set(scenario.locks):
        return True
    if moved:  # only how the plan is read, which moves its figures too
        return False
    evaluation = shown.planner.evaluate(shown.problem, shown.plan, {}) if shown.view else shown.evaluation
    pairs = [(result.figures.get(figure.key), figure.value) for figure in evaluation.figures]
    return any(
        then is not None and value is not None and not math.isclose(then, value, rel_tol=1e-6, abs_tol=1e-6)
        for then, value in [*pairs, (result.objective, evaluation.objective)]
    )
