"""Choosing the tab's language, from the corner of every page."""

import streamlit as st

from dashboard.screens import text
from dashboard.workspace import state
from geodata.language.catalogues import languages
from geodata.language.locales import language_name, language_of, with_language
from geodata.language.messages import (
    tr,
)
from geodata.language.reader import ENGLISH, reader_locale

_KEY = "language"


def language_menu() -> None:
    language = language_of(state.tab().locale)
    corner = st.container(key="corner", width="content")
    if language != ENGLISH:
        _reword_streamlit()
    with corner.popover(language.upper(), icon=":material/language:", type="tertiary", key="language-menu"):
        options = languages()
        st.radio(tr("Language"), options, options.index(language), language_name, key=_KEY, on_change=_change)
        words = tr(
            "The translations are model-translated, and may have mistakes. To correct one, change its line in "
            "{file} in CareReach's folder, and start CareReach again. The manual's page on languages says more.",
            file=f"geodata/language/translations/{language if language != ENGLISH else '*'}.po",
        )
        text.say(words, "small")


def locale_for(language: str) -> str:
    """With her own region, where that language is used there."""
    locale = reader_locale()
    return locale if language == language_of(locale) else with_language(st.context.locale or locale, language)


def _reword_streamlit() -> None:
    """Its own few words are always English, and only a style sheet reaches them."""
    upload = "".join(f"\\{ord(letter):06x}" for letter in tr("Upload"))
    st.html(
        f"""<style>
        [data-testid="stFileUploaderDropzone"] button[kind="secondary"] p {{ font-size: 0; }}
        [data-testid="stFileUploaderDropzone"] button[kind="secondary"] p::after {{
            content: "{upload}"; font-size: 1rem;
        }}
        [data-testid="stFileUploaderDropzoneInstructions"] > *, [data-testid="InputInstructions"] {{ display: none; }}
        </style>"""
    )


def _change() -> None:
    state.tab().locale = locale_for(st.session_state[_KEY])
    # The browser knows a chosen option by its words. Setting the choice again sends it the new ones.
    for key, value in st.session_state.to_dict().items():
        if _is_choice(value) or (isinstance(value, list) and value and all(map(_is_choice, value))):
            st.session_state[key] = value


def _is_choice(value: object) -> bool:
    """Buttons, uploads and tables hold other things, and may not be set."""
    return isinstance(value, str | int | float | tuple) and not isinstance(value, bool)
