"""Lower bounds: a complete search for a few villages, and a linear program for more."""
