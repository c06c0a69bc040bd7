"""Locks in the user's words, the same for every planner."""

from collections.abc import Iterable, Sequence

from geodata.language.messages import tr, trn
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
    return trn("what-if {what_ifs}", "what-ifs {what_ifs}", len(what_ifs), what_ifs=_quoted(places, what_ifs))


def the_what_ifs(places: Places, what_ifs: Sequence[WhatIf]) -> str:
    """Such as `the what-if "Kuzi must have a stop"`."""
    return trn("the what-if {what_ifs}", "the what-ifs {what_ifs}", len(what_ifs), what_ifs=_quoted(places, what_ifs))


def cannot_hold(places: Places, what_ifs: Sequence[WhatIf], why: str) -> str:
    """`why` is a clause, with no capital and no full stop."""
    return trn(
        "The what-if {what_ifs} cannot hold: {why}.",
        "The what-ifs {what_ifs} cannot all hold: {why}.",
        max(1, len(what_ifs)),
        what_ifs=_quoted(places, what_ifs),
        why=why,
    )


def undo(places: Places, what_ifs: Sequence[WhatIf]) -> Remedy:
    if len(what_ifs) == 1:
        label = tr("Undo the what-if: {what_if}", what_if=_phrase(places, what_ifs[0]))
    else:
        label = trn("Undo this {count} what-if", "Undo these {count} what-ifs", len(what_ifs))
    return Remedy(label=label, unlock=tuple(_lock(places, what_if) for what_if in what_ifs))


def broken(places: Places, what_if: WhatIf) -> Breach:
    return Breach(tr("The plan breaks the what-if {what_if}.", what_if=_quoted(places, [what_if])))


def _quoted(places: Places, what_ifs: Sequence[WhatIf]) -> str:
    return joined([tr('"{what_if}"', what_if=_phrase(places, what_if)) for what_if in what_ifs], most=4)


def _lock(places: Places, what_if: WhatIf) -> Lock:
    role, number, rule = what_if
    return Lock(place=places.ids[number], role=role.key, rule=rule)


def _phrase(places: Places, what_if: WhatIf) -> str:
    return what_if[0].phrase(_lock(places, what_if), places)
