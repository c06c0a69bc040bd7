"""Doctor schedules: which doctor visits which village on which half-day of the month."""
