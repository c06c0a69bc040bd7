"""Bounds that hold for every plan: a Lagrangian relaxation, branching on the sites, and the integer program."""
