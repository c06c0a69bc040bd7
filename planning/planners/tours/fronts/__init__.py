"""Fronts of tours: dominance, which tour is picked, and merging the fronts of several solves."""
