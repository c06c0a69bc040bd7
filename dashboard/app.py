"""The script that Streamlit runs."""

from dashboard.shell import show

show()
