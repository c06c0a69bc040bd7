"""Scenario to plan: the contract, the planners and their toolkit, the runtime and sweeps. No Streamlit, no drawing."""
