"""The search for tours: Pareto local search over a bounded archive."""
