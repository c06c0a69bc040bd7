"""Bounds that hold for every plan: a Lagrangian relaxation, and the integer program."""
