"""Colours and symbols, shared by the screen and by print. Sizes are screen pixels."""

from dataclasses import dataclass, replace
from typing import Literal

from geodata.language.messages import tr_later
from planning.contract.description import Role

Shape = Literal["circle", "square", "diamond", "triangle", "cross", "plus", "line", "arrow", "area"]

INK, MUTED, ACCENT, ALERT, PAPER = "#1c2b2d", "#66757a", "#0b6e75", "#c4261d", "#f8f7f2"

# From the colour-blind-safe sets of Okabe and Ito, and of Paul Tol. All are dark enough to carry a white label.
GROUP_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#aa4499", "#332288", "#b07d00", "#882255", "#2a8fb0", "#6b7a1e")
GROUP_DASHES: tuple[tuple[float, ...], ...] = ((), (7, 4), (2, 4))
# The same order, lightened to stand behind dark text.
CELL_COLOURS = ("#b9d9ee", "#f7cba8", "#b3e3d2", "#e6c4e0", "#c6c0e6", "#f2e09a", "#e3b8c8", "#c5ecf5", "#d7e0a8")
# For the parts of a stacked bar. Neighbours differ in lightness too.
PART_COLOURS = (ACCENT, "#e69f00", "#56b4e9", "#882255", "#9aa7ab", "#332288")
# Light to dark, so that they read in greyscale too.
SHADES = ("#fffbe3", "#c7e9b4", "#6cc3b9", "#2c7fb8", "#253494")
# For a plan that serves only some villages. Its palest must still stand out from the grey of the others.
STRONG_SHADES = ("#ffcf3f", "#41b6a6", "#2c7fb8", "#253494", "#081d58")
HIGHLAND, SHADOW = "#efebdf", "#cfd0cc"  # the relief's, at its highest and at its steepest


@dataclass(frozen=True)
class Symbol:
    """`size` is a marker's radius or a line's width. A marker is filled with `colour` and edged with `outline`.

    A line with a `casing` has an edge that wide, which lifts it off the roads and the ground.
    """

    shape: Shape
    colour: str
    size: float
    outline: str = "#ffffff"
    dash: tuple[float, ...] = ()
    opacity: float = 1
    casing: float = 0


ROADS = {
    "main": (Symbol("line", "#b3a48c", 2.6), tr_later("Main road")),
    "minor": (Symbol("line", "#bdb4a3", 1.6), tr_later("Minor road")),
    "track": (Symbol("line", "#b5ab98", 1.2, dash=(5, 3)), tr_later("Track")),
    "path": (Symbol("line", "#a89f8d", 1.1, dash=(1.5, 3)), tr_later("Footpath")),
    "ferry": (Symbol("line", "#5b87ad", 1.3, dash=(8, 5)), tr_later("Ferry")),
}
DRAWN_ROAD = Symbol("line", "#c2188f", 4, dash=(7, 3))
CLOSED_DRAWN_ROAD = Symbol("line", "#c2188f", 2, dash=(2, 4), opacity=0.7)
HALO = Symbol("line", ACCENT, 48), Symbol("line", "#fff0b3", 45)  # round routes too short to be seen
HALO_KEY = Symbol("circle", HALO[1].colour, 7, outline=ACCENT)
SEA, LAKE = Symbol("area", "#d6e7f0", 0), Symbol("area", "#b9d8ea", 0)
WETLAND = Symbol("area", "#bfe0d6", 0, opacity=0.55)
RIVER, STREAM = Symbol("line", "#8dbddb", 1.7), Symbol("line", "#a9cde3", 0.8)
COAST = Symbol("line", "#94b8cf", 0.9)
BOUNDARY = Symbol("line", "#a394b5", 1, dash=(7, 2, 1.5, 2), opacity=0.85)
DISTRICT = Symbol("line", "#a394b5", 4, opacity=0.4)
CLOSED_ROAD = Symbol("line", ALERT, 3, dash=(3, 5))
CLOSED_CROSSING = Symbol("diamond", "#ffffff", 4.5, outline=ALERT)
VILLAGE = Symbol("circle", "#f0c96b", 4, outline="#5d5a50")
VILLAGE_OUTSIDE = Symbol("circle", "#e4e4df", 4, outline="#8b8d87")
FACILITY = Symbol("plus", "#ffffff", 6, outline=INK)
UNSERVED = Symbol("cross", ALERT, 5)
AFFECTED = Symbol("triangle", ALERT, 6.5)
LOCKS = {"must": Symbol("diamond", "#ffd21f", 7, outline=INK), "must_not": Symbol("diamond", INK, 7)}
GAIN, LOSS = Symbol("triangle", "#7ee0c3", 7.5, outline=INK), Symbol("diamond", "#ff9d5c", 8, outline=INK)

_ROLES = {
    Role.RADIUS: Symbol("area", ACCENT, 0.8, opacity=0.07),
    Role.ASSIGNMENT: Symbol("line", "#46585c", 1.1, dash=(3, 2), opacity=0.9),
    Role.ROUTE: Symbol("line", ACCENT, 3, casing=1.1),
    Role.MOVE: Symbol("arrow", "#8a6d9b", 1.5, opacity=0.8),
    Role.CANDIDATE: Symbol("square", "#ffffff", 4, outline=MUTED),
    Role.IDLE: Symbol("diamond", "#9aa7ab", 8, outline=INK),
    Role.STOP: Symbol("circle", ACCENT, 6.5),
    Role.BASE: Symbol("square", INK, 8.5),
}


def role_symbol(role: Role, group: int | None = None) -> Symbol:
    """A role's look, in a group's colour. When the colours run out, routes are told apart by their dashes."""
    symbol = _ROLES[role]
    if group is None or role in (Role.CANDIDATE, Role.IDLE):
        return symbol
    lap, colour = divmod(group, len(GROUP_COLOURS))
    dash = GROUP_DASHES[lap % len(GROUP_DASHES)] if role is Role.ROUTE else symbol.dash
    return replace(symbol, colour=GROUP_COLOURS[colour], dash=dash)


def reach_symbol(group: int | None = None) -> Symbol:
    """A band along the paths that are within a walk."""
    return Symbol("line", role_symbol(Role.RADIUS, group).colour, 11, opacity=0.24)


def shades(count: int, *, strong: bool = False) -> list[str]:
    """Fills for `count` classes, from light to dark."""
    if strong:
        return list(STRONG_SHADES[:count])
    if count == 1:
        return [VILLAGE.colour]
    return [SHADES[round(step * (len(SHADES) - 1) / (count - 1))] for step in range(count)]
