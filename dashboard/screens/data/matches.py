"""How a population table's rows are matched to villages: near spellings to confirm, and the areas that must agree."""

import math
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.load import read_draft
from geodata.reading.meaning.people.join import Join, Offer
from geodata.sources import DataSources
from geodata.wording import people_words

_AT_ONCE = 10


def join_of(data: DataSources) -> Join | None:
    try:
        return read_draft(data, "villages").join
    except InputError:  # the page says why
        return None


def show_offers(data: DataSources, join: Join) -> None:
    """Nothing is chosen for her: a village that she passes over stays without a figure."""
    key, offers = f"data.matches.{intake.intake().edition}", join.offers[:_AT_ONCE]

    def save() -> None:
        answers: dict[str, dict[str, str]] = {
            offer.id: offer.candidates[at].cells if at < len(offer.candidates) else {}
            for number, offer in enumerate(offers)
            if (at := st.session_state[f"{key}.{number}"]) is not None
        }
        intake.change_keys(population_matches=data.population_matches | answers)

    if offers:
        text.say(
            tr("Which row is which village? The next {count} to confirm", count=len(offers))
            if join.offers[_AT_ONCE:]
            else tr("Which row is which village?"),
            "title",
        )
        with st.form(key, border=False):
            for number, offer in enumerate(offers):
                st.radio(
                    text.label(tr("{village}, id {id}", village=_described(offer.name, offer.areas), id=offer.id)),
                    range(len(offer.candidates) + 1),
                    index=None,
                    format_func=partial(_option, offer),
                    key=f"{key}.{number}",
                )
            st.form_submit_button(tr("Save these answers"), key=f"{key}.save", type="primary", on_click=save)
    if data.population_matches:
        with st.expander(
            trn(
                "Your answers for {count:,.0f} village",
                "Your answers for {count:,.0f} villages",
                len(data.population_matches),
            ),
            key="data.matches.answers",
        ):
            _answers(data, join)


def show_areas(data: DataSources, join: Join) -> None:
    def choose(pairs: list[tuple[str, str]]) -> None:
        intake.change_keys(population_within=dict(pairs))

    pairs = [(area.our_column, area.their_column) for area in join.areas]
    ours, theirs = (side.free[:30] for side in join.names)
    if ours and theirs:
        st.multiselect(
            tr("Areas that must agree (the villages' column = the table's)"),
            list(dict.fromkeys([*pairs, *((one, other) for one in ours for other in theirs)])),
            format_func=" = ".join,
            placeholder=tr("None"),
            **state.bind_buttons(f"data.within.{intake.intake().edition}", pairs, choose),
        )


def _answers(data: DataSources, join: Join) -> None:
    def keep(ids: list[str]) -> None:
        intake.change_keys(population_matches={key: data.population_matches[key] for key in ids})

    whole, column = join.file.whole, join.file.columns.chosen.get("name", "")
    names = dict(zip(join.file.ids, whole.columns.get(column, join.file.ids), strict=True))
    no_row = tr("no row")
    words = {
        key: f"{names.get(key, key)} ({key}) = {next(iter(cells.values()), no_row)}"
        for key, cells in data.population_matches.items()
    }
    bound = state.bind_buttons(f"data.answers.{intake.intake().edition}", list(words), keep)
    st.multiselect(tr("Remove one to be asked again"), list(words), format_func=words.__getitem__, **bound)


def _described(name: str, areas: tuple[str, ...]) -> str:
    return f"{name} ({', '.join(filter(None, areas))})" if any(areas) else name


def _option(offer: Offer, at: int) -> str:
    if at == len(offer.candidates):
        return tr("None of these") if at > 1 else tr("No, that is another place")
    row = offer.candidates[at]
    people = tr("no figure") if math.isnan(row.people) else people_words(row.people)
    return text.label(
        tr("{name}: {people}, row {row}", name=_described(row.name, row.areas), people=people, row=row.number)
    )
