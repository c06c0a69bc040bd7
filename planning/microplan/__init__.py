"""What carrying out a plan takes, from any planner's account of its work: dates, a budget, and catchments."""
