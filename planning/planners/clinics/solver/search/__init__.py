"""The search for plans: simulated annealing on the calendar, under many placements of the fleet."""
