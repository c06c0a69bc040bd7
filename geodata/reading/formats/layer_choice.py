"""Which of a file's layers, sheets or zipped files to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.reading.meaning.headers import POPULATION, THINGS
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable, stacked
from geodata.reading.wording import kind_words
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
_GROUND_WORDS = {
    "water": vocabulary(
        "water waters waterways waterbodies river rivers stream streams lake lakes wetland wetlands coast coastline "
        "sea hydro hydrography hydrographie eau eaux rivieres lacs agua aguas rios lagos hidrografia sungai danau"
    ),
    "areas": vocabulary(
        "areas boundary boundaries admin adm admbnda district districts zones communes limites distritos batas"
    ),
}
_UNSUITABLE = {
    "roads": ("points", "areas", "notes"),
    "water": ("points", "table", "notes"),
    "areas": ("points", "lines", "table", "notes"),
}


ALL_SHEETS = "*"  # no sheet can have this in its name


@dataclass(frozen=True)
class Layer:
    """A `spare` layer is read only if it is asked for, or if no other suits. `parts` are the sheets that it joins."""

    name: str
    holds: Holds
    read: Callable[[], RawTable]
    spare: bool = False
    parts: tuple[str, ...] = ()


def holds_of(shape: str | None) -> Holds:
    """What a layer holds, from the name of its type of shape."""
    words: dict[str, Holds] = {"Point": "points", "Line": "lines", "Polygon": "areas"}
    return next((holds for word, holds in words.items() if word in shape), "mixed") if shape else "table"


def layer_label(name: str) -> str:
    """A layer's name as the user is shown it."""
    if name == ALL_SHEETS:
        return tr("All the sheets that have the same columns")
    file, _, sheet = name.rpartition("/")
    return tr("All the sheets of {file} that have the same columns", file=file) if sheet == ALL_SHEETS else name


def read_layer(file: str, layers: list[Layer], kind: FileKind, wanted: str) -> RawTable:
    """Read the layer called `wanted`, or else the only one that suits `kind`."""
    names = tuple(layer.name for layer in layers)
    if not layers:
        raise InputError(
            tr("{file} is empty: it holds no table and no map layer. Check that it was saved completely.", file=file)
        )
    if wanted:
        chosen = next((layer for layer in layers if layer.name.casefold() == wanted.casefold()), None)
        if chosen is None:
            raise InputError(
                tr(
                    '{file} has no layer or sheet "{wanted}". {advice}',
                    file=file,
                    wanted=wanted,
                    advice=suggest(wanted, names),
                )
            )
    elif kind == "water" and len(water := _water_layers(layers)) > 1:
        return replace(_together(file, water), layers=names)
    else:
        chosen = _only_suitable(file, layers, kind)
    table = replace(chosen.read(), layer=chosen.name, layers=names)
    if len(layers) == 1 or wanted:
        return table
    together = next((layer for layer in layers if chosen.name in layer.parts), None)
    if together and (alike := [name for name in together.parts if name != chosen.name]):
        message = tr(
            '{file}: only "{layer}" was read as the {kind}, although the same columns are in {names}. To read those '
            'too, choose all the sheets (layer = "{together}").',
            file=file,
            layer=chosen.name,
            kind=kind_words(kind),
            names=listed(alike),
            together=together.name,
        )
        return table.noting(Finding("layer", "attention", message))
    others = listed([layer.name for layer in layers if layer is not chosen and not layer.parts])
    return table.noting(
        Finding(
            "layer",
            "note",
            tr(
                '{file}: read "{layer}" as the {kind}, and not {others}.',
                file=file,
                layer=chosen.name,
                kind=kind_words(kind),
                others=others,
            ),
        )
    )


def is_named_for(layer: str, kind: FileKind) -> bool:
    return not (_LAYER_WORDS | _GROUND_WORDS)[kind].isdisjoint(split_header(layer))


def is_named_for_another(layer: str, kind: FileKind) -> bool:
    return not is_named_for(layer, kind) and any(words & set(split_header(layer)) for words in _LAYER_WORDS.values())


def _water_layers(layers: list[Layer]) -> list[Layer]:
    suitable = [layer for layer in layers if layer.holds not in _UNSUITABLE["water"] and not layer.spare]
    return [layer for layer in suitable if is_named_for(layer.name, "water")]


def _together(file: str, layers: list[Layer]) -> RawTable:
    """Rivers and lakes come in layers of their own, and all of them are water."""
    tables = {layer.name: table for layer in layers if (table := layer.read()).shapes is not None}
    if len({table.crs for table in tables.values()}) != 1:
        text = tr("The layers of {file} are in different coordinate systems. Which one holds the water?", file=file)
        raise Question("water", "layer", text, [Choice(layer.name, {"layer": layer.name}) for layer in layers])
    first = next(iter(tables.values()))
    return replace(stacked(file, first.format, tables, "layer kind"), crs=first.crs, credit=first.credit)


def _only_suitable(file: str, layers: list[Layer], kind: FileKind) -> Layer:
    unsuitable = _UNSUITABLE.get(kind, ("lines", "notes"))
    single = [layer for layer in layers if not layer.parts]
    suitable = [layer for layer in single if layer.holds not in unsuitable] or single
    if kind == "roads":
        suitable = [layer for layer in suitable if layer.holds == "lines"] or suitable
    named = [layer for layer in suitable if is_named_for(layer.name, kind)]
    if kind not in _GROUND_WORDS:
        suitable = [layer for layer in suitable if layer.name not in _GROUND_WORDS] or suitable
    likely = named or suitable
    if len(likely := [layer for layer in likely if not layer.spare] or likely) == 1:
        return likely[0]
    choices = [
        Choice(
            tr("All {sheets} sheets together: {names}", sheets=len(layer.parts), names=listed(layer.parts)),
            {"layer": layer.name},
        )
        for layer in layers
        if layer.parts
    ]
    raise Question(
        kind,
        "layer",
        tr(
            "{file} has several layers or sheets: {names}. Which one holds the {kind}?",
            file=file,
            names=listed([layer.name for layer in suitable], 12),
            kind=kind_words(kind),
        ),
        choices + [Choice(_with_contents(layer), {"layer": layer.name}) for layer in suitable],
    )


def _with_contents(layer: Layer) -> str:
    return {
        "points": tr("{layer} (points)", layer=layer.name),
        "lines": tr("{layer} (lines)", layer=layer.name),
        "areas": tr("{layer} (areas)", layer=layer.name),
        "mixed": tr("{layer} (mixed)", layer=layer.name),
        "table": tr("{layer} (table)", layer=layer.name),
        "notes": tr("{layer} (notes)", layer=layer.name),
    }[layer.holds]
