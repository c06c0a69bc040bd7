"""The names that places without one are given. Tables hold them in English, and people read them in their language."""

import re

from geodata.language.messages import Message, compose, in_every_language, tr

_AFTER_NEIGHBOUR = re.compile(r"Unnamed (village|facility) (?:near|(\d[\d,]*) km from) (.+?)( \(\d+\))?")


def after_neighbour(neighbour: str, km: float | None, *, village: bool) -> str:
    """`km` is None for a neighbour that is near."""
    if km is None:
        near = {"name": neighbour}
        return tr("Unnamed village near {name}", **near) if village else tr("Unnamed facility near {name}", **near)
    if village:
        return tr("Unnamed village {km:,.0f} km from {name}", km=km, name=neighbour)
    return tr("Unnamed facility {km:,.0f} km from {name}", km=km, name=neighbour)


def after_id(key: str, *, village: bool) -> str:
    if any(map(str.isalpha, key)):
        return key
    return tr("Village {id}", id=key) if village else tr("Facility {id}", id=key)


def readable(name: str, key: str) -> str:
    """The name of the place with the id `key`, for the reader. One that she gave stays as it is."""
    if name in (f"Village {key}", f"Facility {key}") and not any(map(str.isalpha, key)):
        return after_id(key, village=name.startswith("Village"))
    if found := _AFTER_NEIGHBOUR.fullmatch(name):
        kind, km, neighbour, repeat = found.groups()
        words = after_neighbour(neighbour, float(km.replace(",", "")) if km else None, village=kind == "village")
        return compose("{words}{repeat}", words=words, repeat=repeat or "")
    return name


def is_called(name: str, text: str) -> bool:
    """Whether `text` is one of `Places.names`, which she may have been given in another language."""
    return text.casefold() in (in_every_language(name) if isinstance(name, Message) else [name.casefold()])
