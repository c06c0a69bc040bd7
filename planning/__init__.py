"""Scenario to Plan: one sub-package a planner, the sweeps and the solver process. No Streamlit, no drawing."""
