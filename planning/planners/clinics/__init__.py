"""Clinic deployment: depots, daily routes and repeat visits for a fleet under a budget."""
