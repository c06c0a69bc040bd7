"""Tabs of which only the open one is drawn. It is known by a key, so it stays open in another language."""

from collections.abc import Callable, Mapping

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.screens import text
from dashboard.workspace import state


def open_tab(key: str, titles: Mapping[str, str], opened: str, on_open: Callable[[str], object]) -> DeltaGenerator:
    """`titles` is by each tab's own key, which is what `opened` is and `on_open` gets."""
    parts: dict[str, str] = {}
    for part, title in titles.items():
        label = text.label(title)
        while label in parts:  # Streamlit knows a tab by its label, and two titles may have one translation
            label += "\u2060"
        parts[label] = part
    at = list(titles).index(opened)
    bound = state.bind_buttons(key, list(parts)[at], lambda label: on_open(parts[label]))
    return st.tabs(list(parts), **bound)[at]
