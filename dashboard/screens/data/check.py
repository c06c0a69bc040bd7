"""The data check, as a list and on the map."""

import numpy as np
import streamlit as st

from dashboard.live_map.live import Click, live_map
from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.screens.data.fixes import fix_buttons
from dashboard.screens.data.intake import Reading
from dashboard.screens.roads import drawing, in_force
from dashboard.views import style
from dashboard.views.scene import Bounds, Feature, Scene, plain_scene
from dashboard.views.style import Symbol
from dashboard.workspace import state
from geodata.check import LEVELS, check_data
from geodata.geography import Geography
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import tr
from geodata.longitudes import unwrapped
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.words import shortened
from geodata.region import Finding

_SYMBOLS = {"attention": Symbol("triangle", style.ALERT, 12), "repaired": Symbol("square", style.ACCENT, 3)}
_SINGLED_OUT = Symbol("diamond", "#ffd21f", 11, outline=style.INK)
# The part in which each kind of finding is put right.
_REMEDIES = {
    **dict.fromkeys(("own_road_passed", "far_from_road", "ferry_needed", "ferry_walked"), "travel"),
    **dict.fromkeys(("empty population", "population misses", "population unused", "population conflict"), "people"),
    **dict.fromkeys(("road_islands", "unknown_classes", "unused_speeds", "unknown_closed_roads"), "travel"),
    **dict.fromkeys(("not heights", "not land cover", "not walking speeds", "unknown cover", "water kinds"), "ground"),
    **dict.fromkeys(("heights miss", "height voids", "speeds miss", "areas miss", "water elsewhere"), "ground"),
    **dict.fromkeys(("district", "facilities beyond the district", "villages beside the district"), "ground"),
    "households": "villages",
    "no classes": "roads",
}
_ROAD_MISSING = (
    *("road_islands", "own_road_passed", "far_from_road", "on_foot_only", "beyond_roads"),
    *("across_water", "road_across_water"),
)
_MOST_MARKS = 5_000
_MARGIN_KM = 8


def show_list(reading: Reading) -> None:
    if reading.geography is None:
        text.say(tr("The check runs as soon as the files can be read."))
        return
    current, findings = intake.intake(), check_data(reading.geography)
    can_draw = not reading.geography.why_no_drawing and not current.draft
    in_force.show(in_force.drawn(reading.geography))
    if not any(finding.level == "attention" for finding in findings):
        text.say(tr("Nothing needs you. Check on the map that the places are where they should be."), "note")
    for level, title in LEVELS.items():
        if alike := [(number, finding) for number, finding in enumerate(findings) if finding.level == level]:
            text.say(str(title), "title")
        for number, finding in alike:
            with st.container(key=f"finding-{level}-{number}", gap=None):
                text.say(str(finding.message))
                _buttons(finding, number, singled_out=finding == current.finding, can_draw=can_draw)
    _credits(reading)


def show_map(geography: Geography) -> Bounds | None:
    """Returns the view, if she has moved it."""
    current = intake.intake()

    def clicked(click: Click) -> None:
        current.clicked = click

    click = current.clicked or Click()
    finding = current.finding if current.finding in check_data(geography) else None
    moved = live_map(
        _scene(geography, finding, click.at if click.place is None else None),
        key=f"data-map-{hash(finding)}",  # a new map, so that it cannot report the view from before the zoom
        sketch=drawing.sketch(geography),
        on_click=clicked,
        selected=Click(click.place),
        tiles=state.tab().tiles,
        focus=_around(finding, plane=geography.region.places.plane) if finding else current.focus,
    )
    current.view = moved or current.focus
    return moved


def _around(finding: Finding, *, plane: bool) -> Bounds:
    points = np.array(finding.points) if plane else unwrapped(np.array(finding.points))
    margin = max(0.1 * float(np.ptp(points, axis=0).max()), _MARGIN_KM if plane else _MARGIN_KM / KM_PER_DEGREE)
    (west, south), (east, north) = (points.min(axis=0) - margin).tolist(), (points.max(axis=0) + margin).tolist()
    return west, south, east, north


def _buttons(finding: Finding, number: int, *, singled_out: bool, can_draw: bool) -> None:
    current, part = intake.intake(), _REMEDIES.get(finding.kind)
    fix_buttons(finding, f"data.fix.{number}")
    if not (finding.points or part):
        return
    with st.container(horizontal=True):
        if finding.points:
            st.button(
                tr("Show all again") if singled_out else tr("Show on the map"),
                key=f"data.show.{number}",
                type="tertiary",
                icon=":material/location_on:",
                on_click=setattr,
                args=(current, "finding", None if singled_out else finding),
            )
        if can_draw and finding.points and finding.kind in _ROAD_MISSING:
            words, icon = str(tr("Draw the missing road")), ":material/edit_road:"
            st.button(words, key=f"data.draw.{number}", type="tertiary", icon=icon, on_click=_draw_at, args=(finding,))
        if part:
            st.button(
                tr("Go to {part}", part=intake.part_words()[part]),
                key=f"data.go.{number}",
                type="tertiary",
                icon=":material/arrow_forward:",
                on_click=setattr,
                args=(current, "part", part),
            )


def _draw_at(finding: Finding) -> None:
    intake.intake().finding = finding
    drawing.start()


def _credits(reading: Reading) -> None:
    if not intake.is_example(reading.sources):

        def credit(words: str) -> None:
            intake.change_keys(credits=[words.strip()] if words.strip() else [])

        bound = state.bind("data.credits", " ".join(reading.sources.credits), credit)
        st.text_input(tr("Source of the data, to print on maps and reports"), **bound)


@lru_cache_by_language(maxsize=4)
def _scene(geography: Geography, singled_out: Finding | None, spot: tuple[float, float] | None) -> Scene:
    place_at = {(x, y): (number,) for number, (x, y) in enumerate(geography.region.places.xy.tolist())}
    findings = [singled_out] if singled_out else [f for f in reversed(check_data(geography)) if f.level in _SYMBOLS]
    features = []
    for finding in findings:
        note = shortened(str(finding.message), 110)
        symbol = _SINGLED_OUT if singled_out else _SYMBOLS[finding.level]
        layer = shortened(str(finding.message), 60) if singled_out else str(LEVELS[finding.level])
        # Thinned evenly where there are more marks than a screen can tell apart.
        points = finding.points[:: len(finding.points) // _MOST_MARKS + 1]
        features += [
            Feature("finding", layer, symbol, np.array([xy]), place_at.get(xy, ()), note=note) for xy in points
        ]
    if spot:
        features.append(Feature("finding", tr("New place"), _SINGLED_OUT, np.array([spot])))
    return plain_scene(geography, features=features)
