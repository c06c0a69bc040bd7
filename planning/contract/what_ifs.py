"""Locks in the user's words, the same for every planner."""

from collections.abc import Iterable, Sequence

from geodata.region import Places
from geodata.wording import joined
from planning.contract.evaluation import Breach
from planning.contract.situation import Lock, LockRole, Rule
from planning.toolkit.search import Remedy

WhatIf = tuple[LockRole, int, Rule]  # the int is a place number


def what_ifs_on(role: LockRole, numbers: Iterable[int], rule: Rule = "must") -> list[WhatIf]:
    return [(role, int(number), rule) for number in numbers]


def named(places: Places, what_ifs: Sequence[WhatIf]) -> str:
    """Such as `what-if "Kuzi must have a stop"`, to follow the word "the"."""
    phrases = [f'"{_phrase(places, what_if)}"' for what_if in what_ifs]
    return f"what-if{'s' * (len(phrases) > 1)} {joined(phrases, most=4)}"


def cannot_hold(places: Places, what_ifs: Sequence[WhatIf], why: str) -> str:
    return f"The {named(places, what_ifs)} cannot {'all ' * (len(what_ifs) > 1)}hold: {why}."


def undo(places: Places, what_ifs: Sequence[WhatIf]) -> Remedy:
    one = len(what_ifs) == 1
    label = f"Undo the what-if: {_phrase(places, what_ifs[0])}" if one else f"Undo these {len(what_ifs)} what-ifs"
    return Remedy(label=label, unlock=tuple(_lock(places, what_if) for what_if in what_ifs))


def broken(places: Places, what_if: WhatIf) -> Breach:
    return Breach(f"The plan breaks the {named(places, [what_if])}.")


def _lock(places: Places, what_if: WhatIf) -> Lock:
    role, number, rule = what_if
    return Lock(place=places.ids[number], role=role.key, rule=rule)


def _phrase(places: Places, what_if: WhatIf) -> str:
    return what_if[0].phrase(_lock(places, what_if), places)
