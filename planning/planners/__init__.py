"""One folder a planner, all with the same top level. No planner imports another."""
