"""Bounds that hold for every plan."""
