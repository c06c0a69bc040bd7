"""The season and the settings, drawn from their declarations."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.screens import text
from dashboard.screens.planner import actions, edits
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.described_plan import season_words
from dashboard.workspace import state
from geodata.example import CREDIT as INVENTED
from geodata.language.messages import compose, join, tr, tr_in, trn
from geodata.language.number_marks import number_marks
from geodata.language.reader import ENGLISH, reading_in
from geodata.reading.meaning.numbers import parse_number
from geodata.settings import ALL_SEASONS
from planning.contract.controls import Control

_MARGINS = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1)


def show_settings(session: PlannerSession) -> None:
    _area(session)
    _season(session)
    if has_margin := bool(session.scenario.population_margin):  # every count of people depends on it, so it shows
        _margin(session)
    typed = st.session_state.get("typed", False)
    for control in session.controls.values():
        if control.setting.main:
            _control(session, control, typed=typed)
    _starting_point(session)
    more = st.expander(tr("More settings"), key="more", on_change="rerun")
    if more.open:
        with more:
            for control in session.controls.values():
                if not control.setting.main:
                    _control(session, control, typed=True)
            if not has_margin:
                _margin(session)
            _others(session, typed)


def _area(session: PlannerSession) -> None:
    data, places = session.scenario.data, session.situation.places
    name = tr("Invented example") if INVENTED in data.credits else data.people_file.name
    words = trn("{name}: {count:,.0f} place", "{name}: {count:,.0f} places", len(places.villages), name=name)
    text.say(words, "small")


def _season(session: PlannerSession) -> None:
    scenario = session.scenario
    seasons = [*scenario.travel.seasons, ALL_SEASONS]
    if len(seasons) < 3 or (session.situation.travel.basis != "roads" and not scenario.season):
        return
    if session.planner.needs_every_season(scenario.parameters):
        return
    about = tr("Replan on that season's roads. All seasons gives one plan that holds in each.")
    if len(seasons) > 3:
        bound = state.bind_choice("season", scenario.season_in_force, edits.set_season, seasons)
        st.selectbox(tr("Roads in season"), format_func=lambda season: str(season_words(season)), help=about, **bound)
    else:
        bound = state.bind_buttons("season", scenario.season_in_force, edits.set_season)
        words = {season: text.label(season_words(season)) for season in seasons}
        words[ALL_SEASONS] = text.label(tr_in("short", "All seasons"))
        st.segmented_control(
            tr("Roads in season"), seasons, format_func=words.__getitem__, required=True, help=about, **bound
        )


def _margin(session: PlannerSession) -> None:
    margin = session.scenario.population_margin
    stops = {round(100 * stop): stop for stop in (*_MARGINS, margin)}
    st.select_slider(
        text.label(tr("Plan for more people")),
        sorted(stops),
        format_func=lambda percent: str(compose("+{margin:.0%}", margin=percent / 100)),
        help=text.label(tr("Populations are guesses. Every planner then counts each village with so many more.")),
        **state.bind("margin", round(100 * margin), lambda percent: edits.set_margin(stops[percent])),
    )


def _starting_point(session: PlannerSession) -> None:
    """One click between the settings that suit this data and the study's own, which are the defaults."""
    setup, kind = state.workspace().setup(session.name), session.planner.parameters
    study = kind().model_dump(mode="json")
    differing = {key: study[key] for key, value in (setup.suggested or {}).items() if value != study[key]}
    # The places and columns that she chose describe her data, whichever settings she starts from.
    settings = kind.settings()
    kept = {key: value for key, value in setup.chosen.items() if settings[key].place or settings[key].column}
    chosen, words = differing | kept, tr("Use the study's settings")
    about = tr("Sets every setting to its value in the published study, or to our default where that gives none.")
    if session.scenario.parameters == kind.read(kept):
        if not differing:
            return
        chosen, words = kept, tr("Use settings that suit this data")
        about = tr("Goes back to the settings that this page opened with.")
    st.button(
        text.label(words),
        key=f"{session.name}.starting-point",
        type="tertiary",
        icon=":material/swap_horiz:",
        help=text.label(about),
        on_click=lambda: edits.update_setup(session.name, chosen=chosen, view={}),
    )


def _control(session: PlannerSession, control: Control, *, typed: bool) -> None:
    setting, key = control.setting, f"{session.name}.{control.key}"
    title, about = text.label(setting.title), text.label(setting.help)

    def apply(value: Any) -> None:
        if setting.resolves:
            edits.change_settings(session.name, {control.key: value})
        else:
            state.set_workspace(state.workspace().with_settings(session.name, {control.key: value}))
        if control.numeric and setting.resolves:
            page_state = session.page_state
            page_state.moved = control.key
            # A chart that she picks the plan from is not taken away.
            if not (page_state.described and any(chart.selects for chart in page_state.described.description.charts)):
                page_state.panel = "curve"

    if isinstance(control.value, bool):
        st.toggle(title, help=about, **state.bind(key, control.value, apply))
    elif control.numeric and typed:
        _number(control, key, apply)
    elif control.numeric and len(control.stops) > 1:
        # A stop may be None, which a slider cannot hold. So it holds each as English writes it, whoever reads.
        with reading_in(ENGLISH):
            stops, now = {str(setting.show(stop)): stop for stop in control.stops}, str(setting.show(control.value))
        words = {name: str(setting.show(stop)) for name, stop in stops.items()}
        bound = state.bind(key, now, lambda name: apply(stops[name]))
        st.select_slider(title, list(stops), format_func=words.__getitem__, help=about, **bound)
        if setting.ends:
            st.html(f'<div class="ends">{"".join(f"<span>{text.escape(end)}</span>" for end in setting.ends)}</div>')
    else:
        options = _options(session, control)
        values = list(options)
        bound = state.bind_choice(
            f"{key}.choice", values.index(control.value), lambda at: apply(values[at]), range(len(values))
        )
        st.selectbox(title, format_func=list(map(str, options.values())).__getitem__, help=about, **bound)


def _number(control: Control, key: str, apply: Callable[[Any], None]) -> None:
    """Any value may be typed. One that is out of range gets the setting's own message."""
    setting, title = control.setting, text.label(control.setting.title)
    scale, kind = 100 if setting.share else 1, int if control.whole else float

    def typed(new: str | float) -> None:
        number = parse_number(new, number_marks()["decimal"]) if isinstance(new, str) else new
        if math.isnan(number):
            apply(str(new).strip() or None)
        else:
            apply(number / scale if setting.share else number)

    if setting.off:  # a number box that has a value cannot be emptied
        off = str(setting.off)
        about = text.label(join(" ", [setting.help, tr("Leave it empty for: {meaning}.", meaning=off.lower())]))
        words = "" if control.value is None else str(compose("{number:.10g}", number=control.value * scale))
        st.text_input(title, placeholder=off, help=about, **state.bind(f"{key}.typed", words, typed))
    else:
        st.number_input(
            title,
            step=kind(setting.slider[2] * scale if setting.slider else 1),
            format="%d" if control.whole else "%.10g",
            help=text.label(setting.help),
            **state.bind(f"{key}.typed", kind(round(control.value * scale, 9)), typed),
        )


def _options(session: PlannerSession, control: Control) -> dict[Any, str]:
    setting, places = control.setting, session.situation.places
    options: dict[Any, str] = {None: setting.off} if setting.off else {}
    if setting.place:
        named = sorted((places.names[number], key) for key, number in places.numbers(setting.place).items())
        options |= {key: f"{name} ({key})" for name, key in named}
    elif setting.column:
        table = places.villages if setting.column == "villages" else places.facilities
        options |= {column: str(column) for column in table.columns if column not in ("id", "name", "x", "y")}
    else:
        options = {stop: setting.show(stop) for stop in control.stops}
    return options if control.value in options else options | {control.value: setting.show(control.value)}


def _others(session: PlannerSession, typed: bool) -> None:
    tab, methods = state.tab(), session.planner.methods
    st.selectbox(
        tr("Method"),
        format_func=lambda method: str(methods[method].label),
        help=tr("The first is the quickest and the best. The others are the study's own, for comparison."),
        **state.bind_choice(
            f"{session.name}.method",
            session.request.method,
            lambda method: edits.update_setup(session.name, method=method),
            methods,
        ),
    )
    st.toggle(
        tr("Type the main settings too"), **state.bind("typed.box", typed, lambda on: st.session_state.update(typed=on))
    )
    if not session.situation.places.plane:
        about = tr("Draws OpenStreetMap behind the plan. Their server then learns which area you are looking at.")
        bound = state.bind("tiles", tab.tiles, lambda on: setattr(tab, "tiles", on))
        st.toggle(tr("Background map (needs internet)"), help=about, **bound)
    st.button(
        tr("Speeds and closed roads"),
        key="open-speeds",
        width="stretch",
        on_click=actions.open_dialog,
        args=("speeds",),
    )
    st.button(
        tr("Reset these settings"),
        key="reset-settings",
        width="stretch",
        on_click=lambda: edits.update_setup(session.name, chosen={}, method="auto"),
    )
