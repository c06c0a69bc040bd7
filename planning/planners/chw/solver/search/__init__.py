"""Ruin and recreate under simulated annealing, in compiled code."""
