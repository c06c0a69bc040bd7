"""Which of a file's layers, sheets or zipped files to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from geodata.errors import InputError, suggest
from geodata.reading.meaning.headers import POPULATION, THINGS
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.words import split_header, vocabulary
from geodata.region import Finding
from geodata.sources import FileKind
from geodata.wording import listed

Holds = Literal["points", "lines", "areas", "mixed", "table", "notes"]

_SHARED_WORDS = THINGS["villages"] & THINGS["facilities"]
_LAYER_WORDS = {
    **{kind: words - _SHARED_WORDS for kind, words in THINGS.items()},
    "population": POPULATION,
    "travel": vocabulary("travel distances distance matrix"),
}


@dataclass(frozen=True)
class Layer:
    name: str
    holds: Holds
    read: Callable[[], RawTable]


def read_layer(file: str, layers: list[Layer], kind: FileKind, wanted: str) -> RawTable:
    """Read the layer called `wanted`, or else the only one that suits `kind`."""
    names = tuple(layer.name for layer in layers)
    if not layers:
        raise InputError(f"{file} is empty: it holds no table and no map layer. Check that it was saved completely.")
    if wanted:
        chosen = next((layer for layer in layers if layer.name.casefold() == wanted.casefold()), None)
        if chosen is None:
            raise InputError(f'{file} has no layer or sheet "{wanted}". {suggest(wanted, names)}')
    else:
        chosen = _only_suitable(file, layers, kind)
    table = replace(chosen.read(), layer=chosen.name, layers=names)
    if len(layers) > 1 and not wanted:
        others = listed([name for name in names if name != chosen.name])
        return table.noting(Finding("layer", "note", f'{file}: read "{chosen.name}" as the {kind}, and not {others}.'))
    return table


def is_named_for(layer: str, kind: FileKind) -> bool:
    return not _LAYER_WORDS[kind].isdisjoint(split_header(layer))


def _only_suitable(file: str, layers: list[Layer], kind: FileKind) -> Layer:
    unsuitable = ("points", "areas", "notes") if kind == "roads" else ("lines", "notes")
    suitable = [layer for layer in layers if layer.holds not in unsuitable] or layers
    if kind == "roads":
        suitable = [layer for layer in suitable if layer.holds == "lines"] or suitable
    named = [layer for layer in suitable if is_named_for(layer.name, kind)]
    if len(named or suitable) == 1:
        return (named or suitable)[0]
    raise Question(
        kind,
        "layer",
        f"{file} has several layers or sheets: {listed([layer.name for layer in suitable], 12)}. "
        f"Which one holds the {kind}?",
        [Choice(f"{layer.name} ({layer.holds})", {"layer": layer.name}) for layer in suitable],
    )
