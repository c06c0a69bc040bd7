"""What every planner is given and gives back: parameters, scenario, evaluation, description and result."""
