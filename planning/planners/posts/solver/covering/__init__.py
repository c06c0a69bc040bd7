"""The goal "coverage": a greedy plan, integer programs that improve and prove it, and the choice among equals."""
