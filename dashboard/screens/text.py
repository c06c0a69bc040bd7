"""Users' text stays text. Streamlit reads most strings as Markdown, so they go through here."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Literal

import pandas as pd
import streamlit as st

_MOST_ROWS_SHOWN = 16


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
    lines = text.splitlines() if isinstance(text, str) else text
    if paragraphs := "".join(f"<p>{escape(line)}</p>" for line in lines):
        role = ' role="alert"' if kind == "error" else ""
        st.html(f'<div class="say say-{kind}"{role}>{paragraphs}</div>')


def first(lines: Sequence[str], most: int) -> list[str]:
    """A long list cut short, with a line that says so."""
    return [*lines[:most], f"…and {len(lines) - most:,} more."] if len(lines) > most else list(lines)


def table(rows: pd.DataFrame) -> None:
    """A table that can be sorted and searched. Its cells are never read as Markdown."""
    numbers = {str(name): st.column_config.NumberColumn(format="localized") for name in rows.select_dtypes("number")}
    st.dataframe(
        rows,
        hide_index=True,
        column_config=numbers,
        placeholder="–",
        height="content" if len(rows) <= _MOST_ROWS_SHOWN else 430,
    )
