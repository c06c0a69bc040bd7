"""Phrases that the messages about files share."""

from geodata.language.messages import Message, tr_in, tr_later, trn
from geodata.language.reader import reader_locale
from geodata.sources import FileKind


def filled_in(text: str, /, **values: object) -> str:
    """A message with the values that were not known when it was made."""
    if isinstance(text, Message):
        return Message(text.source, {**text.values, **values}, reader_locale())
    for name, value in values.items():
        text = text.replace(f"{{{name}}}", str(value))
    return text


def kind_words(kind: FileKind) -> str:
    """What a file holds. Translations quote it as a label, so that nothing has to agree with it."""
    return {
        "villages": tr_in("kind of file", "villages"),
        "facilities": tr_in("kind of file", "facilities"),
        "roads": tr_in("kind of file", "roads"),
        "travel": tr_in("kind of file", "travel"),
        "population": tr_in("kind of file", "population"),
        "elevation": tr_in("kind of file", "elevation"),
        "land_cover": tr_in("kind of file", "land cover"),
        "walk_speeds": tr_in("kind of file", "walking speeds"),
        "water": tr_in("kind of file", "water"),
        "areas": tr_in("kind of file", "areas"),
    }[kind]


def key_words(key: str) -> str:
    """What two tables are matched on: "id" or "name"."""
    return tr_in("matched on", "id") if key == "id" else tr_in("matched on", "name")


def rows_words(count: int) -> str:
    return trn("{count:,.0f} row", "{count:,.0f} rows", count)


def zone_words(zone: int, *, north: bool) -> str:
    return tr_later("UTM zone {zone} north", zone=zone) if north else tr_later("UTM zone {zone} south", zone=zone)
