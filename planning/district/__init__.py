"""What plans of different planners share: the care they give, one yardstick for it, and chains of plans."""
