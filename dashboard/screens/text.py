"""Users' text stays text. Streamlit reads most strings as Markdown, so they go through here."""

import html
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Literal

import pandas as pd
import streamlit as st

from geodata.language.locales import nearest_locale
from geodata.language.messages import (
    compose,
    trn,
)
from geodata.language.reader import ENGLISH, reader_locale

_MOST_ROWS_SHOWN = 16
_MOST_CELLS_RESTYLED = 50_000


def escape(text: object) -> str:
    """For a piece of `st.html`."""
    return html.escape(str(text))


def label(text: object) -> str:
    """For a label, or anything else that Streamlit reads as Markdown. Prefer `say`, which needs no such care."""
    escaped = re.sub(r"[!#$&*+\-.:<=>@\[-`{-~]", r"\\\g<0>", str(text))
    # Emoji codes, links and arrows are found after escapes are undone, so an invisible joiner breaks them up.
    return re.sub(r"(?<=\\[:@])(?=\S)|(?<=\\[-<>])(?=\\[-=>])|(?<=www)(?=\\\.)", "\u2060", escaped)


def say(
    text: str | Iterable[str], kind: Literal["plain", "small", "title", "note", "warning", "error"] = "plain"
) -> None:
    """Paragraphs, shown exactly as given."""
    lines = str(text).splitlines() if isinstance(text, str) else text
    if paragraphs := "".join(f"<p>{escape(line)}</p>" for line in lines):
        role = ' role="alert"' if kind == "error" else ""
        st.html(f'<div class="say say-{kind}"{role}>{paragraphs}</div>')


def first(lines: Sequence[str], most: int) -> list[str]:
    """A long list cut short, with a line that says so."""
    return (
        [*lines[:most], trn("…and {count:,} more.", "…and {count:,} more.", len(lines) - most)]
        if len(lines) > most
        else list(lines)
    )


def table(rows: pd.DataFrame) -> None:
    """A table that can be sorted and searched. Its cells are never read as Markdown."""
    rows = rows.rename(columns=str)
    numbers = {str(name): st.column_config.NumberColumn(format="localized") for name in rows.select_dtypes("number")}
    # Streamlit writes numbers as the browser does, and 1,234 on a French page would be read as a little over one.
    foreign = reader_locale() != (nearest_locale(st.context.locale or "") or ENGLISH)
    restyled = foreign and rows.size <= _MOST_CELLS_RESTYLED and rows.columns.is_unique
    st.dataframe(
        rows.reset_index(drop=True).style.format(_cell, na_rep="–") if restyled else rows,
        hide_index=True,
        column_config=None if restyled else numbers,
        placeholder="–",
        height="content" if len(rows) <= _MOST_ROWS_SHOWN else 430,
    )


def _cell(value: object) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return str(compose("{value:,.15g}", value=round(float(value), 3)))
    return str(value)
