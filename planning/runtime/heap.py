"""Keeping Python's collector away from the libraries, whose million objects it takes up to 0.2 s to go through."""

import gc
from functools import cache


@cache
def set_aside(what_was_loaded: str) -> None:
    """Exempt all that exists now from later collections, once for each name."""
    gc.collect()
    gc.freeze()
