"""The local search: ruin and recreate under annealing."""
