"""A plan of posts as a table that a manager can fill in."""

from collections import Counter

import numpy as np
import pandas as pd

from geodata.errors import InputError, suggest
from geodata.language.messages import in_every_language, tr, tr_later
from geodata.made_up_names import is_called
from geodata.settings import ALL_SEASONS
from geodata.wording import season_name
from planning.contract.description import View
from planning.contract.situation import find_place
from planning.planners.posts.layout import NO_POST, admitted, layout_of, nearest_posts, plan_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import VILLAGE_PREFIX, Problem

COLUMNS = (tr_later("Post"), tr_later("Season"), tr_later("Village"))
IDLE = tr_later("idle")
_ALL_YEAR = tr_later("All year")
HELP = tr_later(
    "List each post by name or id, with a row for each season that it works in. Leave Season empty for all year, or "
    'write "{idle}" for a post that is open but never operated. People go to the nearest post. To send a village to '
    "another, add a row with that post and the village.",
    idle=IDLE,
)


def to_rows(problem: Problem, plan: PostsPlan, view: View) -> pd.DataFrame:
    layout, names = layout_of(problem, plan), problem.places.names
    alike = Counter(name.casefold() for name in names)

    def word(place: int, key: str) -> str:
        return names[place] if alike[names[place].casefold()] == 1 and names[place] not in problem.site_numbers else key

    def post_word(post: int) -> str:
        return word(post, problem.site_ids[post])

    rows = []
    for post in np.flatnonzero(layout.open | layout.operated.any(axis=0)).tolist():
        seasons = [
            season_name(name) for name, works in zip(problem.seasons, layout.operated[:, post], strict=True) if works
        ]
        rows += [
            (post_word(post), name, "") for name in ([""] if layout.operated[:, post].all() else seasons or [str(IDLE)])
        ]
    for season, name in enumerate(problem.seasons):
        villages = np.flatnonzero(layout.served[season])
        elsewhere = layout.post[season, villages] != nearest_posts(problem, season, layout.operated[season], villages)
        if problem.parameters.covers:  # who finds room depends on where the others go, so it is all rows or none
            unaided = admitted(problem, layout.operated, np.full(layout.post.shape, NO_POST))[season]
            elsewhere[:] = (unaided != layout.post[season])[problem.people[season] > 0].any()
        rows += [
            (post_word(layout.post[season, v]), season_name(name), word(v, problem.places.ids[v]))
            for v in villages[elsewhere].tolist()
        ]
    return pd.DataFrame(rows, columns=list(map(str, COLUMNS)))


def from_rows(problem: Problem, rows: pd.DataFrame) -> PostsPlan:
    opened = np.zeros(len(problem.places), dtype=bool)
    operated = np.zeros(problem.operating_cost.shape, dtype=bool)
    post = np.full(problem.people.shape, NO_POST)
    faults: list[str] = []
    for number, *cells in rows.reindex(columns=list(map(str, COLUMNS)), fill_value="").fillna("").itertuples():
        site_text, season_text, village_text = (str(cell).strip() for cell in cells)
        where = tr("Row {number}", number=number)
        if not (site_text or season_text or village_text):
            continue
        try:
            site, seasons = _site(problem, site_text, where), _seasons(problem, season_text, where)
            if village_text:
                village = find_place(problem.places, "villages", village_text, where)
                seasons = seasons if season_text else [season for season in seasons if problem.present[season, village]]
                if not np.isin(post[seasons, village], (NO_POST, site)).all():
                    raise InputError(
                        tr(
                            "{where}: {village} already has another post in that season. Keep one row.",
                            where=where,
                            village=village_text,
                        )
                    )
                post[seasons, village] = site
            opened[site] = operated[seasons, site] = True
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return plan_of(problem, opened, operated, post)


def _site(problem: Problem, text: str, where: str) -> int:
    if not text:
        raise InputError(tr("{where} names no post. Fill in the column Post, or delete the row.", where=where))
    if text in problem.site_numbers:
        return problem.site_numbers[text]
    places, villages = problem.places, len(problem.places.villages)
    named = [number for number, name in enumerate(places.names) if is_called(name, text)]
    at_village = max(named) < villages if named else places.facilities.empty or text.startswith(VILLAGE_PREFIX)
    return find_place(places, "villages" if at_village else "facilities", text.removeprefix(VILLAGE_PREFIX), where)


def _seasons(problem: Problem, text: str, where: str) -> list[int]:
    known = {word: at for at, name in enumerate(problem.seasons) for word in in_every_language(season_name(name))}
    known |= {name.casefold(): at for at, name in enumerate(problem.seasons)}
    if text.casefold() in known:
        return [known[text.casefold()]]
    if text.casefold() in ("", ALL_SEASONS, *in_every_language(_ALL_YEAR)):
        return list(range(len(problem.seasons)))
    if text.casefold() in in_every_language(IDLE):
        return []
    names = [name.strip() for name in text.replace(";", ",").split(",") if name.strip()]
    for name in names:
        if name.casefold() not in known:
            hint = suggest(name, [*map(season_name, problem.seasons), str(IDLE)])
            raise InputError(tr('{where}: there is no season "{season}". {hint}', where=where, season=name, hint=hint))
    return [known[name.casefold()] for name in names]
