"""The script that Streamlit runs."""

from dashboard.screens.shell import show

show()
